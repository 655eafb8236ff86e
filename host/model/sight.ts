// Limited visibility: a robot is sent only the towers within a radius of it.
import { distance2 } from './geometry.js';
import type { Configuration, Point, Spectrum } from './types.js';

/** Robograms hold a neighbour at just the radius, and doubles must not lose it there. Whole cells are unaffected. */
const isInSight = (p: Point, q: Point, visibilityCells: number): boolean =>
  distance2(p, q) <= visibilityCells ** 2 * (1 + 5e-10);

export function visibleFrom(spectrum: Spectrum, self: Point, visibilityCells?: number): Spectrum {
  if (visibilityCells === undefined) return spectrum;
  return spectrum.filter(({ at }) => isInSight(at, self, visibilityCells));
}

/** How many groups the robots form, when those that see each other are in one. */
export function countGroups(positions: Configuration, visibilityCells: number): number {
  const left = new Set(positions.keys());
  let groups = 0;
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group) {
      for (const other of left) {
        if (isInSight(positions[member], positions[other], visibilityCells) && left.delete(other))
          group.push(other);
      }
    }
    groups++;
  }
  return groups;
}

/** The visibility travels to a board in steps of one cell over this. */
export const SIGHT_STEPS = 32_768;
/** The radius is told this much too long, so that a tower at its very edge is inside by any rounding of a root. */
export const RADIUS_MARGIN = 1e-12;

/** The radius in a frame that multiplies squared lengths by `scale2`. */
export const radiusIn = (visibilityCells: number, scale2: number): number =>
  visibilityCells * Math.sqrt(scale2) * (1 + RADIUS_MARGIN);
