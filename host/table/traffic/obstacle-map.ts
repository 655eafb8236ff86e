import { GatherbotError } from '../../system/errors.js';
import type { Floor } from '../floor.js';
import type { Guard } from '../guard/guard.js';
import type { AnyRobot } from '../any-robot.js';
import type { Axis } from './path.js';
import type { TowerGoal, ObstacleMap } from './plan.js';
import { depthIn, distance } from '../../model/geometry.js';

interface Table {
  readonly floor: Floor;
  readonly robots: readonly AnyRobot[];
  readonly guard?: Guard;
}

/** With margins wider than this many diameters, robots that count as gathered would not look it. */
const WIDEST_MARGIN = 3;

/** The guard slows a robot whose gap is less than it drives in this time, roughly in proportion. */
const FREE_GAP_MS = 650;
const LEAST_GAP_MM = 1;

/** A robot's axis, with what a turn costs where it stands. */
function axisOf({ floor, robots, guard }: Table, { at, pose, wheels }: AnyRobot): Axis | undefined {
  if (!wheels) return undefined;
  const gapsMm = robots
    .filter((other) => other.wheels !== wheels && other.isOnTable)
    .map((other) => distance(at, other.at) - floor.diameterMm);
  const gapMm = Math.max(LEAST_GAP_MM, Math.min(depthIn(at, floor.table) - floor.diameterMm / 2, ...gapsMm));
  const freeGapMm = guard ? (wheels.spec.topSpeedMmPerS * FREE_GAP_MS) / 1000 : 0;
  return { angleRad: pose[2], turnMmPerRad: (wheels.spec.trackMm / 2) * Math.max(1, freeGapMm / gapMm) };
}

/** The table as the planner sees it. A robot that is not `present`, or has no wheels, stays where it is. */
export function obstacleMapOf(table: Table, present: readonly number[]): ObstacleMap {
  const { floor, robots, guard } = table;
  const mapped = robots.map((tableRobot, robot) => {
    // A dropped robot may have driven on out of sight, and the guard keeps others from wherever it can have got to.
    const seen = tableRobot.wheels && !present.includes(robot) ? guard?.whereaboutsOf(robot) : undefined;
    const radiusMm = floor.diameterMm / 2 + (seen?.aheadMm ?? 0);
    return {
      robot,
      at: seen?.at ?? tableRobot.at,
      axis: axisOf(table, tableRobot),
      isMovable: present.includes(robot) && tableRobot.wheels !== undefined,
      radiusAfter: (lengthMm: number) => radiusMm + tableRobot.marginMm(lengthMm),
    };
  });
  return { ...floor, robots: mapped.filter(({ robot }) => robots[robot].isOnTable) };
}

/** Ends a run in which odometry can no longer say where a robot would be. */
export function checkDrift(
  { diameterMm }: Floor,
  robots: readonly AnyRobot[],
  towerGoals: readonly TowerGoal[],
): void {
  for (const { at, members } of towerGoals) {
    for (const tableRobot of members.map((robot) => robots[robot])) {
      const marginMm = tableRobot.marginMm(distance(tableRobot.at, at));
      if (tableRobot.poseGate || marginMm <= WIDEST_MARGIN * diameterMm) continue;
      throw new GatherbotError({
        text: `By odometry alone ${tableRobot.name} could be ${Math.round(marginMm)} mm off at the end of its move, too much to park beside others.`,
        cause: 'odometry-margin',
      });
    }
  }
}
