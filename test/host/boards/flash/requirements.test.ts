import { expect, test } from 'vitest';
import { firmwareBundle } from '../../../../host/boards/bundle.js';
import { flashBoard } from '../../../../host/boards/flash/flash.js';
import { FEATURES } from '../../../../host/boards/flash/requirements.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { evaluateOn, imageFor, jobFor, virtualBoard } from '../../../support/boards.js';
import { FIRMWARE_KINDS } from '../../../../host/files/config/drives.js';

async function flashAfter(change, robot = {}) {
  const clock = new VirtualClock();
  const board = await virtualBoard({ clock });
  const context = { clock, radio: new SimulatedRadio([board], { clock, random: Math.random }) };
  await clock.drive(evaluateOn(context, change));
  return { ...(await clock.drive(flashBoard(context, jobFor(imageFor(robot))))), files: board.files.size };
}

test.each([
  ['process.env.VERSION="2v05"', 'Espruino 2v05, which is too old'],
  ['process.env.VERSION="2v12.104"', 'Espruino 2v12.104, which is too old'],
  ['delete E.setConsole,delete Math.atan2', 'lacks E.setConsole, Math.atan2'],
])('nothing is written after %s, and the user is told how to update', async (change, error) => {
  expect(await flashAfter(change)).toMatchObject({
    error: expect.stringContaining(error),
    fix: { text: expect.stringContaining('2v13 or later'), cause: 'old-espruino' },
    files: 0,
  });
});

test('steppers are flashed on an Espruino that has no timer module', async () => {
  const robot = { drive: 'stepper', pins: { left: ['D1', 'D2'], right: ['D30', 'D31'], enable: 'D28' } };
  const older = 'process.env.VERSION="2v28",delete require("timer").add';
  expect((await flashAfter(older, robot)).outcome).toBe('flashed');
});

test.each(['2v13', '2v100', '3v00'])('Espruino %s is flashed', async (version) => {
  expect((await flashAfter(`process.env.VERSION="${version}"`)).outcome).toBe('flashed');
});

test("every one of Espruino's own functions that the firmware calls is checked", () => {
  const firmware = FIRMWARE_KINDS.map((kind) => firmwareBundle(kind)).join();
  const used = new Set(firmware.match(/(?<![\w$.])(E|NRF|Bluetooth|require\("\w+"\))\.\w+/g));
  expect(used.size).toBeGreaterThan(15);
  // The firmware does without these, or is given them.
  expect([...used].filter((name) => !FEATURES.includes(name)).sort()).toEqual([
    'E.getBattery',
    'require("crypto").SHA256',
    'require("timer").add',
    'require("timer").remove',
  ]);
});
