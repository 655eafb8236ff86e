import type { DriveKind, DriveSpec } from '../files/config/drive.js';
import { TRACKING_MM, Wheels } from './drive/wheels.js';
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

/** What TRACKING_MM was measured with. A better tracker earns no tighter margins. */
export const USUAL_NOISE_MM = 2;
/** What calibration leaves. A motor with no feedback also slows as its battery drains. */
export const USUAL_ERROR: Record<DriveKind, number> = { stepper: 0.001, servo: 0.03, dc: 0.03 };
/** A robot that has not been heard for this long is halted and called. */
export const SILENT_MS = 1000;
/** It may have driven blind for all of that, and then until its watchdog stopped it. */
const BLIND_MS = SILENT_MS + 700;

/** What a robot needs around its body when its pose is as good as it gets. */
export function leastMarginMm(kind: DriveKind, sensing: Sensing): number {
  const extraNoiseMm = sensing.by === 'tracker' ? Math.max(0, sensing.noiseMm - USUAL_NOISE_MM) : 0;
  return TRACKING_MM[kind] + 3 * extraNoiseMm;
}

/** One robot on the table: its wheels, where it is, and how sure that is. */
export class TableRobot {
  readonly wheels: Wheels;
  /** Absent on odometry alone. */
  readonly poseGate?: PoseGate;
  /** Taken off the table, so that it is not even in the way. */
  isRemoved = false;
  /** Absent with a tracker. */
  drift?: Drift;
  private hasLostOdometry = false;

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
      if (event === 'rebooted' && (this.wheels.moving || this.wheels.unaccounted))
        this.hasLostOdometry = true;
    });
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

  /** It rebooted on the move, and nothing else knows where it stopped. */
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

  /** The user says that it stands here. A tracker has the last word. */
  place(pose: Pose): void {
    const { sensing, wheels } = this;
    this.hasLostOdometry = false;
    if (sensing.by === 'tracker') return this.poseGate?.expect(pose);
    wheels.place(pose);
    this.drift = new Drift(
      pose,
      sensing.error ?? USUAL_ERROR[wheels.spec.kind],
      wheels.spec.trackMm,
      sensing.placement,
    );
  }
}
