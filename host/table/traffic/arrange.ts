import { munkres } from 'munkres';
import { distance, distanceToSegment } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { freeBerth, standingPlaces } from './berths.js';
import { turnMm } from './path.js';
import { type MappedRobot, type Plan, Planner, type ObstacleMap, type GoalFinder } from './plan.js';
import { betterOf, withSchedule } from './schedule.js';

/** A robot this near its place counts as there, since another drive would leave it as far off. */
const THERE_MM = 8;
/** A robot that has had to leave its place this often, to let others in, is not moved again. */
const MOST_RETURNS = 3;

/**
 * Robots are matched to places so that the sum of their distances, each to such a power, is least. Squares keep ways
 * from crossing. A higher power shortens the longest way, and a lower one the total, which counts when links are few.
 */
const MATCHING_POWERS = [2, 1, 1.3, 1.6, 4];
/** The share of its first turn that counts towards a robot's distance. A route can often find a cheaper way to turn. */
const TURN_SHARE = 0.5;

/** Assigns each robot the index of a place. */
function match(robots: readonly MappedRobot[], places: readonly Point[], power: number) {
  const costsOf = ({ at, axis }: MappedRobot) =>
    places.map((place) => (distance(at, place) + TURN_SHARE * turnMm(axis, at, place)) ** power);
  const pairs = munkres(robots.map(costsOf));
  return new Map(pairs.map(([row, spot]) => [robots[row].robot, spot]));
}

/** Brings each robot to a place of its own. */
class Arranger {
  readonly planner: Planner;
  private readonly parked = new Set<number>();
  private readonly returns = new Map<number, number>();

  constructor(
    private readonly obstacleMap: ObstacleMap,
    private readonly places: ReadonlyMap<number, Point>,
  ) {
    this.planner = new Planner(obstacleMap);
  }

  /** Plans every robot's trip, and returns the robots for which there is no way. */
  run(): number[] {
    const stranded: number[] = [];
    for (;;) {
      const waiting = [...this.places.keys()].filter(
        (one) => !this.parked.has(one) && !stranded.includes(one),
      );
      if (waiting.length === 0) return stranded;
      const robot = this.nextOf(waiting);
      if (this.park(robot, this.parked) || this.pushIn(robot)) this.parked.add(robot);
      else stranded.push(robot);
    }
  }

  /**
   * A robot should go after those that stand in its way, which peels a cluster from outside, and after those
   * whose way it would then block, which builds a tower from the far side. Of equals the longest way goes first.
   */
  private nextOf(waiting: readonly number[]): number {
    const ways = waiting.map((robot) => ({
      robot,
      ...this.planner.discOf(robot),
      to: this.places.get(robot)!,
    }));
    const blocks = (spot: Point, { at, to, radiusMm }: (typeof ways)[number]) =>
      distanceToSegment(spot, at, to) < Math.min(2 * radiusMm, distance(spot, at) - 1);
    const ranked = ways.map((way) => ({
      robot: way.robot,
      before: ways.filter((other) => other !== way && (blocks(other.at, way) || blocks(way.to, other)))
        .length,
      lengthMm: distance(way.at, way.to),
    }));
    return ranked.sort((one, other) => one.before - other.before || other.lengthMm - one.lengthMm)[0].robot;
  }

  /** Sends a robot to its place or, if that is too near an edge or a robot that is staying, to the nearest berth. */
  private park(robot: number, fixed: ReadonlySet<number>): boolean {
    const { planner, obstacleMap } = this;
    const place = this.places.get(robot)!;
    const staying = obstacleMap.robots.filter((mapped) => !mapped.isMovable || this.parked.has(mapped.robot));
    const others = staying.map((mapped) => planner.discOf(mapped.robot));
    const findGoals: GoalFinder = (disc) => {
      const at = freeBerth(place, disc, others, obstacleMap.table);
      if (at && distance(at, disc.at) <= THERE_MM) return { goals: [], stayMm: 0 };
      return { goals: at ? [{ at, costMm: 0 }] : [] };
    };
    const awayMm = distance(planner.discOf(robot).at, place);
    return awayMm <= THERE_MM || planner.planMove(robot, findGoals, awayMm, fixed);
  }

  /** Parks a robot whose place is closed off by parked ones. They step aside, and come back after it. */
  private pushIn(robot: number): boolean {
    const { parked, returns, planner } = this;
    const planned = planner.trips.length;
    const pinned = [...parked].filter((one) => (returns.get(one) ?? 0) >= MOST_RETURNS);
    if (!this.park(robot, new Set(pinned))) return false;
    for (const trip of planner.trips.slice(planned)) {
      if (parked.delete(trip.robot)) returns.set(trip.robot, (returns.get(trip.robot) ?? 0) + 1);
    }
    return true;
  }
}

type Arrangement = Plan & { spotOf: ReadonlyMap<number, number> };

/** The movable robots, and where bodies can stand to show the spots, which may repeat. */
function taskOf(obstacleMap: ObstacleMap, spots: readonly Point[]) {
  const robots = obstacleMap.robots.filter(({ isMovable }) => isMovable);
  const obstacles = obstacleMap.robots
    .filter(({ isMovable }) => !isMovable)
    .map(({ at, radiusAfter }) => ({ at, radiusMm: radiusAfter(0) }));
  const radiusMm = Math.max(...robots.map((robot) => robot.radiusAfter(0)));
  return { robots, places: standingPlaces(spots, radiusMm, obstacleMap.table, obstacles) };
}

function planFor(
  obstacleMap: ObstacleMap,
  places: readonly Point[],
  spotOf: Arrangement['spotOf'],
): Arrangement {
  const arranger = new Arranger(
    obstacleMap,
    new Map([...spotOf].map(([robot, spot]) => [robot, places[spot]])),
  );
  const stranded = arranger.run();
  return { trips: arranger.planner.trips, stranded, spotOf };
}

/** Finds quick trips that bring the movable robots to the spots. `spotOf` says who takes which. */
export function planArrangement(
  obstacleMap: ObstacleMap,
  spots: readonly Point[],
  links = Infinity,
): Arrangement {
  const { robots, places } = taskOf(obstacleMap, spots);
  const planWith = (power: number) =>
    withSchedule(planFor(obstacleMap, places, match(robots, places, power)), links);
  return MATCHING_POWERS.map(planWith).reduce(betterOf);
}
