// Limited visibility: a robot is sent only the towers within a radius of it.
import { distance2 } from './geometry.js';
import type { Configuration, Point, Spectrum } from './types.js';

/**
 * Some robograms keep a neighbour exactly at the radius, so the test allows for rounding. No whole cell is affected.
 */
const isInSight = (p: Point, q: Point, visibilityCells: number): boolean =>
  distance2(p, q) <= visibilityCells ** 2 * (1 + 5e-10);

export function visibleFrom(spectrum: Spectrum, self: Point, visibilityCells?: number): Spectrum {
  if (visibilityCells === undefined) return spectrum;
  return spectrum.filter(({ at }) => isInSight(at, self, visibilityCells));
}

/** Counts the groups of robots, where two robots that see each other are in the same group. */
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

/** The visibility is sent to a board as a whole number of steps, of which a cell has this many. */
export const SIGHT_STEPS = 32_768;
/** A robot is told a radius this much too long, so that a tower at its very edge is inside however a root rounds. */
export const RADIUS_MARGIN = 1e-12;

/** The radius in a frame that multiplies squared lengths by `scale2`. */
export const radiusIn = (visibilityCells: number, scale2: number): number =>
  visibilityCells * Math.sqrt(scale2) * (1 + RADIUS_MARGIN);
