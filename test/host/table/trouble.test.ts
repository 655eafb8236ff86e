import { expect, test } from 'vitest';
import { InputError } from '../../../host/system/errors.js';
import { scriptedDemon } from '../../../host/model/demons/simple.js';
import { CLEAN, noticesOf, runTable, stopTimeMs } from '../../support/table.js';
import { distance } from '../../../host/model/geometry.js';
import { loadLayout } from '../../../host/files/layout/load.js';

/** All four head for the centre, and are on their way after two seconds. */
const SQUARE = loadLayout('square').robots;

const at = (timeMs, action) => ({
  prepare: (fleet, execution) => fleet.simulation.afterOpening(timeMs, () => action(fleet, execution)),
});
const withMishap = (kind, options) =>
  runTable(SQUARE, { mishap: [{ kind, atMs: 2000, robot: '1' }], ...options });

test.each([
  ['push', 'pushed', 'dc'],
  ['lift', 'lifted', 'dc'],
  ['stall', 'stalled', 'dc'],
  ['stall', 'stalled', 'stepper'],
])(
  'a %s is recorded as "%s" at the measured cell, and %s drives still gather',
  async (kind, cause, drive) => {
    const errorsMm = [];
    const onEvent = (event, { world }) =>
      event.type === 'disturbance' && errorsMm.push(distance(event.at, world.bodies[1].pose));
    const run = await withMishap(kind, { drive, onEvent });
    expect(run).toMatchObject(CLEAN);
    expect(new Set(run.changes.map((change) => `${change.robot} ${change.cause}`))).toEqual(
      new Set([`1 ${cause}`]),
    );
    expect(Math.max(...errorsMm)).toBeLessThan(5);
    expect(run.clusterRatio).toBeLessThan(1.5);
  },
);

test.each([
  ['cut', {}],
  ['cut', { tracker: 'none' }],
  ['blackout', {}],
])('after a %s (%j) the robots go on, and nothing is recorded as a disturbance', async (kind, options) => {
  expect(await withMishap(kind, options)).toMatchObject({ ...CLEAN, changes: [] });
});

test('a bad radio is not taken for a stall', async () => {
  const run = await runTable(SQUARE, { loss: 0.5, late: 0.1, disconnect: 0.002, reboot: 0.001 });
  expect(run).toMatchObject({ ...CLEAN, changes: [] });
});

test.each(['simulated', 'none'])(
  'with tracker %s, the rest gather around a robot that dies',
  async (tracker) => {
    const run = await withMishap('die', { tracker });
    expect(run).toMatchObject({ ...CLEAN, changes: [{ type: 'dropped', robot: 1 }] });
  },
);

test.each([
  ['its button was pressed', {}, ({ boards }) => boards.boards[1].pressButton()],
  ['has not seen it for 30 s', {}, ({ world }) => (world.bodies[1].lifted = true)],
  ['stalled 5 times in a row', {}, ({ world }) => (world.bodies[1].stalled = true)],
  [
    'rebooted on the move',
    { tracker: 'none' },
    ({ boards }) => (boards.boards[1].powerOff(), boards.boards[1].powerOn()),
  ],
])('a robot is dropped when: %s', async (cause, options, action) => {
  const run = await runTable(SQUARE, { ...options, ...at(2000, action) });
  expect(run).toMatchObject(CLEAN);
  expect(run.changes.at(-1)).toEqual({ type: 'dropped', robot: 1, cause: expect.stringContaining(cause) });
});

test('nobody is told that every robot is in view when a hidden one has been dropped', async () => {
  const run = await runTable(
    SQUARE,
    at(2000, ({ world }) => (world.bodies[1].lifted = true)),
  );
  expect(noticesOf(run)).toEqual([
    'The tracker cannot see r1. The robots wait.',
    'The rest go on without r1.',
  ]);
});

test('the rest can go on at once without a covered robot, but not without the tracker', async () => {
  const covered = [];
  const prepare = (fleet) => {
    const { simulation, world } = fleet;
    const goOn = () => (covered.push(fleet.covered), fleet.goOnWithoutCovered());
    simulation.afterOpening(1500, () => (simulation.isBlackedOut = true));
    simulation.afterOpening(
      2500,
      () => (goOn(), (simulation.isBlackedOut = false), (world.bodies[1].lifted = true)),
    );
    simulation.afterOpening(3500, goOn);
  };
  const run = await runTable(SQUARE, { prepare });
  expect(covered).toEqual([[], [1]]);
  expect(run).toMatchObject({
    ...CLEAN,
    changes: [{ type: 'dropped', robot: 1, cause: expect.stringMatching(/covered/) }],
  });
  expect(run.timeMs).toBeLessThan(30_000);
});

test('one wild pose moves nothing and stops nobody', async () => {
  const glitch = ({ robots, simulation }) =>
    robots[1].poseGate.see([100, 100, 0], simulation.clock.nowMs() - 50);
  expect((await runTable(SQUARE, at(2000, glitch))).events).toEqual((await runTable(SQUARE)).events);
});

test('a tracker that never comes back ends the run with the reason', async () => {
  const run = await runTable(
    SQUARE,
    at(2000, ({ simulation }) => (simulation.isBlackedOut = true)),
  );
  expect(noticesOf(run)).toEqual([expect.stringMatching(/No poses are coming/)]);
  expect(run).toMatchObject({ outcome: 'failed', changes: [], message: expect.stringMatching(/10 minutes/) });
});

test.each([
  ['radio', 500],
  ['tracker', 1000],
])('a cut %s stops every motor within %i ms', async (cut, statedMs) => {
  const stoppedMs = await stopTimeMs(cut, 2000, { seed: 1, loss: 0.1 });
  expect(stoppedMs).toBeGreaterThan(100);
  expect(stoppedMs).toBeLessThanOrEqual(statedMs);
});

test('stop ends the run with the robots where they were', async () => {
  let before;
  const stop = ({ world }, execution) => ((before = world.poses()), execution.stop());
  const run = await runTable(SQUARE, at(2000, stop));
  expect(run.outcome).toBe('stopped');
  expect(Math.max(...run.centres.map((pose, robot) => distance(pose, before[robot])))).toBeLessThan(10);
});

test('a fleet that is left bivalent asks for a nudge, and gathers if it gets one', async () => {
  // Two robots meet at the centre, while the other two are given one cell.
  const play = (isNudged) =>
    runTable(SQUARE, {
      demon: scriptedDemon(
        [
          [0, 1],
          [2, 3],
          [0, 1, 2, 3],
        ],
        { repeat: true },
      ),
      onEvent(event, { boards, world, simulation }) {
        if (isNudged && event.text?.includes('nudge')) world.bodies[3].push([300, 800, 0]);
        if (event.type === 'path' && event.robot === 0 && event.timeMs < simulation.openedAtMs + 500)
          boards.disturb(3, SQUARE[2], 'carried');
      },
    });
  const [ignored, nudged] = [await play(false), await play(true)];
  expect(ignored.outcome).toBe('bivalent');
  expect(noticesOf(ignored)).toEqual([expect.stringMatching(/bivalent.*nudge/)]);
  expect(nudged).toMatchObject({ ...CLEAN, changes: [{ cause: 'carried' }, { robot: 3, cause: 'pushed' }] });
});

test('a hand may place, add and remove robots on the move, but not on top of each other', async () => {
  const edit = (fleet) => {
    expect(() => fleet.edit({ type: 'place', robot: 0, at: [10, 500] })).toThrow(InputError);
    fleet.edit({ type: 'place', robot: 0, at: [100, 500] });
    fleet.edit({ type: 'add', name: 'twin', at: [110, 500] });
    fleet.edit({ type: 'add', name: 'new', at: [1400, 500] });
    fleet.edit({ type: 'remove', robot: 2 });
  };
  const run = await runTable(SQUARE, at(2000, edit));
  expect(noticesOf(run)).toEqual([expect.stringMatching(/twin overlap/)]);
  expect(run).toMatchObject({
    ...CLEAN,
    changes: [
      { type: 'disturbance', robot: 0, at: [100, 500] },
      { type: 'joined', robot: 4, name: 'new' },
      { type: 'dropped', robot: 2 },
    ],
  });
  expect(run.clusterRatio).toBeLessThan(1.5);
});
