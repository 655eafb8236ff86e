// gatherR2 written for changing: slower than the core, and exact only on small tables.
import type { Answer, Robogram } from 'gatherbot';
import { distance2, NOISE, smallestCircle, type Tower } from './circle.js';

export interface Rules {
  /** If one tower is strictly the tallest, go there. */
  majority: boolean;
  /** The only tower within √3/2 cells of the circle's centre stands in for it. */
  atTheCentre: boolean;
  /** A triangle that is not equilateral has one of its corners as the target. */
  corners: boolean;
}

/** The corner between two equal sides, else the one opposite the longest. None if it is nearly equilateral. */
function cornerOf(triangle: Tower[], cell2: number): Tower | undefined {
  const [a, b, c] = triangle;
  const sides2 = [distance2(b, c), distance2(c, a), distance2(a, b)];
  const lo = Math.min(...sides2);
  const hi = Math.max(...sides2);
  if (lo >= 768 * cell2 && (hi - lo) * (hi - lo) <= 48 * cell2 * lo) return undefined;
  const isLongestUnique = sides2.filter((side2) => side2 === hi).length === 1;
  return triangle[sides2.indexOf(isLongestUnique ? hi : lo)];
}

export function gatherWith(rules: Rules): Robogram {
  return (xs, ys, counts, cell2): Answer => {
    const towers = xs.map((x, i) => ({ x, y: ys[i] }));
    const height = Math.max(...counts);
    const tallest = towers.filter((_, i) => counts[i] === height);
    if (tallest.length === 1 && (rules.majority || towers.length === 1))
      return [tallest[0].x, tallest[0].y, 1];

    const { centre, near, radius2 } = smallestCircle(towers);
    const rim2 = radius2 * (1 - NOISE);
    const reach2 = (rules.atTheCentre ? 0.75 * cell2 : 0) + radius2 * NOISE * NOISE;
    const onSec = towers.filter((tower) => distance2(tower, near) >= rim2);
    const central = towers.filter((tower) => distance2(tower, near) <= reach2);
    const corner = rules.corners && onSec.length === 3 ? cornerOf(onSec, cell2) : undefined;
    const target = corner ?? (central.length === 1 ? central[0] : undefined);

    const isDirty = towers.length > onSec.length + (target && onSec.indexOf(target) < 0 ? 1 : 0);
    if (isDirty && onSec.some((tower) => tower.x === 0 && tower.y === 0)) return [0, 0, 1];
    return target ? [target.x, target.y, 1] : centre;
  };
}
