import type { AnyNode } from 'acorn';
import { edited, insert, replace, type Edit } from './edits.js';
import type { Problem } from './problem.js';
import { isFunction, ownerName, propertyName, type Script } from './script.js';
import { POLYFILLS, POLYFILLED } from '../robogram/polyfills.js';

/** A member of a built-in, such as `Math.sqrt`. */
function builtIn(script: Script, node: AnyNode): string {
  return node.type === 'MemberExpression' ? `${ownerName(script, node)}.${propertyName(node)}` : '';
}

export function randomness(script: Script): Problem[] {
  const text = 'A board has no seeded Math.random, so its answers could not be replayed.';
  return script.nodes
    .filter((node) => builtIn(script, node) === 'Math.random')
    .map(({ start }) => ({ offset: start, text }));
}

function polyfillFor(script: Script, node: AnyNode): Edit[] {
  const name = builtIn(script, node);
  if (POLYFILLED.has(name)) return [replace(node, `__${name.split('.')[1]}`)];
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  if (propertyName(node.callee) !== 'sort' || script.ownProperties.has('sort')) return [];
  const { start, end, computed, property } = node.callee;
  const accessStart = script.code.lastIndexOf(computed ? '[' : '.', property.start);
  return [insert(start, '__sorter('), { start: accessStart, end, text: ')' }];
}

/** Makes a bundle use the polyfills. */
export function withPolyfills(script: Script): string {
  const wrapper = script.nodes.findLast(isFunction) as AnyNode & { body: AnyNode };
  const uses = script.nodes.flatMap((node) => polyfillFor(script, node));
  return edited(script.code, [insert(wrapper.body.start + 1, POLYFILLS), ...uses]);
}

/** Writes 0.3 as (3/1e1): whole numbers are read exactly, and one division rounds as Node's reader does. */
export function withExactDecimals(script: Script): string {
  const edits = script.nodes.flatMap((node) => {
    if (node.type !== 'Literal' || typeof node.value !== 'number' || node.value % 0.5 === 0) return [];
    const [mantissa, exponent] = node.value.toExponential().split('e');
    const digits = mantissa.replace('.', '');
    const places = digits.length - 1 - Number(exponent);
    const isExact = Number(digits) / Number(`1e${places}`) === node.value;
    return isExact ? [replace(node, `(${digits}/1e${places})`)] : [];
  });
  return edited(script.code, edits);
}
