import { InputError } from '../system/errors.js';
import type { Departures } from './events.js';
import { randomInt, type Random } from './random.js';
import { MAX_SPAN_CELLS, type Space } from './space.js';
import { between, distance, distance2, nearestShare } from './geometry.js';
import type { Configuration, Point, SpaceName } from './types.js';

/** Each way in which a run leaves the theorem's hypotheses, in words. Empty if it leaves none. */
export function describeDepartures(departures: Departures = {}): string[] {
  const { byzantine, crashes, minMoveCells, async, weakMultiplicity, visibilityCells, robogram } = departures;
  return [
    robogram !== undefined && `the robogram is ${robogram}, not gatherR2`,
    !!byzantine?.length && 'some robots are Byzantine',
    !!crashes?.length && 'some robots crash',
    minMoveCells !== undefined && 'moves may be cut short',
    !!async && 'look and move are separate (ASYNC)',
    !!weakMultiplicity && 'robots cannot count a tower',
    visibilityCells !== undefined && 'robots see only what is near',
  ].filter((phrase) => phrase !== false);
}

export function hasCrashed({ crashes }: Departures, robot: number, round: number): boolean {
  return crashes?.some(([crasher, from]) => crasher === robot && round >= from) ?? false;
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

/** Cuts short half of the moves that are longer than the minimum, anywhere past it. Undefined means no cut. */
export function randomCut(
  random: Random,
  space: Space,
  from: Point,
  to: Point,
  least: number,
): Point | undefined {
  const length = distance(from, to);
  if (length <= least || random() < 0.5) return undefined;
  const stop = space.place(between(from, to, (least + (length - least) * random()) / length));
  return isCut(space, from, to, stop, least) ? stop : undefined;
}

/** Whether `stop` is on the way, as nearly as a cell can be, and at least the minimum from the start. */
export function isCut(space: Space, from: Point, to: Point, stop: Point, least: number): boolean {
  const length2 = distance2(from, to);
  const off2 = distance2(stop, between(from, to, nearestShare(stop, from, to)));
  return distance2(from, stop) >= least * least && off2 <= (space.name === 'grid' ? 0.5 : 1e-18 * length2);
}
