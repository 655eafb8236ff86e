import type { Circle, Point } from './types.js';

// The reference is an independent check of the other rules, so it shares no geometry with them.
const distance = (p: Point, q: Point): number => Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2);

// A radius is widened by this factor: far more than rounding error, and far less than the reference's tolerance.
const SLACK = 1 + 1e-13;

interface SupportedCircle extends Circle {
  readonly support: Point[];
}

/** The circle about `centre` that just holds `points`. */
function holding(points: Point[], centre: Point, support: Point[]): SupportedCircle {
  return { centre, radius: Math.max(...points.map((point) => distance(point, centre))), support };
}

function circumcentre(a: Point, b: Point, c: Point): Point {
  const [ux, uy, vx, vy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
  // Go from the middle of ab along its normal until c is as far away as a.
  const along = (vx * (vx - ux) + vy * (vy - uy)) / (2 * (ux * vy - uy * vx));
  return [a[0] + ux / 2 - along * uy, a[1] + uy / 2 + along * ux];
}

/** The smallest circle around up to three points and one outside their circle, which must lie on it. */
function extend(support: Point[], outsider: Point): SupportedCircle {
  const all = [...support, outsider];
  const triangles: SupportedCircle[] = [];
  for (const [i, p] of support.entries()) {
    const circle = holding(all, [(p[0] + outsider[0]) / 2, (p[1] + outsider[1]) / 2], [p, outsider]);
    if (circle.radius <= (distance(p, outsider) / 2) * SLACK) return circle;
    for (const q of support.slice(0, i)) {
      triangles.push(holding(all, circumcentre(outsider, p, q), [p, q, outsider]));
    }
  }
  // Three points in a line give no finite circle, and lose every comparison.
  const fallback = holding(all, outsider, support);
  return triangles.reduce((best, circle) => (circle.radius < best.radius ? circle : best), fallback);
}

/** The smallest enclosing circle in doubles, by Elzinga and Hearn: take in the farthest point until none is out. */
export function smallestEnclosingCircle(xs: readonly number[], ys: readonly number[]): Circle {
  // Measured from one of the points, rounding error scales with the circle and not with its place.
  const [x0, y0] = [xs[0], ys[0]];
  let circle: SupportedCircle = { centre: [0, 0], radius: 0, support: [[0, 0]] };
  for (;;) {
    const [cx, cy] = circle.centre;
    let [farthest, reach2] = [0, 0];
    for (let i = 0; i < xs.length; i++) {
      const dx = xs[i] - x0 - cx;
      const dy = ys[i] - y0 - cy;
      if (dx * dx + dy * dy <= reach2) continue;
      reach2 = dx * dx + dy * dy;
      farthest = i;
    }
    const done = { centre: [x0 + cx, y0 + cy] as const, radius: circle.radius };
    if (Math.sqrt(reach2) <= circle.radius * SLACK) return done;
    const larger = extend(circle.support, [xs[farthest] - x0, ys[farthest] - y0]);
    // A step can move the centre yet grow the radius by less than a double shows: take it, and stop there.
    if (larger.radius <= circle.radius) {
      return { centre: [x0 + larger.centre[0], y0 + larger.centre[1]], radius: larger.radius };
    }
    circle = larger;
  }
}
