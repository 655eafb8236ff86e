import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { parseFaults } from '../../../../host/lab/sweep/faults.js';
import { plotSweep } from '../../../../host/lab/sweep/plot.js';
import { sweep } from '../../../../host/lab/sweep/sweep.js';
import { runsCsv, summarise, summaryCsv } from '../../../../host/lab/sweep/tables.js';
import { gatherR2 } from '../../../../shared/gatherR2.js';
import { gatherbot, scratch } from '../../../support/cli.js';

const plan = (faults, more = {}) => ({
  robotCounts: [4],
  demons: ['fsync'],
  faults: [parseFaults(faults, 4)],
  runs: 8,
  seed: 1,
  maxRounds: 20,
  space: 'grid',
  ...more,
});

test.each(['grid', 'plane'])(
  'with no faults every run gathers on the %s, whatever the round limit',
  async (space) => {
    const batches = await sweep(plan('none', { space, maxRounds: 1, demons: ['fsync', 'random'] }));
    expect(batches.map((batch) => summarise(batch).successRate)).toEqual([1, 1]);
    expect(batches[0].runs.map((run) => run.start)).toEqual(batches[1].runs.map((run) => run.start));
  },
);

test('a crash stops some runs, and means are over the others', async () => {
  const [batch] = await sweep(plan('crash'));
  const { successRate, meanRounds } = summarise(batch);
  expect(successRate).toBeGreaterThan(0);
  expect(successRate).toBeLessThan(1);
  expect(meanRounds).toBeLessThan(5);
});

test('distance is the sum of the moves', async () => {
  const toTheMean = (xs, ys, counts) =>
    [xs, ys].map((all) => all.reduce((sum, v, i) => sum + v * counts[i], 0)).concat(4);
  const [{ runs }] = await sweep(plan('none', { robogram: { name: 'mean', run: toTheMean } }));
  const [{ start, distanceMm }] = runs;
  const mean = [0, 1].map((axis) => Math.round(start.reduce((sum, at) => sum + at[axis], 0) / 4));
  expect(distanceMm).toBeCloseTo(
    start.reduce((sum, [x, y]) => sum + Math.hypot(x - mean[0], y - mean[1]), 0),
  );
});

test("a success rate has Wilson's interval, which all successes leave open", async () => {
  const [batch] = await sweep(plan('none', { runs: 20 }));
  expect(summarise(batch)).toMatchObject({ successRate: 1, successLow: 0.8389, successHigh: 1 });
  const runs = batch.runs.map((run, i) => ({ ...run, outcome: i < 5 ? 'gathered' : 'unfinished' }));
  expect(summarise({ ...batch, runs })).toMatchObject({ successLow: 0.1119, successHigh: 0.4687 });
});

test('runs that broke a theorem are counted in both tables and the plot, though they gather', async () => {
  const batches = await sweep(plan('min-move:10', { maxRounds: 500 }));
  const summary = summarise(batches[0]);
  const rows = parse(runsCsv(batches), { columns: true, cast: true });
  expect(summary).toMatchObject({ gathered: 8, broke_round_simplify: 0 });
  expect(summary.broke_same_destination).toBeGreaterThan(0);
  expect(rows.filter((row) => row.broke_same_destination === 1)).toHaveLength(summary.broke_same_destination);
  expect(plotSweep([summary], '', '')).toMatch(/prove nothing.*same_destination \(%\)/s);
});

test.each([
  ['fsync', 'none', 1],
  ['round-robin', 'none', 4],
  ['fsync', 'async', 2],
])('under %s with %s, an epoch is %i rounds', async (demon, faults, rounds) => {
  const robogram = { name: 'drift', run: (xs, ys) => [xs[0] + xs[1], ys[0] + ys[1], 1000] };
  const more = { demons: [demon], runs: 1, maxRounds: 12, space: 'plane', robogram };
  expect((await sweep(plan(faults, more)))[0].runs).toMatchObject([{ rounds: 12, epochs: 12 / rounds }]);
});

test('a run that only converges is timed to the spread', async () => {
  const halfway = (xs, ys) => [xs, ys].map((all) => all.reduce((sum, v) => sum + v) / all.length / 2);
  const square = [0, 1, 2, 3].map((i) => [300 * (i & 1), 400 * (i >> 1)]);
  const more = { space: 'plane', maxRounds: 99, runs: 1, startOf: () => square, spreadMm: 15 };
  const summary = summarise(
    (await sweep(plan('none', { ...more, robogram: { name: 'half', run: halfway } })))[0],
  );
  // The diagonal of 500 mm halves in each round, and after five is still 15.6.
  expect(summary).toMatchObject({
    gathered: 0,
    converged: 1,
    meanRounds: null,
    broke_same_destination: null,
  });
  expect(summary).toMatchObject({ withinSpread: 1, meanRoundsToSpread: 6, meanDistanceToSpreadMm: 984.4 });
  expect(plotSweep([summary], '', '')).toContain('within 15 mm');
});

test('the command compares robograms from one layout', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'three.csv'), 'x,y\n0,0\n400,0\n0,300\n');
  const flags = '--layout three.csv --demons fsync --runs 2 --robogram gatherR2 --robogram centre-of-gravity';
  const { stdout } = await gatherbot(['sweep', ...flags.split(' ')], { cwd });
  expect(stdout).toMatch(/gatherR2 .* 2 of 2 +34-100%.*centre-of-gravity.*prove nothing/s);
  const rows = parse(readFileSync(join(cwd, 'sweep-runs.csv')), { columns: true });
  expect(rows.map(({ robogram, seed, start }) => [robogram, seed, start])).toEqual(
    ['gatherR2', 'centre-of-gravity.ts'].flatMap((name) =>
      ['1', '2'].map((seed) => [name, seed, '[[0,0],[400,0],[0,300]]']),
    ),
  );
});

test('faults combine, and bad ones are named', () => {
  expect(parseFaults('byzantine+crash:2+min-move:2.5+async', 4).departures).toMatchObject({
    crashes: [
      [0, 1],
      [1, 1],
    ],
    byzantine: [2],
    minMoveCells: 2.5,
    async: true,
  });
  expect(() => parseFaults('crsh', 4)).toThrow('"crsh" is not a fault');
  expect(() => parseFaults('crash:4', 4)).toThrow('leaves none');
  expect(() => parseFaults('min-move:0', 4)).toThrow('more than 0');
});

test("a robogram's name and errors stay text, and a throw ends only its run", async () => {
  const name = '=1+<b>.ts';
  const run = (...view) => (view[0].length > 3 ? JSON.parse('') : gatherR2(...view));
  const batches = await sweep(plan('none', { robotCounts: [3, 4], robogram: { name, run } }));
  const summaries = batches.map((batch) => summarise(batch));
  expect(summaries.map((summary) => summary.successRate)).toEqual([1, 0]);
  for (const csv of [summaryCsv(summaries), runsCsv(batches)]) expect(parse(csv)[1][0]).toBe(`'${name}`);
  expect(plotSweep(summaries, name, '')).not.toMatch(/<b>|NaN|undefined/);
});

test('the command writes its files once, and `run` repeats any row', async () => {
  const cwd = scratch();
  const args = [
    'sweep',
    '--robots',
    '5-6',
    '--demons',
    'random',
    '--faults',
    'byzantine+async',
    '--runs',
    '2',
    '--json',
  ];
  const { status, stdout } = await gatherbot(args, { cwd });
  const table = (file) => parse(readFileSync(join(cwd, file)), { columns: true, cast: true });
  expect(status).toBe(0);
  expect(table('sweep.csv')).toEqual(JSON.parse(stdout).summaries);
  expect(readFileSync(join(cwd, 'sweep.svg'), 'utf8')).toContain('Success rate');

  const { start, seed, outcome, rounds } = table('sweep-runs.csv')[3];
  writeFileSync(join(cwd, 'start.json'), start);
  const [again, repeated] = await Promise.all([
    gatherbot(args, { cwd }),
    gatherbot(['run', 'start.json', '--seed', `${seed}`, '--byzantine', '0', '--async', '--json'], { cwd }),
  ]);
  expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining('sweep.csv already exists') });
  expect(JSON.parse(repeated.stdout)).toMatchObject({ outcome, rounds });
});
