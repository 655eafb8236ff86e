import { describe, expect, test, vi } from 'vitest';
import { driveSpec } from '../../../../host/files/config/drive.js';
import { seededRandom } from '../../../../host/model/random.js';
import { simulateTracker } from '../../../../host/simulator/physics/tracker.js';
import { World } from '../../../../host/simulator/physics/world.js';
import { sleep } from '../../../../host/system/clock.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { TABLE } from '../../../support/robot.js';

function table(spec, flaws = { mismatch: 0, slipMm: 0 }, more = {}) {
  const clock = new VirtualClock();
  const world = new World({ ...TABLE, clock, seed: 1, ...more });
  const body = world.add(spec, [500, 500, 0], flaws);
  return { clock, world, body, wait: (ms) => clock.drive(sleep(clock, ms)) };
}

const forwards = (body, duty = 1) => ['D1', 'D30'].forEach((pin) => body.write(pin, duty, 20000));

describe('a stepper', () => {
  const FOUR_WIRE = driveSpec('stepper', { left: [0, 1, 2, 3], right: [4, 5, 6, 7] });

  async function stepsTaken(patterns, everyMs) {
    const { body, wait } = table(FOUR_WIRE);
    for (const pattern of patterns) {
      [...pattern, ...pattern].forEach((level, pin) => body.write(`D${pin}`, Number(level)));
      await wait(everyMs);
    }
    return Math.round((body.pose[0] - 500) / 0.196);
  }

  test('follows its coils either way', async () => {
    expect(await stepsTaken(['1100', '0110', '0011', '1001', '1100'], 5)).toBe(4);
    expect(await stepsTaken(['1100', '1001', '0000', '0011'], 5)).toBe(-2);
  });

  test('loses steps that come too fast or skip a phase', async () => {
    expect(await stepsTaken(['1100', '0110', '0011', '1001', '1100'], 1)).toBeLessThan(2);
    expect(await stepsTaken(['1100', '0011', '1100'], 5)).toBe(0);
  });
});

test('a DC motor has a dead band, and lags by 50 ms', async () => {
  const { body, wait } = table(driveSpec('dc'));
  forwards(body, 0.18);
  await wait(1000);
  expect(body.pose).toEqual([500, 500, 0]);
  forwards(body);
  await wait(1000);
  expect(body.pose[0]).toBeCloseTo(500 + 170 * 0.95, 1);
  forwards(body, 0);
  await wait(1000);
  expect(body.pose[0]).toBeCloseTo(500 + 170, 1);
});

test('servos face opposite ways, and heed only pulses', async () => {
  const { body, wait } = table(driveSpec('servo'));
  for (const pin of ['D30', 'D31']) body.write(pin, 0.095, 1000);
  await wait(300);
  expect(body.pose).toEqual([500, 500, 0]);
  for (const pin of ['D30', 'D31']) body.write(pin, 0.095, 50);
  await wait(300);
  expect(body.pose).toEqual([expect.closeTo(500), expect.closeTo(500), expect.closeTo((-2 * 40) / 56, 1)]);
});

test('a mismatch of 3% bends a straight run, and slip differs by seed', async () => {
  const headingAfter = async (flaws, seed) => {
    const { body, wait } = table(driveSpec('dc'), flaws, { seed });
    forwards(body);
    await wait(1050);
    return body.pose[2];
  };
  expect(Math.abs(await headingAfter({ mismatch: 0.03, slipMm: 0 }, 1))).toBeCloseTo((170 * 0.03) / 56, 1.8);
  expect(await headingAfter({ mismatch: 0 }, 1)).toBe(await headingAfter({ mismatch: 0 }, 1));
  expect(await headingAfter({ mismatch: 0 }, 1)).not.toBe(await headingAfter({ mismatch: 0 }, 2));
});

test.each(['lifted', 'stalled'])('a body that is %s stays where it is', async (mishap) => {
  const { body, wait } = table(driveSpec('dc'));
  body[mishap] = true;
  forwards(body);
  await wait(1000);
  body[mishap] = false;
  expect(body.pose).toEqual([500, 500, 0]);
});

test('a graze in passing is a contact, and a rim past the edge is off the table', async () => {
  const { world, body, wait } = table(driveSpec('dc'));
  world.add(driveSpec('dc'), [700, 569.9, 0], { mismatch: 0 });
  world.add(driveSpec('dc'), [900, 570.1, 0], { mismatch: 0 });
  forwards(body);
  await wait(5000);
  expect(world.verdict()).toEqual({ contacts: 1, offTable: 0, leastGapMm: expect.closeTo(-0.1, 1) });
  await wait(800);
  expect(body.pose[0]).toBeLessThan(1500);
  expect(world.verdict().offTable).toBe(1);
});

test('the table may lie anywhere', () => {
  const { world } = table(driveSpec('dc'), undefined, { tableOriginMm: [470, 0] });
  expect(world.verdict().offTable).toBe(1);
});

test('parked bodies cost no timers', async () => {
  const { clock, body, wait } = table(driveSpec('dc'));
  forwards(body);
  await wait(100);
  forwards(body, 0);
  await wait(1000);
  const timers = vi.spyOn(clock, 'after');
  await wait(1000);
  expect(timers).toHaveBeenCalledTimes(1);
});

test('the tracker is noisy and late, and does not see a lifted robot', async () => {
  const { clock, world, wait } = table(driveSpec('dc'));
  world.add(driveSpec('dc'), [900, 500, 0], { mismatch: 0 }).lifted = true;
  const frames = [];
  const onFrame = (frame) => frames.push({ ...frame, lateMs: clock.nowMs() - frame.capturedAtMs });
  const cancel = simulateTracker(world, clock, seededRandom(1), onFrame);
  await wait(100_050);
  cancel();
  await wait(1000);
  expect(frames).toHaveLength(1000);
  expect(frames.every(({ lateMs, poses }) => lateMs === 100 && poses[1] === null)).toBe(true);
  const spread = (axis, mean) =>
    Math.hypot(...frames.map(({ poses }) => poses[0][axis] - mean)) / 1000 ** 0.5;
  expect(spread(0, 500)).toBeCloseTo(2, 0.5);
  expect((spread(2, 0) * 180) / Math.PI).toBeCloseTo(2, 0.5);
});
