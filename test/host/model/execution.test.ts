import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { directFleet } from '../../../host/simulator/direct.js';
import { execute, gatherR2, namedDemon, replayTrace, scriptedDemon } from '../../../host/index.js';
import { Execution } from '../../../host/model/execution.js';
import { MONITORS } from '../../../host/model/monitors.js';
import { MONITOR_NAMES } from '../../../host/model/types.js';
import { scratch } from '../../support/cli.js';
import { startIn } from '../../support/phases.js';

async function opened({ robots, robogram = gatherR2, demon = namedDemon('fsync'), patch = () => ({}) }) {
  const events = [];
  const plain = directFleet({ robots, robogram });
  const fleet = { ...plain, ...patch(plain) };
  const execution = new Execution({ fleet, demon, onEvent: (event) => events.push(event) });
  await execution.open();
  return { execution, fleet, events };
}

/** The theorems broken in the last round of a fleet that claims to run gatherR2. */
async function broken(options) {
  const { execution, events } = await opened(options);
  const end = await execution.run();
  expect(end.outcome).toBe('violation');
  return { message: end.message, theorems: events.at(-2).violations.map(({ theorem }) => theorem) };
}

/** A faulty core: robots go to the tower of the given rank by distance, 0 being their own. */
const toTower = (rank) => (xs, ys) => {
  const order = [...xs.keys()].sort((i, j) => xs[i] ** 2 + ys[i] ** 2 - xs[j] ** 2 - ys[j] ** 2);
  return [xs[order.at(rank)], ys[order.at(rank)], 1];
};

describe('monitors', () => {
  test('there is one for each name', () => {
    expect(MONITORS.map((monitor) => monitor.name)).toEqual(MONITOR_NAMES);
  });

  test('round_simplify stops the run before the wrong move, and names round, robot and theorem', async () => {
    const move = vi.fn();
    const robogram = () => [9000, 0, 1];
    const { message } = await broken({ robots: startIn('Sc'), robogram, patch: () => ({ move }) });
    expect(message).toMatch(/^Round 1, robot 0 \(r0\) breaks round_simplify/);
    expect(move).not.toHaveBeenCalled();
  });

  test.for([
    ['same_destination', startIn('Sc'), toTower(-1), [0, 1, 2]],
    [
      'never_forbidden',
      [
        [0, 0],
        [0, 0],
        [90, 0],
        [91, 0],
      ],
      toTower(1),
      [3],
    ],
    ['round_lt_config', startIn('Maj'), toTower(1), [0]],
    ['phase_graph', startIn('Maj'), () => [5000, 0, 1], [0]],
    ['Gathering_in_R2', startIn('Gathered'), () => [5000, 0, 1], [0]],
  ])('%s can fail', async ([theorem, robots, robogram, activated]) => {
    const { execution } = await opened({ robots, robogram, demon: scriptedDemon([activated]) });
    const { violations } = await execution.step();
    expect(violations.map((violation) => violation.theorem)).toContain(theorem);
    expect(execution.outcome).toBe('violation');
  });

  test('fairness catches a script that leaves a robot out', async () => {
    const demon = scriptedDemon([[0], [1]], { repeat: true });
    expect((await broken({ robots: startIn('Sc'), demon })).message).toMatch(/Round 2, robot 2 .* fairness/);
  });

  test('arrival catches a robot that does not move as told', async () => {
    const patch = (fleet) => ({ move: (moves) => fleet.move(moves.slice(1)) });
    expect((await broken({ robots: startIn('Sc'), patch })).theorems).toEqual(['arrival']);
  });

  test("a user's monitor stops the run", async () => {
    const check = ({ moves }) =>
      moves.length > 1 ? { robot: moves[1].robot, detail: 'a crowd' } : undefined;
    const monitors = [{ name: 'one_at_a_time', check }];
    const result = await execute({ robots: startIn('Sc'), demon: namedDemon('fsync'), monitors });
    expect(result.violations).toEqual([{ theorem: 'one_at_a_time', round: 1, robot: 2, detail: 'a crowd' }]);
    expect(result.outcome).toBe('violation');
  });
});

describe('changes to the fleet', () => {
  test('a disturbance is recorded, and the robots gather again', async () => {
    const { execution, fleet, events } = await opened({ robots: startIn('Sc') });
    await execution.step();
    fleet.edit({ type: 'place', robot: 1, at: [500, 9] });
    fleet.edit({ type: 'add', at: [3, 300], name: 'late' });
    await execution.observe();
    expect(await execution.run()).toMatchObject({ outcome: 'gathered', rounds: 2, point: [0, 0] });
    expect(events.map((event) => event.type)).toEqual([
      'header',
      'round',
      'disturbance',
      'joined',
      'round',
      'end',
    ]);
  });

  test('a drop can leave the rest bivalent, until a nudge', async () => {
    const nudges = [true, false];
    const awaitNudge = vi.fn(async () => nudges.shift());
    const { execution, fleet } = await opened({ robots: startIn('Sc'), patch: () => ({ awaitNudge }) });
    fleet.edit({ type: 'remove', robot: 0 });
    await execution.observe();
    expect(await execution.run()).toMatchObject({ outcome: 'bivalent', rounds: 0 });
    expect(awaitNudge).toHaveBeenCalledTimes(2);
  });

  test('stop abandons the round in progress', async () => {
    const patch = () => ({ move: () => execution.stop() });
    const { execution, events } = await opened({ robots: startIn('Sc'), patch });
    await execution.run();
    expect(events.slice(1)).toMatchObject([{ type: 'end', outcome: 'stopped', rounds: 0 }]);
  });

  test('an answer that is no fraction fails the run, and the end says why', async () => {
    const { execution, events } = await opened({ robots: startIn('Sc'), robogram: () => [0.5, 0, 0] });
    await expect(execution.run()).rejects.toThrow(/answered \[0.5, 0, 0\]/);
    expect(events.at(-1)).toMatchObject({
      outcome: 'failed',
      message: expect.stringContaining('den above 0'),
    });
  });
});

describe("outside the theorem's hypotheses", () => {
  test('under ASYNC a robot moves on what it saw, however old', async () => {
    const demon = scriptedDemon([[0, 1], [1], [2], [2], [0]]);
    const { rounds } = await execute({ robots: startIn('Gc'), demon, async: true });
    expect(rounds[0].positions).toEqual(startIn('Gc'));
    expect(rounds[4]).toMatchObject({ answers: [null], frames: [null] });
    expect(rounds[3].positions[2]).toEqual([100, 100]);
    expect(rounds[4].positions[0]).toEqual([50, 50]);
  });

  test('a demon sees the pending moves, but not that of a robot that has crashed', async () => {
    const seen = [];
    const activate = ({ pending, round }) => (seen.push(pending), [[2, 0], [1], []][round - 1]);
    const robots = startIn('Gc');
    await execute({ robots, demon: { name: 'mine', activate }, async: true, crashes: [[2, 3]] });
    const move = (robot, round) => ({ robot, from: robots[robot], to: [50, 50], round });
    expect(seen.slice(0, 3)).toEqual([[], [move(0, 1), move(2, 1)], [move(0, 1), move(1, 2)]]);
  });

  const midway = (...at) => ({ activated: [1], midway: [[1, at]] });

  test('a robot that is seen mid-move goes on to where it was going', async () => {
    const demon = scriptedDemon([
      [1],
      midway(30, 0),
      [0],
      midway(10, 0),
      { activated: [1], midway: [] },
      [0],
    ]);
    const { rounds } = await execute({ robots: startIn('Sc'), demon, midMove: true });
    expect(rounds.map(({ positions }) => positions[1][0])).toEqual([40, 30, 30, 10, 0, 0]);
    expect(rounds[3]).toMatchObject({ midway: [[1, [10, 0]]], answers: [null] });
  });

  test.for([
    ['without mid-move', [[1], midway(30, 0)], { async: true }],
    ['before it has looked', [midway(30, 0)]],
    ['beside its way', [[1], midway(30, 1)]],
    ['going back', [[1], midway(30, 0), midway(31, 0)]],
    ['standing still', [[1], midway(30, 0), midway(30, 0)]],
    ['past its destination', [[1], midway(-1, 0)]],
  ])('a robot cannot be seen midway %s', async ([, rounds, model = { midMove: true }]) => {
    const run = execute({ robots: startIn('Sc'), demon: scriptedDemon(rounds), ...model });
    await expect(run).rejects.toThrow('shows robot 1 midway');
  });

  test.for(['grid', 'plane'])('drawn mid-moves and cuts replay on the %s', async (space) => {
    const trace = join(scratch(), 'run.jsonl');
    const { rounds } = await execute({ robots: startIn('Gd'), space, midMove: true, minMoveCells: 5, trace });
    expect([rounds.some((round) => round.midway), rounds.some((round) => round.placed)]).toEqual([
      true,
      true,
    ]);
    expect(await replayTrace(trace)).toMatchObject({
      rounds: rounds.length,
      header: { departures: { async: true, midMove: true } },
    });
  });

  test('a crashed robot neither looks nor moves, and the others gather without it', async () => {
    const result = await execute({ robots: startIn('Maj'), crashes: [[3, 1]] });
    expect(result).toMatchObject({ outcome: 'gathered', point: [0, 0] });
    expect(result.rounds.at(-1).positions[3]).toEqual([0, 70]);
  });

  test('two crashed robots can hold a dirty spectrum for ever', async () => {
    const robots = [...startIn('Sd'), [45, 35]];
    const result = await execute({
      robots,
      crashes: [
        [3, 1],
        [4, 1],
      ],
      maxRounds: 30,
    });
    expect(result.outcome).toBe('unfinished');
    expect(result.rounds.at(-1).positions).toEqual(robots);
  });

  test('a Byzantine robot goes where the demon says, and broken theorems are only recorded', async () => {
    const demon = scriptedDemon([{ activated: [3], placed: [[3, [90, 0]]] }, []]);
    const result = await execute({ robots: startIn('Maj'), demon, byzantine: [3] });
    expect(result.outcome).toBe('bivalent');
    expect(result.rounds).toHaveLength(2);
    expect(result.violations).toContainEqual(
      expect.objectContaining({ theorem: 'never_forbidden', robot: 3 }),
    );
  });

  test('a cut move covers the minimum, along the way', async () => {
    const robots = [0, 0, 0, 900, -700, 500, -300, 1100, -1300].map((x) => [x, 0]);
    const { rounds, outcome } = await execute({ robots, minMoveCells: 50, seed: 4 });
    const cuts = rounds.flatMap(({ placed = [] }, index) =>
      placed.map(([robot, at]) => ({ from: (rounds[index - 1]?.positions ?? robots)[robot], at })),
    );
    expect(cuts.length).toBeGreaterThan(0);
    for (const { from, at } of cuts) {
      expect(at[1]).toBe(0);
      expect(Math.abs(from[0]) - Math.abs(at[0])).toBeGreaterThanOrEqual(50);
    }
    expect(outcome).toBe('gathered');
  });

  test('with weak multiplicity detection no view holds a height above 2', async () => {
    const heights = new Set();
    const robogram = (xs, ys, counts, cell2) => {
      for (const count of counts) heights.add(count);
      return gatherR2(xs, ys, counts, cell2);
    };
    await execute({ robots: [...startIn('Gathered'), [0, 9]], robogram, weakMultiplicity: true });
    expect([...heights].sort()).toEqual([1, 2]);
  });

  test('robots that meet and part again have not gathered', async () => {
    const restless = (xs, ys, counts, cell2) =>
      xs.length > 1 ? gatherR2(xs, ys, counts, cell2) : [9000, 0, 1];
    const options = { robots: startIn('Sc'), robogram: restless, demon: namedDemon('fsync'), maxRounds: 6 };
    const { outcome, violations } = await execute(options);
    expect(outcome).toBe('unfinished');
    expect(violations.map(({ theorem }) => theorem)).toContain('Gathering_in_R2');
  });
});
