import { gcd } from './exact.js';
import { indexOfGreatest, isTied } from './extremes.js';
import { smallestEnclosingCircle } from './sec.js';
import { CENTRE, centreTarget, triangleTarget } from './target.js';

/**
 * Where the robot at (0,0) goes: `(nx/den, ny/den)` in lowest terms, with `den > 0`. Staying is `[0, 0, 1]`.
 *
 * The spectrum is three parallel arrays, plain or typed, and a tower is an index into them. Towers are cells at
 * most 32,767 apart. `cell2` is the squared size of a cell, and with 0 this is the paper's rule as written.
 */
export function gatherR2(
  xs: number[],
  ys: number[],
  counts: number[],
  cell2: number,
): [nx: number, ny: number, den: number] {
  // If one tower is strictly the tallest, go there.
  let target = indexOfGreatest(counts);
  if (isTied(counts, target)) {
    // Otherwise the towers on the smallest enclosing circle choose the target.
    const sec = smallestEnclosingCircle(xs, ys);
    const onCircle = sec.onCircle;
    target = CENTRE;
    if (onCircle.length == 3) target = triangleTarget(xs, ys, onCircle, cell2);

    // The spectrum is clean if every tower is on the circle or at the target. Count the others.
    let others = xs.length - onCircle.length;
    if (others && target == CENTRE) {
      target = centreTarget(xs, ys, sec, cell2);
      if (target != CENTRE) others--;
    }

    // In a dirty spectrum, robots on the circle stay. Every other robot goes to the target.
    if (others && sec.hasRobot) return [0, 0, 1];
    if (target == CENTRE) {
      // Lowest terms keep the towers' order out of the answer. Adding 0 turns -0 into 0.
      const common = gcd(sec.ny, gcd(sec.nx, sec.den));
      return [sec.nx / common + 0, sec.ny / common + 0, sec.den / common];
    }
  }
  return [xs[target], ys[target], 1];
}

export default gatherR2;
