// The smallest enclosing circle as other programs get it: the core's where that is exact, and otherwise in doubles.
import { gcd } from '../exact.js';
import { smallestEnclosingCircle as coreCircle } from '../sec.js';

export interface EnclosingCircle {
  /** The centre, rounded to doubles. */
  readonly centre: [x: number, y: number];
  readonly radius: number;
  /** Whether the points were whole numbers within ±32,767, at most that far apart in x and in y. */
  readonly isExact: boolean;
  /** The centre is `(nx/den, ny/den)`: if it is exact, in lowest terms with `den > 0`, and otherwise with `den = 1`. */
  readonly nx: number;
  readonly ny: number;
  readonly den: number;
  /** The indices of the points on the circle, in rising order. */
  readonly onCircle: number[];
}

/** The core is exact for whole numbers that are at most this far apart. */
export const MOST_APART = 32_767;
/** Squared lengths that differ by less than these shares count as equal: in the search, and for `onCircle`. */
const ROUNDING = 1e-13;
const TOLERANCE = 2e-9;

function areCells(values: number[]): boolean {
  let least = values[0];
  let most = least;
  for (let i = values.length; i--;) {
    if (values[i] % 1 !== 0) return false;
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return Math.max(most, -least, most - least) <= MOST_APART;
}

/** Takes in the farthest point until none is outside, as the core does. */
function circleInDoubles(xs: number[], ys: number[]): EnclosingCircle {
  // The centre is measured from point `a`, which is on the circle, so that rounding scales with the circle.
  let a = 0;
  let cx = 0;
  let cy = 0;
  let radius2 = 0;
  let support = [0];
  function distance2(i: number): number {
    const x = xs[i] - xs[a] - cx;
    const y = ys[i] - ys[a] - cy;
    return x * x + y * y;
  }
  for (;;) {
    let outsider = a;
    for (let i = xs.length; i--;) if (distance2(i) > distance2(outsider)) outsider = i;
    if (!(distance2(outsider) > radius2 * (1 + ROUNDING))) break;

    // The next circle passes through the outsider, the support point farthest from it, and at most one more.
    a = outsider;
    cx = cy = 0;
    let b = a;
    for (const i of support) if (distance2(i) > distance2(b)) b = i;
    const dx = xs[b] - xs[a];
    const dy = ys[b] - ys[a];
    cx = dx / 2;
    cy = dy / 2;
    const others = support;
    support = [a, b];
    for (const c of others) {
      const x = xs[c] - xs[a];
      const y = ys[c] - ys[a];
      const cross = dx * y - dy * x;
      if (!cross || distance2(c) <= distance2(a) * (1 + ROUNDING)) continue;
      const cotangent = (x * (x - dx) + y * (y - dy)) / cross;
      cx = (dx - cotangent * dy) / 2;
      cy = (dy + cotangent * dx) / 2;
      support[2] = c;
    }
    // A step that rounding keeps from growing the circle is the last.
    const hasGrown = distance2(a) > radius2;
    radius2 = distance2(a);
    if (!hasGrown) break;
  }
  const onCircle = [];
  for (let i = 0; i < xs.length; i++) if (distance2(i) >= radius2 * (1 - TOLERANCE)) onCircle.push(i);
  const nx = xs[a] + cx;
  const ny = ys[a] + cy;
  return { centre: [nx, ny], radius: Math.sqrt(radius2), isExact: false, nx, ny, den: 1, onCircle };
}

/** Exact for the towers of a view on the grid, and in doubles for any other points. */
export default function smallestEnclosingCircle(xs: number[], ys: number[]): EnclosingCircle {
  if (!areCells(xs) || !areCells(ys)) return circleInDoubles(xs, ys);
  const sec = coreCircle(xs, ys);
  const common = gcd(sec.ny, gcd(sec.nx, sec.den));
  // Adding 0 turns -0 into 0.
  const nx = sec.nx / common + 0;
  const ny = sec.ny / common + 0;
  const den = sec.den / common;
  // The core lists the points in a lap that starts anywhere.
  const onCircle = sec.onCircle;
  while (onCircle[0] > onCircle[onCircle.length - 1]) onCircle.push(onCircle.shift()!);
  const x = xs[onCircle[0]] - nx / den;
  const y = ys[onCircle[0]] - ny / den;
  return {
    centre: [nx / den, ny / den],
    radius: Math.sqrt(x * x + y * y),
    isExact: true,
    nx,
    ny,
    den,
    onCircle,
  };
}
