// A user's robogram through the library, on the model alone. The commands and boards are in own-robogram.slow.ts.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { execute, namedDemon, replayTrace, scriptedDemon, spectrumOf, viewOf } from '../../../host/index.js';
import { check, subjectOf } from '../../../host/lab/check/check.js';
import { recordCounterexample } from '../../../host/lab/check/record.js';
import { parseFaults } from '../../../host/lab/sweep/faults.js';
import { sweep } from '../../../host/lab/sweep/sweep.js';
import { countGroups } from '../../../host/model/sight.js';
import { InputError } from '../../../host/system/errors.js';
import goToTheCentre from '../../../examples/robograms/go-to-the-centre.js';
import midpoint from '../../../examples/robograms/midpoint.js';
import { scratch } from '../../support/cli.js';
import { robogramOf, towardsTheMean } from './check/robograms.js';

const points = (text) => text.split(' ').map((pair) => pair.split(',').map(Number));
const PAIR = points('0,0 800,0');
const CHAIN = points('0,0 100,0 160,80 160,180 60,180 0,260');
const SPACES = ['grid', 'plane'];

describe.each(SPACES)('on the %s', (space) => {
  test('floats are taken with or without a denominator, and replay', async () => {
    const trace = join(scratch(), 'floats.jsonl');
    const options = { robots: CHAIN, space, demon: 'fsync' };
    const pair = await execute({ ...options, robogram: midpoint, trace });
    const triple = await execute({ ...options, robogram: (xs, ys) => [...midpoint(xs, ys), 1] });
    expect(pair).toEqual(triple);
    expect(pair).toMatchObject({ outcome: 'gathered', violations: [] });
    expect(pair.point[0]).toBeCloseTo(80);
    expect(await replayTrace(trace, { robogram: midpoint })).toMatchObject({ recomputed: 12 });
    await expect(replayTrace(trace, { robogram: () => [1, 1] })).rejects.toThrow("today's is");
  });

  test('Math.random follows the seed, differs from robot to robot, and replays', async () => {
    const [trace, unseeded, draws] = [join(scratch(), 'coins.jsonl'), Math.random, new Set()];
    const robogram = (xs, ys) =>
      midpoint(xs, ys).map((part) => part * (draws.add(Math.random()), Math.random()));
    const play = (seed, more) =>
      execute({ robots: CHAIN, space, robogram, seed, demon: 'fsync', maxRounds: 3, ...more });
    const first = await play(1, { trace });
    expect(draws.size).toBeGreaterThanOrEqual(2 * 3 * CHAIN.length);
    expect(first.violations).toEqual([]);
    expect(await play(1)).toEqual(first);
    expect((await play(2)).rounds[0].positions).not.toEqual(first.rounds[0].positions);
    expect(await replayTrace(trace, { robogram })).toMatchObject({ recomputed: 18 });
    expect(Math.random).toBe(unseeded);
  });

  test('a robot is sent what is within the radius, and the radius in its own frame', async () => {
    const views = [];
    const robogram = (xs, ys, _counts, _cell2, radius) => (views.push({ xs, ys, radius }), [0, 0]);
    await execute({ robots: CHAIN, space, robogram, visibilityCells: 100, demon: scriptedDemon([[1]]) });
    const [{ xs, ys, radius }] = views;
    const reaches = xs.map((x, i) => Math.hypot(x, ys[i]) / radius).sort();
    expect(reaches).toEqual([0, expect.closeTo(1, 9), expect.closeTo(1, 9)]);
    expect(reaches[2]).toBeLessThanOrEqual(1);
  });

  test('go-to-the-centre keeps a taut chain joined, and gathers it', async () => {
    const trace = join(scratch(), 'chain.jsonl');
    const options = { robots: CHAIN, space, robogram: goToTheCentre, visibilityCells: 100, trace };
    const { outcome, rounds } = await execute(options);
    expect(outcome).toBe('gathered');
    expect(new Set(rounds.map(({ positions }) => countGroups(positions, 100)))).toEqual(new Set([1]));
    expect(await replayTrace(trace, { robogram: goToTheCentre })).toMatchObject({ outcome });
  });

  test.each([undefined, goToTheCentre])('groups out of sight stop the run at once', async (robogram) => {
    const options = {
      robots: points('0,0 10,0 20,0 900,0'),
      space,
      robogram,
      visibilityCells: 50,
      demon: 'fsync',
    };
    const { rounds, ...end } = await execute(options);
    expect(end).toMatchObject({ outcome: 'unfinished', reason: 'stalled', spread: expect.closeTo(890) });
    expect(rounds).toHaveLength(2);
  });

  test('robots that stay only by chance have not stalled', async () => {
    const robogram = (xs, ys) => (Math.random() < 0.02 ? midpoint(xs, ys) : [0, 0]);
    const { rounds, reason } = await execute({
      robots: PAIR,
      space,
      robogram,
      demon: 'fsync',
      maxRounds: 20,
    });
    expect([rounds.length, reason]).toEqual([20, undefined]);
  });
});

test('the midpoint gathers two robots under FSYNC, and a fair demon keeps them apart', async () => {
  const play = (demon) => execute({ robots: PAIR, space: 'plane', robogram: midpoint, demon });
  expect(await play('fsync')).toMatchObject({
    outcome: 'gathered',
    point: [expect.closeTo(400), expect.closeTo(0)],
  });
  for (const demon of ['round-robin', 'adversary']) {
    const { outcome, reason, spread } = await play(demon);
    expect([outcome, reason]).toEqual(['bivalent', 'converged']);
    expect(spread).toBeCloseTo(800 / 2 ** 30, 9);
  }
});

describe('the adversary', () => {
  const roundsOf = async (options) => (await execute({ maxRounds: 200, ...options })).rounds.length;

  test('makes an even number bivalent, with a robogram that converges', async () => {
    const options = { robots: [...CHAIN, [900, 700], [500, 20]], robogram: midpoint };
    expect(await execute({ ...options, demon: 'adversary' })).toMatchObject({ outcome: 'bivalent' });
  });

  test('outlasts round-robin against a robogram that converges, where it finds no failure', async () => {
    const options = { robots: [...CHAIN, [900, 700], [500, 20], [130, 910]], robogram: midpoint };
    const [kind, unkind] = await Promise.all(
      ['round-robin', 'adversary'].map((demon) => roundsOf({ ...options, demon })),
    );
    expect(unkind).toBeGreaterThan(kind);
  });

  test('moves both at once against one that round-robin gathers', async () => {
    const options = { robots: PAIR, robogram: (xs, ys) => midpoint(xs, ys).map((part) => 2 * part) };
    expect(await roundsOf({ ...options, demon: 'round-robin' })).toBe(3);
    expect(await execute({ ...options, demon: 'adversary', maxRounds: 200 })).toMatchObject({
      outcome: 'bivalent',
      violations: [],
    });
  });
});

describe('check', () => {
  test('lets a frame round a float to either cell, and follows both', async () => {
    const mean = 'var x = 0, y = 0; xs.forEach(function (_, i) { x += xs[i]; y += ys[i]; });';
    const size = { robots: 3, grid: 3 };
    const [exact, rounded] = await Promise.all([
      check({ ...size, robogram: robogramOf(`${mean} return [x, y, 2 * xs.length];`) }),
      check({
        ...size,
        robogram: robogramOf(
          `${mean} return [x, y].map(function (v) { return Math.round(v * 500 / xs.length) / 1000; });`,
        ),
      }),
    ]);
    expect(rounded.violationsByTheorem.round_simplify).toBeUndefined();
    expect(rounded.activations).toBeGreaterThan(exact.activations);
  });

  test('finds frames that round two robots to where they stand, and they replay', async () => {
    // Halfway, give or take a thousandth that depends on the frame.
    const body =
      'var k = 0.5 + (xs[0] < 0 ? 0.001 : -0.001); return xs.length < 2 ? [0, 0] : [k * (xs[0] + xs[1]), k * (ys[0] + ys[1])];';
    const options = { robots: 2, grid: 2, robogram: robogramOf(body) };
    const { counterexample } = await check(options);
    const events = [];
    await recordCounterexample(counterexample, subjectOf(options), (event) => events.push(event));
    expect(counterexample.detail).toMatch('can pick frames');
    expect(events[1]).toMatchObject({
      activated: [0, 1],
      positions: counterexample.start,
      violations: undefined,
    });
  });

  test('takes the starts that sight joins, and finds that gatherR2 breaks one up', async () => {
    const { configurations } = await check({ robots: 3, grid: 3, visibilityCells: 1 });
    // One tower, four ways to stand two and one, two rows and four corners.
    expect(configurations).toBe(11);
    expect(await check({ robots: 4, grid: 4, visibilityCells: 1 })).toMatchObject({
      outcome: 'counterexample',
    });
  });

  test('refuses a robogram that tosses coins, even if it catches errors', async () => {
    const robogram = robogramOf('try { return [Math.random(), 0]; } catch (e) { return [0, 0]; }');
    await expect(check({ robots: 3, grid: 2, robogram })).rejects.toThrow('calls Math.random');
  });

  test('gives the view of an endless loop that lies off the grid', async () => {
    const robogram = towardsTheMean('(function () { while (widest2 > 9); return -20; })()');
    await expect(check({ robots: 3, grid: 2, robogram, patienceMs: 400 })).rejects.toThrow(
      /endless loop.\nThe view: {"xs":\[/,
    );
  });
});

test('a sweep under limited visibility starts from robots that sight joins', async () => {
  const plan = { robotCounts: [12], demons: ['fsync'], runs: 5, seed: 1, maxRounds: 50, space: 'grid' };
  const [{ runs }] = await sweep({ ...plan, faults: [parseFaults('visibility:80', 12)] });
  expect(runs.map(({ start }) => countGroups(start, 80))).toEqual([1, 1, 1, 1, 1]);
  expect(runs.map(({ reason }) => reason)).toContain('stalled');
});

describe('the library', () => {
  test('takes a demon by name, with the seed', async () => {
    const named = await execute({ robots: CHAIN, demon: 'random', seed: 7 });
    expect(named).toEqual(
      await execute({ robots: CHAIN, demon: namedDemon('random', { seed: 7 }), seed: 7 }),
    );
  });

  test('gives the line, the whole message and the view of a throw', async () => {
    const long = 'x'.repeat(500);
    const robogram = (xs) => {
      xs.length = 0;
      throw new RangeError(long);
    };
    const { message } = await execute({ robots: PAIR, robogram, demon: 'fsync' }).catch((error) => error);
    expect(message).toMatch(
      new RegExp(`robot 0 \\(r0\\) in round 1.\\n\\S*own-robogram.test.ts:\\d+: RangeError: ${long}\\n`),
    );
    expect(message).toMatch(/call it with \(\[-?\d+,-?\d+\], .*, Infinity\)/);
  });

  test.each([
    [{ demon: 'fsnc' }, '"demon" must be one of fsync'],
    [{ demon: {} }, '"demon" must be'],
    [{ demon: { activate: () => 3 } }, 'must return a list of robots'],
    [{ robogram: 'mine.ts' }, 'loadRobogram'],
    [{ robogram: () => ({ x: 1, y: 2 }) }, 'answered an object'],
    [{ robogram: async () => [0, 0] }, 'answered a promise'],
    [{ robogram: () => Promise.reject(new Error('late')) }, 'answered a promise'],
    [{ robogram: () => Float64Array.of(NaN, 1) }, 'answered [NaN, 1]'],
    [{ robogram: () => [1e300, 0] }, 'under 2^53'],
    [{ space: 'real' }, 'grid or plane'],
    [{ seed: NaN }, '"seed" must be a number'],
    [{ maxRounds: -1 }, '"maxRounds"'],
    [{ monitors: [() => {}] }, '"monitors"'],
    [{ crashes: [0] }, '[robot, round]'],
    [{ byzantine: 1 }, 'a list of robots'],
    [{ visibilityCells: 0 }, 'above 0'],
    [{ visibility: 100 }, 'Did you mean "visibilityCells"?'],
    [{ trace: true }, '"trace"'],
  ])('execute refuses %j', async (options, message) => {
    await expect(execute({ robots: CHAIN, ...options })).rejects.toThrow(message);
  });

  test.each([
    () => execute(),
    () => execute(CHAIN),
    () => namedDemon('lazy'),
    () => namedDemon('random', 3),
    () => namedDemon('random', { fairnessRounds: 0 }),
    () => scriptedDemon([0, 1]),
    () => spectrumOf([{ x: 0, y: 0 }]),
    () => viewOf(CHAIN, [0, 0], { a: 1, b: 0 }),
    () => viewOf(spectrumOf(CHAIN), [0, 0]),
    () => replayTrace(),
  ])('bad call %# is an error of input', async (call) => {
    await expect(async () => call()).rejects.toThrow(InputError);
  });
});
