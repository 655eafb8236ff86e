import { bearing, between, distance, offAxisRad, wrapRad } from '../../model/geometry.js';
import type { Point, Pose } from '../../model/types.js';
import type { Odometer } from './odometer.js';

/** A body goes at most this many times as far as its odometer says. Uncalibrated wheels are well within it. */
const WHEEL_EXCESS = 1.25;
/** Wheels that have been found to be faster still are allowed this many times their learnt speed. */
const LEARNT_EXCESS = 1.1;
/** A measured position is taken to be right to within this many standard deviations. */
const SIGMAS = 4;
/** The like allowance for a heading. */
const HEADING_RAD = 0.1;
/** The change between two poses that noise alone does not explain: of position, in standard deviations, and of heading. */
const JUMP_SIGMAS = 7;
const JUMP_RAD = 0.35;
/** The poses of a body that stands still are averaged over this many frames. */
const MOST_FRAMES = 25;
/** Wheels that have rolled less than this count as still. */
const STILL_MM = 0.3;
/** The board's watchdog has stopped the motors by this long after the host's last message. */
const STOPPED_MS = 600;
/** A marker proves itself by following its robot's wheels, along its own axis, for this many standard deviations. */
const PROOF_SIGMAS = 10;
const PROOF_RAD = 0.4;

/** All that the guard knows of a robot's wheels. */
export interface GuardedWheels {
  readonly odometer: Odometer;
  /** False only when the wheels are surely at rest. */
  readonly moving: boolean;
  /** Whether they may have rolled on after their last report. */
  readonly unaccounted: boolean;
  /** Their true speed, as a share of what they count. The guard heeds it only if it is high. */
  readonly speed: { readonly share: number };
  /** Has the robot ask for its limit again, now. */
  renewLimit(): void;
}

/** When a frame was taken, at the earliest and at the latest. */
export type Exposure = readonly [earliestMs: number, latestMs: number];

/** Where one marker was last measured, and how far wheels can have carried it since. */
export class Track {
  at: Point;
  /** The tracks whose robots may be under this marker. Unless markers are mixed up, that is only its own. */
  carriers: readonly Track[] = [this];
  /** Where the marker was before it jumped. It is kept until the marker has proved itself again. */
  jumpedFrom?: Point;
  /** Whether the latest frame showed the marker where no wheels could have taken it. A second such is believed. */
  isWild = false;
  /** The number of frames that `at` is the mean of. */
  frames = 1;
  /** The furthest odometer reading that the robot has been allowed since it last stood still. */
  allowedMm = 0;
  private headingRad = 0;
  /** The earliest that the first and the last of those frames can have been taken. */
  private firstMs = 0;
  private lastMs = 0;
  /** The least that the robot's own odometer can have read in the first of them. */
  private seenAtMm = 0;
  private allowedAtMs = -Infinity;
  /** Where a marker that has jumped began to prove itself, and what each carrier's odometer then read. */
  private proof?: { readonly pose: Pose; readonly readingsMm: ReadonlyMap<Track, number> };

  constructor(
    readonly wheels: GuardedWheels | undefined,
    private readonly noiseMm: number,
    pose: Pose,
    exposure: Exposure,
  ) {
    this.at = [pose[0], pose[1]];
    this.restart(pose, exposure);
  }

  /** How many times as far as its odometer says the robot may go. */
  get excess(): number {
    return Math.max(WHEEL_EXCESS, LEARNT_EXCESS * (this.wheels?.speed.share ?? 1));
  }

  get errorMm(): number {
    return (SIGMAS * this.noiseMm) / Math.sqrt(this.frames);
  }

  /** How far a wheel under this marker can have rolled since it was at `at`, and may yet roll. */
  get aheadMm(): number {
    return this.aheadWithoutMm();
  }

  /** The same, leaving out the wheels of one carrier. */
  aheadWithoutMm(excepted?: Track): number {
    let mostMm = 0;
    for (const carrier of this.carriers) {
      if (carrier === excepted) continue;
      mostMm = Math.max(mostMm, carrier.excess * (carrier.furthestMm - this.readingMm(carrier)));
    }
    return mostMm;
  }

  /** The least that a carrier's odometer can have read when this marker was at `at`. */
  readingMm(carrier: Track): number {
    return carrier === this ? this.seenAtMm : carrier.leastAt(this.firstMs);
  }

  /** The least angle between the body's axis and a direction. A marker that has jumped may lie any way round. */
  offRad(towardsRad: number): number {
    return this.jumpedFrom ? 0 : Math.max(0, offAxisRad(this.headingRad, towardsRad) - HEADING_RAD);
  }

  /** Notes a limit that is being sent to the board. A later, lower one may be lost, so the highest counts. */
  allow(limitMm: number, nowMs: number): void {
    this.allowedMm = Math.max(this.allowedMm, limitMm);
    this.allowedAtMs = nowMs;
  }

  /** Takes in a measured pose. True if the marker has jumped. */
  see(pose: Pose, exposure: Exposure): boolean {
    const isWild = !this.carriers.some((carrier) => this.canBring(carrier, pose, exposure));
    const hasJumped = isWild && this.isWild;
    this.isWild = isWild && !hasJumped;
    if (this.isWild) return false;
    if (hasJumped) [this.jumpedFrom, this.proof] = [this.at, undefined];
    if (!hasJumped && this.carriers.every((carrier) => this.isStill(carrier))) this.average(pose, exposure);
    else this.restart(pose, exposure);
    if (this.jumpedFrom && this.isProvedBy(pose)) this.jumpedFrom = undefined;
    if (!this.mayRoll) this.allowedMm = 0;
    return hasJumped;
  }

  private get rolledMm(): number {
    return this.wheels?.odometer.rolledMm ?? 0;
  }

  /** The most that the odometer reads, or will with no further allowance. */
  private get furthestMm(): number {
    return Math.max(this.rolledMm, this.mayRoll ? this.allowedMm : 0);
  }

  private get mayRoll(): boolean {
    const { wheels } = this;
    return !!wheels && (wheels.moving || (wheels.unaccounted && this.lastMs < this.allowedAtMs + STOPPED_MS));
  }

  private leastAt(takenMs: number): number {
    const odometer = this.wheels?.odometer;
    return odometer?.leastAt(takenMs - odometer.coastMs) ?? 0;
  }

  private isStill(carrier: Track): boolean {
    const isSilent = carrier.wheels?.unaccounted && carrier.mayRoll;
    return !isSilent && carrier.rolledMm - this.readingMm(carrier) < STILL_MM;
  }

  private restart(pose: Pose, [earliestMs]: Exposure): void {
    this.at = [pose[0], pose[1]];
    this.headingRad = pose[2];
    this.frames = 1;
    this.firstMs = this.lastMs = earliestMs;
    this.seenAtMm = this.leastAt(earliestMs);
  }

  private average(pose: Pose, [earliestMs]: Exposure): void {
    this.frames = Math.min(this.frames + 1, MOST_FRAMES);
    this.at = between(this.at, [pose[0], pose[1]], 1 / this.frames);
    this.headingRad = pose[2];
    this.lastMs = earliestMs;
  }

  /** Whether a carrier's wheels can have brought the marker to this pose. */
  private canBring(carrier: Track, pose: Pose, [, latestMs]: Exposure): boolean {
    const odometer = carrier.wheels?.odometer;
    const mostMm = odometer?.mostAt(latestMs, carrier.mayRoll) ?? 0;
    const rolledMm = carrier.excess * (mostMm - this.readingMm(carrier));
    const turnedRad = odometer ? rolledMm / odometer.halfTrackMm : 0;
    return (
      distance(pose, this.at) <= rolledMm + JUMP_SIGMAS * this.noiseMm &&
      Math.abs(wrapRad(pose[2] - this.headingRad)) <= turnedRad + JUMP_RAD
    );
  }

  private isProvedBy(pose: Pose): boolean {
    const { proof, carriers, at } = this;
    const goneMm = proof ? distance(proof.pose, pose) : Infinity;
    if (goneMm < PROOF_SIGMAS * this.noiseMm) return false;
    this.proof = { pose, readingsMm: new Map(carriers.map((carrier) => [carrier, this.readingMm(carrier)])) };
    if (!proof) return false;
    const mayHaveDriven = (carrier: Track) =>
      carrier.furthestMm - (proof.readingsMm.get(carrier) ?? 0) > goneMm / 2;
    const wayRad = bearing([proof.pose[0], proof.pose[1]], at);
    return (
      carriers.every((carrier) => mayHaveDriven(carrier) === (carrier === this)) &&
      [proof.pose, pose].every(([, , headingRad]) => offAxisRad(headingRad, wayRad) < PROOF_RAD)
    );
  }
}
