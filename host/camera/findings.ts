import { CORNERS } from './corners.js';
import { meanSide } from './plane.js';
import type { MarkerHeight } from './track/heights.js';
import type { Report } from './track/tracking.js';

/** What the camera's page tells the doctor of one frame. */
export interface Findings {
  /** The id of every marker in view. */
  readonly ids: number[];
  /** The robots that were given a pose. */
  readonly tracked: string[];
  /** The length of a side of each tracked robot's marker. */
  readonly sidesPx: number[];
  readonly heights: MarkerHeight[];
  /** Absent while the frame cannot be mapped to the table. */
  readonly lensHeightMm?: number;
  readonly problems: string[];
  readonly framesPerSecond: number;
  readonly workMs: number;
}

export function findingsOf(report: Report, pace: Pick<Findings, 'framesPerSecond' | 'workMs'>): Findings {
  const { sightings, robots, heights, camera, problems } = report;
  return {
    ids: sightings.map(({ id }) => id),
    tracked: robots.map(({ name }) => name),
    sidesPx: sightings
      .filter(({ id, isUsed }) => isUsed && id >= CORNERS.length)
      .map(({ corners }) => meanSide(corners)),
    heights,
    lensHeightMm: camera?.heightMm,
    problems,
    ...pace,
  };
}
