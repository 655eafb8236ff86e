import { expect, test } from 'vitest';
import { driveSpec } from '../../../host/files/config/drive.js';
import { seededRandom } from '../../../host/model/random.js';
import { distance } from '../../../host/model/geometry.js';
import { simulateTracker } from '../../../host/simulator/physics/tracker.js';
import { measureLag } from '../../../host/table/tracker/measure-lag.js';
import { robotOnTable } from '../../support/robot.js';
import { CLEAN, noticesOf, randomStart, runTable } from '../../support/table.js';
import { loadLayout } from '../../../host/files/layout/load.js';

const SQUARE = loadLayout('square').robots;
const UNDISTURBED = { ...CLEAN, changes: [] };

function measure({ world, wheels, clock }, timing) {
  const tracker = {
    listen: ({ onFrame }) => simulateTracker(world, clock, seededRandom(1), onFrame, timing),
  };
  return clock.drive(measureLag(wheels, tracker, 0, clock));
}

test.each([
  ['dc', { lagMs: 0, delayMs: 0 }],
  ['servo', { lagMs: 150, delayMs: 60, rateHz: 30, dropShare: 0.2 }],
  ['stepper', { lagMs: 350, delayMs: 100 }],
  ['dc', { lagMs: 1500, delayMs: 100 }],
])('one %s robot that turns on the spot measures %j', async (kind, timing) => {
  const robot = await robotOnTable(kind, { mismatch: 0.03, loss: 0.1 });
  const { lagMs, delayMs, problem } = await measure(robot, timing);
  expect(Math.abs(lagMs - timing.lagMs)).toBeLessThan(30);
  expect(delayMs).toBeCloseTo(timing.delayMs);
  expect(problem).toEqual(timing.lagMs > 1000 ? expect.stringMatching(/1600 ms late/) : undefined);
  expect(distance(robot.body.pose, [750, 500])).toBeLessThan(3);
});

test.each([
  ['stalled', {}, { stalled: true }],
  ['covered', {}, { lifted: true }],
  ['wired backwards', { trueSpec: driveSpec('dc', { left: [2, 1], right: [30, 31] }) }, {}],
])('a robot that is %s gives no lag', async (_, build, state) => {
  const robot = await robotOnTable('dc', build);
  Object.assign(robot.body, state);
  expect(await measure(robot, { lagMs: 150 })).toBeUndefined();
});

test('robots gather under a webcam that lags 350 ms and drops frames, and the user is told', async () => {
  const webcam = { trackerLag: 350, trackerFps: 15, trackerDrop: 0.1, trackerNoise: 0.5 };
  const run = await runTable(randomStart(3, 8, 8), { ...webcam, loss: 0.1, maxLinks: 5 });
  expect(run).toMatchObject(UNDISTURBED);
  expect(noticesOf(run)).toEqual([expect.stringMatching(/lags about 3[3-7]0 ms/)]);
});

test.each([
  [0, 350],
  [350, 0],
])('a lag that goes from %i to %i ms on the move is followed', async (trackerLag, laterMs) => {
  let poseGate;
  const prepare = ({ simulation, robots }) => {
    [{ poseGate }] = robots;
    simulation.afterOpening(3000, () => (simulation.camera.lagMs = laterMs));
  };
  expect(await runTable(SQUARE, { trackerLag, prepare })).toMatchObject(UNDISTURBED);
  expect(Math.abs(poseGate.lateness.lagMs - laterMs)).toBeLessThan(40);
});

test('a stated delay of 400 ms is handled', async () => {
  expect(await runTable(SQUARE, { trackerDelay: 400 })).toMatchObject(UNDISTURBED);
});

test.each([
  [{ trackerDelay: 700 }, /about 700 ms late, as their timestamps show/, 0.001],
  [{ trackerLag: 600 }, /show 100 ms and hide (5[89]|6[012])0 ms/, 160],
  [{ trackerLag: 2000 }, /hide 2000 ms/, 160],
  [{ trackerFps: 2 }, /frame rate is 2 a second/, 0.001],
])('with %j the robots stop early, and the cause is named', async (options, cause, mostMm) => {
  const run = await runTable(SQUARE, options);
  expect(run).toMatchObject({ ...UNDISTURBED, outcome: 'failed', message: expect.stringMatching(cause) });
  expect(Math.max(...run.centres.map((pose, robot) => distance(pose, SQUARE[robot])))).toBeLessThan(mostMm);
});

test.each([
  ['stall', 0, 'stalled'],
  ['stall', 3000, 'stalled'],
  ['push', 3000, 'pushed'],
])('under lag a %s at %i ms is still noticed, and not blamed on the tracker', async (kind, atMs, cause) => {
  const run = await runTable(SQUARE, { trackerLag: 300, mishap: [{ kind, atMs, robot: '1' }] });
  expect(run).toMatchObject({ ...CLEAN, changes: [{ robot: 1, cause }] });
});

test("a simulated run finds its poses by the tracker, and keeps the layout's cells", async () => {
  const run = await runTable(SQUARE, {
    prepare: ({ world }) => world.bodies[0].push([SQUARE[0][0] + 9, SQUARE[0][1], 2]),
  });
  const { believed, truth } = run.events.findLast(
    ({ type }, i) => type === 'poses' && i < run.events.findIndex((event) => event.type === 'path'),
  );
  expect(distance(believed[0], truth[0])).toBeLessThan(3);
  expect(believed.filter((pose, robot) => String(pose) === String(truth[robot]))).toEqual([]);
  expect(run.events[0].robots).toEqual(SQUARE);
  expect(run).toMatchObject(UNDISTURBED);
});

test('on odometry a hand misplaces the robots, and their margins allow for it', async () => {
  const play = (options) => runTable(randomStart(1, 3, 6), { tracker: 'none', ...options });
  const [byHand, byJig] = [await play(), await play({ placementError: { mm: 0, rad: 0 } })];
  const offMm = ({ events, centres }) =>
    Math.max(
      ...events.findLast(({ believed }) => believed).believed.map((pose, i) => distance(pose, centres[i])),
    );
  expect([byHand, byJig]).toMatchObject([CLEAN, CLEAN]);
  expect(offMm(byHand)).toBeGreaterThan(byJig.marginMm);
  expect(offMm(byJig)).toBeLessThan(byJig.marginMm);
});

test.each([
  [3, 'adversary'],
  [33, 'random'],
])(
  'a lag that grows on the move, and so seems to slow the wheels, is not a push (seed %i)',
  async (seed, demon) => {
    const mishap = [{ kind: 'lag', atMs: 1500 + 200 * seed }];
    const options = { seed, demon, loss: 0.1, maxLinks: 5, trackerLag: 150, mishap };
    expect(await runTable(randomStart(seed, 3, 16), options)).toMatchObject(UNDISTURBED);
  },
);
