// The tracker feed's messages, which docs/reference/tracker.md describes. Pages import this file, so it imports nothing.

export interface TrackedRobot {
  readonly name: string;
  readonly xMm: number;
  readonly yMm: number;
  /** 0 is along +x, and it grows anticlockwise. */
  readonly headingDeg: number;
}

/** What a tracker sends, once a frame. A robot that it cannot see is left out. */
export interface TrackerMessage {
  /** The protocol's version, which is 1 if absent. */
  readonly version?: 1;
  /** Unix time. If absent, the time at which the message arrives. */
  readonly capturedAtMs?: number;
  readonly robots: readonly TrackedRobot[];
}

/** What the feed sends: a hello on connecting, and an error for what it could not use. */
export type FeedMessage =
  { type: 'hello'; version: 1; names: readonly string[] } | { type: 'error'; message: string };
