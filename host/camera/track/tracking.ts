import { toDegrees } from '../../model/geometry.js';
import type { TrackedRobot } from '../../table/tracker/message.js';
import { CORNERS } from '../corners.js';
import type { Marker } from '../detect/detect.js';
import type { Point } from '../../model/types.js';
import type { CameraSetup, MarkedRobot } from '../setup.js';
import { MappingMonitor, type Surveyed } from './mapping-monitor.js';
import { HeightGauge, heightProblems, type MarkerHeight } from './heights.js';
import { lensPlaceMm, nearestSquare, tiltRad, toTable, type Mapping, type Size } from './mapping.js';
import { Stillness } from './stillness.js';
import { MarkerTrack, type MarkerStatus } from './marker-track.js';

/** A marker is at rest after this many still frames: half a second at the slowest useful frame rate. */
const STILL_FRAMES = 5;
/** A marker 5% too large is about 70 mm too high under a usual camera, and its place centimetres out. */
const MOST_SIZE_ERROR = 0.05;

export interface Sighting extends Marker {
  /** A robot's name, or a corner's. Absent for a marker that the set-up does not know. */
  readonly name?: string;
  readonly isUsed: boolean;
}

/** What one frame shows. */
export interface Report {
  readonly sightings: Sighting[];
  /** Only the robots that this very frame shows beyond doubt. Nothing is predicted or repeated. */
  readonly robots: TrackedRobot[];
  /** Sentences for the user. */
  readonly problems: string[];
  /** The marker height of each robot that has been seen at rest. */
  readonly heights: MarkerHeight[];
  /** Absent while the frame cannot be mapped to the table. */
  readonly camera?: { readonly heightMm: number; readonly tiltDeg: number };
}

type Verdict = MarkerStatus | 'missized';

/** Turns each frame's markers into poses on the table. */
export class Tracking {
  private readonly mappingMonitor: MappingMonitor;
  private readonly stillness: Stillness;
  private readonly tracks: MarkerTrack[];
  private readonly heights: HeightGauge;
  private readonly names: Map<number, string>;

  /** A marker counts as at rest after `stillFrames`, which is 1 for a photograph. `surveyed` is from an earlier start. */
  constructor(
    private readonly setup: CameraSetup,
    readonly size: Size,
    stillFrames = STILL_FRAMES,
    surveyed?: Surveyed,
  ) {
    this.mappingMonitor = new MappingMonitor(setup, size, surveyed);
    this.heights = new HeightGauge(setup, size);
    this.stillness = new Stillness(stillFrames);
    this.tracks = setup.robots.map(() => new MarkerTrack());
    this.names = new Map([
      ...CORNERS.map(({ name }, id) => [id, name] as const),
      ...setup.robots.map(({ name, markerId }) => [markerId, name] as const),
    ]);
  }

  get surveyed(): Surveyed | undefined {
    return this.mappingMonitor.surveyed;
  }

  see(markers: readonly Marker[], timeMs: number): Report {
    const copies = (id: number) => markers.filter((marker) => marker.id === id);
    const single = markers.filter(({ id }) => this.names.has(id) && copies(id).length === 1);
    const still = this.stillness.add(single);
    const { mapping, problems } = this.mappingMonitor.see(single, still);

    const judged = this.setup.robots.map((robot, i) => {
      const isStill = still.some(({ id }) => id === robot.markerId);
      const follow = (places: Point[]) => this.tracks[i].see(places, isStill, timeMs);
      return { robot, ...this.judge(robot, copies(robot.markerId), mapping, follow) };
    });
    const tracked = judged.filter(({ pose }) => pose).map(({ robot }) => robot.markerId);
    const isUsed = (marker: Marker) =>
      marker.id < CORNERS.length ? single.includes(marker) : tracked.includes(marker.id);
    const resting = still.filter(({ id }) => tracked.includes(id));
    const heights = mapping ? this.heights.see(resting, mapping) : [];
    return {
      sightings: markers.map((marker) => ({
        ...marker,
        name: this.names.get(marker.id),
        isUsed: isUsed(marker),
      })),
      robots: judged.flatMap(({ pose }) => pose ?? []),
      problems: [
        ...problems,
        ...robotProblems(judged, this.setup),
        ...heightProblems(heights),
        ...this.idProblems(markers),
      ],
      heights,
      camera: mapping && { heightMm: lensPlaceMm(mapping)[2], tiltDeg: toDegrees(tiltRad(mapping)) },
    };
  }

  private judge(
    { name, markerHeightMm }: MarkedRobot,
    copies: Marker[],
    mapping: Mapping | undefined,
    follow: (places: Point[]) => MarkerStatus,
  ): { verdict?: Verdict; pose?: TrackedRobot } {
    if (!mapping) return { verdict: copies.length === 0 ? 'hidden' : undefined };
    const place = toTable(mapping, this.size);
    const squares = copies.map(({ corners }) =>
      nearestSquare(corners.map((corner) => place(corner, markerHeightMm + mapping.raisedMm))),
    );
    const sideMm = this.setup.markerMm * mapping.printScale;
    if (squares.length === 1 && !(Math.abs(squares[0].sideMm / sideMm - 1) < MOST_SIZE_ERROR)) {
      return { verdict: 'missized' };
    }
    const verdict = follow(squares.map((square) => square.centre));
    if (verdict !== 'tracked') return { verdict };
    const [{ centre, headingRad }] = squares;
    return { verdict, pose: { name, xMm: centre[0], yMm: centre[1], headingDeg: toDegrees(headingRad) } };
  }

  private idProblems(markers: readonly Marker[]): string[] {
    const ids = markers.map(({ id }) => id);
    const unknown = [...new Set(ids.filter((id) => !this.names.has(id)))];
    const repeated = [...new Set(ids.filter((id, i) => this.names.has(id) && ids.indexOf(id) < i))];
    return [
      ...repeated.map(
        (id) => `Marker ${id} (${this.names.get(id)}) is in view more than once. Take the spare away.`,
      ),
      ...(unknown.length > 0 ? [`Ignored, as no robot has the id: ${unknown.join(', ')}.`] : []),
    ];
  }
}

function robotProblems(
  judged: { robot: MarkedRobot; verdict?: Verdict }[],
  { markerMm }: CameraSetup,
): string[] {
  const sentences: [Verdict, (names: string) => string][] = [
    ['hidden', (names) => `Not seen: ${names}.`],
    ['settling', (names) => `Waiting to be sure of ${names}.`],
    [
      'spare',
      (names) =>
        `Only a spare copy is in view for ${names}. Take it away or, if it is the robot, measure again.`,
    ],
    [
      'missized',
      (names) => `Lifted, or not ${markerMm} mm wide: ${names}. Check markerHeightMm and markerMm.`,
    ],
  ];
  return sentences.flatMap(([kind, sentence]) => {
    const names = judged.filter(({ verdict }) => verdict === kind).map(({ robot }) => robot.name);
    return names.length > 0 ? sentence(names.join(', ')) : [];
  });
}
