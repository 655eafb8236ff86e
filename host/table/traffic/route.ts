import type { Point } from '../../model/types.js';
import type { Floor } from '../floor.js';
import { clamp, depthIn, distance, distanceToSegment, inset, ringAround } from '../../model/geometry.js';
import { type Axis, type Disc, type Path, turnMm } from './path.js';

export interface Obstacle extends Disc {
  readonly robot: number;
  /** The toll: the cost of moving this robot aside, as a length of detour. Infinity if it must stay. */
  readonly tollMm: number;
}

export interface Goal {
  readonly at: Point;
  /** Added to the length of a route that ends here. */
  readonly costMm: number;
}

interface Mover extends Disc {
  readonly axis?: Axis;
}

interface Surroundings extends Floor {
  readonly obstacles: readonly Obstacle[];
}

interface Route {
  readonly path: Path;
  /** The robots that must first be moved aside, from the end of the route to its start. */
  readonly blockers: number[];
}

/** A corner is a stop and a turn on the spot, which take about as long as driving this far. */
const CORNER_MM = 25;
const EDGE_SLACK_MM = 0.5;
const RING_POINTS = 12;
/** Just over 1 / cos 30°, so that from anywhere on a disc the next point of its ring is in sight. */
const RING_SCALE = 1.16;
/** The directions tried to leave a tight spot. They are many, since the way between two neighbours is narrow. */
const EXIT_POINTS = 36;

/**
 * The least cosine between a leg and the way straight out, for a robot that starts inside a margin. It may leave
 * along the tangent if it is barely inside, and must bear 14° outwards if the bodies all but touch.
 */
const leastOutward = (shareInside: number) => 0.3 * Math.min(1, shareInside) - 0.05;

/** The straight legs that one robot may drive among the others. */
class Legs {
  /** Each obstacle grown by the robot's own radius, so that the robot counts as a point. */
  private readonly grown: Obstacle[];

  constructor(
    private readonly robot: Mover,
    private readonly surroundings: Surroundings,
  ) {
    this.grown = surroundings.obstacles.map((one) => ({ ...one, radiusMm: one.radiusMm + robot.radiusMm }));
  }

  /** The tolls of the robots that cover a spot. Infinity where the robot can never stand. */
  tollAt(at: Point): number {
    let tollMm = depthIn(at, this.surroundings.table) < this.robot.radiusMm ? Infinity : 0;
    for (const one of this.grown)
      if (tollMm < Infinity && distance(at, one.at) < one.radiusMm) tollMm += one.tollMm;
    return tollMm;
  }

  /** The points where a shortest route may turn. One may be on a movable robot's spot only to get round a fixed one. */
  corners(): Point[] {
    const { at, radiusMm, axis } = this.robot;
    // A ring that an edge cuts is pressed against it, which opens the way between the two.
    const floor = inset(this.surroundings.table, radiusMm + EDGE_SLACK_MM);
    const rings = this.grown.flatMap((one) =>
      ringAround(one.at, RING_SCALE * one.radiusMm, RING_POINTS)
        .map((spot) => clamp(spot, floor))
        .filter((spot) => this.tollAt(spot) < one.tollMm),
    );
    // Any robot may first drive along its axis, to turn where it has more room.
    const count = this.tollAt(at) > 0 ? EXIT_POINTS : axis ? 2 : 0;
    const exits = [0.7, 2].flatMap((scale) => ringAround(at, scale * radiusMm, count, axis?.angleRad));
    return [...rings, ...exits.filter((spot) => this.tollAt(spot) < Infinity)];
  }

  /** The tolls of the robots that a leg runs into, each paid once in a route. Infinity if they reach `mostMm`. */
  tollMm(from: Point, to: Point, mostMm: number): number {
    const isFirst = from === this.robot.at;
    if (isFirst && !this.leavesEdges(to)) return Infinity;
    let tollMm = 0;
    for (const one of this.grown) {
      if (!this.blocks(one, from, to)) continue;
      if (one.tollMm === Infinity || isFirst || distance(from, one.at) >= one.radiusMm) tollMm += one.tollMm;
      if (tollMm >= mostMm) return Infinity;
    }
    return tollMm;
  }

  blockers(path: Path): number[] {
    const met = path
      .slice(1)
      .flatMap((to, leg) =>
        this.grown
          .filter((one) => this.blocks(one, path[leg], to))
          .sort((one, other) => distance(path[leg], one.at) - distance(path[leg], other.at)),
      );
    return [...new Set(met.map(({ robot }) => robot))].reverse();
  }

  private blocks({ at, radiusMm }: Disc, from: Point, to: Point): boolean {
    if (distanceToSegment(at, from, to) >= radiusMm) return false;
    if (from !== this.robot.at || distance(to, at) < radiusMm) return true;
    const apartMm = distance(from, at);
    const outward = (to[0] - from[0]) * (from[0] - at[0]) + (to[1] - from[1]) * (from[1] - at[1]);
    const shareInside = (radiusMm - apartMm) / (radiusMm - this.surroundings.diameterMm);
    return shareInside <= 0 || outward < leastOutward(shareInside) * apartMm * distance(from, to);
  }

  private leavesEdges(to: Point): boolean {
    const { at, radiusMm } = this.robot;
    const { table, diameterMm } = this.surroundings;
    const leaves = (depthMm: number, gainMm: number) =>
      depthMm >= radiusMm ||
      gainMm >= leastOutward((radiusMm - depthMm) / (radiusMm - diameterMm / 2)) * distance(at, to);
    return [0, 1].every(
      (axis) =>
        leaves(at[axis] - table.least[axis], to[axis] - at[axis]) &&
        leaves(table.most[axis] - at[axis], at[axis] - to[axis]),
    );
  }
}

interface Node {
  readonly at: Point;
  /** The cost of ending a route here. Infinity unless this is a goal. */
  readonly endMm: number;
  /** Lower bounds on the cost of getting here, and on the cost from here to a goal. */
  readonly leastMm: number;
  readonly restMm: number;
  costMm: number;
  previous?: Node;
}

const pathTo = (node?: Node): Point[] => (node ? [...pathTo(node.previous), node.at] : []);

/** The goals and corners that a route below `mostMm` could use. */
function nodesOf(start: Point, goals: readonly Goal[], legs: Legs, mostMm: number): Node[] {
  const ends = goals
    .filter(({ at, costMm }) => distance(start, at) + costMm < mostMm)
    .map(({ at, costMm }) => ({ at, costMm, tollMm: legs.tollAt(at) }))
    .filter(({ at, costMm, tollMm }) => distance(start, at) + costMm + tollMm < mostMm);
  if (ends.length === 0) return [];
  const nodeAt = (at: Point, endMm = Infinity): Node => {
    const tollMm = legs.tollAt(at);
    let restMm = Infinity;
    for (const end of ends) {
      restMm = Math.min(restMm, distance(at, end.at) + end.costMm + Math.max(0, end.tollMm - tollMm));
    }
    return {
      at,
      endMm,
      leastMm: distance(start, at) + tollMm,
      restMm,
      costMm: Infinity,
      previous: undefined,
    };
  };
  return [...ends.map(({ at, costMm }) => nodeAt(at, costMm)), ...legs.corners().map((at) => nodeAt(at))];
}

/** The cheapest route to any goal, by A* over the visibility graph, if there is one below `mostMm`. */
export function findRoute(
  robot: Mover,
  goals: readonly Goal[],
  surroundings: Surroundings,
  mostMm = Infinity,
): Route | undefined {
  const legs = new Legs(robot, surroundings);
  let open = nodesOf(robot.at, goals, legs, mostMm);
  let best: Node | undefined;
  let bestMm = mostMm;
  let next: Node | undefined = { at: robot.at, endMm: Infinity, leastMm: 0, restMm: 0, costMm: 0 };
  while (next) {
    const from: Node = next;
    next = undefined;
    open = open.filter((node) => node !== from && node.leastMm + node.restMm < bestMm);
    for (const to of open) {
      const startMm = from.at === robot.at ? turnMm(robot.axis, from.at, to.at) : from.costMm;
      const untolledMm = startMm + distance(from.at, to.at) + CORNER_MM;
      const spareMm = Math.min(to.costMm, bestMm - to.restMm) - untolledMm;
      // Testing a leg is the expensive part, so it is left until it could matter.
      const tollMm = spareMm > 0 ? legs.tollMm(from.at, to.at, spareMm) : Infinity;
      if (tollMm < Infinity) [to.costMm, to.previous] = [untolledMm + tollMm, from];
      if (to.costMm + to.endMm < bestMm) [best, bestMm] = [to, to.costMm + to.endMm];
      if (to.costMm + to.restMm < (next ? next.costMm + next.restMm : bestMm)) next = to;
    }
  }
  const path = pathTo(best);
  return best && { path, blockers: legs.blockers(path) };
}
