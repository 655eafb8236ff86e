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
/** More poses than any measurement needs. */
const KEPT_POSES = 300;
/** A marker that has not been seen for this long is hidden. */
const HIDDEN_MS = 1000;
/** Frames that are closer together share their errors, so only one in this time is kept. */
const LEAST_GAP_MS = 60;

/** The mean pose of each marker at rest, and its standard deviations. Undefined for one that is hidden or moving. */
export interface Snapshot {
  readonly poses: readonly (Pose | undefined)[];
  readonly frames: number;
  readonly errorMm: number;
  readonly errorRad: number;
}

/** Keeps the latest poses of each marker, and measures the markers by them. A frame may show only some markers. */
export class Survey {
  /** The newest stamp of any marker. */
  stampMs = -Infinity;
  private readonly series: Sighting[][] = [];

  constructor(private readonly noiseMm: number) {}

  see({ poses, capturedAtMs: stampMs }: TrackerFrame): void {
    this.stampMs = Math.max(this.stampMs, stampMs);
    poses.forEach((pose, marker) => {
      const series = (this.series[marker] ??= []);
      if (!pose || stampMs < (series.at(-1)?.stampMs ?? -Infinity) + LEAST_GAP_MS) return;
      if (series.push({ pose, stampMs }) > 2 * KEPT_POSES) series.splice(0, KEPT_POSES);
    });
  }

  sightings(marker: number, fromMs: number): Sighting[] {
    const series = this.series[marker];
    return series.slice(series.findLastIndex(({ stampMs }) => stampMs < fromMs) + 1);
  }

  /** Each marker's last `count` poses since `fromMs`. */
  snapshot(fromMs: number, count: number): Snapshot {
    const poses = this.series.map((series) => {
      const seen = series.slice(-count);
      const isInView =
        seen.length === count &&
        seen[0].stampMs >= fromMs &&
        seen[count - 1].stampMs > this.stampMs - HIDDEN_MS;
      return isInView ? this.steadyMean(seen.map(({ pose }) => pose)) : undefined;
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
    for (const { pose, stampMs } of this.sightings(marker, fromMs).reverse()) {
      sumRad += wrapRad(pose[2] - before.poses[marker]![2]);
      const fit = sumRad ** 2 / ++count;
      const isClear =
        count > 1 && (sumRad / count) ** 2 > TURNED * (NOISE_RAD ** 2 / count + before.errorRad ** 2);
      if (fit > best.fit) best = { fit, stampMs, isClear };
    }
    return best.isClear ? best.stampMs : undefined;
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
