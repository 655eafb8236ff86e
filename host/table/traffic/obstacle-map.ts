import { GatherbotError } from '../../system/errors.js';
import type { Floor } from '../floor.js';
import type { Rover } from '../rover.js';
import type { Gathering, ObstacleMap } from './plan.js';
import { distance } from '../../model/geometry.js';

/** With margins wider than this many diameters, robots that count as gathered would not look it. */
const WIDEST_MARGIN = 3;

/** The table as the planner sees it. A robot that is not `present` stays where it is. */
export function obstacleMapOf(
  floor: Floor,
  rovers: readonly Rover[],
  present: readonly number[],
): ObstacleMap {
  const pieces = rovers.map((rover, robot) => ({
    robot,
    at: rover.at,
    isMovable: present.includes(robot),
    radiusAfter: (lengthMm: number) => floor.diameterMm / 2 + rover.marginMm(lengthMm),
  }));
  return { ...floor, pieces: pieces.filter(({ robot }) => rovers[robot].isOnTable) };
}

/** Ends a run in which odometry can no longer say where a robot would be. */
export function checkDrift(
  { diameterMm }: Floor,
  rovers: readonly Rover[],
  gatherings: readonly Gathering[],
): void {
  for (const { at, members } of gatherings) {
    for (const rover of members.map((robot) => rovers[robot])) {
      const marginMm = rover.marginMm(distance(rover.at, at));
      if (rover.sight || marginMm <= WIDEST_MARGIN * diameterMm) continue;
      throw new GatherbotError({
        text: `By odometry alone ${rover.name} could be ${Math.round(marginMm)} mm off at the end of its move, too much to park beside others.`,
        cause: 'odometry-margin',
      });
    }
  }
}
