// How a run ends that will not gather: the robots converge, or stand still.
import type { EndEvent } from './events.js';
import { countGroups } from './sight.js';
import { widest2 } from './geometry.js';
import type { Configuration, SpaceName } from './types.js';

/** The longer side of the box around the robots, which is quicker to find than the widest distance. */
export function extentOf(positions: Configuration): number {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [x, y] of positions) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  return Math.max(right - left, top - bottom);
}

/** Whether the robots are so close that rounding to doubles would soon join them, which would be a false gathering. */
export function hasConverged(positions: Configuration, firstExtent: number): boolean {
  const extent = extentOf(positions);
  const [x, y] = positions[0];
  return extent > 0 && extent <= Math.max(1e-9 * firstExtent, 1e-13 * (Math.abs(x) + Math.abs(y)));
}

interface Table {
  readonly space: SpaceName;
  readonly cellMm: number;
  readonly visibilityCells?: number;
}

/** The fields of the end line that say how near the robots came. */
export function closenessOf(
  positions: Configuration,
  { space, cellMm, visibilityCells }: Table,
  cause: EndEvent['reason'],
): Pick<EndEvent, 'reason' | 'spread' | 'message'> {
  const spread = Math.sqrt(widest2(positions));
  if (!cause) return { spread };
  const width = `${Number((spread * cellMm).toPrecision(4))} mm`;
  if (cause === 'converged') {
    const message = `The robots converge: they are within ${width}, but have not met.`;
    return { reason: cause, spread, message };
  }
  if (space === 'grid' && spread < 2) {
    const message = `The robots have converged to neighbouring cells, within ${width}, and nobody would ever move again.`;
    return { reason: 'converged', spread, message };
  }
  const groups = visibilityCells === undefined ? 1 : countGroups(positions, visibilityCells);
  const apart = groups > 1 ? `form ${groups} groups that cannot see each other` : `are up to ${width} apart`;
  return { reason: cause, spread, message: `Nobody would ever move again: the robots ${apart}.` };
}
