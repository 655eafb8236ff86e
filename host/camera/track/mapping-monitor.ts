import { CORNERS } from '../corners.js';
import type { Marker } from '../detect/detect.js';
import { centreOf, distance } from '../../model/geometry.js';
import type { CameraSetup } from '../setup.js';
import { toTable, type Mapping, type Size } from './mapping.js';
import { survey } from './survey.js';

/** A corner marker that seems to move less than this is noise, or a tremor that leaves poses as good. */
const MOST_DRIFT_MM = 3;
/** The corner markers needed to detect a bump: a camera can turn about one and leave it in place, but not two. */
const LEAST_CORNERS = 2;
/** A print that is off by less than this cannot be told from a table measured by tape. */
const NOTABLE_MISPRINT = 0.02;

interface MappingStatus {
  /** Absent while this frame cannot be mapped to the table. */
  readonly mapping?: Mapping;
  readonly problems: string[];
}

/** A mapping and the markers that it was made from, corners first. It is plain JSON, so that a page can keep it. */
export interface Surveyed {
  readonly mapping: Mapping;
  readonly markers: readonly Marker[];
}

const isCorner = ({ id }: Marker): boolean => id < CORNERS.length;
const listed = (ids: number[]): string => ids.map((id) => `${id} (${CORNERS[id].name})`).join(', ');

/** Keeps the mapping to the table, and checks in every frame that it still holds. */
export class MappingMonitor {
  /** False until the first survey, and again after a bump. */
  private isHolding = false;
  private readonly surveyedIds = new Set<number>();

  /** `surveyed` is the last survey. One from an earlier start serves while a corner marker cannot be seen. */
  constructor(
    private readonly setup: CameraSetup,
    private readonly size: Size,
    public surveyed?: Surveyed,
  ) {}

  /** Takes the set-up's markers that a frame shows exactly once, sorted by id, and those of them that are at rest. */
  see(markers: readonly Marker[], still: readonly Marker[]): MappingStatus {
    const corners = markers.filter(isCorner);
    const hidden = [...CORNERS.keys()].filter((id) => !corners.some((corner) => corner.id === id));
    const missing =
      hidden.length === 0
        ? []
        : [`Corner marker${hidden.length > 1 ? 's' : ''} not seen: ${listed(hidden)}.`];
    const moved = this.moved(corners);
    if (moved.length >= LEAST_CORNERS) this.isHolding = false;
    if (!this.isHolding) return this.begin(still, missing, moved.length > 0);
    if (corners.length - moved.length < LEAST_CORNERS) {
      return {
        problems: [...missing, 'Too few corner markers are in place to tell whether the camera has moved.'],
      };
    }
    if (moved.length > 0) {
      return this.holding([
        ...missing,
        `Corner marker ${listed(moved)} has moved. Put it back, or measure again.`,
      ]);
    }
    this.learnFrom(still);
    return this.holding(missing);
  }

  private moved(corners: readonly Marker[]): number[] {
    if (!this.surveyed) return [];
    const { mapping, markers } = this.surveyed;
    const place = toTable(mapping, this.size);
    const at = (marker: Marker) => place(centreOf(marker.corners), this.setup.cornerMarkerHeightMm);
    return corners
      .filter((corner) => distance(at(corner), at(markers[corner.id])) > MOST_DRIFT_MM)
      .map((corner) => corner.id);
  }

  /** Makes the first survey, or one after a bump. That keeps the lens, so that robots are found where they were. */
  private begin(still: readonly Marker[], missing: string[], hasMoved: boolean): MappingStatus {
    const corners = still.filter(isCorner);
    const hasHeld = this.surveyedIds.size > 0;
    if (corners.length === CORNERS.length) {
      const lens = hasHeld ? this.surveyed?.mapping : undefined;
      const { mapping, problem } = survey(this.setup, this.size, still, lens);
      if (!mapping) return { problems: [problem] };
      this.adopt({ mapping, markers: still });
      return this.holding([]);
    }
    // Glare may hide a corner for hours. If the others are where they were, so is the camera.
    if (this.surveyed && corners.length >= LEAST_CORNERS && !hasMoved) {
      this.adopt(this.surveyed);
      return this.holding(missing);
    }
    const waiting = hasHeld
      ? 'The camera or the table has moved. Waiting for all four corner markers to be still.'
      : 'All four corner markers must be in view and still.';
    return { problems: [...missing, waiting] };
  }

  /** Refines the survey with each robot's marker when it is first seen at rest, which may be long after the start. */
  private learnFrom(still: readonly Marker[]): void {
    const fresh = still.filter(({ id }) => !this.surveyedIds.has(id));
    if (fresh.length === 0 || !this.surveyed) return;
    const markers = [...this.surveyed.markers, ...fresh];
    this.adopt({ mapping: survey(this.setup, this.size, markers).mapping ?? this.surveyed.mapping, markers });
  }

  private adopt(surveyed: Surveyed): void {
    this.surveyed = surveyed;
    this.isHolding = true;
    for (const { id } of surveyed.markers) this.surveyedIds.add(id);
  }

  private holding(problems: string[]): MappingStatus {
    const mapping = this.surveyed?.mapping;
    if (!mapping || Math.abs(mapping.printScale - 1) < NOTABLE_MISPRINT) return { mapping, problems };
    const misprint =
      `The markers seem to be ${Math.round(100 * mapping.printScale)}% of their size. ` +
      "Check the printed ruler, and the distances between the corner markers' centres.";
    return { mapping, problems: [...problems, misprint] };
  }
}
