import { describe, expect, test, vi } from 'vitest';
import { firmwareBundle } from '../../../host/boards/bundle.js';
import { VirtualBoard } from '../../../host/simulator/board/virtual/board.js';
import { driveSettings, driveSpec } from '../../../host/files/config/drive.js';
import { DRIVE_KINDS } from '../../../host/files/config/drives.js';
import { seededRandom } from '../../../host/model/random.js';
import { sleep } from '../../../host/system/clock.js';
import { VirtualClock } from '../../../host/system/virtual-clock.js';
import * as drive from '../../../shared/wire/drive.js';
import { FIRMWARE_FILE, SETTINGS_FILE } from '../../../shared/wire/settings.js';
import { robotOnTable } from '../../support/robot.js';
import { distance } from '../../../host/model/geometry.js';
import { keyFiles } from '../../support/wired-board.js';

async function driving(kind, afterMs = 1000) {
  const robot = await robotOnTable(kind);
  const wait = (ms) => robot.clock.drive(sleep(robot.clock, ms));
  const ending = robot.wheels.follow([[1400, 500]]);
  await wait(afterMs);
  expect(robot.body.powered).toBe(true);
  return { ...robot, wait, ending, board: robot.fleet.boards[0] };
}

describe.each(DRIVE_KINDS)('%s motors are off', (kind) => {
  test('at boot, with every pin driven low', async () => {
    const settings = { drive: driveSettings(driveSpec(kind)) };
    const writes = [];
    await new VirtualBoard({
      clock: new VirtualClock(),
      random: seededRandom(1),
      files: {
        [FIRMWARE_FILE]: firmwareBundle(kind),
        [SETTINGS_FILE]: JSON.stringify(settings),
        ...keyFiles(),
      },
      onPin: (pin, level) => pin.startsWith('D') && writes.push(`${pin}=${level}`),
    }).powerOn();
    const pins = [...settings.drive.pins, ...settings.drive.enable];
    expect(writes.sort()).toEqual(pins.map((pin) => `D${pin}=0`).sort());
  });

  test.each([1000, 1020, 1040, 1060, 1080])('within 500 ms of a radio cut at %i ms', async (atMs) => {
    const { fleet, body, wait } = await driving(kind, atMs);
    fleet.radio.cut(0);
    await wait(drive.WATCHDOG_MS - 2 * drive.TICK_MS);
    expect(body.powered).toBe(true);
    await wait(500 - (drive.WATCHDOG_MS - 2 * drive.TICK_MS));
    expect(body.powered).toBe(false);
    await wait(500);
    const atRest = body.pose;
    await wait(5000);
    expect(distance(body.pose, atRest)).toBeLessThan(0.01);
  });

  test('at the button, and corrections do not start them again', async () => {
    const { board, body, link, clock, ending, wait } = await driving(kind);
    board.pressButton();
    expect(body.powered).toBe(false);
    link.send(drive.CORRECTION, drive.encodeCorrection([0, 0, 0]));
    await clock.drive(link.request(drive.EXTEND, drive.encodeWaypoints([0, 0])));
    expect(body.powered).toBe(false);
    await wait(500);
    expect(await ending).toBe('button');
  });

  test('after an exception in a timer', async () => {
    const { board, body, clock, ending } = await driving(kind);
    (body.motorBoard ? vi.spyOn(body.motorBoard, 'receive') : vi.spyOn(body, 'write')).mockImplementationOnce(
      () => {
        throw new Error('a pin failed');
      },
    );
    expect(await clock.drive(ending)).toBe('fault');
    expect(board.errors).toHaveLength(1);
    expect(body.powered).toBe(false);
  });

  test('at a stop', async () => {
    const { link, body, clock, ending } = await driving(kind);
    await clock.drive(link.stop());
    expect(body.powered).toBe(false);
    expect(await clock.drive(ending)).toBe('halted');
  });
});

test('talk about anything else does not keep the motors running', async () => {
  const { link, fleet, body, clock } = await driving('dc');
  vi.spyOn(link, 'send').mockImplementation(() => {});
  for (const untilMs = clock.nowMs() + 500; clock.nowMs() < untilMs;) await fleet.census();
  expect(body.powered).toBe(false);
});

test('a robot that was paused by silence goes on with its route at the next host message', async () => {
  const { link, body, clock, ending, wait } = await driving('dc');
  const silence = vi.spyOn(link, 'send').mockImplementation(() => {});
  await wait(2000);
  expect(body.powered).toBe(false);
  silence.mockRestore();
  expect(await clock.drive(ending)).toBe('arrived');
  expect(distance(body.pose, [1400, 500])).toBeLessThan(100);
});

test.each([
  ['a route with no correction', drive.FOLLOW, new Uint8Array(4)],
  ['half a waypoint', drive.FOLLOW, new Uint8Array(18)],
  ['more waypoints than fit', drive.EXTEND, new Uint8Array(4 * drive.MOST_WAYPOINTS)],
  ['more than full output', drive.SPIN, Uint8Array.of(101, 0, 1)],
  ['a spin with no length', drive.SPIN, Uint8Array.of(50, 50)],
])('%s is a fault, and the robot still works afterwards', async (_name, type, message) => {
  const { link, body, wheels, clock, ending } = await driving('stepper');
  await expect(clock.drive(link.request(type, message))).rejects.toMatchObject({ reason: 'fault' });
  expect(body.powered).toBe(false);
  expect(await clock.drive(ending)).toBe('fault');
  expect(await clock.drive(wheels.follow([[750, 500]]))).toBe('arrived');
});

test('a build holds only its own driver', () => {
  const marks = {
    stepper: /type:"SET"/,
    servo: /freq:50\b/,
    dc: /freq:2e4/,
    'pwm-dir': /pwmHz/,
    maqueen: /\[2\*\w+,\w+\?1:0,\w+\]/,
    cutebot: /\?1:2,\w+,0\]/,
  };
  for (const kind of ['none', ...DRIVE_KINDS]) {
    const held = DRIVE_KINDS.filter((other) => marks[other].test(firmwareBundle(kind)));
    expect(held).toEqual(kind === 'none' ? [] : [kind]);
  }
});
