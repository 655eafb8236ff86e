import { CORNERS } from '../corners.js';
import type { Marker } from '../detect/detect.js';
import { centreOf } from '../plane.js';
import type { CameraSetup } from '../setup.js';
import { toTable, type Mapping, type Size } from './mapping.js';
import { survey } from './survey.js';
import { distance } from '../../model/spectrum.js';

/** A corner marker that seems to move less than this is noise, or a tremor that leaves poses as good. */
const MOST_DRIFT_MM = 3;
/** A camera can turn about one corner and leave it in place, but not about two. */
const LEAST_WITNESSES = 2;
/** A print that is off by less than this cannot be told from a table measured by tape. */
const NOTABLE_MISPRINT = 0.02;

interface Anchoring {
  /** Absent while this frame cannot be mapped to the table. */
  readonly mapping?: Mapping;
  readonly problems: string[];
}

const isCorner = ({ id }: Marker): boolean => id < CORNERS.length;
const listed = (ids: number[]): string => ids.map((id) => `${id} (${CORNERS[id].name})`).join(', ');

/** Keeps the mapping to the table, and checks in every frame that it still holds. */
export class Anchor {
  private mapping?: Mapping;
  /** What the mapping was made from, corners first. Empty until it is made, and again after a bump. */
  private surveyed: Marker[] = [];
  private readonly surveyedIds = new Set<number>();

  constructor(
    private readonly setup: CameraSetup,
    private readonly size: Size,
  ) {}

  /** Takes the markers of the set-up that a frame shows once, by id, and those of them that are at rest. */
  see(markers: readonly Marker[], still: readonly Marker[]): Anchoring {
    const corners = markers.filter(isCorner);
    const hidden = [...CORNERS.keys()].filter((id) => !corners.some((corner) => corner.id === id));
    const missing =
      hidden.length === 0
        ? []
        : [`Corner marker${hidden.length > 1 ? 's' : ''} not seen: ${listed(hidden)}.`];
    const moved = this.moved(corners);
    if (moved.length >= LEAST_WITNESSES) this.surveyed = [];
    if (this.surveyed.length === 0) return this.begin(still, missing);
    if (corners.length - moved.length < LEAST_WITNESSES) {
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
    if (!this.mapping || this.surveyed.length === 0) return [];
    const place = toTable(this.mapping, this.size);
    const at = (marker: Marker) => place(centreOf(marker.corners), this.setup.cornerMarkerHeightMm);
    return corners
      .filter((corner) => distance(at(corner), at(this.surveyed[corner.id])) > MOST_DRIFT_MM)
      .map((corner) => corner.id);
  }

  /** The first survey, or one after a bump, which keeps the lens so that robots are found where they were. */
  private begin(still: readonly Marker[], missing: string[]): Anchoring {
    if (still.filter(isCorner).length < CORNERS.length) {
      const waiting = this.mapping
        ? 'The camera or the table has moved. Waiting for all four corner markers to be still.'
        : 'All four corner markers must be in view and still.';
      return { problems: [...missing, waiting] };
    }
    const { mapping, problem } = survey(this.setup, this.size, still, this.mapping);
    if (!mapping) return { problems: [problem] };
    this.adopt(mapping, [...still]);
    return this.holding([]);
  }

  /** Robots may be set down after the camera has started. Each tells more about the lens, once. */
  private learnFrom(still: readonly Marker[]): void {
    const fresh = still.filter(({ id }) => !this.surveyedIds.has(id));
    if (fresh.length === 0) return;
    const markers = [...this.surveyed, ...fresh];
    this.adopt(survey(this.setup, this.size, markers).mapping ?? this.mapping, markers);
  }

  private adopt(mapping: Mapping | undefined, markers: Marker[]): void {
    this.mapping = mapping;
    this.surveyed = markers;
    for (const { id } of markers) this.surveyedIds.add(id);
  }

  private holding(problems: string[]): Anchoring {
    const { mapping } = this;
    if (!mapping || Math.abs(mapping.printScale - 1) < NOTABLE_MISPRINT) return { mapping, problems };
    const misprint =
      `The markers seem to be ${Math.round(100 * mapping.printScale)}% of their size. ` +
      "Check the printed ruler, and the distances between the corner markers' centres.";
    return { mapping, problems: [...problems, misprint] };
  }
}
