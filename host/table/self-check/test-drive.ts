// Drives robots whose markers are known a short way and back. That shows which way each marker points, and whether
// the two wheels go the same way.
import { wrapRad } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import type { Identity } from './identify.js';
import type { Turn } from './markers.js';
import { FEWEST_FRAMES, type Manoeuvre, MOST_FRAMES, type Probe, type Reading } from './probe.js';
import { type Room } from './room.js';

/** A robot goes far enough for the error of a reading to be this angle, but within these bounds. */
const REACH = { rad: 0.055, leastMm: 18, mostMm: 30 };
/** A step that is shorter than this is read from twice the frames, unless it is the first, and only leads to one side. */
const SHORT_MM = 3.5;
/** Slower wheels are asked for more, as if they made at least this share of their way. */
const LEAST_GAIN = 0.35;
/** But for no more than this beyond their room, since wheels that seemed slow may only have been held for a while. */
const MOST_BEYOND_MM = 4;
/** A step has stalled if it surely made less than this share of what the robot's turns promised. */
const STALLED_SHARE = 0.75;
/**
 * The standard deviation of a marker's turn that is enough after each step. A robot that needs many steps is cramped,
 * and learns more quickly on its way.
 */
const ENOUGH_RAD = [0.11, 0.14, 0.19, 0.22, 0.25];
/** Up to this, forwards is surely told from backwards. */
const MOST_ERROR_RAD = 0.33;
/** The way ahead is taken to be known to within this many standard deviations, and this much for a robot that veers. */
const SPREAD = { sigmas: 4, rad: 0.1 };
/** A finding must be this many standard deviations from nothing. */
const SIGMAS = 5;
/**
 * A robot's veer is half the difference of its wheels' speeds when it should drive straight. From the `least` veer on,
 * these multiples of its speed in a turn mean that one wheel stands still, or runs backwards.
 */
const VEER = { least: 0.15, idle: 0.6, reversed: 2 };
/** A robot that is this near where it stood is back. */
const BACK_MM = 1.5;
/** If all are this near where they stood, no further move is worth its time. */
const NEARLY_BACK_MM = 8;

export type Miswiring =
  { readonly kind: 'crossed' } | { readonly kind: 'reversed' | 'idle'; readonly side: string };

/** One robot's drive, and what it has shown so far. */
class Trial {
  /** How far the wheels have counted from where the robot stood. */
  offsetMm = 0;
  hasFailed = false;
  hasReturned = false;
  /** Sums over the steps of the count times the motion, which is ahead and to the left of the marker, and its turn. */
  private readonly sums = { aheadMm2: 0, leftMm2: 0, turnRadMm: 0, countMm2: 0 };
  /** The variance of those sums from all readings but the last, in units of one frame's, and the last step's count. */
  private past = { varianceMm2: 0, countMm: 0 };
  private readonly reachMm: number;
  private reading: Reading;
  private readonly startRad: number;

  constructor(
    private readonly identity: Identity,
    private readonly halfTrackMm: number,
    private readonly room: Room,
    start: Reading,
  ) {
    this.reading = start;
    this.startRad = this.pose[2];
    const errorMm = start.errorMm * Math.sqrt(start.frames / FEWEST_FRAMES);
    this.reachMm = Math.min(REACH.mostMm, Math.max(REACH.leastMm, errorMm / REACH.rad));
  }

  get isBack(): boolean {
    return Math.abs(this.offsetMm) < Math.min(BACK_MM, this.room.driveMm() / 2);
  }

  /** Whether the robot is so near where it stood that it is in nobody's way. */
  get isNearlyBack(): boolean {
    return Math.abs(this.offsetMm) < Math.min(NEARLY_BACK_MM, this.room.driveMm() / 2);
  }

  isOverAfter(steps: number): boolean {
    const isClear = this.isOneSided || this.turn.errorRad <= ENOUGH_RAD[steps - 1];
    return this.hasFailed || isClear || steps >= ENOUGH_RAD.length;
  }

  /** Undefined if the moves have not made it clear. */
  get finding(): Turn | Miswiring | undefined {
    const { radPerMm, errorRadPerMm } = this.identity;
    if (this.hasFailed) return undefined;
    if (this.isOneSided) {
      const kind = Math.abs(this.veer) > VEER.reversed * this.turnGain ? 'reversed' : 'idle';
      return { kind, side: this.veer > 0 ? 'left' : 'right' };
    }
    if (this.turn.errorRad > MOST_ERROR_RAD || Math.abs(radPerMm) < (SIGMAS - 2) * errorRadPerMm)
      return undefined;
    return radPerMm < 0 ? { kind: 'crossed' } : this.turn;
  }

  /** The longest step that is safe, by what is known so far. */
  nextStepMm(): number {
    const { turnRad } = this.turn;
    // Noise can make a short step look long, and so well aimed. The robot's turns tell how long it really was.
    const errorRad = this.errorRadAt(this.turnGain);
    const spreadRad = 2 * Math.asin(Math.min(1, (SPREAD.sigmas * errorRad) / 2)) + SPREAD.rad;
    // Wheels that are surely slow are asked for more, and those that were seen to be fast for less.
    const mostGain = this.gain + 3 * this.reading.errorMm * this.errorScale;
    const gain = Math.max(LEAST_GAIN, Math.min(mostGain, Math.max(1, this.turnGain)));
    const [ahead, behind] = [0, Math.PI].map((wayRad) => {
      const roomMm = this.room.driveMm(this.startRad - turnRad + wayRad, spreadRad);
      return Math.min(Math.min(this.reachMm, roomMm) / gain, roomMm + MOST_BEYOND_MM);
    });
    return ahead - this.offsetMm >= behind + this.offsetMm ? ahead - this.offsetMm : -behind - this.offsetMm;
  }

  add(countMm: number | undefined, reading: Reading): void {
    const [from, { sums }] = [this.pose, this];
    const to = reading.poses[this.identity.marker];
    if (countMm === undefined || !to) return void (this.hasFailed = true);
    const varianceMm2 = this.past.varianceMm2 + (this.past.countMm - countMm) ** 2 / this.reading.frames;
    this.past = { varianceMm2, countMm };
    this.reading = reading;
    const turnRad = wrapRad(to[2] - from[2]);
    const [cos, sin] = [Math.cos(from[2] + turnRad / 2), Math.sin(from[2] + turnRad / 2)];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    sums.aheadMm2 += countMm * (cos * dx + sin * dy);
    sums.leftMm2 += countMm * (cos * dy - sin * dx);
    sums.turnRadMm += countMm * turnRad;
    sums.countMm2 += countMm ** 2;
    // The way back from a step that stalled is only as long as the robot really went.
    const wentMm = Math.hypot(dx, dy);
    const promisedMm = Math.abs(countMm) * Math.min(1, this.turnGain);
    const hasStalled = wentMm + 3 * reading.errorMm < STALLED_SHARE * promisedMm;
    this.offsetMm += hasStalled ? Math.sign(countMm) * wentMm : countMm;
  }

  private get pose(): Pose {
    return this.reading.poses[this.identity.marker]!;
  }

  /** What the last reading's error must be multiplied by, for the error of a rate per millimetre counted. */
  private get errorScale(): number {
    const { past, sums, reading } = this;
    return sums.countMm2
      ? Math.sqrt(past.varianceMm2 * reading.frames + past.countMm ** 2) / sums.countMm2
      : Infinity;
  }

  /** How far each wheel went for each millimetre counted, when the robot was to turn. */
  private get turnGain(): number {
    return Math.abs(this.identity.radPerMm) * this.halfTrackMm;
  }

  /** How far the body goes for each millimetre counted. */
  private get gain(): number {
    return Math.hypot(this.sums.aheadMm2, this.sums.leftMm2) / (this.sums.countMm2 || 1);
  }

  /** How much further than that the right wheel goes. */
  private get veer(): number {
    return (this.halfTrackMm * this.sums.turnRadMm) / (this.sums.countMm2 || 1);
  }

  private get turn(): Turn {
    const errorRad = this.errorRadAt(Math.max(this.gain, this.turnGain));
    return { turnRad: -Math.atan2(this.sums.leftMm2, this.sums.aheadMm2), errorRad };
  }

  /** The standard deviation of the direction in which the body went, if its true gain is this. */
  private errorRadAt(trueGain: number): number {
    return (this.reading.errorMm * this.errorScale) / Math.sqrt(this.gain * trueGain);
  }

  /** Whether the robot surely turns about one wheel, or tighter, when it should drive. */
  private get isOneSided(): boolean {
    const { errorMm, errorRad } = this.reading;
    const veer = Math.abs(this.veer);
    const [gainError, veerError] = [errorMm, errorRad * this.halfTrackMm].map((mm) => mm * this.errorScale);
    const turnError = this.identity.errorRadPerMm * this.halfTrackMm;
    const sound = Math.max(this.turnGain + turnError, this.gain - 2 * gainError);
    return veer > Math.max(SIGMAS * veerError, VEER.least, VEER.idle * sound);
  }
}

/** Gives the turn of each robot's marker, or what is wrong with its wiring. A robot of which neither is clear is left out. */
export async function testDrive(
  probe: Probe,
  identities: ReadonlyMap<number, Identity>,
  trackMmOf: (robot: number) => number,
  tries: number,
): Promise<Map<number, Turn | Miswiring>> {
  const moving = [...identities.values()].map(({ marker }) => marker);
  const trials = [...identities].map(([robot, identity]) => ({
    robot,
    trial: new Trial(identity, trackMmOf(robot) / 2, probe.roomOf(identity.marker, moving), probe.now),
  }));
  for (let step = 0; ; step++) {
    const manoeuvres = new Map<number, Manoeuvre>();
    for (const { robot, trial } of trials) {
      const isReturning = trial.hasReturned || trial.isOverAfter(step);
      const mm = isReturning ? -trial.offsetMm : trial.nextStepMm();
      const isBack = isReturning && (trial.hasReturned || trial.isBack);
      trial.hasReturned = isReturning;
      if (!trial.hasFailed && !isBack) manoeuvres.set(robot, { kind: 'drive', mm });
    }
    const isNearlyBack = trials.every(
      ({ robot, trial }) => !manoeuvres.has(robot) || (trial.hasReturned && trial.isNearlyBack),
    );
    if (isNearlyBack) break;
    const isShort = trials.some(
      ({ robot, trial }) => !trial.hasReturned && Math.abs(manoeuvres.get(robot)?.mm ?? Infinity) < SHORT_MM,
    );
    const rolledMm = await probe.move(
      manoeuvres,
      Math.min(MOST_FRAMES, FEWEST_FRAMES * 2 ** (tries + (isShort && step > 0 ? 1 : 0))),
    );
    for (const { robot, trial } of trials) if (rolledMm.has(robot)) trial.add(rolledMm.get(robot), probe.now);
  }
  return new Map(trials.flatMap(({ robot, trial: { finding } }) => (finding ? [[robot, finding]] : [])));
}
