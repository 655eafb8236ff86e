// The motors on the emulated chip, where the interpreter takes its real time.
import { expect, onTestFinished } from 'vitest';
import { STEPS_PER_S, TICK_MS } from '../../../shared/wire/drive.js';
import { encodeView } from '../../../shared/wire/messages.js';
import { LOOK } from '../../../shared/wire/protocol.js';
import { chipTest, testEachChip } from '../../support/chip.js';
import {
  CHORES,
  FOUR_WIRE,
  gapsMs,
  net,
  stepsOf,
  stopTimeMs,
  straightRun,
  wheeledRig,
} from '../../support/chip-motors.js';
import { testNeeding } from '../../support/needs.js';
import { DRIVE_KINDS, DRIVES } from '../../../host/files/config/drives.js';

async function wheeled(kind, drive, options = {}) {
  const rig = await wheeledRig(kind, drive, options);
  onTestFinished(() => rig.close());
  return rig;
}

const ENDLESS = 'function gatherR2(){for(;;);}';

for (const drive of DRIVE_KINDS) {
  const board = DRIVES[drive].board ?? 'puckjs';
  chipTest(board)(`${drive} motors are off within 500 ms, also in an endless robogram`, async () => {
    const rig = await wheeled(board, drive, { robogramCode: ENDLESS });
    expect(await stopTimeMs(rig, CHORES.nothing, 0)).toBeLessThan(500);
    const view = encodeView({ xs: [0], ys: [0], counts: [1], cell2: 1 });
    const hang = () => void rig.link.request(LOOK, view).catch(() => {});
    expect(await stopTimeMs(rig, hang, 0)).toBeLessThan(500);
  });
}

// Steppers take the most of the board's time.
chipTest('mdbt42q')('steppers are off within 500 ms whatever else the board is sent', async () => {
  const rig = await wheeled('mdbt42q', 'stepper', { pins: FOUR_WIRE });
  for (const [name, chore] of Object.entries(CHORES)) {
    // The later ones come as a tick begins, and so wait longest.
    for (const phaseMs of [30, 72, 80]) {
      expect(await stopTimeMs(rig, chore, phaseMs), `${name} at ${phaseMs}`).toBeLessThan(500);
      await rig.wait(1000);
    }
  }
});

// A flood that outruns the interpreter spreads its timers further and further apart.
chipTest('microbit2')('DC motors on a micro:bit are off within 500 ms under a flood', async () => {
  const rig = await wheeled('microbit2', 'dc');
  for (let phaseMs = 0; phaseMs <= 25; phaseMs += 5) {
    expect(await stopTimeMs(rig, CHORES['a flood of parts'], phaseMs), `at ${phaseMs}`).toBeLessThan(500);
    await rig.wait(1500);
  }
});

testEachChip(
  'steppers keep 35 mm/s under a tracker, evenly, after a ramp, and count every step',
  async (kind) => {
    const rig = await wheeled(kind, 'stepper', kind === 'mdbt42q' ? { pins: FOUR_WIRE } : {});
    const { left, right, odometry, mmPerStep, mmPerS, gaps } = await straightRun(rig, 0.01);
    expect(mmPerS).toBeGreaterThanOrEqual(35);
    expect(Math.min(...gaps)).toBeGreaterThan(4);
    expect(Math.max(...gaps)).toBeLessThan(17);
    expect(Math.min(...gapsMs(left).slice(0, 5), ...gapsMs(right).slice(0, 5))).toBeGreaterThan(9);
    expect([...left, ...right].every(({ way }) => way === 1)).toBe(true);
    expect((odometry[2] * rig.spec.trackMm) / mmPerStep).toBeCloseTo(net(right) - net(left), 2);
    expect(odometry[0] / mmPerStep).toBeCloseTo((net(left) + net(right)) / 2, 0);
  },
);

testEachChip("a thousand edits of the timer's queue lose no step", async (kind) => {
  const rig = await wheeled(kind, 'stepper', kind === 'mdbt42q' ? { pins: FOUR_WIRE } : {});
  const { left, right, odometry, mmPerStep, gaps } = await straightRun(rig, 0.01, 16_000);
  expect([...left, ...right].filter(({ way }) => way !== 1)).toEqual([]);
  // Among so many, a step waits about 1 ms for an edit. One that an interrupt spoils is 1.5 ms out.
  expect(Math.min(...gaps)).toBeGreaterThan(3.6);
  expect((odometry[2] * rig.spec.trackMm) / mmPerStep).toBeCloseTo(net(right) - net(left), 1);
});

for (const timerSkew of [-0.06, 0.06]) {
  chipTest('puckjs')(`every step is counted with the timer ${100 * timerSkew}% off the clock`, async () => {
    for (const noiseRad of [0, 0.01]) {
      const rig = await wheeled('puckjs', 'stepper', { timerSkew });
      const { left, right, odometry, mmPerStep, mmPerS } = await straightRun(rig, noiseRad, 3000);
      if (!noiseRad) expect(mmPerS / rig.spec.topSpeedMmPerS).toBeCloseTo(1 + timerSkew, 1);
      expect([...left, ...right].filter(({ way }) => way !== 1)).toEqual([]);
      expect((odometry[2] * rig.spec.trackMm) / mmPerStep).toBeCloseTo(net(right) - net(left), 2);
      expect(odometry[0] / mmPerStep).toBeCloseTo((net(left) + net(right)) / 2, 0);
    }
  });
}

chipTest('puckjs')('a spin takes exactly the steps that it asks for', async () => {
  const rig = await wheeled('puckjs', 'stepper');
  expect(await rig.clock.drive(rig.wheels.spin([1, -0.35, 5]))).toBe('arrived');
  const full = (5 * TICK_MS * STEPS_PER_S) / 1000;
  expect([net(stepsOf(rig, 'left')), net(stepsOf(rig, 'right'))]).toEqual([full, -0.35 * full]);
});

const { PUCKJS_OLDEST_IMAGE } = process.env;

testNeeding(PUCKJS_OLDEST_IMAGE, 'an image of 2v13 (PUCKJS_OLDEST_IMAGE)')(
  'with no timer module steppers are slower, but count every step and stop in time',
  async () => {
    const rig = await wheeled(PUCKJS_OLDEST_IMAGE, 'stepper');
    const { left, right, odometry, mmPerStep, mmPerS, gaps } = await straightRun(rig, 0.01);
    expect(mmPerS).toBeGreaterThanOrEqual(15);
    expect(Math.min(...gaps)).toBeGreaterThan(4);
    expect((odometry[2] * rig.spec.trackMm) / mmPerStep).toBeCloseTo(net(right) - net(left), 2);
    expect(odometry[0] / mmPerStep).toBeCloseTo((net(left) + net(right)) / 2, 0);

    expect(await rig.clock.drive(rig.wheels.spin([1, -0.35, 5]))).toBe('arrived');
    const spun = [net(stepsOf(rig, 'left')) - net(left), net(stepsOf(rig, 'right')) - net(right)];
    expect(spun).toEqual([100, -35]);

    for (const [name, chore] of Object.entries(CHORES)) {
      expect(await stopTimeMs(rig, chore, 72), name).toBeLessThan(500);
      await rig.wait(1500);
    }
    expect(rig.incidents).toEqual([]);
  },
);
