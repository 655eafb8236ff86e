import { GatherbotError } from '../../system/errors.js';
import type { Pose } from '../../model/types.js';
import { type Clock, sleep } from '../../system/clock.js';
import { mean } from '../../system/statistics.js';
import { LONGEST_LAG_MS, roughly, USUAL_DELAY_MS } from '../tracker/lateness.js';
import type { TrackerFrame } from '../tracker/tracker.js';
import { boxOf, centreOf, compose, depthIn, distance, frameOf, wrapRad } from '../../model/geometry.js';
import type { Wheels } from '../drive/wheels.js';
import { type Gauge, type Manoeuvre, type Side, wheelIsDead } from './calibrate.js';

const RUN_MM = 250;
/** The gap kept around the robot's rim, for the distance that it covers while it is being stopped. */
const MARGIN_MM = 50;
/** MARGIN_MM is enough for a tracker that is up to this late. */
const ALLOWED_LATE_MS = 250;
const STALE_MS = 400;
/** How long to wait for the first pose, since a camera needs several frames to give one. */
const FIRST_POSE_MS = 1000;
/** How many poses are averaged to measure a robot at rest. */
const SAMPLES = 20;
const LOOK_MS = 50;
/** A wheel that turns the robot by less than this is dead. Rolling 30 mm turns it many times as far. */
const LEAST_TURN_RAD = 0.08;

export interface Surroundings {
  readonly tableMm: readonly [width: number, height: number];
  readonly robotDiameterMm: number;
}

/** Measures a robot by the poses that a tracker sends, and stops it if it is lost or runs out of room. */
export class TrackedGauge implements Gauge {
  readonly runMm = RUN_MM;
  /** The latest poses of the robot, with headings that count whole turns. */
  #poses: Pose[] = [];
  #stampMs = -Infinity;
  #seenAtMs = -Infinity;
  #stoppedAtMs = -Infinity;
  /** The headings seen since the latest manoeuvre began, with the times at which they arrived. */
  #turning: { atMs: number; headingRad: number }[] = [];
  /** How long after a move the tracker shows it, whatever its timestamps say. */
  #lateMs = 0;
  readonly #others = new Map<number, Pose>();

  constructor(
    private readonly wheels: Wheels,
    private readonly clock: Clock,
    private readonly surroundings: Surroundings,
  ) {}

  /** Takes in a frame. `robot` is the index of the robot being measured, and the others are obstacles. */
  see({ poses, capturedAtMs }: TrackerFrame, robot: number): void {
    poses.forEach((pose, other) => pose && other !== robot && this.#others.set(other, pose));
    const pose = poses[robot];
    if (!pose || capturedAtMs <= this.#stampMs) return;
    const lastRad = this.#poses.at(-1)?.[2] ?? 0;
    const [atMs, headingRad] = [this.clock.nowMs(), lastRad + wrapRad(pose[2] - lastRad)];
    this.#poses = [...this.#poses.slice(1 - SAMPLES), [pose[0], pose[1], headingRad]];
    this.#turning.push({ atMs, headingRad });
    this.#stampMs = capturedAtMs;
    this.#seenAtMs = Math.max(capturedAtMs, atMs - USUAL_DELAY_MS);
  }

  get isInSight(): boolean {
    return this.clock.nowMs() - this.#seenAtMs <= STALE_MS;
  }

  async direction(side: Side, manoeuvre: Manoeuvre): Promise<1 | -1> {
    const [forwardMm, , turnRad] = await this.#measure(manoeuvre);
    const turnedBy = forwardMm * turnRad > 0 ? 'right' : 'left';
    if (Math.abs(turnRad) < LEAST_TURN_RAD || turnedBy !== side) throw wheelIsDead(side);
    await this.#guarded(() => manoeuvre(-1));
    return forwardMm > 0 ? 1 : -1;
  }

  async straight(manoeuvre: Manoeuvre) {
    const [forwardMm, leftMm, turnRad] = await this.#measure(manoeuvre);
    await this.#guarded(() => manoeuvre(-1));
    const chordMm = Math.hypot(forwardMm, leftMm);
    return { lengthMm: turnRad ? (chordMm * turnRad) / 2 / Math.sin(turnRad / 2) : chordMm, turnRad };
  }

  async turnRad(manoeuvre: Manoeuvre): Promise<number> {
    return (await this.#measure(manoeuvre))[2];
  }

  /** Where a manoeuvre ends, as seen from where it began. */
  async #measure(manoeuvre: Manoeuvre): Promise<Pose> {
    const before = await this.#poseAtRest();
    const startMs = this.clock.nowMs();
    this.#turning = [];
    await this.#guarded(manoeuvre);
    const after = await this.#poseAtRest();
    this.#lateMs ||= this.#latenessOfTurn(startMs, before[2], after[2]);
    const [forwardMm, leftMm] = compose(frameOf([0, 0, 0], before), after);
    return [forwardMm, leftMm, after[2] - before[2]];
  }

  /** Finds the tracker's delay without odometry, which is not calibrated yet: a turn is half done at half time. */
  #latenessOfTurn(startMs: number, fromRad: number, toRad: number): number {
    const half = this.#turning.find(({ headingRad }) => (headingRad - fromRad) / (toRad - fromRad) > 0.5);
    return half ? half.atMs - (startMs + this.#stoppedAtMs) / 2 : 0;
  }

  async #poseAtRest(): Promise<Pose> {
    if (this.#poses.length === 0) await sleep(this.clock, FIRST_POSE_MS);
    this.#poses = this.#poses.slice(-1);
    while (this.#poses.length < SAMPLES) {
      // A tracker that lags may still be showing the move.
      if (this.#stampMs < this.#stoppedAtMs + LONGEST_LAG_MS) this.#poses = this.#poses.slice(-1);
      this.#checkSafety();
      await sleep(this.clock, LOOK_MS);
    }
    return [...centreOf(this.#poses), mean(this.#poses.map((pose) => pose[2]))];
  }

  async #guarded(manoeuvre: Manoeuvre): Promise<void> {
    this.#checkSafety();
    const done = manoeuvre().then(() => true);
    try {
      while (!(await Promise.race([done, sleep(this.clock, LOOK_MS)]))) this.#checkSafety();
    } finally {
      await this.wheels.halt();
      this.#stoppedAtMs = this.clock.nowMs();
    }
  }

  #checkSafety(): void {
    const problem = this.#problem();
    if (problem) throw new GatherbotError(`${problem} Nothing is saved.`);
  }

  #problem(): string | undefined {
    if (!this.isInSight)
      return 'The tracker lost sight of the robot. Keep its marker in view, and try again.';
    const { tableMm, robotDiameterMm } = this.surroundings;
    const pose = this.#poses[this.#poses.length - 1];
    const edgeMm = depthIn(pose, boxOf(tableMm));
    const unseenMs = Math.max(0, this.#lateMs - ALLOWED_LATE_MS);
    const unseenMm = (unseenMs * Math.abs(this.wheels.spec.fullSpeedMmPerS[0])) / 1000;
    const marginMm = MARGIN_MM + unseenMm;
    const late = unseenMs > 0 ? `, since its poses come about ${roughly(this.#lateMs)} ms late` : '';
    const fix = `Give it ${roughly(2 * RUN_MM + unseenMm)} mm of clear table ahead${late}, and try again.`;
    if (edgeMm < robotDiameterMm / 2 + marginMm) return `The robot is too near the table's edge. ${fix}`;
    const isNear = (other: Pose) => distance(pose, other) < robotDiameterMm + marginMm;
    if ([...this.#others.values()].some(isNear)) return `The robot is too near another. ${fix}`;
  }
}
