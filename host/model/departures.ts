import { InputError } from '../system/errors.js';
import type { PendingMove } from './demon.js';
import type { Departures } from './events.js';
import { randomInt, type Random } from './random.js';
import { MAX_SPAN_CELLS, type Space } from './space.js';
import { between, distance, distance2, nearestShare } from './geometry.js';
import { samePoint } from './spectrum.js';
import type { Configuration, Point, SpaceName } from './types.js';

/** Each way in which a run leaves the theorem's hypotheses, in words. Empty if it leaves none. */
export function describeDepartures(departures: Departures = {}): string[] {
  const { byzantine, crashes, minMoveCells, async, midMove } = departures;
  const { weakMultiplicity, visibilityCells, robogram } = departures;
  return [
    robogram !== undefined && `the robogram is ${robogram}, not gatherR2`,
    !!byzantine?.length && 'some robots are Byzantine',
    !!crashes?.length && 'some robots crash',
    minMoveCells !== undefined && 'moves may be cut short',
    !!(async || midMove) && 'look and move are separate (ASYNC)',
    !!midMove && 'robots are seen on their way',
    !!weakMultiplicity && 'robots cannot count a tower',
    visibilityCells !== undefined && 'robots see only what is near',
  ].filter((phrase) => phrase !== false);
}

export function hasCrashed({ crashes }: Departures, robot: number, round: number): boolean {
  return crashes?.some(([crasher, from]) => crasher === robot && round >= from) ?? false;
}

/** The fault that a robot was given, if it has set in by this round. */
export function faultOf(
  departures: Departures,
  robot: number,
  round: number,
): 'crashed' | 'Byzantine' | undefined {
  if (departures.byzantine?.includes(robot)) return 'Byzantine';
  return hasCrashed(departures, robot, round) ? 'crashed' : undefined;
}

/** Whether a robot still follows the robogram. Only those are asked to gather. */
export function isCorrect(departures: Departures, robot: number, round: number): boolean {
  return !departures.byzantine?.includes(robot) && !hasCrashed(departures, robot, round);
}

export function checkDepartures(
  { byzantine = [], crashes = [], minMoveCells, visibilityCells }: Departures,
  robots: number,
  space: SpaceName,
): void {
  const faulty = new Set([...byzantine, ...crashes.map(([robot]) => robot)]);
  for (const robot of faulty) {
    if (Number.isInteger(robot) && robot >= 0 && robot < robots) continue;
    throw new InputError(
      `There is no robot ${robot} to make faulty. Robots are numbered 0 to ${robots - 1}.`,
    );
  }
  if (faulty.size >= robots) throw new InputError('Every robot is faulty. Leave at least one to gather.');
  if (minMoveCells !== undefined && !(minMoveCells > 0)) {
    throw new InputError('The minimum move must be more than 0, or a robot might never move.');
  }
  if (visibilityCells !== undefined && !(visibilityCells > 0 && visibilityCells < Infinity)) {
    throw new InputError('The visibility must be a finite distance above 0. Leave it out to see everyone.');
  }
  if (space === 'grid' && (visibilityCells ?? 0) > MAX_SPAN_CELLS) {
    throw new InputError(
      `A view reaches ${MAX_SPAN_CELLS} cells at most. Lower the visibility, or leave it out.`,
    );
  }
}

/** A Byzantine robot either joins a tower, to tip the majority, or goes somewhere new among the starts. */
export function randomRelocation(
  random: Random,
  space: Space,
  now: Configuration,
  start: Configuration,
): Point {
  const pick = (points: Configuration): Point => points[randomInt(random, 0, points.length - 1)];
  if (random() < 0.5) return pick(now);
  return space.place(between(between(pick(start), pick(start), random()), pick(start), random()));
}

/** The straight line of a move. */
export type Way = Pick<PendingMove, 'from' | 'to'>;

/** Cuts short half of the moves that are longer than the minimum, anywhere past it. Undefined means no cut. */
export function randomCut(
  random: Random,
  space: Space,
  way: Way,
  at: Point,
  least: number,
): Point | undefined {
  const { from, to } = way;
  const length = distance(from, to);
  if (length <= least || random() < 0.5) return undefined;
  const first = Math.max(least, length * nearestShare(at, from, to));
  const stop = space.place(between(from, to, (first + (length - first) * random()) / length));
  return isCut(space, way, at, stop, least) ? stop : undefined;
}

/** Half of the time, a robot that is `at` gets only part of the way that is left. Undefined means that it arrives. */
export function randomMidway(random: Random, space: Space, way: Way, at: Point): Point | undefined {
  if (random() < 0.5) return undefined;
  const done = nearestShare(at, way.from, way.to);
  const stop = space.place(between(way.from, way.to, done + (1 - done) * random()));
  return isMidway(space, way, at, stop) ? stop : undefined;
}

/** Whether `stop` is on the way, as nearly as a cell can be, and farther along it than `at`. */
function isAhead(space: Space, { from, to }: Way, at: Point, stop: Point): boolean {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length2 = dx * dx + dy * dy;
  const along = ([x, y]: Point): number => (x - from[0]) * dx + (y - from[1]) * dy;
  if (along(stop) <= along(at)) return false;
  if (space.name === 'plane')
    return distance2(stop, between(from, to, nearestShare(stop, from, to))) <= 1e-18 * length2;
  // A cell is on the way if its centre is within half a diagonal of it. Whole numbers keep that the same everywhere.
  const across = (stop[0] - from[0]) * dy - (stop[1] - from[1]) * dx;
  return samePoint(stop, to) || (along(stop) < length2 && 2 * across * across <= length2);
}

/** Whether a robot that is `at` may be stopped for good at `stop`, which is at least the minimum from its start. */
export function isCut(space: Space, way: Way, at: Point, stop: Point, least: number): boolean {
  return distance2(way.from, stop) >= least * least && isAhead(space, way, at, stop);
}

/** Whether a robot that is `at` may next be seen at `stop`, short of its destination. */
export function isMidway(space: Space, way: Way, at: Point, stop: Point): boolean {
  return !samePoint(stop, way.to) && isAhead(space, way, at, stop);
}
