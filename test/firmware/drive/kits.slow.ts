import { expect, onTestFinished } from 'vitest';
import { estimatedDriverStackBytes } from '../../../host/boards/compile/stack.js';
import { BOARDS } from '../../../host/files/config/boards.js';
import { chipTest } from '../../support/chip.js';
import { offAtMs, wheeledRig } from '../../support/chip-motors.js';
import { IMAGE_FILES } from '../../support/chip-rig.js';
import { EXAMPLE_DRIVER } from '../../support/robot.js';
import { CLEAN, runTable } from '../../support/table.js';

const START = [
  [300, 300],
  [520, 300],
  [360, 500],
];

async function wheeled(kind, drive) {
  const rig = await wheeledRig(kind, drive);
  onTestFinished(() => rig.close());
  return rig;
}

chipTest('microbit2')('a kit that is switched off is named, and drives once it is on', async () => {
  const rig = await wheeled('microbit2', 'maqueen');
  const follow = () => rig.clock.drive(rig.wheels.follow([[30, 0]]));
  rig.motorBoard.isOn = false;
  expect(await follow()).toBe('fault');
  expect((await rig.clock.drive(rig.wheels.driverFailure())).finding).toMatch(/maqueen, threw in stop.*I2C/);
  rig.motorBoard.isOn = true;
  expect(await follow()).toBe('arrived');
  expect(offAtMs(rig)).toBeLessThan(Infinity);
});

chipTest('microbit2')('a kit that runs on through a reset is stopped by the boot', async () => {
  const rig = await wheeled('microbit2', 'cutebot');
  void rig.wheels.follow([[8000, 0]]);
  await rig.wait(500);
  rig.board.powerOff();
  await rig.board.powerOn();
  const resetAtMs = rig.clock.nowMs();
  await rig.wait(BOARDS.microbit2.startupMs + 2000);
  expect(offAtMs(rig)).toBeGreaterThan(resetAtMs);
  expect(offAtMs(rig)).toBeLessThan(Infinity);
});

chipTest('mdbt42q')("the estimate of a driver's stack is not too low", async () => {
  const rig = await wheeled('mdbt42q', EXAMPLE_DRIVER);
  rig.board.restartFigures();
  expect(await rig.clock.drive(rig.wheels.follow([[30, 0]]))).toBe('arrived');
  const usedBytes = BOARDS.mdbt42q.stackBytes - rig.board.figures.leastFreeStackBytes;
  expect(estimatedDriverStackBytes(rig.spec.driver.code)).toBeGreaterThanOrEqual(usedBytes);
});

chipTest('puckjs')("a user's driver gathers on chips", async () => {
  const run = await runTable(START, { drive: EXAMPLE_DRIVER, fleet: 'chip', image: IMAGE_FILES.puckjs });
  expect(run).toMatchObject({ ...CLEAN, changes: [] });
});
