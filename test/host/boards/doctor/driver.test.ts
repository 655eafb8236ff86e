import { expect, test } from 'vitest';
import { checkBoard } from '../../../../host/boards/doctor/board.js';
import { imageOf } from '../../../../host/boards/flash/image.js';
import { parseConfig } from '../../../../host/files/config/config.js';
import { imageFor, KEY } from '../../../support/boards.js';
import { ADDRESSES, benchOf } from '../flash/bench.js';

const [ADA] = ADDRESSES;

test.each([
  ['throw new Error("no bus")', 'Its driver, ./motors.ts, threw in setup(): Error: no bus.'],
  ['return{setup(){},set(){},stop(){throw "off"}}', 'Its driver, ./motors.ts, threw in stop(): off.'],
  ['return{setup(){},set(){},stop(){}}', './motors.ts was set up, and stops the motors.'],
])('a board whose driver is `%s` is flashed, checked and flashed again', async (code, finding) => {
  const [entry] = parseConfig(
    JSON.stringify({ robots: [{ name: 'ada', address: ADA, drive: './motors.ts' }] }),
  ).robots;
  const robot = { ...entry, wheels: { ...entry.wheels, driver: { file: './motors.ts', code } } };
  const [bench, image] = [await benchOf({}), imageOf(robot, KEY)];
  expect((await bench.flash(ADA, image)).outcome).toBe('flashed');
  const checks = await bench.clock.drive(checkBoard(bench, robot, image));
  expect(checks.find(({ subject }) => subject === 'driver').finding).toBe(finding);
  expect((await bench.flash(ADA, imageFor())).outcome).toBe('flashed');
});
