import { expect, onTestFinished, test } from 'vitest';
import { DRIVE_KINDS } from '../../../../host/files/config/drives.js';
import { distance, wrapRad } from '../../../../host/model/geometry.js';
import { sleep } from '../../../../host/system/clock.js';
import { complaintOf, fleetOfFlags } from '../../../support/fleet.js';
import { EXAMPLE_DRIVER } from '../../../support/robot.js';
import { layoutOf } from '../../../support/table.js';

const SPOTS = [
  [300, 500],
  [1000, 500],
  [600, 500],
];

async function tableWith(kind, options, atMs = 0) {
  const layout = { ...layoutOf(SPOTS), headingsRad: [0, 0, 0] };
  const mishap = kind ? [{ kind, atMs, robot: 'r0' }] : [];
  const fleet = await fleetOfFlags({ bodies: true, layout, mishap, ...options });
  onTestFinished(() => fleet.close());
  return fleet;
}

/** How far r0 truly goes and turns in half a second of these outputs, with no self-check before it. */
async function motionOf(kind, drive, outputs) {
  const { boards, robots, world, simulation } = await tableWith(kind, { drive, mismatch: 0 });
  await boards.open(() => {});
  await simulation.clock.drive(boards.links[0].hold());
  await simulation.clock.drive(robots[0].wheels.spin([...outputs, 5]));
  await simulation.clock.drive(sleep(simulation.clock, 300));
  const [pose] = world.poses();
  return { goneMm: distance(pose, SPOTS[0]), turnRad: pose[2], reboots: boards.links[0].reboots };
}

test.each([...DRIVE_KINDS, EXAMPLE_DRIVER])(
  'the faults of the motors move a %s drive wrongly',
  async (drive) => {
    const ahead = (kind) => motionOf(kind, drive, [0.45, 0.45]);
    const round = (kind) => motionOf(kind, drive, [-0.45, 0.45]);
    const [sound, weak, reversed, brownout] = [
      await ahead(),
      await ahead('weak'),
      await ahead('reversed'),
      await ahead('brownout'),
    ];
    expect(weak.goneMm / sound.goneMm).toBeGreaterThan(0.5);
    expect(weak.goneMm / sound.goneMm).toBeLessThan(0.81);
    expect(reversed.goneMm).toBeLessThan(sound.goneMm / 8);
    expect(Math.abs(reversed.turnRad)).toBeGreaterThan(0.25);
    expect((await round('crossed')).turnRad / (await round()).turnRad).toBeCloseTo(-1, 1);
    expect(brownout.goneMm).toBeLessThan(3);
    expect([sound.reboots, brownout.reboots]).toEqual([0, 1]);
  },
);

test('the tracker reports a swapped or turned marker, not the body under it', async () => {
  const firstFrame = async (kind) => {
    const { simulation } = await tableWith(kind);
    const tracker = simulation.tracker({ noiseMm: 0 });
    return (await simulation.clock.drive(new Promise((onFrame) => tracker.listen({ onFrame })))).poses;
  };
  expect((await firstFrame('swap')).map(([xMm]) => xMm)).toEqual([600, 1000, 300]);
  expect((await firstFrame('turn')).map((pose) => Math.abs(wrapRad(pose[2])))).toEqual([Math.PI, 0, 0]);
});

test("a mishap's time counts from when the fleet has opened", async () => {
  const fleet = await tableWith('stall', {}, 100);
  const { clock } = fleet.simulation;
  await fleet.open(() => {});
  await clock.drive(sleep(clock, 90));
  expect(fleet.world.bodies[0].stalled).toBe(false);
  await clock.drive(sleep(clock, 20));
  expect(fleet.world.bodies[0].stalled).toBe(true);
});

test.each([
  ['swap', { tracker: 'none' }, /simulated tracker's markers/],
  ['turn', { tracker: 'feed' }, /simulated tracker's markers/],
  ['crossed', { tracker: 'none' }, /cannot notice crossed motors/],
  ['weak', { drive: 'hand' }, /"weak" is for robots on wheels, and r0 is carried/],
])('%s is refused with %j', async (kind, options, reason) => {
  expect(await complaintOf(() => tableWith(kind, options))).toMatch(reason);
});
