import { GatherbotError } from '../../system/errors.js';
import type { Floor } from '../floor.js';
import type { Guard } from '../guard/guard.js';
import type { AnyRobot } from '../any-robot.js';
import type { TowerGoal, ObstacleMap } from './plan.js';
import { distance } from '../../model/geometry.js';

/** With margins wider than this many diameters, robots that count as gathered would not look it. */
const WIDEST_MARGIN = 3;

/** The table as the planner sees it. A robot that is not `present`, or has no wheels, stays where it is. */
export function obstacleMapOf(
  { floor, robots, guard }: { floor: Floor; robots: readonly AnyRobot[]; guard?: Guard },
  present: readonly number[],
): ObstacleMap {
  const mapped = robots.map((tableRobot, robot) => {
    // A dropped robot may have driven on out of sight, and the guard keeps others from wherever it can have got to.
    const seen = tableRobot.wheels && !present.includes(robot) ? guard?.whereaboutsOf(robot) : undefined;
    const radiusMm = floor.diameterMm / 2 + (seen?.aheadMm ?? 0);
    return {
      robot,
      at: seen?.at ?? tableRobot.at,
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
