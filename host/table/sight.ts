import { wrapRad } from './drive/pose.js';
import type { Wheels } from './drive/wheels.js';
import type { Pose } from '../model/types.js';
import { distance } from '../model/spectrum.js';

/** With poses at 10 Hz and 100 ms late, this forgives two missed frames. */
const STALE_MS = 450;
/** A pose further than this from the expected one, in standard deviations of the tracker, is no jitter. */
const GATE_SIGMAS = 7;
const GATE_RAD = 0.35;
/** A robot found this far from where it should be, in standard deviations, has been disturbed. */
const DISTURBED_SIGMAS = 10;
/** A robot stands still once this many poses in a row agree. Their mean is then its pose. */
const STEADY_FRAMES = 5;
/** Wheels that roll this many gates while the body stays within one are getting nowhere. */
const STALLED_GATES = 4;

export type Upset = 'pushed' | 'lifted' | 'stalled';

/** A pose, and how far the wheels had rolled by then. */
interface Milestone {
  readonly pose: Pose;
  rolledMm: number;
}

function meanOf(poses: readonly Pose[]): Pose {
  const mean = (part: (pose: Pose) => number) =>
    poses.reduce((sum, pose) => sum + part(pose), 0) / poses.length;
  const headingRad = Math.atan2(
    mean((pose) => Math.sin(pose[2])),
    mean((pose) => Math.cos(pose[2])),
  );
  return [mean((pose) => pose[0]), mean((pose) => pose[1]), headingRad];
}

/** What the tracker says of one robot: jitter goes to its estimate, and anything more puts it in doubt. */
export class Sight {
  seenAtMs = -Infinity;
  /** The last pose that was believed. Unlike the estimate, it is never ahead of a robot that is stuck. */
  latest?: Pose;
  /** What seems to have happened. Until it has stood still in view, the robot could be anywhere. */
  private doubt?: Upset | 'unplaced';
  private steady: Pose[] = [];
  private wasOutlier = false;
  /** Where it came to rest. The estimate would follow a slow push. */
  private parked?: Milestone;
  /** Where the body was last seen to have moved, and how far the wheels have spun since. */
  private headway?: Milestone & { spunMm: number };
  private validFromMs = -Infinity;

  constructor(
    private readonly wheels: Wheels,
    private readonly noiseMm: number,
    start?: Pose,
  ) {
    this.latest = start;
    this.doubt = start ? undefined : 'unplaced';
  }

  get isInDoubt(): boolean {
    return this.doubt !== undefined;
  }

  isFresh(nowMs: number): boolean {
    return nowMs - this.seenAtMs <= STALE_MS;
  }

  /** No more poses are coming, so there is no need to wait for them to be late. */
  lose(nowMs: number): void {
    this.seenAtMs = Math.min(this.seenAtMs, nowMs - STALE_MS - 1);
    this.doubt ??= 'pushed';
    this.steady = [];
  }

  see(pose: Pose, capturedAtMs: number): void {
    if (capturedAtMs <= Math.max(this.seenAtMs, this.validFromMs)) return;
    if (capturedAtMs - this.seenAtMs > STALE_MS && Number.isFinite(this.seenAtMs)) {
      this.doubt ??= 'lifted';
      this.steady = [];
    }
    if (this.doubt) this.steady = this.wheels.moving ? [] : [...this.steady, pose].slice(-STEADY_FRAMES);
    else if (!this.judge(pose, capturedAtMs)) return;
    this.seenAtMs = capturedAtMs;
  }

  /** Ends a doubt if the robot now stands still, and says what has happened to it, if anything. */
  resolve(): Upset | undefined {
    if (this.steady.length < STEADY_FRAMES) return undefined;
    const pose = meanOf(this.steady);
    if (!this.steady.every((one) => this.agree(one, pose, 0.6))) return undefined;
    const { doubt } = this;
    const expected = this.parkedPose ?? this.wheels.pose;
    const isStuck = doubt === 'stalled' && (this.isSpinning || !this.agree(pose, expected));
    const isUpset = isStuck || this.isDisplaced(pose, expected);
    this.place(pose, this.seenAtMs);
    return isUpset && doubt !== 'unplaced' ? doubt : undefined;
  }

  /** The robot is at rest at this pose, whatever frames from before `atMs` say. */
  place(pose: Pose, atMs: number): void {
    this.wheels.place(pose);
    this.latest = pose;
    this.parked = { pose, rolledMm: this.rolledMm };
    this.doubt = this.headway = undefined;
    this.wasOutlier = false;
    this.steady = [];
    this.validFromMs = atMs;
  }

  private get rolledMm(): number {
    return this.wheels.travelledMm + (this.wheels.turnedRad * this.wheels.spec.trackMm) / 2;
  }

  private get parkedPose(): Pose | undefined {
    const { parked, wheels } = this;
    return parked?.rolledMm === this.rolledMm && !wheels.moving && !wheels.unaccounted
      ? parked.pose
      : undefined;
  }

  private get isSpinning(): boolean {
    return (this.headway?.spunMm ?? 0) > STALLED_GATES * GATE_SIGMAS * this.noiseMm;
  }

  private isDisplaced(pose: Pose, from: Pose): boolean {
    return distance(pose, from) > DISTURBED_SIGMAS * this.noiseMm;
  }

  private agree(one: Pose, other: Pose, gates = 1): boolean {
    const isNear = distance(one, other) <= gates * GATE_SIGMAS * this.noiseMm;
    return isNear && Math.abs(wrapRad(one[2] - other[2])) <= GATE_RAD;
  }

  /** False for a lone outlier, which is as if it had not been seen. */
  private judge(pose: Pose, capturedAtMs: number): boolean {
    const { wheels } = this;
    const { offMm, offRad } = wheels.surprise(pose, capturedAtMs);
    const isOutlier = offMm > GATE_SIGMAS * this.noiseMm || offRad > GATE_RAD;
    if (isOutlier && this.wasOutlier) {
      const isStuck = wheels.moving && this.latest && this.agree(pose, this.latest);
      this.doubt = isStuck ? 'stalled' : 'pushed';
    }
    this.wasOutlier = isOutlier;
    if (isOutlier) return this.isInDoubt;

    wheels.observe(pose, capturedAtMs);
    this.latest = pose;
    const { rolledMm, parkedPose } = this;
    if (!parkedPose) this.parked = wheels.moving ? undefined : { pose: wheels.pose, rolledMm };
    else if (this.isDisplaced(wheels.pose, parkedPose)) this.doubt = 'pushed';
    this.watchHeadway(pose);
    return true;
  }

  /** A slow robot that is stuck surprises nobody, since its estimate is pulled back as fast as it runs ahead. */
  private watchHeadway(pose: Pose): void {
    const { headway, rolledMm } = this;
    if (!headway || !this.wheels.moving || !this.agree(pose, headway.pose)) {
      this.headway = { pose, rolledMm, spunMm: 0 };
      return;
    }
    // After lost reports the odometer jumps by a way that the body has long since gone.
    headway.spunMm += Math.min(rolledMm - headway.rolledMm, GATE_SIGMAS * this.noiseMm);
    headway.rolledMm = rolledMm;
    if (this.isSpinning) this.doubt = 'stalled';
  }
}
