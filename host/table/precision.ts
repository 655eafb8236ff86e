import type { Pose } from '../model/types.js';

/** Rounds to a number of decimals. Adding 0 turns -0 into 0. */
export const rounded = (value: number, decimals: number) =>
  Math.round(value * 10 ** decimals) / 10 ** decimals + 0;

/** Rounds a pose for the trace, most of which is poses. No tracker resolves finer than this. */
export const roundedPose = ([xMm, yMm, headingRad]: Pose): Pose => [
  rounded(xMm, 1),
  rounded(yMm, 1),
  rounded(headingRad, 3),
];
