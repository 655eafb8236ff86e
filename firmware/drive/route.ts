// Follows a route of straight legs.
import { decodeWaypoints, TICK_MS, WAYPOINT_UNITS_PER_MM } from '../../shared/wire/drive.js';
import type { Outputs } from './motors.js';
import { allowedMm, resetRolled, tablePose } from './odometry.js';
import { deadBand, fullSpeedMmPerS, halfTrackMm, strideMm } from './wheels.js';

/** A robot that is off its line aims at the point this far along it. */
const LOOK_AHEAD_MM = 45;
const ARRIVED_MM = 1;
/** A smaller turn, measured at the wheel, is not worth a change of speed, which costs a stepper a step or two. */
const SLACK_MM = 0.3;

/** The waypoints not yet reached, as x, y, x, y in the wire's units. More may be added at any time. */
export let ahead: Int16Array;
export let reached = 0;
/** Where the present leg starts. */
let from: number[] | undefined;

export function dropRoute(): void {
  ahead = new Int16Array(0);
  from = undefined;
}

/** The next waypoints are the first of a route. */
export function resetReached(): void {
  reached = 0;
  resetRolled();
}

export function extendRoute(body: DataView, at: number): void {
  ahead = decodeWaypoints(body, at, ahead);
}

/** The output that rolls a wheel this far in one tick, allowing for its dead band. */
function outputFor(side: number, rollMm: number): number {
  const share = (rollMm * (1000 / TICK_MS)) / fullSpeedMmPerS[side];
  const band = deadBand[side];
  return share && share * (1 - band) + (share > 0 ? band : -band);
}

/** The wheels' outputs for the next tick, or nothing once the last waypoint is reached. */
export function steer(): Outputs | undefined {
  // A board searches all its globals each time that it meets one.
  const math = Math;
  const pose = tablePose();
  let mostMm = math.min(strideMm, allowedMm());
  // A motor at the edge of its dead band may creep, which odometry would not count.
  if (mostMm < ARRIVED_MM && mostMm < strideMm) mostMm = 0;
  let outputs;
  from = from || pose;
  while (!outputs && ahead.length) {
    const to = [ahead[0] / WAYPOINT_UNITS_PER_MM, ahead[1] / WAYPOINT_UNITS_PER_MM];
    const legRad = math.atan2(to[1] - from[1], to[0] - from[0]);
    const cos = math.cos(legRad);
    const sin = math.sin(legRad);
    const dx = to[0] - pose[0];
    const dy = to[1] - pose[1];
    let remainingMm = dx * cos + dy * sin;
    if (remainingMm > ARRIVED_MM) {
      if (remainingMm < strideMm && ahead.length > 2) {
        // The route may go straight on after this leg: to within 7 degrees, or 1 mm in a stride.
        const nextX = ahead[2] / WAYPOINT_UNITS_PER_MM - to[0];
        const nextY = ahead[3] / WAYPOINT_UNITS_PER_MM - to[1];
        const alongMm = nextX * cos + nextY * sin;
        if (8 * math.abs(nextY * cos - nextX * sin) < alongMm) remainingMm += alongMm;
      }
      const offRad = legRad + math.atan2(dy * cos - dx * sin, LOOK_AHEAD_MM) - pose[2];
      // Either end may lead, so no turn is over a quarter. Turning comes first, and driving gets the rest.
      const offMm = math.atan(math.tan(offRad)) * halfTrackMm;
      const turnMm = E.clip(offMm - E.clip(offMm, -SLACK_MM, SLACK_MM), -mostMm, mostMm);
      const driveMm = math.min(remainingMm, mostMm - math.abs(turnMm)) * (math.cos(offRad) < 0 ? -1 : 1);
      outputs = [outputFor(0, driveMm - turnMm), outputFor(1, driveMm + turnMm)];
    } else {
      from = to;
      ahead = ahead.subarray(2);
      reached++;
    }
  }
  return outputs;
}
