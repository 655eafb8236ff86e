// The package's `gatherbot/core`: the code that the boards run, behind the checks that a board has no room for.
import { gatherR2 as uncheckedGatherR2 } from '../gatherR2.js';
import uncheckedCircle, { type EnclosingCircle } from './circle.js';
import { checkPoints, checkView, type Numbers } from './limits.js';

export type { EnclosingCircle };

/**
 * Where the robot at (0, 0) goes: `(nx/den, ny/den)` in lowest terms, with `den > 0`. Staying is `[0, 0, 1]`.
 *
 * The towers are 1 to 64 distinct points, the robot's own among them, at whole coordinates at most 32,767 apart.
 * `counts` are their heights. `cell2` is the squared size of a grid cell: 1 if a unit is a cell, and 0 for the paper's
 * rule as written.
 *
 * @throws RangeError for anything outside those limits, such as positions in metres.
 */
export function gatherR2(
  xs: Numbers,
  ys: Numbers,
  counts: Numbers,
  cell2: number,
): [nx: number, ny: number, den: number] {
  checkView(xs, ys, counts, cell2);
  // Adding 0 turns -0 into 0.
  const [plainXs, plainYs, plainCounts] = [xs, ys, counts].map((list) => Array.from(list, (n) => n + 0));
  return uncheckedGatherR2(plainXs, plainYs, plainCounts, cell2);
}

/**
 * The smallest circle around 1 to 10,000 points. It is exact for whole coordinates within the limits of `gatherR2`, and
 * found in doubles for any others, as `isExact` tells.
 *
 * @throws RangeError for no points or too many, or a coordinate that is not a number within ±10^50.
 */
export function smallestEnclosingCircle(xs: Numbers, ys: Numbers): EnclosingCircle {
  checkPoints(xs, ys);
  return uncheckedCircle(Array.from(xs), Array.from(ys));
}
