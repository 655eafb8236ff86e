import { expect, test } from 'vitest';
import { checkStart, parseLayout, startProblem } from '../../../../host/files/layout/index.js';
import { withFix } from '../../../../host/cli/output.js';

const line = (count) => Array.from({ length: count }, (_, i) => [i, 0]);

test.each([
  ['grid', 64],
  ['plane', 10_000],
])('the %s takes from 3 to %i robots', (space, most) => {
  expect(withFix(startProblem(line(2), { space }))).toMatch('Too few');
  expect(startProblem(line(3), { space })).toBeUndefined();
  expect(startProblem(line(most), { space })).toBeUndefined();
  expect(withFix(startProblem(line(most + 1), { space }))).toMatch('Too many');
});

test('width is the distance between robots, and limits only the grid', () => {
  expect(startProblem([...line(2), [32_767, 0]])).toBeUndefined();
  expect(withFix(startProblem([...line(2), [32_767, 1]]))).toMatch('too wide');
  expect(startProblem([...line(2), [32_767, 1]], { space: 'plane' })).toBeUndefined();
  expect(withFix(startProblem([...line(2), [1e300, 0]], { space: 'plane' }))).toMatch(
    'Robot 2 is too far out',
  );
});

test('a start that rounding made bivalent is refused with both facts', () => {
  const layout = parseLayout(Buffer.from('0,0\n0.1,0\n9,9\n9,9'), 'a.csv');
  expect(() => checkStart(layout)).toThrow(/bivalent: two towers of 2[^]*merges "r0" and "r1"/);
  expect(startProblem([...layout.robots, [9, 9]])).toBeUndefined();
});
