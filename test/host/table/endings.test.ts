import { expect, test } from 'vitest';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { distance, widest2 } from '../../../host/model/geometry.js';
import { RunSummary } from '../../../host/run/summary.js';
import { CLEAN, noticesOf, runTable } from '../../support/table.js';

const SQUARE = [
  [300, 300],
  [700, 300],
  [700, 700],
  [300, 700],
];

function resultOf(events) {
  const summary = new RunSummary();
  for (const event of events) summary.add(event);
  return summary.result;
}

/** Cuts these robots' radios while they drive. */
const outage = (robots, forMs) => ({
  prepare({ simulation, boards: { radio } }) {
    simulation.afterOpening(1500, () => robots.forEach((robot) => radio.cut(robot)));
    simulation.afterOpening(1500 + forMs, () => robots.forEach((robot) => radio.restore(robot)));
  },
});

test.each([
  ['one robot', [1], {}],
  ['one robot on odometry', [1], { tracker: 'none', drive: 'stepper' }],
  ['every robot', [0, 1, 2, 3], {}],
])('after an outage of 21 s for %s, all gather', async (_, robots, options) => {
  const run = await runTable(SQUARE, { ...options, ...outage(robots, 21_000) });
  expect(run).toMatchObject(CLEAN);
  expect(resultOf(run.events)).toMatchObject({ gathered: 4, missing: [] });
  expect(Math.sqrt(widest2(run.centres))).toBeLessThan(260);

  const index = run.events.findIndex(({ type }) => type === 'joined');
  const { robot, at } = run.events[index];
  const { truth } = run.events.slice(0, index).findLast(({ type }) => type === 'poses');
  expect(distance(at, truth[robot])).toBeLessThan(15);
  expect(distance(at, SQUARE[robot])).toBeGreaterThan(20);
  await expect(replayEvents(run.events.values())).resolves.toMatchObject({ outcome: 'gathered' });
});

test('a robot that stays silent is called once more, and then missed', async () => {
  const run = await runTable(SQUARE, outage([1], 1e6));
  expect(noticesOf(run).at(-1)).toBe('Calling r1 once more before the end.');
  const result = resultOf(run.events);
  expect(result).toMatchObject({ outcome: 'gathered', missing: ['r1'], bodies: { by: 'truth' } });
  expect(result.bodies.apartMm).toBeCloseTo(Math.sqrt(widest2(run.centres)), -0.5);
});

test('with more than half dropped a run is unfinished, but an old trace that says gathered replays', async () => {
  const run = await runTable(SQUARE, outage([0, 1, 2], 1e6));
  expect(run).toMatchObject({ outcome: 'unfinished', message: expect.stringMatching(/^3 of 4 robots were/) });
  await expect(replayEvents(run.events.values())).resolves.toMatchObject({ outcome: 'unfinished' });
  const old = run.events.with(-1, { type: 'end', outcome: 'gathered', rounds: run.rounds });
  await expect(replayEvents(old.values())).resolves.toMatchObject({ outcome: 'gathered' });
});

test('a run that has lost every robot is unfinished', async () => {
  const run = await runTable(SQUARE, outage([0, 1, 2, 3], 1e6));
  expect(run).toMatchObject({ outcome: 'unfinished', message: 'Every robot was dropped.' });
  await expect(replayEvents(run.events.values())).resolves.toMatchObject({ outcome: 'unfinished' });
});

test('robots that answer every call, and fall silent whenever they drive, do not make a run endless', async () => {
  const prepare = ({ simulation, world, boards: { radio } }) => {
    const cutDrivers = () => {
      for (const robot of [1, 2].filter((robot) => world.bodies[robot].powered)) {
        radio.cut(robot);
        simulation.clock.after(21_000, () => radio.restore(robot));
      }
      simulation.clock.after(100, cutDrivers);
    };
    simulation.afterOpening(0, cutDrivers);
  };
  const run = await runTable(SQUARE, { prepare });
  expect(run.changes.filter(({ type }) => type === 'joined').length).toBeGreaterThan(2);
  expect(resultOf(run.events).missing).toEqual(['r1', 'r2']);
});

test('a stall that odometry cannot see shows in how far apart the bodies ended', async () => {
  const prepare = ({ world }) => (world.bodies[0].stalled = true);
  const run = await runTable(SQUARE, { tracker: 'none', drive: 'stepper', prepare });
  const { apartMm, believedMm } = resultOf(run.events).bodies;
  expect(apartMm).toBeGreaterThan(believedMm + 100);
});
