import { describe, expect, test } from 'vitest';
import { check, subjectOf } from '../../../../host/lab/check/check.js';
import { recordCounterexample } from '../../../../host/lab/check/record.js';
import { robogramFromSource } from '../../../../host/boards/compile/evaluate.js';
import { loadRobogram } from '../../../../host/boards/compile/robogram.js';
import { NEXT_PHASES } from '../../../../host/model/phases.js';
import { packagePath } from '../../../../host/system/paths.js';
import { bruteForce } from './brute-force.js';
import { robogramOf, towardsTheMean } from './robograms.js';

const example = (name) => loadRobogram(packagePath('examples/robograms', `${name}.ts`));

/** Checks, and plays the counterexample through the round loop. */
async function refute(options) {
  const report = await check(options);
  expect(report.outcome).toBe('counterexample');
  const events = [];
  await recordCounterexample(report.counterexample, subjectOf(options), (event) => events.push(event));
  const rounds = events.filter((event) => event.type === 'round');
  const broken = rounds.at(-1)?.violations?.map((violation) => violation.theorem) ?? [];
  return { ...report.counterexample, rounds, broken, end: events.at(-1) };
}

describe('gatherR2', () => {
  test('gathers on small grids and polygons, by every phase change of the graph and no other', async () => {
    const reports = await Promise.all([
      check({ robots: 3, grid: 6, polygons: 50 }),
      check({ robots: 4, grid: 4, polygons: 300 }),
      check({ robots: 5, grid: 3, polygons: 200 }),
      check({ robots: 6, grid: 4 }),
      check({ robots: 8, grid: 2 }),
    ]);
    for (const report of reports) expect(report).toMatchObject({ outcome: 'proved', violations: 0 });
    const graph = Object.entries(NEXT_PHASES).flatMap(([from, next]) => next.map((to) => `${from},${to}`));
    expect(new Set(reports.flatMap((report) => report.phaseChanges.map(String)))).toEqual(new Set(graph));
  });

  test('needs as many moving rounds as a search with no symmetry finds', async () => {
    const options = { robots: 3, grid: 4 };
    const { mostMovingRounds } = bruteForce(robogramFromSource(subjectOf(options).source), 4, 3);
    expect(await check(options)).toMatchObject({ mostMovingRounds });
  });

  test('a core that is wrong only when mirrored or turned breaks round_simplify', async () => {
    const { source } = robogramOf('return xs[0] < 0 && cell2 > 1 ? [0, 0, 1] : core(xs, ys, counts, cell2);');
    const { theorem, end } = await refute({ robots: 3, grid: 3, robogram: { source } });
    expect([theorem, end.outcome]).toEqual(['round_simplify', 'violation']);
  });
});

test('polygons that cannot finish are refused', async () => {
  await expect(check({ robots: 13, grid: 2, polygons: 1 })).rejects.toThrow('at most 12 robots');
  await expect(check({ robots: 12, grid: 2, polygons: 20_000 })).rejects.toThrow('cannot finish');
});

test('the report is the same for any number of workers', async () => {
  const options = { robots: 4, grid: 4, robogram: towardsTheMean(2) };
  const [one, three] = await Promise.all([1, 3].map((workers) => check({ ...options, workers })));
  expect(one.violations).toBeGreaterThan(0);
  expect(three).toEqual(one);
});

describe('the example robograms', () => {
  test.each([
    ['centre-of-gravity', 4, 'never_forbidden'],
    ['variants/no-majority', 4, 'never_forbidden'],
  ])('%s with %i robots breaks %s in one round', async (name, robots, theorem) => {
    const { rounds, broken, end } = await refute({ robots, grid: 3, robogram: await example(name) });
    expect([rounds.length, broken, end.outcome]).toEqual([1, [theorem], 'bivalent']);
  });

  test('variants/no-at-the-centre stalls', async () => {
    const robogram = await example('variants/no-at-the-centre');
    const { start, rounds, end } = await refute({ robots: 3, grid: 4, robogram });
    expect(rounds).toMatchObject([{ activated: [0, 1, 2], positions: start }]);
    expect(end.message).toMatch('none of them would ever move');
  });

  test('variants/all-rules is gatherR2, and variants/centre-of-triangles is slower but right', async () => {
    const size = { robots: 3, grid: 8 };
    const core = await check(size);
    expect(await check({ ...size, robogram: await example('variants/all-rules') })).toEqual(core);
    const triangles = await check({ ...size, robogram: await example('variants/centre-of-triangles') });
    expect(triangles.outcome).toBe('proved');
    expect(triangles.mostMovingRounds).toBeGreaterThan(core.mostMovingRounds);
  });
});

describe('other robograms', () => {
  // Halves of the way to the mean: for a lone robot and a pair, then for three robots from the outermost in.
  const fromTable = (halves) => towardsTheMean(`[${halves}][xs.length > 2 ? 2 + farther : own - 1] || 0`);

  test.each([
    ['stalls', [2, 1, 0, 0, 0], false],
    ['gathers', [3, 1, 2, 0, 0], true],
    ['cycles, but only by starving a robot', [3, 1, 2, 0, 3], true],
    ['cycles fairly in one round', [3, 0, 3, 0, 0], false],
    ['cycles fairly in two', [3, 3, 2, 1, 0], false],
  ])('agrees with brute force on one that %s', async (_, halves, gathers) => {
    const robogram = fromTable(halves);
    const { outcome, mostMovingRounds } = await check({ robots: 3, grid: 3, robogram });
    const expected = bruteForce(robogramFromSource(robogram.source), 3, 3);
    expect(expected.gathers).toBe(gathers);
    expect({ gathers: outcome === 'proved', mostMovingRounds }).toEqual(expected);
  });

  test('a fair cycle activates everyone and comes back to its shape', async () => {
    const { start, rounds } = await refute({ robots: 3, grid: 3, robogram: fromTable([3, 3, 2, 1, 0]) });
    const sides = (robots) =>
      robots.flatMap((p) => robots.map((q) => Math.hypot(p[0] - q[0], p[1] - q[1]))).sort();
    expect(rounds).toHaveLength(2);
    expect(new Set(rounds.flatMap((round) => round.activated)).size).toBe(3);
    expect(sides(rounds[1].positions)).toEqual(sides(start));
  });

  test('runs are followed off the grid, to a proof or to the shortest counterexample', async () => {
    const spreadThen = (wide) => towardsTheMean(`xs.length < 3 ? 'core' : widest2 < 3 ? -8 : ${wide}`);
    const size = { robots: 3, grid: 2 };
    expect(await check({ ...size, robogram: spreadThen("'core'") })).toMatchObject({ outcome: 'proved' });
    const { rounds, detail } = await refute({ ...size, robogram: spreadThen(0) });
    expect(rounds).toHaveLength(2);
    expect(detail).toMatch('would ever move');
  });

  test('robots that flee leave it undecided', async () => {
    const report = await check({ robots: 3, grid: 2, robogram: towardsTheMean(-1000) });
    expect(report).toMatchObject({
      outcome: 'undecided',
      mostMovingRounds: null,
      limit: expect.stringMatching('apart'),
    });
  });

  test('an answer that depends on the frame breaks round_simplify', async () => {
    const { broken } = await refute({
      robots: 3,
      grid: 3,
      robogram: robogramOf('return [xs[0], ys[0], 1];'),
    });
    expect(broken).toEqual(['round_simplify']);
  });

  test.each([
    ['return [NaN, 0, 1];', 'answered [NaN, 0, 1]'],
    ['throw new Error("lost");', 'threw: lost'],
  ])('%s is a counterexample', async (body, detail) => {
    const { end } = await refute({ robots: 3, grid: 2, robogram: robogramOf(body) });
    expect(end).toMatchObject({ outcome: 'failed', message: expect.stringContaining(detail) });
  });

  test('an endless loop is reported', async () => {
    const hanging = check({ robots: 3, grid: 2, robogram: robogramOf('for (;;);'), patienceMs: 400 });
    await expect(hanging).rejects.toThrow('endless loop');
  });
});
