import { distance, mix } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import type { Clock } from '../../system/clock.js';
import type { DisturbanceKind } from '../pose-gate.js';
import type { Disc } from '../traffic/path.js';

/** A card that has not been seen for this long is under a hand, or in one. */
const STALE_MS = 450;
/** A pose further than this from the mean of those before it, in the tracker's standard deviations, is a movement. */
const STILL_SIGMAS = 5;
/** The mean forgets poses older than about this many, so that it follows a correction of a few millimetres. */
const MEAN_FRAMES = 20;
/** A card that has been seen still for this long has been put down. */
export const PUT_DOWN_MS = 1500;
/** A card that lies this far from where it was left, in standard deviations, has been moved. */
const MOVED_SIGMAS = 10;

/** A run of poses that agree. `seenMs` leaves out the time for which the marker was covered. */
interface Stillness {
  readonly pose: Pose;
  readonly frames: number;
  readonly seenMs: number;
}

/** What a PoseGate is to a driven robot: it tells from a card's tracked poses where the card lies, and since when. */
export class CardGate {
  seenAtMs = -Infinity;
  /** Where the card last lay. */
  latest?: Pose;
  /** While the card is to be carried, a movement is no disturbance. */
  isCalled = false;
  private still?: Stillness;
  private stampMs = -Infinity;
  /** Where the card was when it got its cell. Small nudges add up against this. */
  private left?: Pose;
  /** The berth in which the card was accepted, with its tolerance as the radius. */
  private berth?: Disc;

  constructor(
    private readonly clock: Clock,
    readonly noiseMm: number,
  ) {}

  get isInDoubt(): boolean {
    const pose = this.stillFor(PUT_DOWN_MS);
    return !pose || !this.left || this.isMoved(pose);
  }

  isFresh(nowMs: number): boolean {
    return nowMs - this.seenAtMs <= STALE_MS;
  }

  lose(nowMs: number): void {
    this.seenAtMs = Math.min(this.seenAtMs, nowMs - STALE_MS - 1);
  }

  see(pose: Pose, stampMs: number): void {
    if (stampMs <= this.stampMs) return;
    const { still } = this;
    const gapMs = stampMs - this.stampMs;
    const mean = (before: Stillness, axis: number) =>
      mix(before.pose[axis], pose[axis], 1 / (before.frames + 1));
    this.still =
      still && distance(pose, still.pose) <= STILL_SIGMAS * this.noiseMm
        ? {
            pose: [mean(still, 0), mean(still, 1), pose[2]],
            frames: Math.min(still.frames + 1, MEAN_FRAMES),
            seenMs: still.seenMs + Math.min(gapMs, STALE_MS),
          }
        : { pose, frames: 1, seenMs: 0 };
    this.stampMs = stampMs;
    this.seenAtMs = this.clock.nowMs();
  }

  /** Where the card is in view now, whether it lies there or not. */
  get seen(): Pose | undefined {
    return this.stillFor(0);
  }

  /** The card's pose, if it is in view and has not moved for so long. */
  stillFor(leastMs: number): Pose | undefined {
    const { still } = this;
    return still && still.seenMs >= leastMs && this.isFresh(this.clock.nowMs()) ? still.pose : undefined;
  }

  isMoved(pose: Pose): boolean {
    return this.left !== undefined && distance(pose, this.left) > MOVED_SIGMAS * this.noiseMm;
  }

  /** Takes in where a card that nobody asked for now lies, and says whether it has been moved. */
  resolve(): DisturbanceKind | undefined {
    const pose = !this.isCalled && this.stillFor(PUT_DOWN_MS);
    if (!pose) return undefined;
    const isMoved = this.isMoved(pose);
    this.latest = pose;
    if (isMoved || !this.left) this.left = pose;
    // A card can seem to arrive while it is held in the air, and be put down elsewhere in its berth.
    if (!isMoved || (this.berth && distance(pose, this.berth.at) <= this.berth.radiusMm)) return undefined;
    this.berth = undefined;
    return 'pushed';
  }

  /** Takes the pose at which the card was put. If the tracker finds it elsewhere, and not in `berth`, it counts as pushed. */
  expect(pose: Pose, berth?: Disc): void {
    this.berth = berth;
    this.latest = this.left = pose;
    if (this.still && this.isMoved(this.still.pose)) this.still = undefined;
  }
}
