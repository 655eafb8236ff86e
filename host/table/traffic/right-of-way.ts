import type { Point } from '../../model/types.js';
import { distance, distanceToSegment, nearestShare } from '../../model/geometry.js';
import { distanceToPath, type Lane, lengthOf, stretchOf } from './path.js';
import type { Trip } from './plan.js';

/** With less room than this, a lane counts as blocked. */
const LEAST_STEP_MM = 1;

/**
 * How near a trip's first leg may come to an earlier trip's path. That trip may graze the robot's margin as it passes,
 * and with a little slack the robot need not wait for it, to leave by a way that comes no nearer.
 */
export function passingMm({ path, radiusMm }: Trip, earlier: Lane): number {
  const [apartMm, slackMm] = [radiusMm + earlier.radiusMm, 2 * LEAST_STEP_MM];
  const startMm = distanceToPath(path[0], earlier.path);
  return startMm < apartMm ? apartMm : Math.min(apartMm, startMm - slackMm);
}

/** A trip under way. The robot is somewhere between `passedMm` and `grantedMm` along its path. */
export class ActiveTrip {
  readonly lengthMm: number;
  passedMm = 0;
  grantedMm = 0;
  isOver = false;

  constructor(readonly trip: Trip) {
    this.lengthMm = lengthOf(trip.path);
  }

  /** The part of its lane that the robot has still to drive. */
  get rest(): Lane {
    return { path: stretchOf(this.trip.path, this.passedMm), radiusMm: this.trip.radiusMm };
  }

  /** Frees the path behind a place that the robot has got to. */
  pass(at: Point): void {
    const path = stretchOf(this.trip.path, this.passedMm, this.grantedMm);
    let nearestMm = Infinity;
    let legStartMm = this.passedMm;
    for (let i = 1; i < path.length; i++) {
      const legMm = distance(path[i - 1], path[i]);
      const offMm = distanceToSegment(at, path[i - 1], path[i]);
      if (offMm < nearestMm) this.passedMm = legStartMm + legMm * nearestShare(at, path[i - 1], path[i]);
      nearestMm = Math.min(nearestMm, offMm);
      legStartMm += legMm;
    }
  }

  /**
   * How far along its path the robot may go: up to where it would touch the rest of any earlier trip.
   * A later trip needs no thought, since it keeps out of this one's way by the same rule. So no timing can make
   * two robots meet, and the first trip that is not over can always go on.
   */
  clearMm(earlier: readonly ActiveTrip[]): number {
    const { path, radiusMm, robot } = this.trip;
    const ahead = earlier.filter(({ isOver }) => !isOver);
    if (ahead.some(({ trip }) => trip.robot === robot)) return 0;
    const lanes = ahead.map(({ rest }) => rest);
    const firstLegMm = distance(path[0], path[1]);
    let clearMm = this.grantedMm;
    while (clearMm < this.lengthMm) {
      const [at] = stretchOf(path, clearMm);
      const roomMm = Math.min(
        ...lanes.map((lane, i) => {
          const keptMm =
            clearMm < firstLegMm ? passingMm(this.trip, ahead[i].trip) : lane.radiusMm + radiusMm;
          return distanceToPath(at, lane.path) - keptMm;
        }),
      );
      if (roomMm < LEAST_STEP_MM) return clearMm;
      clearMm = Math.min(clearMm + roomMm, clearMm < firstLegMm ? firstLegMm : Infinity);
    }
    return this.lengthMm;
  }
}
