import { tableOf } from '../export/drawing.js';
import { presentIn, type Recording } from '../export/recording.js';
import { isCorrect } from '../model/departures.js';
import { depthIn, distance, pointFrom, scaled } from '../model/geometry.js';
import { type Random, randomInt } from '../model/random.js';
import { extentOf } from '../model/standstill.js';
import type { Point } from '../model/types.js';
import { InputError } from '../system/errors.js';

/** A body is pushed about a hand's width, and a point this share of the width that the run began with. */
const [HAND_MM, POINT_SHARE] = [120, 0.2];
/** A pushed body lands this far from any other: more than one covers before it can be stopped. */
const GAP_MM = 60;
const TRIES = 200;

/** A push for the `chosen` robot, or else for one that is on its way: to a free spot nearby, in cells. */
export function pushOf(recording: Recording, random: Random, chosen?: number): { robot: number; at: Point } {
  const { header, snapshots, samples, names } = recording;
  const { cellMm = 1, robotDiameterMm: diameterMm, departures = {} } = header;
  const snapshot = snapshots.at(-1)!;
  const present = presentIn(snapshot);
  const movers = snapshot.played?.moves.map(({ robot }) => robot) ?? [];
  const correct = present.filter((robot) => isCorrect(departures, robot, snapshots.length));
  const candidates = [movers, correct, present].find(({ length }) => length > 0)!;
  const robot = chosen ?? candidates[randomInt(random, 0, candidates.length - 1)];
  if (!present.includes(robot)) throw new InputError(`Robot ${robot} is not on the table.`);

  const spotsMm = snapshot.positions.map((at, nth): Point => {
    const pose = samples.at(-1)?.poses[nth];
    return pose ? [pose[0], pose[1]] : scaled(at, cellMm);
  });
  const others = spotsMm.filter((_, other) => other !== robot && !snapshot.removed.includes(other));
  const table = tableOf(recording);
  const isFree = (at: Point) =>
    diameterMm === undefined ||
    (depthIn(at, table!) > diameterMm / 2 + GAP_MM &&
      others.every((other) => distance(at, other) > diameterMm + GAP_MM));
  const reachMm = (!diameterMm && POINT_SHARE * extentOf(header.robots) * cellMm) || HAND_MM;
  for (let tried = 0; tried < TRIES; tried++) {
    const at = pointFrom(spotsMm[robot], reachMm * (1 + tried / 50), 2 * Math.PI * random());
    if (isFree(at)) return { robot, at: scaled(at, 1 / cellMm) };
  }
  throw new InputError(`There is no room to push ${names[robot]} into. Choose another robot.`);
}
