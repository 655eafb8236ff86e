import type { Pose } from '../../model/types.js';
import type { Cancel } from '../../system/clock.js';

export interface TrackerFrame {
  /** When the frame was captured, by the fleet's clock. */
  readonly capturedAtMs: number;
  /** In the fleet's order. Null for a robot that is out of sight. */
  readonly poses: readonly (Pose | null)[];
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
