import { bearing, centreOf, distance, wrapRad } from '../model/geometry.js';
import type { Wheels } from './drive/wheels.js';
import type { Pose } from '../model/types.js';
import type { Clock } from '../system/clock.js';
import { type Lateness, LONGEST_LAG_MS, MOST_LATE_MS, USUAL_DELAY_MS } from './tracker/lateness.js';
import type { Sighting } from './tracker/tracker.js';

/** A pose older than this is stale. With poses at 10 Hz and 100 ms late, two frames may be missed. */
const STALE_MS = 450;
/** The gate: a pose further than this from the expected one, in the tracker's standard deviations, is an outlier. */
const GATE_SIGMAS = 7;
const GATE_RAD = 0.35;
/** A robot found this far from where it should be, in standard deviations, has been disturbed. */
const DISTURBED_SIGMAS = 10;
/** A robot stands still once this many poses in a row agree. Their mean is then its pose. */
const STEADY_FRAMES = 5;
/** A robot is stalled if its wheels roll this many times the gate's width while its body stays within it. */
const STALLED_GATES = 4;
/** While the lag is unknown, a wheel rolls this far at most. Odometry keeps within the margin for that long. */
const UNCHECKED_MM = 60;

/** A robot that is doubted this often is checked, even if it was found where it should be each time. */
const MOST_ANOMALIES = 2;

export type DisturbanceKind = 'pushed' | 'lifted' | 'stalled';

/** Where a robot that awaits the self-check should be, and what seemed to have happened to it. */
interface Suspicion {
  expected?: Pose;
  /** How much of the way to `expected` was worked out from the learnt speed alone, by dead reckoning. */
  reckonedMm?: number;
  disturbance?: DisturbanceKind;
}

/** A pose, and how far the wheels had rolled by then. */
interface Checkpoint {
  readonly pose: Pose;
  rolledMm: number;
}

function meanOf(poses: readonly Pose[]): Pose {
  const direction = centreOf(poses.map(([, , headingRad]) => [Math.cos(headingRad), Math.sin(headingRad)]));
  return [...centreOf(poses), bearing([0, 0], direction)];
}

/**
 * Filters one robot's tracked poses. Those near the expected pose correct its estimate. Outliers put the robot in
 * doubt, which lasts until it has stood still in view. If it is then not as expected, its marker or its wheels may be
 * at fault, and it is suspect until the self-check has passed it.
 */
export class PoseGate {
  /** When the robot's last pose arrived, less the usual delay. */
  seenAtMs = -Infinity;
  lateness: Lateness = { delayMs: 0, lagMs: 0 };
  /** The last pose that was accepted. Unlike the estimate, it is never ahead of a robot that is stuck. */
  latest?: Pose;
  private latestAtMs = -Infinity;
  private stampMs = -Infinity;
  /** Why the robot's pose is in doubt, if it is. Until it has stood still in view, it could be anywhere. */
  private doubt?: DisturbanceKind | 'unplaced' | 'unchecked' = 'unplaced';
  private suspicion?: Suspicion = {};
  private anomalies = 0;
  private steady: Sighting[] = [];
  /** How far the wheels had rolled when a pose last corrected them. */
  private checkedMm = 0;
  private drivenAtMs = -Infinity;
  private handledAtMs = -Infinity;
  private wasOutlier = false;
  /** Where the robot came to rest. A slow push shows against this, while the estimate would follow it. */
  private parked?: Checkpoint;
  /** Where the body was last seen to have moved, and how far the wheels have spun since. */
  private progress?: Checkpoint & { spunMm: number };

  constructor(
    private readonly wheels: Wheels,
    private readonly clock: Clock,
    readonly noiseMm: number,
  ) {}

  get isInDoubt(): boolean {
    return this.doubt !== undefined;
  }

  /** Whether the robot must pass the self-check before it drives. At first, every robot must. */
  get isSuspect(): boolean {
    return this.suspicion !== undefined;
  }

  /** Whether the doubt has another cause than that the tracker's lag is not known yet. */
  get hasAnomaly(): boolean {
    return this.isInDoubt && this.doubt !== 'unchecked';
  }

  /** A place that the robot has surely got to. A late pose may still be of the route before. */
  get passed(): Pose | undefined {
    const { departure } = this.wheels;
    return departure && departure.atMs > this.latestAtMs ? departure.pose : this.latest;
  }

  isFresh(nowMs: number): boolean {
    return nowMs - this.seenAtMs <= STALE_MS;
  }

  /** Marks the pose as stale at once, for when the tracker has disconnected. */
  lose(nowMs: number): void {
    this.seenAtMs = Math.min(this.seenAtMs, nowMs - STALE_MS - 1);
    this.doubt ??= 'pushed';
    this.steady = [];
  }

  /** Puts the pose in doubt, for a robot that has been measured away from where its plan has it. */
  suspect(): void {
    if (!this.doubt) this.anomalies++;
    this.doubt ??= 'unchecked';
  }

  see(pose: Pose, stampMs: number): void {
    if (stampMs <= this.stampMs) return;
    const nowMs = this.clock.nowMs();
    if (this.wheels.moving) this.drivenAtMs = nowMs;
    if (stampMs - this.stampMs > STALE_MS && Number.isFinite(this.stampMs)) {
      this.doubt ??= 'lifted';
      this.steady = [];
    }
    // A robot that has long been at rest, or held by the guard, looks the same at any lag.
    const { heardAtMs, odometer } = this.wheels;
    const stillFromMs = this.wheels.moving && stampMs <= heardAtMs ? odometer.rolledAtMs : this.restedAtMs;
    const lagMs = this.lateness.lagMs ?? (stampMs - stillFromMs > LONGEST_LAG_MS ? 0 : undefined);
    if (this.doubt) this.steady = [...this.steady, { pose, stampMs }].slice(-STEADY_FRAMES);
    else if (lagMs === undefined) this.limitUncheckedTravel(pose);
    else if (!this.judge(pose, stampMs - lagMs)) return;
    this.stampMs = stampMs;
    this.seenAtMs = Math.max(stampMs, nowMs - USUAL_DELAY_MS);
  }

  /** Ends a doubt if the robot now stands still, and says what seems to have happened to it. `endCheck` confirms that. */
  resolve(): DisturbanceKind | undefined {
    if (this.steady.length < STEADY_FRAMES || this.wheels.moving) return undefined;
    const poses = this.steady.map(({ pose }) => pose);
    const pose = meanOf(poses);
    if (!poses.every((one) => this.agree(one, pose, 0.6))) return undefined;
    // A robot that fell silent on the move went further than it reported, and only the tracker has followed it.
    const isUnreported =
      this.wheels.unaccounted && this.doubt === 'unchecked' && this.agree(pose, this.latest!);
    const expected = isUnreported ? this.latest! : (this.parkedPose ?? this.wheels.pose);
    const disturbance = this.disturbanceAt(pose, expected);
    const isTurned = this.doubt !== 'unplaced' && Math.abs(wrapRad(pose[2] - expected[2])) > GATE_RAD;
    // The doubt may be from a lag that has grown, so these frames may be from before the robot stopped.
    const [{ stampMs }] = this.steady;
    const waitMs =
      disturbance || isTurned || this.lateness.lagMs === undefined ? LONGEST_LAG_MS : MOST_LATE_MS;
    if (stampMs - waitMs < Math.max(this.restedAtMs, disturbance ? this.handledAtMs : -Infinity))
      return undefined;
    if (disturbance || isTurned || this.anomalies >= MOST_ANOMALIES) {
      const suspicion = (this.suspicion ??= {});
      if (this.doubt !== 'unplaced') suspicion.expected ??= expected;
      suspicion.reckonedMm ??= this.reckonedMm(expected);
      suspicion.disturbance ??= disturbance;
    }
    this.settleAt(pose);
    this.doubt = undefined;
    return disturbance;
  }

  askForCheck(): void {
    this.suspicion ??= {};
  }

  /** Stops judging poses while the self-check moves the robot, or while they may be of another robot's marker. */
  unplace(): void {
    if (this.suspicion && !this.doubt) this.suspicion.expected ??= this.wheels.pose;
    this.doubt = 'unplaced';
    this.steady = [];
  }

  /**
   * Takes the pose that the self-check measured, and says what has happened to the robot. If the check has found a
   * fault that `isExplained` its poses, it counts as disturbed only if it is far from where it should be. `speedRatio`
   * is its measured speed over the speed that had been learnt.
   */
  endCheck(
    pose: Pose,
    { hasPassed, isExplained, speedRatio }: { hasPassed: boolean; isExplained: boolean; speedRatio: number },
  ): DisturbanceKind | undefined {
    const { expected, disturbance, reckonedMm = 0 } = this.suspicion ?? {};
    this.settleAt(pose);
    this.doubt = undefined;
    this.anomalies = 0;
    this.suspicion = hasPassed ? undefined : this.suspicion;
    if (disturbance === 'stalled') return isExplained ? undefined : disturbance;
    // A lag that grows looks like wheels that slow down, and the robot then gets further than was reckoned.
    const overrunMm = Math.max(0, speedRatio - 1) * reckonedMm;
    if (expected && this.isDisplaced(pose, expected, overrunMm)) return disturbance ?? 'pushed';
    return isExplained || (overrunMm > 0 && disturbance === 'pushed') ? undefined : disturbance;
  }

  /** Takes the pose at which the user put the robot. If the tracker finds it elsewhere, it counts as pushed. */
  expect(pose: Pose): void {
    if (this.latest) this.handledAtMs = this.clock.nowMs();
    if (this.suspicion) this.suspicion = {};
    this.settleAt(pose);
    this.doubt = 'pushed';
  }

  private settleAt(pose: Pose): void {
    this.wheels.place(pose);
    this.believe(pose, this.clock.nowMs());
    this.parked = { pose, rolledMm: this.rolledMm };
    this.progress = undefined;
    this.wasOutlier = false;
    this.steady = [];
  }

  private believe(pose: Pose, capturedAtMs: number): void {
    this.latest = pose;
    this.latestAtMs = capturedAtMs;
    this.checkedMm = this.rolledMm;
  }

  private disturbanceAt(pose: Pose, expected: Pose): DisturbanceKind | undefined {
    const { latest } = this;
    if (this.doubt === 'unplaced' || !latest) return undefined;
    const fellShort = distance(pose, latest) < distance(expected, latest) + GATE_SIGMAS * this.noiseMm;
    const doubt = this.doubt === 'unchecked' ? (fellShort ? 'stalled' : 'pushed') : this.doubt;
    const isStuck = doubt === 'stalled' && (this.isSpinning || !this.agree(pose, expected));
    return isStuck || this.isDisplaced(pose, expected) ? doubt : undefined;
  }

  private get restedAtMs(): number {
    return Math.max(this.drivenAtMs, this.wheels.heardAtMs);
  }

  private get rolledMm(): number {
    return this.wheels.rolledMm;
  }

  private get parkedPose(): Pose | undefined {
    const { parked, wheels } = this;
    return parked?.rolledMm === this.rolledMm && !wheels.moving && !wheels.unaccounted
      ? parked.pose
      : undefined;
  }

  private get isSpinning(): boolean {
    const { delayMs, lagMs = 0 } = this.lateness;
    const unseenMm = (Math.max(0, delayMs + lagMs - USUAL_DELAY_MS) * this.wheels.spec.topSpeedMmPerS) / 1000;
    return (this.progress?.spunMm ?? 0) > STALLED_GATES * GATE_SIGMAS * this.noiseMm + unseenMm;
  }

  private isDisplaced(pose: Pose, from: Pose, slackMm = 0): boolean {
    return distance(pose, from) > DISTURBED_SIGMAS * this.noiseMm + slackMm;
  }

  /**
   * How far a robot's estimate has gone by dead reckoning: from its last accepted pose, and for as long before that as
   * a pose can be late. It is 0 for a parked robot.
   */
  private reckonedMm(expected: Pose): number {
    if (!this.latest || this.parkedPose) return 0;
    return distance(expected, this.latest) + (this.wheels.spec.topSpeedMmPerS * MOST_LATE_MS) / 1000;
  }

  private agree(one: Pose, other: Pose, gates = 1): boolean {
    const isNear = distance(one, other) <= gates * GATE_SIGMAS * this.noiseMm;
    return isNear && Math.abs(wrapRad(one[2] - other[2])) <= GATE_RAD;
  }

  /** While the lag is unknown, poses cannot steer. The robot may go a short way by odometry, which reveals the lag. */
  private limitUncheckedTravel(pose: Pose): void {
    const uncheckedMm = (this.rolledMm - this.checkedMm) * this.wheels.speed.share;
    const isOutlier = distance(pose, this.latest!) > UNCHECKED_MM + uncheckedMm;
    if (isOutlier && this.wasOutlier) this.doubt = 'pushed';
    else if (uncheckedMm > UNCHECKED_MM) this.doubt = 'unchecked';
    this.wasOutlier = isOutlier;
    this.progress = undefined;
  }

  /** Passes a pose through the gate. Returns false for a lone outlier, which is treated as a missed frame. */
  private judge(pose: Pose, capturedAtMs: number): boolean {
    const { wheels } = this;
    const { offMm, offRad } = wheels.residual(pose, capturedAtMs);
    const isOutlier = offMm > GATE_SIGMAS * this.noiseMm || offRad > GATE_RAD;
    if (isOutlier && this.wasOutlier) {
      const isStuck = wheels.moving && this.latest && this.agree(pose, this.latest);
      this.doubt = isStuck ? 'stalled' : 'pushed';
      this.anomalies++;
    }
    this.wasOutlier = isOutlier;
    if (isOutlier) return this.isInDoubt;

    wheels.observe(pose, capturedAtMs, this.noiseMm);
    this.believe(pose, capturedAtMs);
    const { rolledMm, parkedPose } = this;
    if (!parkedPose) this.parked = wheels.moving ? undefined : { pose: wheels.pose, rolledMm };
    else if (this.isDisplaced(wheels.pose, parkedPose)) this.doubt = 'pushed';
    this.watchProgress(pose);
    return true;
  }

  /** Detects a slow stall, which gives no outlier: the estimate is pulled back as fast as it runs ahead. */
  private watchProgress(pose: Pose): void {
    const { progress, rolledMm } = this;
    if (!progress || !this.wheels.moving || !this.agree(pose, progress.pose)) {
      this.progress = { pose, rolledMm, spunMm: 0 };
      return;
    }
    // After lost reports the odometer jumps by a distance that the body drove long ago, so the step is capped.
    progress.spunMm +=
      Math.min(rolledMm - progress.rolledMm, GATE_SIGMAS * this.noiseMm) *
      Math.min(1, this.wheels.speed.share);
    progress.rolledMm = rolledMm;
    if (this.isSpinning) this.doubt = 'stalled';
  }
}
