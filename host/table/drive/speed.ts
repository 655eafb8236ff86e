import { TICK_MS } from '../../../shared/wire/drive.js';
import type { DriveSpec, Pair } from '../../files/config/drive.js';
import { wrapRad } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import { mean } from '../../system/statistics.js';

export type Motion = [forwardMm: number, turnRad: number];

/** The motion between two poses. It is the same in every frame of reference, so odometry compares with poses. */
export function motionOf(from: Pose, to: Pose): Motion {
  const turnRad = wrapRad(to[2] - from[2]);
  const headingRad = from[2] + turnRad / 2;
  return [(to[0] - from[0]) * Math.cos(headingRad) + (to[1] - from[1]) * Math.sin(headingRad), turnRad];
}

/**
 * What has been asked of the two motors, as signed travel. `drive` is how far a wheel would roll on full volts with no
 * dead band, and `loss` is what the dead band takes of that. A wheel rolls its supply times `drive`, less `loss`.
 */
export type Effort = readonly [leftDrive: number, rightDrive: number, leftLoss: number, rightLoss: number];
export const NO_EFFORT: Effort = [0, 0, 0, 0];

/** A measured pose with its standard deviations, and the sum of all effort up to the instant that it shows. */
export interface Fix {
  readonly pose: Pose;
  readonly effort: Effort;
  readonly errorMm: number;
  readonly errorRad: number;
}

/** The standard deviations of speed before anything is measured: of both wheels together, and of each. */
const FIRST_ERROR = { both: 0.2, each: 0.03 };
/** The variance that the speed gains with each millimetre, as a battery drains and the surface changes. */
const DRIFT_PER_MM = { both: 1e-6, each: 1e-7 };
/** The share by which one measurement may be off, for slip and a wrong distance between the wheels. */
const MODEL_ERROR = 0.04;
/** On the way, speed is measured over this many of the tracker's standard deviations. */
const STRETCH_SIGMAS = 20;
/** A fading sum of surprises, in standard deviations, beyond which the speed has changed at a stroke. */
const SUDDEN = { sigmas: 3, kept: 0.6 };
/** After such a change the new speed is confirmed by this many stretches. */
const CONFIRMING_STRETCHES = 3;
/** A body that makes less than this share of its expected way is held by something, which says nothing of its motors. */
const HELD_SHARE = 0.5;
const SPEED_SHARES = { least: 0.15, most: 2.5 };
/** A supply that is surely below this is worth a word. Uncalibrated wheels are above it. */
const WEAK_SUPPLY = 0.92;
/** A speed that is surely this many times the calibrated one is worth a word too. */
const FAST_SHARE = 1.25;
/** Less travel than this in a report is rounding. */
const STILL_MM = 0.02;
const SIDES = [0, 1] as const;

/**
 * How fast a robot's wheels really turn. Each motor is taken to get some share of the volts that it was calibrated
 * with, its supply, and a Kalman filter learns the two shares from measured poses. A tired motor loses more than that
 * share of its speed, since its dead band stays the same.
 */
export class SpeedEstimate {
  private supply = [1, 1];
  /** The variances of the left supply and the right, and their covariance. */
  private variance = [0, 0, 0];
  private readonly lossMmPerS: Pair<number>;
  private stretchStart?: Fix;
  private surprise = 0;
  private unconfirmed = 0;

  constructor(private readonly spec: DriveSpec) {
    const lossOf = (side: 0 | 1) =>
      (Math.abs(spec.fullSpeedMmPerS[side]) * spec.deadBand[side]) / (1 - spec.deadBand[side]);
    this.lossMmPerS = [lossOf(0), lossOf(1)];
    this.forget();
  }

  /** The speed on a straight leg, as a share of what the calibration says. */
  get share(): number {
    return 1 + (mean(this.supply) - 1) * this.leverage;
  }

  /** Whether the motors are surely slower than their calibration says. */
  get isWeak(): boolean {
    return this.unconfirmed === 0 && mean(this.supply) + this.doubt < WEAK_SUPPLY;
  }

  get isFast(): boolean {
    return this.unconfirmed === 0 && this.share - this.doubt * this.leverage > FAST_SHARE;
  }

  forget(): void {
    this.supply = [1, 1];
    this.variance = [0, 0, 0];
    this.unconfirmed = 0;
    this.widen(FIRST_ERROR.both ** 2, FIRST_ERROR.each ** 2);
    this.interrupt();
  }

  /** Notes that the next pose does not follow from the last, as when the robot has been put somewhere. */
  interrupt(): void {
    this.stretchStart = undefined;
    this.surprise = 0;
  }

  /** How far each wheel rolls when odometry counts `askedMm` in `spanMs`, and the effort that this is. */
  predict(askedMm: Pair<number>, spanMs: number): { rolledMm: number[]; effort: Effort } {
    // A span with lost reports may include time at rest.
    const flatOutS = Math.max(...askedMm.map(Math.abs)) / this.spec.topSpeedMmPerS;
    const drivenS = Math.min(spanMs / 1000, TICK_MS / 1000 + flatOutS);
    const [left, right] = SIDES.map((side) => {
      const asked = askedMm[side];
      if (Math.abs(asked) < STILL_MM) return { rolled: asked, drive: 0, loss: 0 };
      const loss = Math.sign(asked) * this.lossMmPerS[side] * drivenS;
      const rolled = asked + (this.supply[side] - 1) * (asked + loss);
      return rolled * asked > 0 ? { rolled, drive: asked + loss, loss } : { rolled: 0, drive: 0, loss: 0 };
    });
    return {
      rolledMm: [left.rolled, right.rolled],
      effort: [left.drive, right.drive, left.loss, right.loss],
    };
  }

  /** Takes in one of a series of poses that are measured on the way. */
  see(fix: Fix): void {
    const from = (this.stretchStart ??= fix);
    const askedMm = Math.max(...this.travelMm(from, fix, [1, 1]).map(Math.abs));
    if (askedMm < STRETCH_SIGMAS * fix.errorMm) return;
    this.stretchStart = fix;
    const [forwardMm, turnRad] = motionOf(from.pose, fix.pose);
    const seenMm = Math.abs(forwardMm) + (Math.abs(turnRad) * this.spec.trackMm) / 2;
    const expectedMm = this.travelMm(from, fix);
    if (seenMm < HELD_SHARE * Math.max(...expectedMm.map(Math.abs))) return;

    const aheadMm = Math.sign(mean(expectedMm)) * (forwardMm - mean(expectedMm));
    this.surprise = SUDDEN.kept * this.surprise + aheadMm / Math.hypot(from.errorMm, fix.errorMm);
    this.unconfirmed = Math.max(0, this.unconfirmed - 1);
    if (Math.abs(this.surprise) > SUDDEN.sigmas) {
      this.widen(FIRST_ERROR.both ** 2, 0);
      [this.surprise, this.unconfirmed] = [0, CONFIRMING_STRETCHES];
    }
    this.widen(DRIFT_PER_MM.both * askedMm, DRIFT_PER_MM.each * askedMm);
    this.learn(from, fix);
  }

  /** Takes in the motion between two poses. */
  learn(from: Fix, to: Fix): void {
    const [forwardMm, turnRad] = motionOf(from.pose, to.pose);
    const halfTrackMm = this.spec.trackMm / 2;
    const turnErrorMm = Math.hypot(from.errorRad, to.errorRad) * halfTrackMm;
    this.update(from, to, [0.5, 0.5], forwardMm, Math.hypot(from.errorMm, to.errorMm));
    this.update(from, to, [-0.5, 0.5], turnRad * halfTrackMm, turnErrorMm);
  }

  /** Two standard deviations of the mean supply. */
  private get doubt(): number {
    const [left, right, both] = this.variance;
    return Math.sqrt(left + right + 2 * both);
  }

  /** How many times as much of its top speed a wheel loses as of its supply. */
  private get leverage(): number {
    return 1 + mean(this.lossMmPerS) / this.spec.topSpeedMmPerS;
  }

  /** How far each wheel rolls for the effort between two sums. */
  travelMm(
    { effort: from }: { effort: Effort },
    { effort: to }: { effort: Effort },
    supply = this.supply,
  ): number[] {
    return SIDES.map((side) => supply[side] * (to[side] - from[side]) - (to[side + 2] - from[side + 2]));
  }

  /** Adds to the variance of the speed of both wheels together, and of each. */
  private widen(both: number, each: number): void {
    const added = [both + each, both + each, both].map((variance) => variance / this.leverage ** 2);
    this.variance = this.variance.map((variance, i) => variance + added[i]);
  }

  /** Takes in `seenMm`, a measurement of the sum of the wheels' travel with these weights. */
  private update(from: Fix, to: Fix, weights: Pair<number>, seenMm: number, errorMm: number): void {
    const travelMm = this.travelMm(from, to);
    const expectedMm = weights[0] * travelMm[0] + weights[1] * travelMm[1];
    const slopes = SIDES.map((side) => weights[side] * (to.effort[side] - from.effort[side]));
    const [left, right, both] = this.variance;
    const pulls = [left * slopes[0] + both * slopes[1], both * slopes[0] + right * slopes[1]];
    const totalMm2 =
      slopes[0] * pulls[0] + slopes[1] * pulls[1] + errorMm ** 2 + (MODEL_ERROR * expectedMm) ** 2;
    const [least, most] = [SPEED_SHARES.least, SPEED_SHARES.most].map(
      (share) => 1 + (share - 1) / this.leverage,
    );
    this.supply = this.supply.map((supply, side) =>
      Math.min(most, Math.max(least, supply + (pulls[side] * (seenMm - expectedMm)) / totalMm2)),
    );
    const gained = [pulls[0] ** 2, pulls[1] ** 2, pulls[0] * pulls[1]];
    this.variance = this.variance.map((variance, i) => variance - gained[i] / totalMm2);
  }
}
