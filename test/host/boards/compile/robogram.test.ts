import { describe, expect, test } from 'vitest';
import { robogramFromSource } from '../../../../host/boards/compile/evaluate.js';
import { loadRobogram } from '../../../../host/boards/compile/robogram.js';
import { InputError } from '../../../../host/system/errors.js';
import { finishesWithin } from '../../../../host/system/time-limit.js';
import { answersOnEspruino } from '../../../support/interpreter.js';
import { espruinoTest } from '../../../support/needs.js';
import { written } from './files.js';

const onEspruino = espruinoTest();

const VIEW = { xs: [0, 40, -3, 49, 7], ys: [0, 5, 30, -8, 5], counts: [1, 2, 1, 2, 1], cell2: 5 };
const answerOf = (run) => run(VIEW.xs, VIEW.ys, VIEW.counts, VIEW.cell2);

/** A module whose line 1 is `top` and whose line 3 is `body`. */
const robogram = (body, top = '') =>
  `${top}\nexport default function (xs: number[], ys: number[], counts: number[], cell2: number) {\n${body}\n}\n`;

// The expected answers are what Node makes of the source as it stands.
const MODERN = [
  {
    what: 'functions used before their definition',
    body: 'return [f(xs), g(2)]; function f(a) { return g(a[1]) + g(a[2]); } function g(x) { return x * cell2; }',
    answer: [185, 10],
  },
  {
    what: 'a var declared in a branch that is not taken',
    body: 'if (xs[0]) { var z = 1; } const read = () => z ?? 9; return [read(), (z = cell2), read()];',
    answer: [9, 5, 5],
  },
  {
    what: 'for-of, destructuring, rest and spread',
    body: `let sum = 0;
      for (const [x, y] of xs.map((x, i) => [x, ys[i]])) sum += x * y;
      const [, second, ...others] = xs;
      const { a, b = 4, ...rest } = { ...{ a: second, c: 1 }, d: 2 };
      return [sum, a, b, Object.keys(rest).length, Math.max(...others, 1), ...others];`,
    answer: [-247, 40, 4, 2, 49, -3, 49, 7],
  },
  {
    what: 'closures in loops, optional chains and templates',
    body: `const scaled = [];
      for (let i = 0; i < 3; i++) if (i !== 1) scaled.push(() => i * xs[1]);
      return [...scaled.map((f) => f()), scaled[5]?.() ?? 7, \`\${xs[1]},\${ys[3]}\`.length];`,
    answer: [0, 80, 7, 5],
  },
  {
    what: 'classes and enums',
    top: `enum Axis { X, Y }
      class Point { constructor(readonly at: number[]) {} get y() { return this.at[Axis.Y]; } size() { return this.y; } }
      class Double extends Point { size() { return 2 * super.size(); } }`,
    body: 'return [new Double(xs).size(), new Point(ys).y];',
    answer: [80, 5],
  },
  {
    what: 'a compound assignment whose right side changes its left',
    body: `let total = 1;
      const box = { value: 3 };
      const bump = () => { total += 10; box.value = 100; return xs[1]; };
      box.value *= bump();
      total += bump();
      return [total, box.value];`,
    answer: [51, 100],
  },
  {
    what: 'rounding, roots, powers and decimals',
    body: 'return [Math.round(xs[2] / 2), Math.sqrt(xs[3]), cell2 ** 20, 2 ** 31, xs[3] * 0.3, cell2 * 123.456];',
    answer: [-1, 7, 5 ** 20, 2 ** 31, 49 * 0.3, 5 * 123.456],
  },
  {
    what: 'built-ins that a board lacks',
    body: `const { imul } = Math, M = Math;
      return [Math.hypot(xs[2], 4), Math.hypot(...[2, 3, 6]), M.trunc(xs[2] / 2), imul(-0x7654321, 0x1234567 * cell2),
        Math.cbrt(9 * xs[2]), Math.log2(8 * counts[1]), Math.log10(200 * cell2), Math.clz32(xs[1]), Math.fround(cell2 / 3),
        +Number.isInteger(cell2), +Number.isFinite('1'), +Number.isNaN('a'), +Number.isSafeInteger(2 ** 53),
        1 / Number.EPSILON, ...Array.from({ length: 2 }, (_, i) => i + cell2),
        ...[Math.sinh, Math.cosh, Math.tanh, Math.asinh, Math.atanh, Math.expm1, Math.log1p].map((f) => Math.round(1e6 * f(-cell2 / 8))),
        Math.round(1e6 * Math.acosh(cell2))];`,
    answer: [
      ...[
        5,
        7,
        -1,
        Math.imul(-0x7654321, 0x1234567 * 5),
        -3,
        4,
        3,
        26,
        Math.fround(5 / 3),
        1,
        0,
        0,
        0,
        2 ** 52,
        5,
        6,
      ],
      ...['sinh', 'cosh', 'tanh', 'asinh', 'atanh', 'expm1', 'log1p'].map((f) =>
        Math.round(1e6 * Math[f](-5 / 8)),
      ),
      Math.round(1e6 * Math.acosh(5)),
    ],
  },
  {
    what: 'stable sorts',
    body: 'return [...[0, 1, 2, 3, 4].sort((i, j) => counts[i] - counts[j]), ...xs["sort"]()];',
    answer: [0, 2, 4, 1, 3, -3, 0, 40, 49, 7],
  },
];

describe('modern TypeScript', () => {
  test.each(MODERN)('$what', async ({ top, body, answer }) => {
    const { run } = await loadRobogram(written({ 'mine.ts': robogram(body, top) }));
    expect(answerOf(run)).toEqual(answer);
  });

  onEspruino.each(MODERN)('$what, on the real interpreter', async ({ top, body, answer }) => {
    const { source } = await loadRobogram(written({ 'mine.ts': robogram(body, top) }));
    expect(await answersOnEspruino(source, [VIEW])).toEqual([answer]);
  });
});

test.each([
  ['return [Number(1n)];', 'BigInt'],
  ['return [Number(BigInt(cell2))];', 'BigInt'],
  ['return [new Map().size];', 'Map'],
  ['function* g() { yield 1; } return [...g()];', 'generators'],
  ['return (async () => [1])();', 'async'],
  ['const { freeze } = Object; return freeze(xs);', 'Object.freeze'],
  ['const O = Object; return O.freeze(xs);', 'Object.freeze'],
  ['return Array.of(1);', 'Array.of'],
  ['for (const [i] of xs.entries()) return [i];', 'the method entries'],
  ['const gcd = (a, b) => (b ? gcd(b, a % b) : a); return [gcd(xs[0], 6)];', 'recursive'],
  [
    'function f(n) { return xs.map(() => g(n)); } function g(n) { return n && f(n - 1); } return f(1);',
    'recursive',
  ],
  ['return [+/a{2}/.test(String(xs))];', 'cannot match /a{2}/'],
  ['rows: for (;;) for (;;) break rows;', 'labels'],
  ['switch (cell2) { default: return xs; case 1: return ys; }', 'Put default last'],
  ['xs.length = 0; return xs;', 'length of an array'],
  ['if (cell2) { return f(); function f() { return xs; } }', 'function declarations in blocks'],
  ['xs[cell2++] += xs.pop(); return xs;', 'left side'],
  ['return [Math.random()];', 'Math.random'],
  ['console.log(xs); return xs;', 'console'],
  ['return [tower];', 'tower is not defined'],
  ['return [1 +* 2];', 'Expression expected'],
  ['const a = xs; a = ys; return a;', 'because it is a constant'],
])('refuses %s with its line', async (body, cause) => {
  const refusal = await loadRobogram(written({ 'mine.ts': robogram(body) })).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(/^\S*mine\.ts:3: /);
  expect(refusal.message).toContain(cause);
});

describe('imports', () => {
  test('follow relative paths however they are written, and drop types', async () => {
    const top = `import type { Robogram } from 'gatherbot';
      import { sum } from './maths/sum.js'; import two from './two'; import { three } from './maths';`;
    const { run, name } = await loadRobogram(
      written({
        'mine.ts': robogram('return [sum(xs), two, three];', top),
        'maths/sum.ts': 'export const sum = (all: number[]) => all.reduce((a, b) => a + b, 0);',
        'maths/index.js': 'export const three = 3;',
        'two.ts': 'export default 2;',
      }),
    );
    expect([name, answerOf(run)]).toEqual(['mine.ts', [93, 2, 3]]);
  });

  test('may take gatherR2 from the package', async () => {
    const body = 'return gatherR2(xs, ys, [1, 1, 3, 1, 1], cell2);';
    const file = written({ 'mine.ts': robogram(body, "import { gatherR2 } from 'gatherbot';") });
    expect(answerOf((await loadRobogram(file)).run)).toEqual([-3, 30, 1]);
  });

  test.each([
    ["import { it } from 'node:fs';", /mine\.ts:1: A board cannot import node:fs/],
    ["import { it } from './absent.js';", /mine\.ts:1: There is no \.ts or \.js file at \.\/absent\.js/],
    ["import { it } from 'gatherbot';", /mine\.ts:1: Of gatherbot, a board can run only gatherR2/],
    ["import { other as it } from './lib.js';", /mine\.ts:1: .*lib\.ts does not export other/],
    ["import { it } from './lib.js';", /^\S*lib\.ts:4: .*Set/],
    ["import { it } from './broken.js';", /^\S*broken\.ts:2: /],
  ])('%s is refused where the fault is', async (top, message) => {
    const file = written({
      'mine.ts': robogram('return it(xs);', top),
      'lib.ts': '// Towers.\ninterface Unused {}\nexport const it = (xs) =>\n  [...new Set(xs)];',
      'broken.ts': 'export const it = 1;\nlet = = 2;',
    });
    await expect(loadRobogram(file)).rejects.toThrow(message);
  });
});

describe('the file', () => {
  const plain = 'export default (xs, ys) => [xs[1], ys[1], 2];\r\n';

  test.each([
    ['plain JavaScript', 'mine.js', plain],
    ['UTF-16 with a byte-order mark', 'mine.mjs', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['a module with other exports', 'My robogram (2).TS', `export const note = 'é';\n${plain}`],
  ])('may be %s', async (_, name, content) => {
    expect(answerOf((await loadRobogram(written({ [name]: content }))).run)).toEqual([40, 5, 2]);
  });

  test.each([
    ['mine.ts', 'export function f() {}', /has no default export/],
    ['mine.js', 'module.exports = () => [0, 0, 1];', /has no default export/],
    ['mine.ts', 'export default 7;', /is not a function/],
    [
      'mine.ts',
      'throw new Error("early");\nexport default () => [0, 0, 1];',
      /threw as it was loaded: early/,
    ],
    ['mine.ts', 'export default (xs) => { while (xs[0] < 1) xs[1]++; return xs; };', /endless loop/],
    ['mine.json', '{}', /is a \.ts or \.js file/],
  ])('%s holding %s is refused', async (name, content, message) => {
    await expect(loadRobogram(written({ [name]: content }))).rejects.toThrow(message);
  });

  test('must exist', async () => {
    await expect(loadRobogram('absent.ts')).rejects.toThrow(/^Cannot read absent\.ts: there is no such file/);
  });
});

test.each(['for (;;);', 'while (true) {}', 'const n = xs.length; for (let i = 0; i < n; );'])(
  '%s is not optimised away',
  async (loop) => {
    const { source } = await loadRobogram(
      written({ 'mine.ts': robogram(`if (cell2 === 7) { ${loop} } return [0, 0];`) }),
    );
    expect(finishesWithin(30, () => robogramFromSource(source)([0], [0], [1], 7))).toBe(false);
  },
);

test('a robogram shares no array with its caller', () => {
  const run = robogramFromSource(
    'var kept = [0, 0, 1]; function gatherR2(xs) { kept[0] = xs.pop(); return kept; }',
  );
  const xs = [1, 2];
  const answers = [run(xs, [], [], 1), run([3], [], [], 1)];
  expect([xs, ...answers]).toEqual([
    [1, 2],
    [2, 0, 1],
    [3, 0, 1],
  ]);
});
