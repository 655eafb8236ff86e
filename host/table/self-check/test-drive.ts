// Drives robots whose markers are known a short way and back. That shows which way each marker points, and whether
// the two wheels go the same way.
import { wrapRad } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import type { Identity } from './identify.js';
import type { Turn } from './markers.js';
import type { Manoeuvre, Probe, Reading } from './probe.js';
import { EXCESS, type Room } from './room.js';

/** A robot goes no further than this from where it stood. */
const REACH_MM = 25;
/** Slower wheels are asked for more, as if they made at least this share of their way. */
const LEAST_GAIN = 0.35;
const MOST_STEPS = 5;
/** The standard deviations of a marker's turn at which to stop, and beyond which nothing has been learnt. */
const ERROR_RAD = { enough: 0.11, most: 0.25 };
/** The way ahead is taken to be known to within this many standard deviations, and this much for a robot that veers. */
const SPREAD = { sigmas: 2.5, rad: 0.1 };
/** A finding must be this many standard deviations from nothing. */
const SIGMAS = 5;
/** Half the difference of the wheels' speeds over their mean, from which one wheel stands still or runs backwards. */
const VEER = { idle: 0.6, reversed: 2.5 };
/** A robot that is this near where it stood is back. */
const BACK_MM = 1.5;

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
  private steps = 0;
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
  }

  get isOver(): boolean {
    return this.hasFailed || this.isOneSided || this.turn.errorRad <= ERROR_RAD.enough;
  }

  /** Undefined if the moves have not made it clear. */
  get finding(): Turn | Miswiring | undefined {
    const { radPerMm, errorRadPerMm } = this.identity;
    if (this.hasFailed) return undefined;
    if (this.isOneSided) {
      const kind = Math.abs(this.veer) > VEER.reversed * this.gain ? 'reversed' : 'idle';
      return { kind, side: this.veer > 0 ? 'left' : 'right' };
    }
    if (this.turn.errorRad > ERROR_RAD.most || Math.abs(radPerMm) < (SIGMAS - 2) * errorRadPerMm)
      return undefined;
    return radPerMm < 0 ? { kind: 'crossed' } : this.turn;
  }

  /** The longest step that is safe, by what is known so far. */
  nextStepMm(): number {
    const { turnRad, errorRad } = this.turn;
    const isAimed = errorRad < 2 * ERROR_RAD.most;
    const turnGain = Math.abs(this.identity.radPerMm) * this.halfTrackMm;
    const gain = isAimed
      ? Math.max(LEAST_GAIN, this.gain * (1 + 2 * errorRad))
      : EXCESS * Math.max(1, turnGain);
    const leastMm = this.room.leastMm / (this.steps > 0 ? Math.min(1, Math.max(LEAST_GAIN, turnGain)) : 1);
    const [ahead, behind] = [0, Math.PI].map((wayRad) => {
      const spreadRad = isAimed ? SPREAD.sigmas * errorRad + SPREAD.rad : Math.PI;
      const freeMm = this.room.freeMm(this.startRad - turnRad + wayRad, spreadRad);
      return Math.max(leastMm, Math.min(REACH_MM / Math.min(1, gain), freeMm / gain));
    });
    return ahead - this.offsetMm >= behind + this.offsetMm ? ahead - this.offsetMm : -behind - this.offsetMm;
  }

  add(countMm: number | undefined, reading: Reading): void {
    const [from, { sums }] = [this.pose, this];
    const to = reading.poses[this.identity.marker];
    if (countMm === undefined || !to) return void (this.hasFailed = true);
    this.reading = reading;
    const turnRad = wrapRad(to[2] - from[2]);
    const [cos, sin] = [Math.cos(from[2] + turnRad / 2), Math.sin(from[2] + turnRad / 2)];
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    sums.aheadMm2 += countMm * (cos * dx + sin * dy);
    sums.leftMm2 += countMm * (cos * dy - sin * dx);
    sums.turnRadMm += countMm * turnRad;
    sums.countMm2 += countMm ** 2;
    this.offsetMm += countMm;
    this.steps++;
  }

  private get pose(): Pose {
    return this.reading.poses[this.identity.marker]!;
  }

  /** What a reading's error becomes in a rate per millimetre counted. Steps to and fro share their readings. */
  private get errorScale(): number {
    return Math.sqrt((4 - 2 / Math.max(1, this.steps)) / this.sums.countMm2);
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
    const errorRad = (this.reading.errorMm * this.errorScale) / this.gain;
    return { turnRad: -Math.atan2(this.sums.leftMm2, this.sums.aheadMm2), errorRad };
  }

  /** Whether the robot surely turns about one wheel, or tighter, when it should drive. */
  private get isOneSided(): boolean {
    const { errorMm, errorRad } = this.reading;
    const veer = Math.abs(this.veer);
    const [gainError, veerError] = [errorMm, errorRad * this.halfTrackMm].map((mm) => mm * this.errorScale);
    return (
      veer > SIGMAS * veerError && veer > VEER.idle * (this.gain + 2 * gainError) && gainError < veer / SIGMAS
    );
  }
}

/** Gives the turn of each robot's marker, or what is wrong with its wiring. A robot of which neither is clear is left out. */
export async function testDrive(
  probe: Probe,
  identities: ReadonlyMap<number, Identity>,
  trackMmOf: (robot: number) => number,
  frames: number,
): Promise<Map<number, Turn | Miswiring>> {
  const moving = [...identities.values()].map(({ marker }) => marker);
  const trials = [...identities].map(([robot, identity]) => ({
    robot,
    trial: new Trial(identity, trackMmOf(robot) / 2, probe.roomOf(identity.marker, moving), probe.now),
  }));
  for (let step = 0; ; step++) {
    const manoeuvres = new Map<number, Manoeuvre>();
    for (const { robot, trial } of trials) {
      const isReturning = trial.hasReturned || trial.isOver || step >= MOST_STEPS;
      const mm = isReturning ? -trial.offsetMm : trial.nextStepMm();
      const isBack = isReturning && (trial.hasReturned || Math.abs(mm) < BACK_MM);
      trial.hasReturned = isReturning;
      if (!trial.hasFailed && !isBack) manoeuvres.set(robot, { kind: 'drive', mm });
    }
    if (manoeuvres.size === 0) break;
    const rolledMm = await probe.move(manoeuvres, frames);
    for (const { robot, trial } of trials) if (rolledMm.has(robot)) trial.add(rolledMm.get(robot), probe.now);
  }
  return new Map(trials.flatMap(({ robot, trial: { finding } }) => (finding ? [[robot, finding]] : [])));
}
