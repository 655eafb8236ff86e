import type { Pose } from '../../model/types.js';
import type { Cancel, Clock } from '../../system/clock.js';

export interface TrackerFrame {
  /** When the frame was captured, by the fleet's clock. */
  readonly capturedAtMs: number;
  /** In the fleet's order. Null for a robot that is out of sight. */
  readonly poses: readonly (Pose | null)[];
}

/** One robot's pose in a frame, with the frame's timestamp. */
export interface Sighting {
  readonly pose: Pose;
  readonly stampMs: number;
}

export interface TrackerListener {
  onFrame(frame: TrackerFrame): void;
  /** The last client has left, so no frame is on its way. */
  onGone?(): void;
  /** A message could not be used. */
  onProblem?(message: string): void;
}

/** A source of measured poses, simulated or real. */
export interface Tracker {
  /** Where a page sends poses: the feed's address with its token. */
  readonly url?: string;
  listen(listener: TrackerListener): Cancel;
  close(): Promise<void>;
}

export interface FeedOptions {
  /** The robots, in the order of each frame's poses. */
  readonly names: readonly string[];
  readonly clock: Clock;
  /** 0 for any free port. */
  readonly port?: number;
}

export interface TrackerFeed extends Tracker {
  readonly url: string;
  /** Where a program sends poses. Only pages need the token. */
  readonly address: string;
}
