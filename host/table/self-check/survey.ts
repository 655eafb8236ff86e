import { centreOf, distance, toRadians, wrapRad } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';
import { mean, median } from '../../system/statistics.js';
import type { Sighting, TrackerFrame } from '../tracker/tracker.js';

/** The standard deviation that is assumed of a tracker's headings. */
export const NOISE_RAD = toRadians(2);
/** A pose this far from the others, in standard deviations or in heading, is wild. */
const WILD_SIGMAS = 5;
const WILD_RAD = 0.2;
/** A marker has turned once that explains its headings this much better, in squared standard deviations. */
const TURNED = 25;
/** More frames than any measurement needs, even from a fast camera. */
const MOST_FRAMES = 600;
/** Frames that are closer together share their errors, so only one in this time is kept. */
const LEAST_GAP_MS = 60;

/** The mean pose of each marker at rest, and its standard deviations. Undefined for one that is hidden or moving. */
export interface Snapshot {
  readonly poses: readonly (Pose | undefined)[];
  readonly frames: number;
  readonly errorMm: number;
  readonly errorRad: number;
}

/** Keeps a tracker's latest frames, and measures the markers in them. */
export class Survey {
  private readonly frames: TrackerFrame[] = [];

  constructor(private readonly noiseMm: number) {}

  get stampMs(): number {
    return this.frames.at(-1)?.capturedAtMs ?? -Infinity;
  }

  see(frame: TrackerFrame): void {
    if (frame.capturedAtMs < this.stampMs + LEAST_GAP_MS) return;
    if (this.frames.push(frame) > MOST_FRAMES) this.frames.shift();
  }

  /** The stamp of the frame that came this many before the next. */
  stampBefore(frames: number): number {
    return this.frames.at(-frames)?.capturedAtMs ?? -Infinity;
  }

  sightings(marker: number, fromMs: number): Sighting[] {
    return this.since(fromMs).flatMap(({ poses, capturedAtMs: stampMs }) =>
      poses[marker] ? [{ pose: poses[marker], stampMs }] : [],
    );
  }

  /** Each marker's last `count` poses since `fromMs`. */
  snapshot(fromMs: number, count: number): Snapshot {
    const frames = this.since(fromMs);
    const poses = (this.frames.at(-1)?.poses ?? []).map((_, marker) => {
      const seen = frames.flatMap(({ poses }) => (poses[marker] ? [poses[marker]] : [])).slice(-count);
      return seen.length < count ? undefined : this.steadyMean(seen);
    });
    return {
      poses,
      frames: count,
      errorMm: this.noiseMm / Math.sqrt(count),
      errorRad: NOISE_RAD / Math.sqrt(count),
    };
  }

  /** The stamp of the first frame that shows a marker turned from how it was `before`, if it clearly has. */
  turnedAtMs(marker: number, before: Snapshot, fromMs: number): number | undefined {
    let [sumRad, count] = [0, 0];
    let best = { fit: 0, stampMs: 0, isClear: false };
    for (const { poses, capturedAtMs } of this.since(fromMs).reverse()) {
      if (!poses[marker]) continue;
      sumRad += wrapRad(poses[marker][2] - before.poses[marker]![2]);
      const fit = sumRad ** 2 / ++count;
      const isClear =
        count > 1 && (sumRad / count) ** 2 > TURNED * (NOISE_RAD ** 2 / count + before.errorRad ** 2);
      if (fit > best.fit) best = { fit, stampMs: capturedAtMs, isClear };
    }
    return best.isClear ? best.stampMs : undefined;
  }

  private since(fromMs: number): TrackerFrame[] {
    return this.frames.slice(this.frames.findLastIndex(({ capturedAtMs }) => capturedAtMs < fromMs) + 1);
  }

  /** Leaves out a wild pose or two, unless the latest is one: that may be a marker that has just been moved. */
  private steadyMean(poses: readonly Pose[]): Pose | undefined {
    const latest = poses[poses.length - 1];
    const turnOf = (pose: Pose) => wrapRad(pose[2] - latest[2]);
    const middle = [0, 1].map((axis) => median(poses.map((pose) => pose[axis])));
    const middleRad = median(poses.map(turnOf));
    const kept = poses.filter(
      (pose) =>
        distance(pose, middle) <= WILD_SIGMAS * this.noiseMm &&
        Math.abs(turnOf(pose) - middleRad) <= WILD_RAD,
    );
    if (kept.length < 0.8 * poses.length || !kept.includes(latest)) return undefined;
    return [...centreOf(kept), wrapRad(latest[2] + mean(kept.map(turnOf)))];
  }
}
