import { describe, expect, test } from 'vitest';
import { check, subjectOf } from '../../../../host/lab/check/check.js';
import { recordCounterexample } from '../../../../host/lab/check/record.js';
import { compareWithPlainSearch, confirm } from './compare.js';
import { robogramOf, towardsTheMean } from './robograms.js';

test.each([
  { robots: 3, grid: 4, async: true },
  { robots: 4, grid: 3, async: true },
  { robots: 5, grid: 2, async: true, weakMultiplicity: true },
  { robots: 5, grid: 2, midMove: true, mostCrashes: 2 },
  { robots: 3, grid: 4, minMoveCells: 2 },
  { robots: 4, grid: 3, weakMultiplicity: true },
  { robots: 4, grid: 2, midMove: true, minMoveCells: 1, weakMultiplicity: true, mostCrashes: 1 },
])('gatherR2 with %j agrees with a plain search', (model) => compareWithPlainSearch(model));

// Halves of the way to the mean: for a lone robot and a pair, then for three robots from the outermost in.
const fromTable = (halves) => towardsTheMean(`[${halves}][xs.length > 2 ? 2 + farther : own - 1] || 0`);

describe.each([
  ['gathers under SSYNC', fromTable([3, 1, 2, 0, 0])],
  ['cycles by starving a robot', fromTable([3, 1, 2, 0, 3])],
  ['cycles fairly', fromTable([3, 3, 2, 1, 0])],
  ['goes to the mean', towardsTheMean(2)],
  [
    'swaps two towers',
    robogramOf('return xs.length === 2 ? [xs[0] + xs[1], ys[0] + ys[1], 1] : core(xs, ys, counts, cell2);'),
  ],
])('a robogram that %s', (_, robogram) => {
  test.each([
    { robots: 3, grid: 3, async: true },
    { robots: 3, grid: 3, mostCrashes: 1 },
    { robots: 3, grid: 3, minMoveCells: 1 },
    { robots: 3, grid: 2, midMove: true, minMoveCells: 1 },
    { robots: 2, grid: 3, midMove: true },
    { robots: 3, grid: 2, async: true, mostCrashes: 2, weakMultiplicity: true },
  ])('agrees with a plain search at %j', (model) => compareWithPlainSearch({ ...model, robogram }));
});

test('a robogram fails on a view only if a robot gets to look at it', async () => {
  // No start is bivalent, so these views come only while a move is pending, and not to every robot.
  const robogram = robogramOf(`
    if (xs.length === 2 && counts[0] === counts[1]) throw new Error('bivalent');
    return core(xs, ys, counts, cell2);`);
  const options = { robots: 4, grid: 3, midMove: true, robogram };
  const { counterexample } = await check(options);
  expect(counterexample.theorem).toBe('answer');
  expect(await recordCounterexample(counterexample, subjectOf(options), () => {})).toMatch('bivalent');
});

test.each([
  { robots: 5, grid: 4, async: true },
  { robots: 3, grid: 5, midMove: true },
  { robots: 5, grid: 3, minMoveCells: 1 },
])('the report on %j is the same for any number of workers, and its cycle is one', async (model) => {
  const report = await check({ ...model, workers: 1 });
  expect(await check({ ...model, workers: 3 })).toEqual(report);
  expect(report.counterexample.cycle).toBeDefined();
  await confirm(model, report.counterexample);
});
