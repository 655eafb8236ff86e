import type { Point } from '../../model/types.js';
import { distance } from '../../model/geometry.js';

// Between two frames a marker may move this far and still be followed: twice what any drive here can do.
const SLACK_MM = 30;
const FASTEST_MM_PER_MS = 0.6;
/** A robot that is not seen soon stops, so a longer gap allows no more. */
const LONGEST_GAP_MS = 300;
/** A spare marker that is lying still is seen within this of the same place. */
const SAME_PLACE_MM = 20;
/** A hand that reaches for one of two copies covers the other for less than this. */
const DOUBT_MS = 3000;

/** Whether a robot's marker gives a pose in this frame (`tracked`), or else why not. */
export type MarkerStatus = 'tracked' | 'hidden' | 'repeated' | 'spare' | 'settling';

/** Follows one robot's marker from frame to frame, so that no other sighting of its id is taken for it. */
export class MarkerTrack {
  private last?: { at: Point; timeMs: number };
  /** Where other copies of the marker were last seen. */
  private spares: Point[] = [];
  private repeatedAtMs = -Infinity;

  /** Takes each place at which the id is seen in a frame, and whether a lone one is at rest. */
  see(places: readonly Point[], isStill: boolean, timeMs: number): MarkerStatus {
    if (places.length === 0) return 'hidden';
    if (places.length > 1) return this.seeCopies(places, timeMs);
    const [at] = places;
    if (this.isSpare(at)) return 'spare';
    const isInDoubt = timeMs - this.repeatedAtMs < DOUBT_MS;
    // A marker that turns up elsewhere is believed once it has been put down.
    const isBelieved = this.last ? this.follows(at, timeMs) || (isStill && !isInDoubt) : !isInDoubt;
    if (!isBelieved) return 'settling';
    if (!isInDoubt) this.spares = [];
    this.last = { at, timeMs };
    return 'tracked';
  }

  private seeCopies(places: readonly Point[], timeMs: number): MarkerStatus {
    this.repeatedAtMs = timeMs;
    const [own] = places
      .filter((at) => this.follows(at, timeMs))
      .sort((a, b) => this.fromLastMm(a) - this.fromLastMm(b));
    this.last = own && { at: own, timeMs };
    this.spares = own ? places.filter((at) => at !== own) : [];
    return 'repeated';
  }

  private fromLastMm(at: Point): number {
    return this.last ? distance(at, this.last.at) : Infinity;
  }

  private follows(at: Point, timeMs: number): boolean {
    const gapMs = Math.min(LONGEST_GAP_MS, timeMs - (this.last?.timeMs ?? timeMs));
    return this.fromLastMm(at) < SLACK_MM + FASTEST_MM_PER_MS * gapMs;
  }

  private isSpare(at: Point): boolean {
    return this.spares.some((spare) => distance(at, spare) < Math.min(SAME_PLACE_MM, this.fromLastMm(at)));
  }
}
