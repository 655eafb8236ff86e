import { TICK_MS } from '../../../shared/wire/drive.js';
import type { Pose } from '../../model/types.js';
import { compose, distance, frameOf, mix, pointFrom, wrapRad } from '../../model/geometry.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';
import { type Effort, type Fix, motionOf, NO_EFFORT, SpeedEstimate } from './speed.js';

/** The least difference between a measured pose and the pose that odometry predicts for the same instant. */
export interface Residual {
  readonly offMm: number;
  readonly offRad: number;
}

/** Odometry, scaled by the speed that was learnt by then, and the sum of all that the motors had been asked. */
interface Sample {
  readonly atMs: number;
  readonly pose: Pose;
  readonly effort: Effort;
}

interface Measurement {
  readonly atMs: number;
  readonly pose: Pose;
  readonly noiseMm: number;
}

// The variances assumed of a tracker. A better one is merely smoothed more than it needs.
const TRACKER_MM2 = 2 ** 2;
const TRACKER_RAD2 = (Math.PI / 90) ** 2;
/** A pose that was typed, or placed by hand, counts for as little as one measurement. */
const FIRST_VARIANCE = { mm2: TRACKER_MM2, rad2: TRACKER_RAD2 };
/**
 * The variance that odometry gains for each millimetre that the wheels roll, once their speed is learnt. With more, a
 * robot spends its time steering after the tracker's noise.
 */
const DRIFT_PER_MM = { mm2: 0.03, rad2: 1e-5 };
/** The variance gained at each measurement even at rest, so that a robot that is nudged is followed. */
const CREEP = { mm2: 0.01, rad2: 3e-6 };
/** Below this share of its top speed, a tired motor may not turn at all. */
const SLOW_SHARE = 0.7;
/** The history holds six seconds of reports, which is more than a self-check's drive and the longest lag. */
const MOST_SAMPLES = 60;

/**
 * A robot's pose, from its odometry and from measurements that come late. Each measurement is compared with the
 * odometry of the instant that it was taken, and a Kalman filter moves the frame in which odometry is read.
 * The same measurements teach it the wheels' true speed. Times are the board's.
 */
export class PoseEstimate {
  readonly speed: SpeedEstimate;
  /** The transform from the history's poses to table coordinates. */
  #frame: Pose;
  /** The latest odometry as the board counts it. */
  #odometry: Pose = [0, 0, 0];
  /**
   * The last millimetres of a leg are asked for at so low an output that tired motors stand still. The board is left to
   * believe that it made them, or it would ask for ever.
   */
  #forgivenMm = 0;
  #history: Sample[] = [{ atMs: -Infinity, pose: [0, 0, 0], effort: NO_EFFORT }];
  /** Measurements that are newer than a moving robot's latest report, and wait for the next one. */
  #waiting: Measurement[] = [];
  #variance = { ...FIRST_VARIANCE };
  #isMoving = false;
  #lacksOdometry = true;

  constructor(
    private readonly spec: DriveSpec,
    start: Pose,
  ) {
    this.#frame = start;
    this.speed = new SpeedEstimate(spec);
  }

  get pose(): Pose {
    return compose(this.#frame, this.#latest.pose);
  }

  /** The transform from the board's odometry to table coordinates. The robot is sent it as its correction. */
  get frame(): Pose {
    return frameOf(compose(this.pose, [this.#forgivenMm, 0, 0]), this.#odometry);
  }

  get effort(): Effort {
    return this.#latest.effort;
  }

  /** Whether the board's odometry is unknown. The next report is then taken to be at the current pose. */
  get lacksOdometry(): boolean {
    return this.#lacksOdometry;
  }

  /** Notes that a route has begun. Until the next report, the robot may be away from its latest pose. */
  startMoving(nowMs: number): void {
    if (!this.#isMoving) this.#history.push({ ...this.#latest, atMs: nowMs });
    this.#isMoving = true;
  }

  /** Notes that the robot is at rest where it last reported. */
  settle(): void {
    this.#forgivenMm = 0;
    this.#isMoving = false;
    this.#absorbWaiting();
  }

  /** Forgets the odometry of a robot at rest, as after a reboot, and keeps its pose with a wide variance. */
  dropOdometry(): void {
    this.#lacksOdometry = true;
    this.#isMoving = false;
    this.#waiting = [];
    this.speed.interrupt();
    this.#history = [this.#latest];
    this.#variance = { mm2: 100 * TRACKER_MM2, rad2: 100 * TRACKER_RAD2 };
  }

  place(pose: Pose): void {
    this.#frame = frameOf(pose, this.#latest.pose);
    this.#forgivenMm = 0;
    this.speed.interrupt();
    this.#waiting = [];
    this.#variance = { ...FIRST_VARIANCE };
  }

  /** Takes in odometry, in order of time, and gives how far the robot has gone and turned since the last. */
  report(odometry: Pose, atMs: number, isMoving: boolean): [goneMm: number, turnedRad: number] {
    if (this.#lacksOdometry) {
      this.#odometry = odometry;
      this.#history = [{ ...this.#latest, atMs }];
      this.#lacksOdometry = false;
    }
    const goneMm = distance(this.#odometry, odometry);
    const turnedRad = Math.abs(odometry[2] - this.#odometry[2]);
    const rolledMm = goneMm + (turnedRad * this.spec.trackMm) / 2;
    this.#variance.mm2 += DRIFT_PER_MM.mm2 * goneMm;
    this.#variance.rad2 += DRIFT_PER_MM.rad2 * rolledMm;
    const sample = this.#sampleOf(odometry, Math.max(atMs, this.#latest.atMs));
    const [[askedMm], [madeMm]] = [
      motionOf(this.#odometry, odometry),
      motionOf(this.#latest.pose, sample.pose),
    ];
    const slowMm = (SLOW_SHARE * this.spec.topSpeedMmPerS * TICK_MS) / 1000;
    const shortMm = Math.abs(askedMm) < slowMm ? this.#forgivenMm + askedMm - madeMm : 0;
    this.#forgivenMm = Math.min(slowMm, Math.max(-slowMm, shortMm));
    this.#history.push(sample);
    this.#odometry = odometry;
    this.#history.splice(0, this.#history.length - MOST_SAMPLES);
    this.#isMoving = isMoving;
    this.#absorbWaiting();
    return [goneMm, turnedRad];
  }

  observe(pose: Pose, capturedAtMs: number, noiseMm = Math.sqrt(TRACKER_MM2)): void {
    this.#waiting.push({ atMs: capturedAtMs - DRIVES[this.spec.kind].lagMs, pose, noiseMm });
    this.#waiting.splice(0, this.#waiting.length - MOST_SAMPLES);
    this.#absorbWaiting();
  }

  /** Learns the speed from a series of poses at rest, and works out anew where it took the robot. */
  learnSpeed(fixes: readonly Fix[]): void {
    fixes.slice(1).forEach((fix, i) => this.speed.learn(fixes[i], fix));
    const { pose } = this;
    const history = this.#history;
    for (let i = 1; i < history.length; i++) {
      const [leftMm, rightMm] = this.speed.travelMm(history[i - 1], history[i]);
      const [from, turnRad] = [history[i - 1].pose, (rightMm - leftMm) / this.spec.trackMm];
      const at = pointFrom(from, (leftMm + rightMm) / 2, from[2] + turnRad / 2);
      history[i] = { ...history[i], pose: [...at, from[2] + turnRad] };
    }
    this.place(pose);
  }

  residual(pose: Pose, capturedAtMs: number): Residual {
    const { odometry, slackMm } = this.#odometryAt(capturedAtMs - DRIVES[this.spec.kind].lagMs);
    const expected = compose(this.#frame, odometry);
    return {
      offMm: Math.max(0, distance(pose, expected) - slackMm),
      offRad: Math.max(0, Math.abs(wrapRad(pose[2] - expected[2])) - this.#turnRad(slackMm)),
    };
  }

  /** Whether the reports reach as far as a picture that was taken at this time. */
  covers(capturedAtMs: number): boolean {
    return !this.#isMoving || capturedAtMs - DRIVES[this.spec.kind].lagMs <= this.#latest.atMs;
  }

  /** The odometry at the instant that a picture taken at this time shows. */
  shownAt(capturedAtMs: number): Pose {
    return this.#odometryAt(capturedAtMs - DRIVES[this.spec.kind].lagMs).odometry;
  }

  get #latest(): Sample {
    return this.#history[this.#history.length - 1];
  }

  #turnRad(rolledMm: number): number {
    return (2 * rolledMm) / this.spec.trackMm;
  }

  /** Adds to the latest sample what the wheels must really have done, for their odometry to have come to this. */
  #sampleOf(odometry: Pose, atMs: number): Sample {
    const [before, { trackMm }] = [this.#latest, this.spec];
    const [forwardMm] = motionOf(this.#odometry, odometry);
    const turnRad = odometry[2] - this.#odometry[2];
    const askedMm = [forwardMm - (turnRad * trackMm) / 2, forwardMm + (turnRad * trackMm) / 2] as const;
    const { rolledMm, effort } = this.speed.predict(askedMm, atMs - before.atMs);
    const trueTurnRad = (rolledMm[1] - rolledMm[0]) / trackMm;
    // Over lost reports a robot may have gone sideways too, so its step is mended rather than made anew.
    const [aheadMm, leftMm] = compose(frameOf([0, 0, 0], this.#odometry), odometry);
    const asked = compose(
      [before.pose[0], before.pose[1], before.pose[2] + (trueTurnRad - turnRad) / 2],
      [aheadMm, leftMm, 0],
    );
    const at = pointFrom(
      asked,
      (rolledMm[0] + rolledMm[1]) / 2 - forwardMm,
      before.pose[2] + trueTurnRad / 2,
    );
    const sum = (part: number) => before.effort[part] + effort[part];
    return { atMs, pose: [...at, before.pose[2] + trueTurnRad], effort: [sum(0), sum(1), sum(2), sum(3)] };
  }

  #absorbWaiting(): void {
    while (this.#waiting.length > 0 && !(this.#isMoving && this.#waiting[0].atMs > this.#latest.atMs)) {
      this.#absorb(this.#waiting.shift()!);
    }
  }

  #absorb({ atMs, pose, noiseMm }: Measurement): void {
    const { odometry, slackMm } = this.#odometryAt(atMs);
    const expected = compose(this.#frame, odometry);
    if (slackMm < noiseMm)
      this.speed.see({
        pose,
        effort: this.#effortAt(atMs),
        errorMm: noiseMm,
        errorRad: Math.sqrt(TRACKER_RAD2),
      });
    const weigh = (part: 'mm2' | 'rad2', noise: number) => {
      const variance = this.#variance[part] + CREEP[part];
      const gain = variance / (variance + noise);
      this.#variance[part] = variance * (1 - gain);
      return gain;
    };
    const shiftGain = weigh('mm2', TRACKER_MM2 + slackMm ** 2);
    const turnGain = weigh('rad2', TRACKER_RAD2 + this.#turnRad(slackMm) ** 2);
    const corrected: Pose = [
      mix(expected[0], pose[0], shiftGain),
      mix(expected[1], pose[1], shiftGain),
      expected[2] + turnGain * wrapRad(pose[2] - expected[2]),
    ];
    this.#frame = frameOf(corrected, odometry);
  }

  #effortAt(atMs: number): Effort {
    const next = this.#history.findLastIndex((sample) => sample.atMs <= atMs) + 1;
    const [from, to] = [this.#history[next - 1], this.#history.at(next)];
    if (!from || !to || !Number.isFinite(from.atMs)) return (to ?? from).effort;
    const along = (part: number) =>
      mix(from.effort[part], to.effort[part], (atMs - from.atMs) / (to.atMs - from.atMs));
    return [along(0), along(1), along(2), along(3)];
  }

  /** Interpolates the odometry between two reports. `slackMm` is how far a wheel may have been from that. */
  #odometryAt(atMs: number): { odometry: Pose; slackMm: number } {
    const mmPerMs = this.spec.topSpeedMmPerS / 1000;
    let next = this.#history.length;
    while (next > 0 && this.#history[next - 1].atMs > atMs) next--;
    if (next === 0) return { odometry: this.#history[0].pose, slackMm: 0 };
    if (next === this.#history.length) {
      const slackMm = this.#isMoving ? (atMs - this.#latest.atMs) * mmPerMs : 0;
      return { odometry: this.#latest.pose, slackMm };
    }
    const [from, to] = [this.#history[next - 1], this.#history[next]];
    const spanMs = to.atMs - from.atMs;
    const share = Number.isFinite(spanMs) ? (atMs - from.atMs) / spanMs : 1;
    const along = (axis: number) => mix(from.pose[axis], to.pose[axis], share);
    // Over a gap in the reports, a robot that did not drive flat out may have turned or waited at any point.
    const goneMm = distance(from.pose, to.pose);
    const turnMm = (Math.abs(to.pose[2] - from.pose[2]) * this.spec.trackMm) / 2;
    const unevenMm = Math.min(goneMm + turnMm, Math.max(turnMm, spanMs * mmPerMs - goneMm));
    return { odometry: [along(0), along(1), along(2)], slackMm: unevenMm * share * (1 - share) };
  }
}
