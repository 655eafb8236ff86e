import { exactSign } from './exact.js';
import { indexOfGreatest, indexOfLeast, isTied } from './extremes.js';
import type { Sec } from './sec.js';

/** A target is a tower's index, or this for the exact centre of the SEC. */
export const CENTRE = -1;

/** The target of three towers on the SEC. */
export function triangleTarget(xs: number[], ys: number[], triangle: number[], cell2: number): number {
  // The squared lengths of the sides. Side i is opposite vertex i + 2.
  const sides = [];
  let from = triangle[0];
  for (let i = 3; i--;) {
    const x = xs[from] - xs[triangle[i]];
    const y = ys[from] - ys[triangle[i]];
    sides[i] = x * x + y * y;
    from = triangle[i];
  }
  const shortest = indexOfLeast(sides);
  const longest = indexOfGreatest(sides);
  const lo = sides[shortest];
  const spread = sides[longest] - lo;
  // Both sides of the second test are multiples of cell2², the right one by less than 2^36: doubles can decide.
  const isEquilateral = lo >= 768 * cell2 && spread * spread <= 48 * cell2 * lo;
  // Equilateral: the centre. Isosceles or Scalene: the vertex opposite the longest side, or between two longest sides.
  return isEquilateral ? CENTRE : triangle[((isTied(sides, longest) ? shortest : longest) + 2) % 3];
}

/** The only tower with a squared distance of at most `(3/4) * cell2` from the centre, if there is just one. */
export function centreTarget(xs: number[], ys: number[], { nx, ny, den }: Sec, cell2: number): number {
  let target = CENTRE;
  let found = 0;
  let tower = xs.length;
  let u;
  while (tower) {
    // (u, v) is den times a tower's offset from the centre. Skip the many towers for which u alone is too large.
    do {
      u = den * xs[--tower] - nx;
    } while (u * u > cell2 * den * den && tower);
    const v = den * ys[tower] - ny;
    // Near zero, doubles miss this by about 2^11 * cell2, which suits exactSign up to cell2 = 2^11. Beyond that they
    // are right anyway: for a diameter nothing is rounded, and for a triangle it is a nonzero multiple of cell2³.
    const h = den / 2;
    const excess = exactSign(u, u, v, v, 3 * cell2 * h, h);
    if (excess <= 0) {
      target = found ? CENTRE : tower;
      found++;
    }
  }
  return target;
}
