import { expect, test } from 'vitest';
import { driveProblems, driveSpec } from '../../../../host/files/config/drive.js';

test('top speed is no more than the slower wheel can do', () => {
  expect(driveSpec('stepper', undefined, { mmPerStep: [0.1, -0.05] }).topSpeedMmPerS).toBe(10);
  expect(driveSpec('dc').topSpeedMmPerS).toBe(80);
  expect(driveSpec('dc', undefined, { topSpeedMmPerS: 50 }).topSpeedMmPerS).toBe(50);
});

test.each([
  ['servo', { left: [1, 2], right: [30] }, {}, 'pins.left'],
  ['stepper', { left: [1, 2, 3, 4], right: [30, 31] }, {}, 'pins.right'],
  ['stepper', { left: [1, 2], right: [30, 31] }, {}, 'pins.enable'],
  ['dc', { left: [1, 2], right: [30, 31] }, { mmPerStep: [1, 1] }, 'calibration.mmPerStep'],
])('a wrong %s drive names its key: %j %j', (kind, pins, calibration, key) => {
  expect(driveProblems(kind, pins, calibration).map((problem) => problem.key.join('.'))).toEqual([key]);
});
