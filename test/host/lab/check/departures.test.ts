import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { execute, scriptedDemon } from '../../../../host/index.js';
import { check } from '../../../../host/lab/check/check.js';
import { Routes } from '../../../../host/lab/check/routes.js';
import { identify } from '../../../../host/lab/check/state.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { readEvents, replayTrace } from '../../../../host/files/trace/replay-file.js';
import { compareWithPlainSearch } from './compare.js';
import { robogramOf, towardsTheMean } from './robograms.js';

test.each([
  [{ robots: 3, grid: 3, async: true }, 'proved'],
  [{ robots: 3, grid: 3, minMoveCells: 1, weakMultiplicity: true }, 'proved'],
  [{ robots: 4, grid: 2, midMove: true }, 'counterexample'],
  [{ robots: 3, grid: 3, mostCrashes: 1 }, 'counterexample'],
])('gatherR2 with %j: %s, as a plain search finds', async (model, outcome) => {
  expect(await compareWithPlainSearch(model)).toMatchObject({ outcome });
});

describe('a counterexample', () => {
  test('of five robots under ASYNC is a cycle, which goes on in the plane', async () => {
    const { counterexample } = await check({ robots: 5, grid: 3, async: true });
    expect(counterexample).toMatchObject({
      theorem: 'Gathering_in_R2',
      cycle: { from: 5, to: 6 },
      inPlane: true,
    });
    const demon = scriptedDemon(counterexample.rounds.map(({ activated }) => activated));
    const { rounds } = await execute({ robots: counterexample.start, demon, async: true, space: 'plane' });
    const heights = ({ positions }) =>
      positions.map((p) => positions.filter((q) => `${p}` === `${q}`).length).sort();
    expect(heights(rounds[5])).toEqual(heights(rounds[3]));
    expect(new Set([...rounds[4].activated, ...rounds[5].activated]).size).toBe(5);
  });

  test('that needs a centre to be rounded does not hold in the plane', async () => {
    const { counterexample } = await check({ robots: 6, grid: 2, async: true });
    expect(counterexample).toMatchObject({ theorem: 'never_forbidden', inPlane: false });
    const demon = scriptedDemon(counterexample.rounds.map(({ activated }) => activated));
    const { outcome } = await execute({ robots: counterexample.start, demon, async: true, space: 'plane' });
    expect(outcome).toBe('unfinished');
  });

  test('of three robots under ASYNC starts from an equilateral triangle, which only the plane truly has', async () => {
    const { counterexample } = await check({ robots: 3, grid: 2, polygons: 40, async: true });
    const { planeStart, inPlane, cycle } = counterexample;
    expect([inPlane, cycle]).toEqual([true, { from: 6, to: 7 }]);
    const demon = scriptedDemon(counterexample.rounds.map(({ activated }) => activated));
    const { rounds } = await execute({ robots: planeStart, demon, async: true, space: 'plane' });
    expect(rounds.map(({ phase }) => phase).join(' ')).toMatch(/^Ec .* Maj Maj$/);
  });

  test('may be a wrong answer, of which the plane says nothing', async () => {
    const robogram = robogramOf(
      'if (xs.length === 2) throw new Error("lost"); return core(xs, ys, counts, cell2);',
    );
    const { counterexample } = await check({ robots: 3, grid: 2, async: true, robogram });
    expect(counterexample).toMatchObject({ theorem: 'answer', inPlane: null });
  });
});

test('the command marks a cycle and a crash, and the trace replays', async () => {
  const trace = join(scratch(), 'found.jsonl');
  const args = ['check', '--grid', '3', '--robots', '3', '--crash', '1', '--min-move', '--trace', trace];
  const { status, stdout } = await gatherbot(args);
  expect(status).toBe(1);
  expect(stdout).toMatch(/cut short after 1 mm[^]*Robot 1 crashes\n.*a cycle[^]*also holds in the plane/);
  expect([...readEvents(trace)].at(-1).cycle).toEqual({ from: 1, to: 1 });
  expect((await replayTrace(trace)).header.departures).toEqual({ crashes: [[1, 1]], minMoveCells: 1 });
});

test('a move that is too long to follow leaves it undecided', async () => {
  const report = await check({ robots: 3, grid: 2, midMove: true, robogram: towardsTheMean(-1000) });
  expect(report).toMatchObject({
    outcome: 'undecided',
    limit: expect.stringContaining('more than 32 cells'),
  });
});

test.each([
  [{ robots: 3, grid: 3, mostCrashes: 3 }, 'from 0 to 2 may crash'],
  [{ robots: 3, grid: 3, minMoveCells: 0 }, 'more than 0'],
  [{ robots: 5, grid: 40, async: true }, /cannot finish.*grid of at most/],
  [{ robots: 40, grid: 2, async: true }, /memory.*fewer robots/],
  [{ robots: 3, grid: 2, midMove: true, polygons: 1 }, 'too long'],
])('%j is refused', async (options, message) => {
  await expect(check(options)).rejects.toThrow(message);
});

test('states are alike up to names, moving the table and swapping x with y, pending moves included', () => {
  const routes = new Routes({ midMove: true });
  const keyOf = (...robots) =>
    identify({
      positions: robots.map(([x, y]) => [x, y]),
      routes: robots.map(([, , ...by]) => (by.length > 0 ? routes.by(by) : undefined)),
    }).key;
  const key = keyOf([0, 0, 3, 1], [2, 0]);
  expect(keyOf([5, 9], [5, 7, 1, 3])).toBe(key);
  expect([keyOf([0, 0, 1, 3], [2, 0]), keyOf([0, 0], [2, 0, 3, 1]), keyOf([0, 0], [2, 0])]).not.toContain(
    key,
  );
});
