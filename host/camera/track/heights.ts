// A marker that is higher than stated looks larger, and is placed too far from the point under the lens.
import type { Marker } from '../detect/detect.js';
import { meanSide } from '../plane.js';
import type { CameraSetup } from '../setup.js';
import { lensPlaceMm, nearestSquare, toTable, type Mapping, type Size } from './mapping.js';

/** A height is doubted if it is off by LEAST_OFF_MM, and by more than SIDE_ERROR_PX in the marker's side explains. */
const LEAST_OFF_MM = 10;
const SIDE_ERROR_PX = 0.2;
/** Each frame at rest moves the estimate by this share of the way. */
const SMOOTHING = 0.1;

export interface MarkerHeight {
  readonly name: string;
  readonly statedMm: number;
  readonly seenMm: number;
  readonly isOff: boolean;
}

/** Estimates the height of each robot's marker from its size. */
export class HeightGauge {
  private readonly heights = new Map<number, MarkerHeight>();
  private mapping?: Mapping;

  constructor(
    private readonly setup: CameraSetup,
    private readonly size: Size,
  ) {}

  /** Takes the markers at rest, since a moving one is smeared. Returns all that is known, in the set-up's order. */
  see(still: readonly Marker[], mapping: Mapping): MarkerHeight[] {
    const { setup, heights } = this;
    if (mapping !== this.mapping) heights.clear();
    this.mapping = mapping;
    const [place, lensMm] = [toTable(mapping, this.size), lensPlaceMm(mapping)[2]];
    const sideMm = setup.markerMm * mapping.printScale;
    return setup.robots.flatMap(({ name, markerId, markerHeightMm: statedMm }) => {
      const corners = still.find(({ id }) => id === markerId)?.corners;
      if (corners) {
        const onTable = nearestSquare(corners.map((corner) => place(corner, 0)));
        const nowMm = lensMm * (1 - sideMm / onTable.sideMm);
        const beforeMm = heights.get(markerId)?.seenMm ?? nowMm;
        const seenMm = beforeMm + SMOOTHING * (nowMm - beforeMm);
        const doubtMm = Math.max(LEAST_OFF_MM, (lensMm * SIDE_ERROR_PX) / meanSide(corners));
        // What all the robots show together is known better than what one does.
        const isRaised = mapping.raisedMm !== 0 && (seenMm - statedMm) / mapping.raisedMm > 0.5;
        heights.set(markerId, {
          name,
          statedMm,
          seenMm,
          isOff: isRaised || Math.abs(seenMm - statedMm) > doubtMm,
        });
      }
      return heights.get(markerId) ?? [];
    });
  }
}

/** One sentence for the robots that seem too high and one for those too low, for each height that is stated. */
export function heightProblems(heights: readonly MarkerHeight[]): string[] {
  const groups = new Map<string, MarkerHeight[]>();
  for (const height of heights.filter(({ isOff }) => isOff)) {
    const key = `${height.statedMm} ${height.seenMm > height.statedMm}`;
    groups.set(key, [...(groups.get(key) ?? []), height]);
  }
  return [...groups.values()].map((group) => {
    const seenMm = group.reduce((sum, height) => sum + height.seenMm, 0) / group.length;
    return (
      `markerHeightMm is ${group[0].statedMm}, but the marker seems about ${5 * Math.round(seenMm / 5)} mm up on ` +
      `${group.map(({ name }) => name).join(', ')}. Measure it from the table, and check markerMm.`
    );
  });
}
