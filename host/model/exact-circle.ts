import { incircle, orient2d } from 'robust-predicates';
import type { Answer, Point } from './types.js';

/** The two ends of a diameter, or three points of a circle. */
type Support = readonly [Point, Point, Point?];

/** Positive inside the circle, zero on it, negative outside. The sign is exact for cells. */
export function depthIn([a, b, c]: Support, p: Point): number {
  if (!c) return (a[0] - p[0]) * (p[0] - b[0]) + (a[1] - p[1]) * (p[1] - b[1]);
  const turn = orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);
  return -turn * incircle(a[0], a[1], b[0], b[1], c[0], c[1], p[0], p[1]);
}

/** The smallest enclosing circle of two or more distinct cells, by Welzl's method without recursion. */
export function smallestCircle(points: readonly Point[]): Support {
  let circle: Support = [points[0], points[1]];
  for (let i = 2; i < points.length; i++) {
    if (depthIn(circle, points[i]) >= 0) continue;
    circle = [points[i], points[0]];
    for (let j = 1; j < i; j++) {
      if (depthIn(circle, points[j]) >= 0) continue;
      circle = [points[i], points[j]];
      for (let k = 0; k < j; k++) {
        if (depthIn(circle, points[k]) < 0) circle = [points[i], points[j], points[k]];
      }
    }
  }
  return circle;
}

/** The centre as a fraction, measured from the support's first point. Sides under 2^15 keep it under 2^47. */
export function centreFromFirst([a, b, c]: Support): Answer {
  const [bx, by] = [b[0] - a[0], b[1] - a[1]];
  if (!c) return [bx, by, 2];
  const [cx, cy] = [c[0] - a[0], c[1] - a[1]];
  const [b2, c2] = [bx * bx + by * by, cx * cx + cy * cy];
  const den = 2 * (bx * cy - by * cx);
  const sign = Math.sign(den);
  return [sign * (b2 * cy - c2 * by), sign * (c2 * bx - b2 * cx), sign * den];
}
