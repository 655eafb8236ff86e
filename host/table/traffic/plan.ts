import type { Point } from '../../model/types.js';
import { bearing, distance, ringAround, widest2 } from '../../model/geometry.js';
import { type Axis, type Disc, distanceToPath, type Lane, lengthOf, turnMm } from './path.js';
import type { Floor } from '../floor.js';
import { berthCostMm, berthsAround, clusterCentre, towerReachMm } from './berths.js';
import { findRoute, type Goal, type Obstacle } from './route.js';

/** A robot as the planner sees it. */
export interface MappedRobot {
  readonly robot: number;
  readonly at: Point;
  readonly isMovable: boolean;
  /** Absent for a card. */
  readonly axis?: Axis;
  /** The body's radius with its margin, once it has driven this much further. */
  radiusAfter(lengthMm: number): number;
}

export interface ObstacleMap extends Floor {
  readonly robots: readonly MappedRobot[];
}

/** The robots that belong at one cell: those that are there already, and those that chose it. */
export interface TowerGoal {
  readonly at: Point;
  readonly members: readonly number[];
}

export interface Trip extends Lane {
  readonly robot: number;
  /** The time of the turn before its first leg, as a length of driving. */
  readonly turnMm?: number;
}

export interface Plan {
  /** If the trips are driven one at a time in this order, each is clear of every standing robot. */
  readonly trips: readonly Trip[];
  /** The members for which no way was found. */
  readonly stranded: readonly number[];
  /** How loosely its towers are packed, as the length of detour that would be worth a perfect packing. */
  readonly loosenessMm?: number;
}

/** Starting a parked robot costs as much as a detour of this many diameters. */
const INERTIA = 1.5;
/** Moving a robot aside costs as much as a detour of this many diameters. */
const TOLL = 10;
/** A tower that is a millimetre narrower is worth this much more driving. */
const TIGHTNESS = 3;
/** The most route searches for one robot. Freeing one from a block of 64 takes a few dozen. */
const MOST_SEARCHES = 150;

/** Where a robot may go, given its disc and the others. `stayMm` is the cost of staying put, if it may. */
export type GoalFinder = (robot: Disc, others: readonly Obstacle[]) => { goals: Goal[]; stayMm?: number };

/** Builds a plan, one robot's move at a time. */
export class Planner {
  trips: Trip[] = [];
  loosenessMm = 0;
  private searches = 0;

  constructor(
    private readonly obstacleMap: ObstacleMap,
    private readonly pull?: number,
  ) {}

  /** Parks the members from the centre outwards, so none is walled out. Gives those that it could not park. */
  gather({ at, members }: TowerGoal, parked: Set<number>): number[] {
    const radiusMm = Math.max(...members.map((robot) => this.discOf(robot).radiusMm));
    const centre = clusterCentre(at, members.length, radiusMm, this.obstacleMap.table);
    const awayMm = (robot: number) => distance(this.discOf(robot).at, centre);
    // A member that a person carries is in its berth already.
    const movable = this.obstacleMap.robots.filter(({ isMovable }) => isMovable).map(({ robot }) => robot);
    const waiting = new Set(members.filter((robot) => movable.includes(robot)));
    const failed = new Set<number>();
    while (waiting.size > failed.size) {
      const untried = [...waiting].filter((robot) => !failed.has(robot));
      const robot = untried.reduce((one, other) => (awayMm(other) < awayMm(one) ? other : one));
      const mates = members.filter((mate) => !waiting.has(mate)).map((mate) => this.discOf(mate).at);
      // The guess is low, since it is raised if need be. Too high a one would widen the margin, and so the tower.
      const guessMm = mates.length > 0 ? awayMm(robot) / 2 : awayMm(robot);
      if (this.planMove(robot, this.berthGoals(centre, members.length, mates), guessMm, parked)) {
        parked.add(robot);
        waiting.delete(robot);
        failed.clear();
      } else failed.add(robot);
    }
    this.loosenessMm += TIGHTNESS * Math.sqrt(widest2(members.map((robot) => this.discOf(robot).at)));
    return [...waiting];
  }

  /** Plans a move of about `guessMm`. Returns false if there is no way that leaves the `fixed` robots alone. */
  planMove(robot: number, findGoals: GoalFinder, guessMm: number, fixed: ReadonlySet<number>): boolean {
    this.searches = 0;
    return this.send(robot, findGoals, guessMm, fixed, []);
  }

  /** Where the trips so far leave a robot. */
  discOf(robot: number, furtherMm = 0): Disc & { axis?: Axis } {
    const mapped = this.obstacleMap.robots.find((one) => one.robot === robot)!;
    const paths = this.trips.filter((trip) => trip.robot === robot).map(({ path }) => path);
    const drivenMm = paths.reduce((sum, path) => sum + lengthOf(path), 0);
    const [from, at = mapped.at] = paths.at(-1)?.slice(-2) ?? [];
    const axis = mapped.axis && from ? { ...mapped.axis, angleRad: bearing(from, at) } : mapped.axis;
    return { at, radiusMm: mapped.radiusAfter(drivenMm + furtherMm), axis };
  }

  private berthGoals(centre: Point, count: number, mates: readonly Point[]): GoalFinder {
    const { table, diameterMm } = this.obstacleMap;
    return (robot, others) => {
      const pitchMm = 2 * Math.max(robot.radiusMm, ...others.map(({ radiusMm }) => radiusMm));
      const reachMm = towerReachMm(count, pitchMm, table);
      const mayStay = distance(robot.at, centre) <= reachMm;
      // A robot that is near already has no time to save, and packs as tightly as it can.
      const costOf = (at: Point) => berthCostMm(at, centre, mates, mayStay ? undefined : this.pull);
      const goals = berthsAround(centre, robot, others, table, mates.length)
        .filter((at) => distance(at, centre) <= reachMm)
        .map((at) => ({ at, costMm: costOf(at) }));
      return { goals, stayMm: mayStay ? costOf(robot.at) - INERTIA * diameterMm : undefined };
    };
  }

  private asideGoals(lanes: readonly Lane[]): GoalFinder {
    return ({ at, radiusMm }) => {
      const spots = [0.5, 1, 1.5, 2.1, 3, 4, 6, 9, 14].flatMap((scale) =>
        ringAround(at, scale * radiusMm, 24),
      );
      const isAside = (spot: Point) =>
        lanes.every((lane) => distanceToPath(spot, lane.path) >= lane.radiusMm + radiusMm);
      return { goals: spots.filter(isAside).map((spot) => ({ at: spot, costMm: 0 })) };
    };
  }

  /**
   * Adds the trips that take a robot to a goal: first those of any robots in its way, which leave its lane and all
   * of `lanes`. If one of them cannot, it counts as fixed and another route is tried.
   */
  private send(
    robot: number,
    findGoals: GoalFinder,
    guessMm: number,
    fixed: ReadonlySet<number>,
    lanes: readonly Lane[],
  ): boolean {
    const staying = new Set([...fixed, robot]);
    while (this.searches++ < MOST_SEARCHES) {
      const disc = this.discOf(robot, guessMm);
      const obstacles = this.obstaclesFor(robot, staying);
      const { goals, stayMm } = findGoals(disc, obstacles);
      const route = findRoute(disc, goals, { ...this.obstacleMap, obstacles }, stayMm);
      if (!route) return stayMm !== undefined;

      // On odometry a longer route needs a wider margin.
      const lengthMm = lengthOf(route.path);
      if (this.discOf(robot, lengthMm).radiusMm > disc.radiusMm) {
        guessMm = 1.03 * lengthMm;
        continue;
      }

      const { path } = route;
      const trip = { robot, path, radiusMm: disc.radiusMm, turnMm: turnMm(disc.axis, path[0], path[1]) };
      const before = this.trips;
      const stuck = route.blockers.find((blocker) => !this.clear(blocker, staying, [...lanes, trip]));
      this.trips = stuck === undefined ? [...this.trips, trip] : before;
      if (stuck === undefined) return true;
      staying.add(stuck);
    }
    return false;
  }

  private clear(robot: number, fixed: ReadonlySet<number>, lanes: readonly Lane[]): boolean {
    const { at, radiusMm } = this.discOf(robot);
    const lane = lanes[lanes.length - 1];
    // The robot may have left the lane already, to let another out.
    if (distanceToPath(at, lane.path) >= lane.radiusMm + radiusMm) return true;
    return this.send(robot, this.asideGoals(lanes), 2 * this.obstacleMap.diameterMm, fixed, lanes);
  }

  private obstaclesFor(mover: number, fixed: ReadonlySet<number>): Obstacle[] {
    return this.obstacleMap.robots
      .filter(({ robot }) => robot !== mover)
      .map(({ robot, isMovable }) => ({
        ...this.discOf(robot),
        robot,
        tollMm: isMovable && !fixed.has(robot) ? TOLL * this.obstacleMap.diameterMm : Infinity,
      }));
  }
}

/** Finds trips that bring every member into a berth at its tower. */
export function planTrips(obstacleMap: ObstacleMap, towerGoals: readonly TowerGoal[], pull?: number): Plan {
  const planner = new Planner(obstacleMap, pull);
  const parked = new Set<number>();
  const stranded = towerGoals.flatMap((towerGoal) => planner.gather(towerGoal, parked));
  return { trips: planner.trips, stranded, loosenessMm: planner.loosenessMm };
}
