// Loops, and few calls within calls: on a board each call takes stack, and a callback three times as much.
import type { Answer } from 'gatherbot';

export interface Tower {
  x: number;
  y: number;
}

export interface Circle {
  /** Exact, as `[nx, ny, den]`. */
  centre: Answer;
  /** The same, in doubles. */
  near: Tower;
  /** The two or three towers that it was drawn through. */
  through: Tower[];
  radius2: number;
}

/** Doubles err by far less, and on tables of a few hundred cells a tower off the circle is off by far more. */
export const NOISE = 1e-12;

export function distance2(p: Tower, q: Tower): number {
  const x = p.x - q.x;
  const y = p.y - q.y;
  return x * x + y * y;
}

/** Through three towers. With `b` and `c` the same, it has `a` and `b` as a diameter. */
function circleThrough(a: Tower, b: Tower, c: Tower): Circle {
  let centre: Answer = [a.x + b.x, a.y + b.y, 2];
  if (b !== c) {
    const bx = b.x - a.x;
    const by = b.y - a.y;
    const cx = c.x - a.x;
    const cy = c.y - a.y;
    const b2 = bx * bx + by * by;
    const c2 = cx * cx + cy * cy;
    const den = 2 * bx * cy - 2 * by * cx;
    const nx = a.x * den + b2 * cy - c2 * by;
    const ny = a.y * den + c2 * bx - b2 * cx;
    centre = den < 0 ? [-nx, -ny, -den] : [nx, ny, den];
  }
  const near = { x: centre[0] / centre[2], y: centre[1] / centre[2] };
  const radius2 = distance2(a, near);
  return { centre, near, through: b === c ? [a, b] : [a, b, c], radius2 };
}

/** The tower that is farthest outside the circle, if any is. */
function farthestOutside(towers: Tower[], circle: Circle): Tower | undefined {
  let farthest;
  let most2 = circle.radius2 * (1 + NOISE);
  for (const tower of towers) {
    const from2 = distance2(tower, circle.near);
    if (from2 > most2) {
      farthest = tower;
      most2 = from2;
    }
  }
  return farthest;
}

/** The smallest enclosing circle of two or more towers. */
export function smallestCircle(towers: Tower[]): Circle {
  let circle = circleThrough(towers[0], towers[1], towers[1]);
  for (;;) {
    const a = farthestOutside(towers, circle);
    if (!a) return circle;
    // The next circle takes in the old one's towers. It passes through a, through the one of them that is farthest
    // from a, and through at most one more.
    const old = circle.through;
    const b = farthestOutside(old, circleThrough(a, a, a))!;
    circle = circleThrough(a, b, b);
    for (const c of old) if (farthestOutside([c], circle)) circle = circleThrough(a, b, c);
  }
}
