import { productsSign } from './exact.js';
import { indexOfGreatest, indexOfLeast } from './extremes.js';

/** The smallest enclosing circle. Its centre is `(nx/den, ny/den)`, and `den` is even. */
export interface Sec {
  nx: number;
  ny: number;
  den: number;
  /** The towers on it. */
  rim: number[];
  /** Whether the robot, at (0,0), is on it. */
  hasRobot: boolean;
}

// The circle in hand has a chord from (px, py) to (px + dx, py + dy). From the circle, the chord spans an angle
// whose cotangent is dot / cross. Every search sets these before it reads them. They are out here because a
// function that holds another leaves garbage on a board.
let px: number, py: number, dx: number, dy: number, dot: number, cross: number;

/** Positive for a point outside the circle, which then moves out to it. Zero for one on it. */
function reach(x: number, y: number): number {
  const pointDot = (x -= px) * (x - dx) + (y -= py) * (y - dy);
  const pointCross = dx * y - dy * x;
  const side = cross * productsSign(cross, pointDot, dot, pointCross);
  if (side > 0) {
    dot = pointDot;
    cross = pointCross;
  }
  return side;
}

/** Exact, for towers at most 32,767 apart. The circle grows to take in towers until a lap finds none outside. */
export function smallestEnclosingCircle(xs: number[], ys: number[]): Sec {
  let tower = indexOfGreatest(xs);
  /** The two or three towers that the circle is the smallest around. */
  let held = [indexOfLeast(xs)];
  // A board looks names up in this order, so those of the innermost loop come early.
  let x, y, cx, cy, inside;
  const towers = xs.length;
  let nx, ny, rim, side, i, q!: number;

  do {
    // The next circle is the smallest around those and the new tower. It passes through the new tower and
    // through the one of those that is farthest from it, and then through at most one more.
    px = xs[tower];
    py = ys[tower];
    dx = dy = dot = 0;
    cross = 1;
    for (i = held.length; i--;) {
      if ((x = xs[held[i]] - px) * x + (y = ys[held[i]] - py) * y >= dx * dx + dy * dy) {
        dx = x;
        dy = y;
        q = i;
      }
    }
    const others = held;
    held = [tower, others.splice(q, 1)[0]];
    for (i = others.length; i--;) if (reach(xs[others[i]], ys[others[i]]) > 0) held[2] = others[i];
    nx = cross * (2 * px + dx) - dot * dy;
    ny = cross * (2 * py + dy) + dot * dx;

    // The centre lies among the towers, so no length reaches 2^15: a coordinate of an offset is off by at most
    // 2^-38, and a squared distance by less than 2^-18. Doubles decide unless it is within 1 of the circle's.
    cx = nx / cross / 2;
    cy = ny / cross / 2;
    inside = (x = px - cx) * x + (y = py - cy) * y - 1;

    // One lap, which ends where it began. Most of the time goes into the innermost loop.
    rim = [];
    do {
      while ((x = xs[(tower = ++tower % towers)] - cx) * x + (y = ys[tower] - cy) * y < inside);
      side = x * x + y * y > inside + 2 ? 1 : held.indexOf(tower) < 0 ? reach(xs[tower], ys[tower]) : 0;
      if (!side) rim.push(tower);
    } while (side <= 0 && tower != held[0]);
  } while (side > 0);
  return { nx, ny, den: 2 * cross, rim, hasRobot: !reach(0, 0) };
}
