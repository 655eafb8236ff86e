import { parse } from 'acorn';
import { expect, test } from 'vitest';
import {
  MISSING_METHODS,
  STANDARD_GLOBALS,
  STATIC_MEMBERS,
} from '../../../../host/boards/compile/builtins.js';
import { unsupportedSyntax } from '../../../../host/boards/compile/dialect.js';
import { compileToEs5 } from '../../../../host/boards/compile/es5.js';
import { spellOutOrder, usesBeforeDefinition } from '../../../../host/boards/compile/ordering.js';
import { parseScript } from '../../../../host/boards/compile/script.js';
import { interpret } from '../../../support/interpreter.js';
import { espruinoTest } from '../../../support/needs.js';
import { written } from './files.js';

const onEspruino = espruinoTest();

test('a program becomes ES5 in ASCII that leaves no global behind', async () => {
  const entry = written({
    'main.ts': 'const shout = (text: string) => `${text}¡`;\nprint(shout(typeof NRF));',
  });
  const code = await compileToEs5({ entry, globals: ['print'] });
  expect(code).toMatch(/^[ -~]+$/);
  expect(parse(code, { ecmaVersion: 5 }).body.map(({ type }) => type)).toEqual(['ExpressionStatement']);
  const printed = [];
  new Function('print', code)((text) => printed.push(text));
  expect(printed).toEqual(['undefined¡']);
});

test('a lean program runs at the top level', async () => {
  const entry = written({
    'main.ts': 'let total = 0;\nconst add = (n: number) => (total += n);\nprint(add, add);',
  });
  const code = await compileToEs5({ entry, globals: ['print'], lean: true });
  expect(code).toMatch(/^var \w=/);
  const sums = [];
  new Function('print', code)((first, second) => sums.push(first(2), second(3)));
  expect(sums).toEqual([2, 5]);
});

test('a global that was not listed fails the build', async () => {
  const entry = written({ 'main.ts': 'print(1);\nNRF.restart();' });
  await expect(compileToEs5({ entry, globals: ['print'] })).rejects.toThrow(/main\.ts:2: NRF is not defined/);
});

test('what TypeScript leaves as it is, and is not ES5, fails the build', async () => {
  const entry = written({ 'main.ts': '\nprint(/a/u);' });
  await expect(compileToEs5({ entry, globals: ['print'] })).rejects.toThrow(/main\.ts:2: This is not ES5/);
});

test('one byte over the budget fails the build', async () => {
  const options = { entry: written({ 'main.ts': 'export default (x) => x + 1;' }), global: 'next' };
  const { length } = await compileToEs5(options);
  expect(await compileToEs5({ ...options, budgetBytes: length })).toHaveLength(length);
  await expect(compileToEs5({ ...options, budgetBytes: length - 1 })).rejects.toThrow(`${length} bytes`);
});

test('a function may schedule itself, since a timer starts on a fresh stack', async () => {
  const entry = written({ 'main.ts': 'function tick() { setTimeout(() => tick(), 9); }\ntick();' });
  expect(await compileToEs5({ entry, globals: ['setTimeout'] })).toContain('setTimeout');
});

test.each([
  ['function f(){x=1;var x}', 'function f(){var x;x=1;var x}'],
  ['function f(a){if(a)var x=1;return x}', 'function f(a){var x;if(a)var x=1;return x}'],
  ['function f(a){for(var i=0;i<a;i++);return i}', 'function f(a){for(var i=0;i<a;i++);return i}'],
  ['var x=1;function f(){x++}x+=f()', 'var x=1;function f(){x++}x=x+(f())'],
  ['function f(){return x}var x=1;f()', 'function f(){return x}var x=1;f()'],
  ['function f(){x=1}f();var x', 'var x;function f(){x=1}f();var x'],
  ['function f(x,g){x+=g()}', 'function f(x,g){x+=g()}'],
])('the order of %s is spelt out as %s', (code, ordered) => {
  expect(spellOutOrder(parseScript(code))).toBe(ordered);
  expect(usesBeforeDefinition(parseScript(ordered))).toEqual([]);
});

test.each(['f();function f(){}', 'x=1;var x'])('%s counts on hoisting', (code) => {
  expect(usesBeforeDefinition(parseScript(code))).toHaveLength(1);
});

onEspruino('the interpreter has each built-in that is allowed, and no method that is refused', async () => {
  const members = [...STATIC_MEMBERS].flatMap(([owner, names]) =>
    [...names].map((name) => `${owner}.${name}`),
  );
  const allowed = [...STANDARD_GLOBALS, ...members].filter((name) => name !== 'undefined');
  const output = await interpret(
    [
      ...allowed.map((name) => `if (typeof ${name} === 'undefined') print('lacks ${name}');`),
      ...[...MISSING_METHODS].map((name) => `if ([].${name}) print('has ${name}');`),
      'print("checked", 1 + 1);',
    ].join('\n'),
  );
  expect(output.match(/(lacks|has|checked) \S+/g)).toEqual(['checked 2']);
});

onEspruino('a regex is allowed only if the interpreter matches it', async () => {
  const regexes = [
    /^a[b-d]+$/,
    /(a)\w*/,
    /x|acc/,
    /A.c/i,
    /ac?c/,
    /c{2}/,
    /a(c)+$/,
    /(x|a)c/,
    /\bacc/,
    /(?:a)c/,
  ];
  const output = await interpret(
    regexes.map((regex) => `print('matches', ${regex}.test('acc'));`).join('\n'),
  );
  const matches = [...output.matchAll(/matches (\w+)/g)].map(([, said]) => said === 'true');
  const allowed = regexes.filter((regex) => unsupportedSyntax(parseScript(`${regex}`)).length === 0);
  expect(allowed).toEqual(regexes.slice(0, 4));
  expect(matches.slice(0, 4)).toEqual([true, true, true, true]);
  expect(matches.slice(4)).toContain(false);
});
