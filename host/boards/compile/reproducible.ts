import type { AnyNode } from 'acorn';
import { edited, insert, replace, type Edit } from './edits.js';
import type { Problem } from './problem.js';
import { isFunction, ownerName, propertyName, type Script } from './script.js';

// The host checks a board's answers by running the same code, so the two must agree. Espruino rounds halves away
// from zero, takes roots and powers through exp and log, sorts unstably and misreads decimal fractions.

/** The minifier drops those that go unused. */
const STAND_INS = `
function __round(x) {
  var below = Math.floor(x);
  return x - below < 1 / 2 ? below : below + 1;
}

// One step of Newton's method makes the root of a perfect square exact.
function __sqrt(x) {
  var root = Math.sqrt(x);
  return root && isFinite(root) ? (root + x / root) / 2 : root;
}

function __pow(x, y) {
  if (y === 1 / 2) return __sqrt(x);
  if (y % 1 !== 0) return Math.pow(x, y);
  for (var power = 1, n = Math.abs(y); n; n = Math.floor(n / 2), x *= x) if (n % 2) power *= x;
  return y < 0 ? 1 / power : power;
}

function __sorter(items) {
  return function (compare) {
    if (!Array.isArray(items) && !compare) return items.sort();
    for (var i = 1; i < items.length; i++) {
      var item = items[i], j = i;
      while (j && (compare ? compare(items[j - 1], item) > 0 : '' + items[j - 1] > '' + item)) {
        items[j] = items[j - 1];
        j--;
      }
      items[j] = item;
    }
    return items;
  };
}`;

function mathMember(script: Script, node: AnyNode): string | undefined {
  const isMath = node.type === 'MemberExpression' && ownerName(script, node) === 'Math';
  return isMath ? propertyName(node) : undefined;
}

export function randomness(script: Script): Problem[] {
  const text = 'Math.random would give each run different answers. Compute them from the view alone.';
  return script.nodes
    .filter((node) => mathMember(script, node) === 'random')
    .map(({ start }) => ({ offset: start, text }));
}

function standInFor(script: Script, node: AnyNode): Edit[] {
  const name = mathMember(script, node);
  if (name === 'round' || name === 'sqrt' || name === 'pow') return [replace(node, `__${name}`)];
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  if (propertyName(node.callee) !== 'sort' || script.ownProperties.has('sort')) return [];
  const { start, end, computed, property } = node.callee;
  const accessStart = script.code.lastIndexOf(computed ? '[' : '.', property.start);
  return [insert(start, '__sorter('), { start: accessStart, end, text: ')' }];
}

/** Makes a bundle use the stand-ins. */
export function withStandIns(script: Script): string {
  const wrapper = script.nodes.findLast(isFunction) as AnyNode & { body: AnyNode };
  const uses = script.nodes.flatMap((node) => standInFor(script, node));
  return edited(script.code, [insert(wrapper.body.start + 1, STAND_INS), ...uses]);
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
