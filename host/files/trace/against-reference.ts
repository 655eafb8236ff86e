import { smallestCircle, depthIn } from '../../model/exact-circle.js';
import { pointOf, IDENTITY } from '../../model/frame.js';
import { smallestEnclosingCircle } from '../../model/float-circle.js';
import { referenceGatherR2, TOLERANCE } from '../../model/reference.js';
import { distance, distance2 } from '../../model/geometry.js';
import type { Answer, Point, Robogram, View } from '../../model/types.js';

/** Lengths this close, as a share of the enclosing circle's radius, may or may not be equal to the reference. */
const CLOSE = 100 * TOLERANCE;

type Comparison =
  | { result: 'agrees' }
  /** The view holds a near tie that doubles take for a tie. */
  | { result: 'undecidable' }
  | { result: 'differs'; core: Point; reference: Point };

const pointIn = (answer: Answer): Point => pointOf(answer, [0, 0], IDENTITY);

/** Compares the core with the float reference on one view. `cell2 = 0` makes both the paper's rule. */
export function againstReference(gatherR2: Robogram, { xs, ys, counts }: View): Comparison {
  const core = pointIn(gatherR2(xs, ys, counts, 0));
  const reference = pointIn(referenceGatherR2(xs, ys, counts));
  const reach = Math.max(...xs.map(Math.abs), ...ys.map(Math.abs));
  if (distance(core, reference) <= CLOSE * reach) return { result: 'agrees' };
  return hasNearTie(xs, ys) ? { result: 'undecidable' } : { result: 'differs', core, reference };
}

function hasNearTie(xs: number[], ys: number[]): boolean {
  if (xs.length < 3) return false;
  const points = xs.map((x, i): Point => [x, ys[i]]);
  const support = smallestCircle(points);
  const { centre, radius } = smallestEnclosingCircle(xs, ys);
  const isClose = (a2: number, b2: number): boolean =>
    Math.abs(Math.sqrt(a2) - Math.sqrt(b2)) <= CLOSE * radius;

  const rim = points.filter((point) => depthIn(support, point) === 0);
  if (points.some((point) => !rim.includes(point) && isClose(distance2(point, centre), radius ** 2)))
    return true;
  const sides2 = rim.length === 3 ? rim.map((point, i) => distance2(point, rim[(i + 1) % 3])) : [];
  return sides2.some((a2) => sides2.some((b2) => a2 !== b2 && isClose(a2, b2)));
}
