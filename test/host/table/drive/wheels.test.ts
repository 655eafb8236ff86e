import { describe, expect, test, vi } from 'vitest';
import { BoardTime } from '../../../../host/table/drive/board-time.js';
import { driveSpec } from '../../../../host/files/config/drive.js';
import { DRIVE_KINDS, DRIVES } from '../../../../host/files/config/drives.js';
import { seededRandom } from '../../../../host/model/random.js';
import { sleep } from '../../../../host/system/clock.js';
import { offRouteMm, robotOnTable } from '../../../support/robot.js';
import { distance } from '../../../../host/model/geometry.js';

const ROUTE = [
  [750, 500],
  [950, 500],
  [950, 650],
  [800, 560],
  [900, 600],
];
const GOAL = ROUTE.at(-1);

const wait = ({ clock }, ms) => clock.drive(sleep(clock, ms));

/** Follows ROUTE, and gives the furthest that the true body was from it. */
async function strayMm(robot) {
  const ending = robot.wheels.follow(ROUTE.slice(1));
  let mostMm = 0;
  while (robot.wheels.moving) {
    await wait(robot, 50);
    mostMm = Math.max(mostMm, offRouteMm(robot.body.pose, ROUTE));
  }
  expect(await ending).toBe('arrived');
  await wait(robot, 300);
  return Math.max(mostMm, distance(robot.body.pose, GOAL));
}

describe.each(DRIVE_KINDS)('a %s robot that is 3%% off', (kind) => {
  test('keeps to its route with a late tracker and a bad radio', async () => {
    const faults = { loss: 0.1, duplicate: 0.05, late: 0.05 };
    for (const seed of [1, 2, 3]) {
      const robot = await robotOnTable(kind, { seed, mismatch: 0.03, faults, tracked: true });
      expect(await strayMm(robot)).toBeLessThan(DRIVES[kind].trackingMm);
    }
  });

  test('keeps to it on a board whose timers run late', async () => {
    const robot = await robotOnTable(kind, { mismatch: 0.03, loss: 0.1, tracked: true });
    const { quiet } = robot.clock;
    const [after, random] = [quiet.after, seededRandom(1)];
    quiet.after = (delayMs, callback) => after(delayMs + random() * Math.min(2 * delayMs, 35), callback);
    expect(await strayMm(robot)).toBeLessThan(DRIVES[kind].trackingMm);
  });

  test('waits where its limit is, turns included, and goes on when that is raised', async () => {
    const robot = await robotOnTable(kind, { mismatch: 0.03, loss: 0.1 });
    const { wheels, body } = robot;
    let limitMm = 60;
    const before = body.rimsMm;
    const ending = wheels.follow([[900, 650]], () => limitMm);
    await wait(robot, 4000);
    const rolledMm = Math.max(...body.rimsMm.map((mm, side) => Math.abs(mm - before[side])));
    expect(wheels.odometer.rolledMm).toBeGreaterThan(58);
    expect(wheels.odometer.rolledMm).toBeLessThan(61);
    expect(rolledMm).toBeLessThan(1.25 * 60);
    limitMm = 1000;
    expect(await robot.clock.drive(ending)).toBe('arrived');
  });

  test('does not without a tracker', async () => {
    expect(await strayMm(await robotOnTable(kind, { mismatch: 0.03 }))).toBeGreaterThan(
      DRIVES[kind].trackingMm,
    );
  });
});

test.each([
  ['two pins a motor', driveSpec('stepper')],
  ['four pins a motor', driveSpec('stepper', { left: [14, 15, 16, 17], right: [28, 29, 30, 31] })],
  ['unequal wheels, one reversed', driveSpec('stepper', undefined, { mmPerStep: [0.15, -0.2], trackMm: 80 })],
])('steppers with %s keep to a route by odometry alone', async (_name, spec) => {
  expect(
    await strayMm(await robotOnTable('stepper', { spec, flaws: { mismatch: 0, slipMm: 0 } })),
  ).toBeLessThan(2);
});

test('a goal behind the robot is reached backwards', async () => {
  const { wheels, clock } = await robotOnTable('stepper');
  await clock.drive(wheels.follow([[700, 500]]));
  expect(wheels.turnedRad).toBeLessThan(0.1);
  expect(wheels.travelledMm).toBeCloseTo(50, -0.5);
});

test('a route that is extended in a line takes no longer than one given whole', async () => {
  const { wheels, clock } = await robotOnTable('stepper');
  const goals = Array.from({ length: 300 }, (_, i) => [755 + 5 * i, 500]);
  let given = 20;
  wheels.onReport(() => {
    if (given < goals.length && given - wheels.reached < 20) wheels.extend(goals.slice(given, (given += 10)));
  });
  const startMs = clock.nowMs();
  expect(await clock.drive(wheels.follow(goals.slice(0, given)))).toBe('arrived');
  expect(wheels.reached).toBe(300);
  expect((clock.nowMs() - startMs) / 1000).toBeLessThan((1.02 * 1500) / wheels.spec.topSpeedMmPerS);
  expect(wheels.extend([[0, 0]])).toBe(false);
});

test('an extension that crosses the arrival is still driven', async () => {
  for (let atMs = 200; atMs < 400; atMs += 10) {
    const robot = await robotOnTable('stepper');
    const ending = robot.wheels.follow([[760, 500]]);
    await wait(robot, atMs);
    const isExtended = robot.wheels.extend([[770, 500]]);
    expect(await robot.clock.drive(ending)).toBe('arrived');
    expect(distance(robot.body.pose, [isExtended ? 770 : 760, 500])).toBeLessThan(1.5);
  }
});

test('a new route ends the one before', async () => {
  const robot = await robotOnTable('stepper');
  const first = robot.wheels.follow([[1000, 500]]);
  await wait(robot, 1000);
  expect(await robot.clock.drive(robot.wheels.follow([[750, 450]]))).toBe('arrived');
  expect(await first).toBe('halted');
  expect(distance(robot.body.pose, [750, 450])).toBeLessThan(2);
});

test('a halt does not hide a press of the button', async () => {
  const robot = await robotOnTable('dc');
  const ending = robot.wheels.follow([[1400, 500]]);
  await wait(robot, 500);
  robot.fleet.boards[0].pressButton();
  await robot.clock.drive(robot.wheels.halt());
  expect(await ending).toBe('button');
});

test('closing the link ends the route', async () => {
  const robot = await robotOnTable('dc');
  const ending = robot.wheels.follow([[1400, 500]]);
  await wait(robot, 500);
  await robot.clock.drive(robot.link.close());
  expect(await robot.clock.drive(ending)).toBe('halted');
  expect(robot.body.powered).toBe(false);
});

test('a halt at any moment leaves the motors off, and they stay off', async () => {
  for (let seed = 1; seed <= 30; seed++) {
    const robot = await robotOnTable('dc', { seed, faults: { loss: 0.3, duplicate: 0.2, late: 0.2 } });
    const ending = robot.wheels.follow([[1400, 500]]);
    await wait(robot, 10 * seed);
    await robot.clock.drive(robot.wheels.halt());
    const writes = vi.spyOn(robot.body, 'write');
    expect(robot.body.powered).toBe(false);
    await wait(robot, 2000);
    expect(writes.mock.calls.filter(([, level]) => level > 0)).toEqual([]);
    expect(await ending).toBe('halted');
  }
});

test.each([true, false])(
  'a robot that fell silent on the move is found again (tracker: %s)',
  async (tracked) => {
    const robot = await robotOnTable('stepper', { tracked });
    const { wheels, fleet, clock, body } = robot;
    const ending = wheels.follow([[1400, 500]]);
    await wait(robot, 1000);
    fleet.radio.cut(0);
    expect(await clock.drive(ending)).toBe('halted');
    await wait(robot, 1000);
    expect(wheels.unaccounted).toBe(true);
    expect(distance(wheels.pose, body.pose) < 3).toBe(tracked);
    fleet.radio.restore(0);
    expect(await clock.drive(wheels.follow([]))).toBe('arrived');
    expect(wheels.unaccounted).toBe(false);
    expect(distance(wheels.pose, body.pose)).toBeLessThan(3);
  },
);

test('a board that reboots loses its odometry, and the host does not lose the robot', async () => {
  const robot = await robotOnTable('stepper');
  const { wheels, fleet, clock, body } = robot;
  await clock.drive(wheels.follow([[850, 550]]));
  fleet.radio.reboot(fleet.boards[0]);
  await wait(robot, 6000);
  expect(await clock.drive(wheels.follow([[750, 600]]))).toBe('arrived');
  expect(distance(body.pose, [750, 600])).toBeLessThan(4);
});

test('a stall leaves a large residual, and free driving does not', async () => {
  const robot = await robotOnTable('dc', { mismatch: 0.03, loss: 0.1, tracked: true });
  const { wheels } = robot;
  const [observe, offsMm] = [wheels.observe.bind(wheels), []];
  vi.spyOn(wheels, 'observe').mockImplementation((pose, atMs) => {
    offsMm.push(wheels.residual(pose, atMs).offMm);
    observe(pose, atMs);
  });
  const mostOffMm = () => Math.max(...offsMm);
  void robot.wheels.follow([[1400, 500]]);
  await wait(robot, 4000);
  expect(mostOffMm()).toBeLessThan(10);
  robot.body.stalled = true;
  await wait(robot, 1000);
  expect(mostOffMm()).toBeGreaterThan(15);
});

test('a route that a board cannot hold is refused before anything moves', async () => {
  const { wheels } = await robotOnTable('dc');
  expect(() => wheels.follow([[9000, 0]])).toThrow('no further than 8191 mm');
  expect(() => wheels.follow(Array(65).fill([0, 0]))).toThrow('at most 64 waypoints');
  expect(wheels.moving).toBe(false);
});

test.each([-500e-6, 500e-6])(
  "a board's time is followed through wraps, delays and a drift of %f",
  (drift) => {
    const time = new BoardTime();
    const random = seededRandom(1);
    let worstMs = 0;
    for (let hostMs = 0; hostMs < 600_000; hostMs += hostMs === 200_000 ? 100_000 : 100) {
      const wrappedMs = Math.floor(12345 + hostMs * (1 + drift)) % 65536;
      const boardMs = time.hear(wrappedMs, hostMs + 8 + (random() < 0.2 ? 90 * random() : 0));
      if (hostMs % 100_000 > 1000)
        worstMs = Math.max(worstMs, Math.abs(time.toBoardMs(hostMs + 8) - boardMs));
    }
    expect(worstMs).toBeLessThan(4);
  },
);
