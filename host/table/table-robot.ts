import type { DriveSpec } from '../files/config/drive.js';
import { type DriveKind, DRIVES } from '../files/config/drives.js';
import { Wheels } from './drive/wheels.js';
import type { RobotLink } from '../radio/link/link.js';
import type { Point, Pose } from '../model/types.js';
import type { Clock } from '../system/clock.js';
import { Drift, type Placement } from './drift.js';
import { PoseGate } from './pose-gate.js';

/** How the host knows where robots are. */
export type Sensing =
  /** `noiseMm` is the tracker's standard deviation along each axis. */
  | { readonly by: 'tracker'; readonly noiseMm: number }
  /** `error` is the share by which the wheels' calibration may be wrong. */
  | { readonly by: 'odometry'; readonly error?: number; readonly placement?: Placement };

/** The tracker noise that each drive's `trackingMm` was measured with. A better tracker does not tighten the margins. */
export const USUAL_NOISE_MM = 2;
/** A moving robot that has not been heard for this long is halted, and asked where it is. */
export const SILENT_MS = 1000;
/** How long a silent robot may have driven: SILENT_MS, and then until its watchdog stopped it. */
const BLIND_MS = SILENT_MS + 700;

/** A board that drives this far between two resets has a supply that can carry its motors. */
const SUPPLIED_MM = 100;

/** The margin that a robot needs around its body before any drift is added. */
export function leastMarginMm(kind: DriveKind, sensing: Sensing): number {
  const extraNoiseMm = sensing.by === 'tracker' ? Math.max(0, sensing.noiseMm - USUAL_NOISE_MM) : 0;
  return DRIVES[kind].trackingMm + 3 * extraNoiseMm;
}

/** One robot on the table: its wheels, where it is, and how sure that is. */
export class TableRobot {
  readonly wheels: Wheels;
  /** Present only with a tracker. */
  readonly poseGate?: PoseGate;
  /** Whether the robot has been taken off the table, so that it is not even an obstacle. */
  isRemoved = false;
  /** Present only without a tracker. */
  drift?: Drift;
  private hasLostOdometry = false;
  private lastReset = { count: 0, rolledMm: 0 };

  constructor(
    readonly name: string,
    readonly link: RobotLink,
    clock: Clock,
    spec: DriveSpec,
    private readonly sensing: Sensing,
    start?: Pose,
  ) {
    this.wheels = new Wheels(link, clock, spec, start ?? [0, 0, 0]);
    if (sensing.by === 'tracker') {
      this.poseGate = new PoseGate(this.wheels, clock, Math.max(sensing.noiseMm, USUAL_NOISE_MM));
    }
    if (start) this.place(start);
    this.wheels.onReport(() => this.drift?.advance(this.wheels.pose));
    link.onEvent((event) => {
      if (event !== 'rebooted' || !(this.wheels.moving || this.wheels.unaccounted)) return;
      this.hasLostOdometry = true;
      this.lastReset = { count: this.resets + 1, rolledMm: this.wheels.rolledMm };
      this.poseGate?.askForCheck();
    });
  }

  /** How often in a row the board has reset on the move, with hardly any driving between. */
  get resets(): number {
    return this.wheels.rolledMm - this.lastReset.rolledMm < SUPPLIED_MM ? this.lastReset.count : 0;
  }

  get pose(): Pose {
    return this.wheels.pose;
  }

  get at(): Point {
    return [this.wheels.pose[0], this.wheels.pose[1]];
  }

  /** A place that the robot has surely got to. */
  get passed(): Point {
    const [xMm, yMm] = this.poseGate?.passed ?? this.wheels.pose;
    return [xMm, yMm];
  }

  get isOnTable(): boolean {
    return !this.isRemoved && (!this.poseGate || this.poseGate.latest !== undefined);
  }

  /** Whether the robot rebooted while moving, with no tracker to say where it stopped. */
  get isLost(): boolean {
    return !this.poseGate && this.hasLostOdometry;
  }

  /** The room to leave around its body, once it has driven this much further. */
  marginMm(furtherMm = 0): number {
    const { spec, unaccounted } = this.wheels;
    const isBlind = this.poseGate
      ? unaccounted && this.poseGate.isInDoubt
      : unaccounted || this.hasLostOdometry;
    const blindMm = isBlind ? (spec.topSpeedMmPerS * BLIND_MS) / 1000 : 0;
    return leastMarginMm(spec.kind, this.sensing) + (this.drift?.afterMm(furtherMm) ?? 0) + blindMm;
  }

  /** Takes the pose at which the user put the robot. A tracker, if there is one, overrules it. */
  place(pose: Pose): void {
    const { sensing, wheels } = this;
    this.hasLostOdometry = false;
    if (sensing.by === 'tracker') return this.poseGate?.expect(pose);
    wheels.place(pose);
    this.drift = new Drift(
      pose,
      sensing.error ?? DRIVES[wheels.spec.kind].usualError,
      wheels.spec.trackMm,
      sensing.placement,
    );
  }
}
