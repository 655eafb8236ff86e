// Plays a counterexample's rounds over the reals, to tell a flaw of the robogram from an effect of rounding to cells.
import { RobogramError } from '../../model/consult.js';
import type { Choice } from '../../model/demon.js';
import { hasCrashed, isCut, isMidway, type Way } from '../../model/departures.js';
import { bearing, between, distance, nearestShare, pointFrom, widest2 } from '../../model/geometry.js';
import { destinations, type RobotModel } from '../../model/prediction.js';
import { SPACES } from '../../model/space.js';
import { isBivalent, samePoint, spectrumOf } from '../../model/spectrum.js';
import type { Configuration, Point } from '../../model/types.js';
import type { Counterexample, PlaneVerdict } from './findings.js';

/** Points this near, in cells, are one point that doubles reached by two ways. */
const BLUR_CELLS = 1e-9;
/** A cell stands for the points that round to it, which are within half its diagonal. */
const CELL_REACH = Math.SQRT1_2 + BLUR_CELLS;

/** A robot, by the points that decide its future. */
interface Robot {
  readonly points: readonly Point[];
  readonly hasCrashed: boolean;
}

class PlaneRun {
  positions: Configuration;
  readonly pending = new Map<number, Way>();
  /** The last round in which someone moved, and the last with a move cut short. */
  lastMove = 0;
  lastCut = 0;
  private rounds = 0;
  private readonly known: Point[];

  constructor(
    private readonly model: RobotModel,
    start: Configuration,
  ) {
    [this.positions, this.known] = [start, [...start]];
  }

  play({ activated, placed = [], midway = [] }: Choice): void {
    const { positions, pending, model } = this;
    const acting = activated.filter((robot) => !this.hasCrashed(robot));
    const looking = acting.filter((robot) => !pending.has(robot));
    const goals = destinations(
      model,
      positions,
      looking.map((robot) => positions[robot]),
    );
    const moving = model.departures.async ? acting.filter((robot) => pending.has(robot)) : looking;
    looking.forEach((robot, nth) => {
      const [from, to] = [positions[robot], this.snapped(goals[nth])];
      if (!samePoint(from, to)) pending.set(robot, { from, to });
    });
    this.rounds++;
    for (const robot of moving.filter((robot) => pending.has(robot))) {
      const [way, at] = [pending.get(robot)!, positions[robot]];
      const cellIn = (stops: typeof placed) => stops.find(([stopped]) => stopped === robot)?.[1];
      const [cutCell, midwayCell, least] = [cellIn(placed), cellIn(midway), model.departures.minMoveCells!];
      const cut =
        cutCell &&
        this.stopsFor(cutCell, way, least).find((stop) => isCut(SPACES.plane, way, at, stop, least));
      const seen =
        midwayCell && this.stopsFor(midwayCell, way, 0).find((stop) => isMidway(SPACES.plane, way, at, stop));
      this.positions = this.positions.with(robot, this.snapped(cut ?? seen ?? way.to));
      if (!seen) pending.delete(robot);
      if (cut) this.lastCut = this.rounds;
      this.lastMove = this.rounds;
    }
  }

  get robots(): Robot[] {
    return this.positions.map((at, robot) => {
      const hasCrashed = this.hasCrashed(robot);
      const { from = at, to = at } = (hasCrashed ? undefined : this.pending.get(robot)) ?? {};
      // Where a move began matters only for the minimum move.
      return { hasCrashed, points: [at, to, this.model.departures.minMoveCells ? from : at] };
    });
  }

  private hasCrashed(robot: number): boolean {
    return hasCrashed(this.model.departures, robot, this.rounds + 1);
  }

  /** What a stop on a cell may mean: at best a point that the run has met there, or else the nearest on the way. */
  private stopsFor(cell: Point, { from, to }: Way, leastCells: number): Point[] {
    const share = Math.max(nearestShare(cell, from, to), (leastCells + BLUR_CELLS / 2) / distance(from, to));
    const met = [...this.positions, ...this.known].filter((point) => distance(point, cell) <= CELL_REACH);
    return [...met, between(from, to, share)];
  }

  private snapped(point: Point): Point {
    const twin = this.known.find((other) => distance(other, point) <= BLUR_CELLS);
    if (!twin) this.known.push(point);
    return twin ?? point;
  }
}

/** The pairs of points that are farthest apart, in both orders. */
function diametersOf(robots: readonly Robot[]): [Point, Point][] {
  const points = spectrumOf(robots.flatMap((robot) => robot.points)).map(({ at }) => at);
  const width = Math.sqrt(widest2(points));
  return points.flatMap((p) =>
    points.filter((q) => distance(p, q) >= width - BLUR_CELLS).map((q): [Point, Point] => [p, q]),
  );
}

/** By how much `after` is `before` scaled, if it is that up to a turn, a mirror and the robots' names. */
function scaleBetween(before: readonly Robot[], after: readonly Robot[]): number | undefined {
  const normalised = (robots: readonly Robot[], [p, q]: [Point, Point], flip: number): Robot[] => {
    const [dx, dy, length2] = [q[0] - p[0], q[1] - p[1], distance(p, q) ** 2 || 1];
    const inFrame = ([x, y]: Point): Point => [
      ((x - p[0]) * dx + (y - p[1]) * dy) / length2,
      (flip * ((y - p[1]) * dx - (x - p[0]) * dy)) / length2,
    ];
    return robots.map((robot) => ({ ...robot, points: robot.points.map(inFrame) }));
  };
  const isAlike = (p: Robot, q: Robot): boolean =>
    p.hasCrashed === q.hasCrashed && p.points.every((point, nth) => distance(point, q.points[nth]) < 1e-7);
  const [first] = diametersOf(before);
  const model = normalised(before, first, 1);
  const count = (robots: readonly Robot[], like: Robot) =>
    robots.filter((robot) => isAlike(robot, like)).length;
  const match = diametersOf(after).find((diameter) =>
    [1, -1]
      .map((flip) => normalised(after, diameter, flip))
      .some((robots) => model.every((robot) => count(robots, robot) === count(model, robot))),
  );
  return match && (distance(...match) || 1) / (distance(...first) || 1);
}

function failsAlike({ theorem, start, rounds, cycle }: Counterexample, model: RobotModel): boolean {
  const run = new PlaneRun(model, start);
  const lastPart = (cycle?.from ?? rounds.length) - 1;
  for (const choice of rounds.slice(0, lastPart)) run.play(choice);
  const before = run.robots;
  for (const choice of rounds.slice(lastPart)) run.play(choice);
  if (theorem === 'never_forbidden') return run.pending.size === 0 && isBivalent(spectrumOf(run.positions));

  const isApart =
    spectrumOf(before.filter((robot) => !robot.hasCrashed).map(({ points }) => points[0])).length > 1;
  const hasMoved = run.lastMove > lastPart;
  // With no cycle, the fault is that a robot leaves the others after they have gathered.
  if (!cycle) return !isApart && hasMoved;
  // Robots see no scale, so a similar state goes round again. Only the minimum move and the visibility have a size.
  const scale = scaleBetween(before, run.robots);
  if (scale === undefined || !(isApart || hasMoved)) return false;
  if (model.departures.visibilityCells !== undefined) return Math.abs(scale - 1) < BLUR_CELLS;
  return run.lastCut <= lastPart || scale > 1 - BLUR_CELLS;
}

/** The grid holds no equilateral triangle. This is the start with a true one in place of the one that stands for it. */
function trulyEquilateral(start: Configuration): Configuration | undefined {
  const { phase, towers, sec, target } = SPACES.grid.analyse(spectrumOf(start));
  if (!sec || !phase.startsWith('E')) return undefined;
  const corners = towers.filter(({ onSec }) => onSec).map(({ at }) => at);
  const firstRad = bearing(sec.centre, corners[0]);
  const ideal = [0, 1, 2].map((nth) => pointFrom(sec.centre, sec.radius, firstRad + (2 * Math.PI * nth) / 3));
  return start.map((at) => {
    if (!corners.some((corner) => samePoint(corner, at))) return samePoint(at, target) ? sec.centre : at;
    return ideal.reduce((p, q) => (distance(q, at) < distance(p, at) ? q : p));
  });
}

export function judgeInPlane(counterexample: Counterexample, rules: Omit<RobotModel, 'space'>): PlaneVerdict {
  if (!['never_forbidden', 'Gathering_in_R2'].includes(counterexample.theorem)) return { inPlane: null };
  const model = { ...rules, space: 'plane' } as const;
  try {
    if (failsAlike(counterexample, model)) return { inPlane: true };
    const start = trulyEquilateral(counterexample.start);
    return start && failsAlike({ ...counterexample, start }, model)
      ? { inPlane: true, planeStart: start }
      : { inPlane: false };
  } catch (error) {
    if (error instanceof RobogramError) return { inPlane: null };
    throw error;
  }
}
