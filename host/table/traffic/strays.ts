import type { Whereabouts } from '../guard/guard.js';
import { distanceToPath, type Path, stretchOf } from './path.js';
import type { ActiveTrip } from './right-of-way.js';
import type { Point } from '../../model/types.js';

/**
 * Whether a robot is measured further than its margin from where its plan has it. The plan began with the robot at
 * `start`, and gave it these trips.
 */
export function hasStrayed(
  { at, errorMm, aheadMm }: Whereabouts,
  marginMm: number,
  start: Point,
  trips: readonly ActiveTrip[],
): boolean {
  const begun = trips.filter(({ grantedMm }) => grantedMm > 0);
  const isOff = (path: Path, furtherMm = 0) => distanceToPath(at, path) > marginMm + errorMm + furtherMm;
  const latest = begun.at(-1);
  if (!latest) return isOff([start]);
  // A late pose shows the robot anywhere on its way so far, but its wheels must be able to have brought it on from there.
  return (
    begun.every(({ trip }) => isOff(trip.path)) ||
    isOff(stretchOf(latest.trip.path, latest.passedMm, latest.grantedMm), aheadMm)
  );
}
