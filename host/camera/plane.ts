// Perspective maps, and the quadrilaterals that markers make in a picture.
import { Matrix, solve } from 'ml-matrix';
import { distance } from '../model/geometry.js';
import type { Point } from '../model/types.js';
import { mean } from '../system/statistics.js';

export const meanSide = (corners: readonly Point[]): number =>
  mean(corners.map((corner, i) => distance(corner, corners[(i + 1) % corners.length])));

/** A perspective map of the plane: the first eight entries of a 3x3 matrix whose last is 1. */
export type Homography = ArrayLike<number>;

/** The map that takes four points to four others. No three of either may be in line. */
export function homography(from: readonly Point[], to: readonly Point[]): number[] {
  const rows = from.flatMap(([x, y], i) => [
    [x, y, 1, 0, 0, 0, -x * to[i][0], -y * to[i][0]],
    [0, 0, 0, x, y, 1, -x * to[i][1], -y * to[i][1]],
  ]);
  return solve(new Matrix(rows), Matrix.columnVector(to.flat())).to1DArray();
}

export function mapped(h: Homography, [x, y]: Point): Point {
  const w = h[6] * x + h[7] * y + 1;
  return [(h[0] * x + h[1] * y + h[2]) / w, (h[3] * x + h[4] * y + h[5]) / w];
}

/** The point that `h` takes to (u, v). */
export function unmapped(h: Homography, [u, v]: Point): Point {
  const [a, b, c, d] = [h[0] - u * h[6], h[1] - u * h[7], h[3] - v * h[6], h[4] - v * h[7]];
  const [p, q, determinant] = [u - h[2], v - h[5], a * d - b * c];
  return [(p * d - b * q) / determinant, (a * q - p * c) / determinant];
}

/** The corners of the square from (0, 0) to (side, side), in OpenCV's order for a marker. */
export const square = (side: number): Point[] => [
  [0, 0],
  [side, 0],
  [side, side],
  [0, side],
];
