import type { AnyNode } from 'acorn';
import type { Problem } from './problem.js';
import { asNode, globalName, ownerName, propertyName, type Script } from './script.js';

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

// The parts of standard JavaScript that Espruino 2v29 has. A test compares them with the interpreter's own.

export const STANDARD_GLOBALS = words(`
  Array ArrayBuffer Boolean DataView Error Float32Array Float64Array Function Infinity Int16Array Int32Array
  Int8Array JSON Math NaN Number Object ReferenceError RegExp String SyntaxError TypeError Uint16Array
  Uint32Array Uint8Array Uint8ClampedArray isFinite isNaN parseFloat parseInt undefined`);

export const STATIC_MEMBERS = new Map([
  ['Array', words('isArray')],
  ['JSON', words('parse stringify')],
  [
    'Math',
    words(`E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2 abs acos asin atan atan2 ceil cos exp floor log max min pow
      random round sign sin sqrt tan`),
  ],
  ['Number', words('MAX_VALUE MIN_VALUE NEGATIVE_INFINITY NaN POSITIVE_INFINITY')],
  [
    'Object',
    words(`assign create defineProperties defineProperty entries fromEntries getOwnPropertyDescriptor
      getOwnPropertyDescriptors getOwnPropertyNames getPrototypeOf keys setPrototypeOf values`),
  ],
  ['String', words('fromCharCode')],
]);

/** Methods that Node has on arrays, strings or numbers. Arrays lack `lastIndexOf`, though strings have it. */
export const MISSING_METHODS = words(`
  at codePointAt copyWithin entries findLast findLastIndex flat flatMap keys lastIndexOf localeCompare matchAll
  normalize reduceRight search toExponential toLocaleLowerCase toLocaleString toLocaleUpperCase toPrecision
  toReversed toSorted toSpliced trimEnd trimStart values with`);

const COMMON_JS = words('exports module require');

const INSTEAD = new Map([
  ['BigInt', 'Use numbers, which are exact up to 2^53.'],
  ['Map', 'Use an object or an array.'],
  ['Set', 'Use an array and indexOf.'],
  ['console', 'Take it out before you run on boards.'],
  ['Date', 'Compute the result from the arguments alone.'],
  ['RangeError', 'Use Error.'],
]);

function missing(node: AnyNode, name: string): Problem {
  const advice = INSTEAD.get(name) ?? 'Write it with plain arrays, numbers and loops.';
  return { offset: node.start, text: `Code for a board cannot use ${name}. ${advice}` };
}

function isGuarded(script: Script, name: AnyNode): boolean {
  const parent = script.parentOf(name);
  return parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
}

function unknownGlobals(script: Script, globals: readonly string[]): Problem[] {
  return script.scopes[0].through.flatMap(({ identifier }) => {
    const node = asNode(identifier);
    const name = globalName(script, node);
    if (!name || STANDARD_GLOBALS.has(name) || globals.includes(name) || isGuarded(script, node)) return [];
    if (COMMON_JS.has(name))
      return [{ offset: node.start, text: `Use import and export default, not ${name}.` }];
    if (name in globalThis) return [missing(node, name)];
    return [{ offset: node.start, text: `${name} is not defined. Declare it or import it.` }];
  });
}

function missingMembers(script: Script, supplied?: ReadonlySet<string>): Problem[] {
  return script.nodes.flatMap((node) => {
    if (node.type !== 'MemberExpression') return [];
    const name = propertyName(node);
    if (!name || name === 'prototype' || name === 'apply' || name === 'call') return [];
    const owner = ownerName(script, node);
    if (owner) {
      const isAbsent = STATIC_MEMBERS.get(owner)?.has(name) === false && !supplied?.has(`${owner}.${name}`);
      return isAbsent ? [missing(node, `${owner}.${name}`)] : [];
    }
    const parent = script.parentOf(node);
    const isCalled = parent?.type === 'CallExpression' && parent.callee === node;
    const isMissing = isCalled && MISSING_METHODS.has(name) && !script.ownProperties.has(name);
    return isMissing ? [missing(node.property, `the method ${name}`)] : [];
  });
}

/** Uses of built-ins that a board lacks. Besides the standard ones, the script may use `globals`, and `supplied` members. */
export function missingBuiltins(
  script: Script,
  globals: readonly string[],
  supplied?: ReadonlySet<string>,
): Problem[] {
  return [...unknownGlobals(script, globals), ...missingMembers(script, supplied)];
}
