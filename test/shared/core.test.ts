// The core as other programs get it: `gatherbot/core`, a robogram's import, and the Espruino module.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadRobogram } from '../../host/boards/compile/robogram.js';
import { smallestEnclosingCircle as referenceCircle } from '../../host/model/float-circle.js';
import { seededRandom } from '../../host/model/random.js';
import { packagePath } from '../../host/system/paths.js';
import { gatherR2, smallestEnclosingCircle } from '../../shared/core/index.js';
import { written } from '../host/boards/compile/files.js';
import { interpret } from '../support/interpreter.js';
import { espruinoTest } from '../support/needs.js';
import { oracle } from '../support/oracle.js';
import { hardView } from '../support/views.js';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const moduleText = read('dist/core/gatherR2.js');
const onBoards = {};
new Function('exports', moduleText)(onBoards);

const random = seededRandom(1, 'core');
const views = Array.from({ length: 300 }, () => hardView(random));

test('every view that the host can send is taken, and answered as the oracle does', () => {
  for (const view of views) {
    const { xs, ys, counts, cell2 } = view;
    const typed = [xs, ys, counts].map((list) => Int16Array.from(list));
    expect(gatherR2(...typed, cell2)).toEqual(oracle(view).answer);
  }
});

test('the circle is the reference circle, and the same from the module', () => {
  for (const { xs, ys } of views) {
    const circle = smallestEnclosingCircle(xs, ys);
    const { centre, radius } = referenceCircle(xs, ys);
    expect(Math.hypot(circle.centre[0] - centre[0], circle.centre[1] - centre[1])).toBeLessThan(1e-2);
    expect(circle.radius).toBeCloseTo(radius, 6);
    expect(circle.onCircle).toEqual(circle.onCircle.toSorted((a, b) => a - b));
    expect(onBoards.smallestEnclosingCircle(xs, ys)).toEqual(circle);
  }
});

test('the circle takes one point, and repeated ones', () => {
  expect(smallestEnclosingCircle([5], [-7])).toEqual({
    centre: [5, -7],
    radius: 0,
    isExact: true,
    nx: 5,
    ny: -7,
    den: 1,
    onCircle: [0],
  });
  expect(smallestEnclosingCircle([0, 3, 0, 3], [0, 4, 0, 4])).toMatchObject({
    nx: 3,
    ny: 4,
    den: 2,
    onCircle: [0, 1, 2, 3],
  });
});

test('in metres, or on a regular polygon, the circle is found in doubles', () => {
  const polygon = (trig) => Array.from({ length: 500 }, (_, i) => 0.3 + trig((2 * Math.PI * i) / 500));
  const inMetres = views.map(({ xs, ys }) => [xs, ys].map((list) => list.map((mm) => mm / 1000 + 1e-4)));
  for (const [xs, ys] of [...inMetres, [polygon(Math.cos), polygon(Math.sin)]]) {
    const { centre, radius, isExact } = smallestEnclosingCircle(xs, ys);
    expect(isExact).toBe(false);
    expect(radius).toBeCloseTo(referenceCircle(xs, ys).radius, 9);
    expect(Math.max(...xs.map((x, i) => Math.hypot(x - centre[0], ys[i] - centre[1])))).toBeCloseTo(
      radius,
      7,
    );
  }
  expect(onBoards.smallestEnclosingCircle(polygon(Math.cos), polygon(Math.sin)).onCircle).toHaveLength(500);
});

const many = Array.from({ length: 65 }, (_, i) => i);
// prettier-ignore
test.for([
  [[[0, 0.1, 0.05], [0, 0, 0.087], [1, 1, 1], 1], /xs\[1\] is 0.1, and must be a whole number.*millimetres/],
  [[[0, NaN], [0, 0], [1, 1], 1], /xs\[1\] is NaN/],
  [[[0, '1'], [0, 0], [1, 1], 1], /xs\[1\] is of the type string/],
  [[[0, 1], [0], [1, 1], 1], /ys has 1 numbers, and xs has 2/],
  [[undefined, [0], [1], 1], /xs must be an array/],
  [[[], [], [], 1], /1 to 64 points, not 0/],
  [[many, many, many, 1], /1 to 64 points, not 65/],
  [[[0, 20_000, -20_000], [0, 0, 0], [1, 1, 1], 1], /Points 1 and 2 are more than 32767 apart/],
  [[[0, 5, 5], [0, 1, 1], [1, 1, 1], 1], /Two towers are at \(5, 1\)/],
  [[[1, 5], [0, 1], [1, 1], 1], /No tower is at \(0, 0\)/],
  [[[0, 5], [0, 1], [1, 0], 1], /counts\[1\] is 0/],
  [[[0, 5], [0, 1], [1, 1]], /cell2 must be a whole number/],
  [[[0, 5], [0, 1], [1, 1], 1e-6], /cell2 must be a whole number/],
  [[[0, 5], [0, 1], [1, 1], 2500], /on a grid of that cell size/],
])('what lies outside the limits is refused: %j', ([view, message]) => {
  expect(() => gatherR2(...view)).toThrow(RangeError);
  expect(() => gatherR2(...view)).toThrow(message);
});

test('the circle refuses what is no list of points', () => {
  for (const xs of [[0, NaN], [0, Infinity], [0, null], [0]])
    expect(() => smallestEnclosingCircle(xs, [0, 0])).toThrow(RangeError);
  expect(() => smallestEnclosingCircle([], [])).toThrow(/1 to 10000 points/);
});

test('a robogram imports either function for a board, and carries only that one', async () => {
  const importing = (name, body) =>
    loadRobogram(
      written({
        'mine.ts': `import { ${name} } from 'gatherbot/core';\nexport default (xs, ys, counts, cell2) => ${body};`,
      }),
    );
  const rule = await importing('gatherR2', 'gatherR2(xs, ys, counts, cell2)');
  const circle = await importing('smallestEnclosingCircle', 'smallestEnclosingCircle(xs, ys).centre');
  expect([rule.notes, circle.notes]).toEqual([[], []]);
  expect(rule.run([0, 100, 50], [0, 0, 87], [1, 1, 1], 1)).toEqual([8700, 5069, 174]);
  expect(() => rule.run([0, 0.1, 0.05], [0, 0, 0.087], [1, 1, 1], 0)).toThrow(/needs whole cells/);
  expect(circle.run([0, 6], [0, 8], [1, 1], 1)).toEqual([3, 4]);
  expect([rule.source.includes('radius'), circle.source.includes('768')]).toEqual([false, false]);
  await expect(importing('nothing', 'nothing')).rejects.toThrow(
    /mine\.ts:1: gatherbot\/core does not export nothing/,
  );
});

espruinoTest()(
  "the manual's program loads the module from Storage, and the module answers as Node does",
  async () => {
    const program = [...read('docs/reference/core-module.md').matchAll(/```js\n(.*?)```/gs)].at(-1)[1];
    const some = views.filter(({ xs }) => xs.length <= 16).slice(0, 60);
    const calls = some.map(
      ({ xs, ys, counts, cell2 }) =>
        `var c = core.smallestEnclosingCircle([${xs}], [${ys}]);` +
        `print('=', JSON.stringify([core.gatherR2([${xs}], [${ys}], [${counts}], ${cell2}), c.nx, c.ny, c.den, c.onCircle]));`,
    );
    const inDoubles = "print('doubles', core.smallestEnclosingCircle([0, 0.6, 0.3], [0, 0.8, 0.5]).radius);";
    const store = `require('Storage').write('gatherR2', ${JSON.stringify(moduleText)});`;
    const output = await interpret([store, program, inDoubles, ...calls].join('\n'));
    expect(output).toMatch(/go to 50 29\.132\d*\s+radius 57\.867\d*\s+doubles 0\.(5|4999)/);
    expect([...output.matchAll(/^= (.*)/gm)].map(([, json]) => JSON.parse(json))).toEqual(
      some.map((view) => {
        const { nx, ny, den, onCircle } = smallestEnclosingCircle(view.xs, view.ys);
        return [oracle(view).answer, nx, ny, den, onCircle];
      }),
    );
    expect(moduleText).toContain(read('dist/firmware/core.js'));
  },
);
