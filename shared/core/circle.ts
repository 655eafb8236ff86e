// The core's circle, in the form that other programs get it.
import { gcd } from '../exact.js';
import { indexOfLeast } from '../extremes.js';
import { smallestEnclosingCircle } from '../sec.js';

export interface EnclosingCircle {
  /** The centre, rounded to doubles. */
  readonly centre: [x: number, y: number];
  readonly radius: number;
  /** The exact centre is `(nx/den, ny/den)`, in lowest terms and with `den > 0`. */
  readonly nx: number;
  readonly ny: number;
  readonly den: number;
  /** The indices of the points on the circle, in rising order. */
  readonly onCircle: number[];
}

/** For whole numbers within the core's limits, which it does not check. */
export function exactCircle(xs: number[], ys: number[]): EnclosingCircle {
  const sec = smallestEnclosingCircle(xs, ys);
  const common = gcd(sec.ny, gcd(sec.nx, sec.den));
  // Adding 0 turns -0 into 0.
  const nx = sec.nx / common + 0;
  const ny = sec.ny / common + 0;
  const den = sec.den / common;
  // The core lists the points in a lap that starts anywhere.
  const onCircle = sec.onCircle.splice(indexOfLeast(sec.onCircle), xs.length).concat(sec.onCircle);
  const x = xs[onCircle[0]] - nx / den;
  const y = ys[onCircle[0]] - ny / den;
  return { centre: [nx / den, ny / den], radius: Math.sqrt(x * x + y * y), nx, ny, den, onCircle };
}
