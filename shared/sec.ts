// The paper's SEC: the smallest circle that encloses every tower. docs/internals/core.md says why it is exact.
import { productsSign } from './exact.js';
import { indexOfGreatest, indexOfLeast } from './extremes.js';

/** The smallest enclosing circle. Its centre is `(nx/den, ny/den)`, and `den` is even. */
export interface Sec {
  nx: number;
  ny: number;
  den: number;
  /** The towers on the circle. */
  onCircle: number[];
  /** Whether the robot, at (0,0), is on the circle. */
  hasRobot: boolean;
}

// The current circle has a chord from (px, py) to (px + dx, py + dy). Seen from the circle, the chord spans an angle
// whose cotangent is dot / cross. Every search sets these before it reads them. They are not local to the search,
// because a nested function leaves garbage on a board.
let px: number, py: number, dx: number, dy: number, dot: number, cross: number;

/**
 * The exact side of the circle that a point is on: negative inside, zero on it, positive outside. For a point
 * outside, the circle keeps its chord and grows to pass through the point.
 */
function enclose(x: number, y: number): number {
  x -= px;
  y -= py;
  const pointDot = x * (x - dx) + y * (y - dy);
  const pointCross = dx * y - dy * x;
  const side = cross * productsSign(cross, pointDot, dot, pointCross);
  if (side > 0) {
    dot = pointDot;
    cross = pointCross;
  }
  return side;
}

/** Exact, for towers at most 32,767 apart. The circle grows to take in each tower outside it, until none is left. */
export function smallestEnclosingCircle(xs: number[], ys: number[]): Sec {
  // The first circle is around the rightmost tower and the leftmost.
  let tower = indexOfGreatest(xs);
  /** The two or three towers that determine the current circle. */
  let support = [indexOfLeast(xs)];
  // A board looks names up in the order of their declaration, so those of the innermost loop come early.
  let x, y, cx, cy, inside;
  const towers = xs.length;
  let nx, ny, onCircle, side, i, farthest!: number;

  do {
    // 1. The next circle passes through the new tower and the support tower farthest from it. Start with that diameter.
    px = xs[tower];
    py = ys[tower];
    dx = dy = dot = 0;
    cross = 1;
    for (i = support.length; i--;) {
      x = xs[support[i]] - px;
      y = ys[support[i]] - py;
      if (x * x + y * y >= dx * dx + dy * dy) {
        dx = x;
        dy = y;
        farthest = i;
      }
    }

    // 2. Grow it around the rest of the old support. The last tower that makes it grow is its third point.
    const others = support;
    support = [tower, others.splice(farthest, 1)[0]];
    for (i = others.length; i--;) {
      if (enclose(xs[others[i]], ys[others[i]]) > 0) support[2] = others[i];
    }

    // 3. Find its centre, as exact numerators and as doubles. The centre lies among the towers, so no length reaches
    // 2^15, and a squared distance in doubles is off by less than 2^-18. So a tower whose squared distance is below
    // `inside` is surely inside, and one above `inside + 2` is surely outside.
    nx = cross * (2 * px + dx) - dot * dy;
    ny = cross * (2 * py + dy) + dot * dx;
    cx = nx / cross / 2;
    cy = ny / cross / 2;
    x = px - cx;
    y = py - cy;
    inside = x * x + y * y - 1;

    // 4. Go round the towers, until one is outside or the lap is back at the new tower.
    onCircle = [];
    do {
      // Skip the towers that are surely inside. Most of the time goes into this loop.
      do {
        tower = ++tower % towers;
        x = xs[tower] - cx;
        y = ys[tower] - cy;
      } while (x * x + y * y < inside);

      if (x * x + y * y > inside + 2) side = 1;
      else if (support.indexOf(tower) < 0) side = enclose(xs[tower], ys[tower]);
      else side = 0;
      if (!side) onCircle.push(tower);
    } while (side <= 0 && tower != support[0]);
  } while (side > 0);
  return { nx, ny, den: 2 * cross, onCircle, hasRobot: !enclose(0, 0) };
}
