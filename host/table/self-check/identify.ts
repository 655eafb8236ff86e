// Finds which marker each robot carries. The robots turn a little to and fro, each in a pattern of its own, so the
// number of moves grows only with the logarithm of the fleet's size.
import { TICK_MS } from '../../../shared/wire/drive.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { distance, wrapRad } from '../../model/geometry.js';
import { FEWEST_FRAMES, type Manoeuvre, MOST_FRAMES, type Probe, type Reading } from './probe.js';
import { NOISE_RAD } from './survey.js';

/** A pattern must explain a marker's motion this much better than any other does, in squared standard deviations. */
const CLEARLY = 25;
/** A marker's heading is averaged until a turn to one side is this many standard deviations. */
const TURN_SIGMAS = 7;
/** With room enough, a robot turns about this far to each side. No wheel ever rolls further than MOST_MM for it. */
const USUAL_RAD = 0.27;
const MOST_MM = 16;
/** A robot that no marker has followed is asked for this much more at the next try, if there is room. */
const GROWTH = 1.5;
/** With no room for larger turns, each try has this many more moves than the last, so that small ones add up. */
const FURTHER_MOVES = 3;

/** A marker has surely turned, or moved, if it has by this many standard deviations. */
const SURE_SIGMAS = 3.5;

/** A marker that fits some pattern this well by its position may be on a robot that drives when it should turn. */
const STIRRED = 10;

/** A robot whose marker is still to be found. */
export interface Candidate {
  readonly spec: DriveSpec;
  /** How often it has been tried in vain, and how often no marker was then seen to go anywhere. */
  tries: number;
  unseen: number;
  /** How far its wheels have turned it from how it stood. Each try turns it to and fro about that. */
  levelMm: number;
  /** Whether its last try was kept small for lack of room. */
  isCramped?: boolean;
}

export interface Identity {
  readonly marker: number;
  /** How far the marker turned for each millimetre at the wheels, and the standard deviation of that. */
  readonly radPerMm: number;
  readonly errorRadPerMm: number;
}

/** The side to which the robot with this index has turned after each move. No pattern is the reverse of another. */
function patternOf(index: number, moves: number): number[] {
  const sides = [1];
  for (let bit = 0; bit < moves - 1; bit++) sides.push((index >> bit) & 1 ? sides[bit] : -sides[bit]);
  return sides;
}

/** A straight line through `values` against `levels`, and how much better it fits than a constant. */
function regress(levels: readonly number[], values: readonly number[], errors: readonly number[]) {
  const sum = (term: (i: number) => number) =>
    errors.reduce((total, error, i) => total + term(i) / error ** 2, 0);
  const middle = sum((i) => levels[i]) / sum(() => 1);
  const spread = sum((i) => (levels[i] - middle) ** 2);
  const slope = spread && sum((i) => (levels[i] - middle) * values[i]) / spread;
  return { slope, error: 1 / Math.sqrt(spread), fit: slope ** 2 * spread };
}

/** How well a robot's pattern explains a marker's motion. With a motor reversed, a robot drives when it should turn. */
function match(levelsMm: readonly number[], readings: readonly Reading[], marker: number) {
  const poses = readings.map((reading) => reading.poses[marker]!);
  const turn = regress(
    levelsMm,
    poses.map((pose) => wrapRad(pose[2] - poses[0][2])),
    readings.map(({ errorRad }) => errorRad),
  );
  const [x, y] = [0, 1].map((axis) =>
    regress(
      levelsMm,
      poses.map((pose) => pose[axis]),
      readings.map(({ errorMm }) => errorMm),
    ),
  );
  return {
    marker,
    radPerMm: turn.slope,
    errorRadPerMm: turn.error,
    fit: turn.fit + x.fit + y.fit,
    shiftFit: x.fit + y.fit,
  };
}

/** How far each wheel may roll in a turn to one side, given `safeMm` of room, and how many frames a reading then takes. */
function turnFor(candidates: readonly Candidate[], safeMm: number) {
  const specs = candidates.map(({ spec }) => spec);
  const [tries, unseen] = (['tries', 'unseen'] as const).map((count) =>
    Math.min(...candidates.map((one) => one[count])),
  );
  const halfTrackMm = Math.max(...specs.map(({ trackMm }) => trackMm)) / 2;
  const strideMm = (Math.max(...specs.map(({ topSpeedMmPerS }) => topSpeedMmPerS)) * TICK_MS) / 1000;
  const usualMm = strideMm * Math.ceil((USUAL_RAD * halfTrackMm) / strideMm);
  const mostMm = Math.min(MOST_MM, safeMm, usualMm * GROWTH ** unseen);
  // Whole ticks at top speed, where there is room for one, since a tired motor does little at less.
  const sizeMm = mostMm > strideMm ? strideMm * Math.floor(mostMm / strideMm + 1e-9) : mostMm;
  const frames =
    Math.max(FEWEST_FRAMES, ((TURN_SIGMAS * NOISE_RAD * halfTrackMm) / sizeMm) ** 2) * 2 ** tries;
  const isCramped = safeMm < usualMm;
  const furtherMoves = isCramped ? FURTHER_MOVES * tries : 0;
  return { sizeMm, frames: Math.min(MOST_FRAMES, Math.ceil(frames)), isCramped, furtherMoves };
}

function hasTurned(from: Reading, to: Reading, marker: number): boolean {
  const [before, after] = [from.poses[marker], to.poses[marker]];
  const leastRad = SURE_SIGMAS * Math.hypot(from.errorRad, to.errorRad);
  return !!before && !!after && Math.abs(wrapRad(after[2] - before[2])) > leastRad;
}

function hasShifted(from: Reading, to: Reading, marker: number): boolean {
  const [before, after] = [from.poses[marker], to.poses[marker]];
  return !!before && !!after && distance(before, after) > SURE_SIGMAS * Math.hypot(from.errorMm, to.errorMm);
}

/** How far a wheel may roll in the next move: in any case, and to undo the last move. */
interface MoveLimits {
  readonly onwardMm: number;
  readonly backMm: number;
}

/**
 * Wheels may have counted while the body was held. So a move must fit the room that each `unturned` marker has now,
 * unless it undoes a move that the marker was seen to make since `before`.
 */
function limitsFor(
  unturned: readonly number[],
  before: Reading,
  now: Reading,
  safeMmOf: (marker: number) => number,
): MoveLimits {
  const roomsMm = unturned.map(safeMmOf);
  return {
    onwardMm: Math.min(...roomsMm),
    backMm: Math.min(...roomsMm.filter((_, i) => !hasShifted(before, now, unturned[i]))),
  };
}

/** The part of a wanted move that is within the limits. Both it and the robot's last move are signed. */
function limitedMm(wantedMm: number, lastMm: number, { onwardMm, backMm }: MoveLimits): number {
  const way = Math.sign(wantedMm);
  const mostMm = Math.max(onwardMm, Math.min(backMm, -way * lastMm));
  return way * Math.min(Math.abs(wantedMm), mostMm);
}

/** Turns the robots, which carry some of these markers. Gives those whose markers are then certain, and those whose moves failed. */
export async function identify(
  probe: Probe,
  left: ReadonlyMap<number, Candidate>,
  markers: readonly number[],
): Promise<{ identities: Map<number, Identity>; failed: Set<number> }> {
  const [robots, candidates] = [[...left.keys()], [...left.values()]];
  // Any marker may be on a robot with a reversed motor, which drives when it should turn.
  const safeMmOf = (marker: number) => probe.roomOf(marker, robots.length > 1 ? markers : []).turnMm;
  const safeMm = markers.map(safeMmOf);
  let turn = turnFor(candidates, Math.min(...safeMm));
  const moves = Math.max(2, 1 + Math.ceil(Math.log2(robots.length))) + turn.furtherMoves;
  for (const candidate of candidates) candidate.isCramped = turn.isCramped;
  const patterns = candidates.map(({ levelMm }, index) =>
    patternOf(index, moves).map((side) => (levelMm > 0 ? -side : side)),
  );
  const levelsMm = candidates.map(({ levelMm }) => [levelMm]);
  const first = probe.readings.length - 1;
  const failed = new Set<number>();
  for (let move = 0; move < moves && failed.size < robots.length; move++) {
    // A robot that is seen to turn has at worst one idle wheel, and then goes half as far.
    const isTurning = (marker: number) =>
      probe.readings.slice(first).some((to) => hasTurned(probe.readings[first], to, marker));
    const roomMm = Math.min(...markers.map((marker, i) => safeMm[i] * (isTurning(marker) ? 2 : 1)));
    if (turn.frames > FEWEST_FRAMES) turn = turnFor(candidates, roomMm);
    const { sizeMm, frames } = turn;
    const unturned = markers.filter((marker) => probe.now.poses[marker] && !isTurning(marker));
    const before = probe.readings[first + Math.max(0, move - 1)];
    const limits = limitsFor(unturned, before, probe.now, safeMmOf);
    const manoeuvres = new Map<number, Manoeuvre>();
    robots.forEach((robot, i) => {
      const wantedMm = patterns[i][move] * sizeMm - levelsMm[i][move];
      const lastMm = move > 0 ? levelsMm[i][move] - levelsMm[i][move - 1] : 0;
      const mm = limitedMm(wantedMm, lastMm, limits);
      // Making up for a move that was cut short would blur the pattern.
      const isStaying = unturned.length > 0 && patterns[i][move] === patterns[i][move - 1];
      if (Math.abs(wantedMm) > sizeMm / 3 && !isStaying && !failed.has(robot))
        manoeuvres.set(robot, { kind: 'turn', mm, strideMm: sizeMm });
    });
    // A swing from side to side that is cut short is read from more frames.
    const timesShorter = move > 0 ? Math.max(1, (2 * sizeMm) / limits.onwardMm) : 1;
    const rolledMm = await probe.move(
      manoeuvres,
      Math.min(MOST_FRAMES, Math.ceil(frames * timesShorter ** 2)),
    );
    robots.forEach((robot, i) => {
      if (rolledMm.has(robot) && rolledMm.get(robot) === undefined) failed.add(robot);
      levelsMm[i].push(levelsMm[i][move] + (rolledMm.get(robot) ?? 0));
    });
  }

  const readings = probe.readings.slice(first);
  const matches = markers
    .filter((marker) => readings.every(({ poses }) => poses[marker]))
    .map((marker) =>
      robots
        .map((robot, i) => ({ robot, ...match(levelsMm[i], readings, marker) }))
        .sort((a, b) => b.fit - a.fit),
    );
  const claims = matches.flatMap(([best, next]) => (best.fit - (next?.fit ?? 0) >= CLEARLY ? [best] : []));
  const isSure = ({ robot }: { robot: number }) =>
    !failed.has(robot) && claims.filter((claim) => claim.robot === robot).length === 1;
  const identities = new Map(claims.filter(isSure).map((claim) => [claim.robot, claim]));
  const isStirring = matches.some(([best]) => identities.get(best.robot) !== best && best.shiftFit > STIRRED);
  robots.forEach((robot, i) => {
    candidates[i].levelMm = levelsMm[i].at(-1)!;
    if (!identities.has(robot) && !failed.has(robot) && !isStirring) candidates[i].unseen++;
  });
  return { identities, failed };
}
