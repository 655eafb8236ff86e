// Shapes that the page and the exported figures both draw.
import { between, type Box, boxAround, boxOf, distance, inset, scaled } from '../model/geometry.js';
import { samePoint } from '../model/spectrum.js';
import type { Analysis, Point } from '../model/types.js';
import { followsGatherR2, presentIn, type Snapshot, type Recording } from './recording.js';

/** Coordinates for an SVG attribute, to a tenth of a pixel. */
export const xy = ([x, y]: Point): string => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;

export const polyline = (points: readonly Point[]): string =>
  points.length > 1 ? `M${points.map(xy).join('L')}` : '';

export function tableOf({ header: { tableMm, tableOriginMm } }: Recording): Box | undefined {
  return tableMm && boxOf(tableMm, tableOriginMm);
}

/** All that a run covers, in millimetres: its table if it has one, its robots and their circles. */
export function extentOf(recording: Recording): Box {
  const { cellMm = 1 } = recording.header;
  const table = tableOf(recording);
  if (table) return table;
  function* points(): Generator<Point> {
    for (const { positions, analysis } of recording.snapshots) {
      yield* positions;
      if (!analysis.sec || !followsGatherR2(recording)) continue;
      const { centre, radius } = analysis.sec;
      for (const side of [-radius, radius]) yield [centre[0] + side, centre[1] + side];
    }
  }
  const { least, most } = boxAround(points());
  return { least: scaled(least, cellMm), most: scaled(most, cellMm) };
}

/** Just the robots of one snapshot and where they go, in millimetres. Undefined if that is a single point. */
export function closeUpOf({ header }: Recording, snapshot: Snapshot): Box | undefined {
  const { cellMm = 1, robotDiameterMm = 0 } = header;
  const places = presentIn(snapshot).map((robot) => snapshot.positions[robot]);
  const { least, most } = boxAround([...places, ...(snapshot.played?.moves ?? []).map(({ to }) => to)]);
  // Bodies park around their tower, about this far out.
  const reachMm = robotDiameterMm * Math.sqrt(places.length);
  if (places.length === 0 || (reachMm === 0 && samePoint(least, most))) return undefined;
  return inset({ least: scaled(least, cellMm), most: scaled(most, cellMm) }, -reachMm);
}

/** From the table, where y points up, to a picture, where it points down. */
export class Viewport {
  constructor(
    readonly size: Point,
    readonly centre: Point,
    /** Pixels to one unit. */
    readonly scale: number,
  ) {}

  static fitting({ least, most }: Box, size: Point, marginPx: number): Viewport {
    const [across, up] = [0, 1].map(
      (axis) => Math.max(size[axis] - 2 * marginPx, 1) / (most[axis] - least[axis]),
    );
    // A single point has no size to fit.
    const scale = Math.min(across, up);
    return new Viewport(size, between(least, most, 0.5), Number.isFinite(scale) && scale > 0 ? scale : 1);
  }

  px([x, y]: Point): Point {
    const { size, centre, scale } = this;
    return [size[0] / 2 + (x - centre[0]) * scale, size[1] / 2 - (y - centre[1]) * scale];
  }

  unproject([x, y]: Point): Point {
    const { size, centre, scale } = this;
    return [centre[0] + (x - size[0] / 2) / scale, centre[1] - (y - size[1] / 2) / scale];
  }

  /** The shortest round length (1, 2 or 5 times a power of ten) that is drawn at least this long. */
  roundLength(leastPx: number): number {
    const power = 10 ** Math.floor(Math.log10(leastPx / this.scale));
    return power * ([1, 2, 5].find((factor) => factor * power * this.scale >= leastPx) ?? 10);
  }
}

interface Arrow {
  readonly shaft: string;
  readonly head: string;
}

/** An arrow that leaves `gaps` free at its two ends. Undefined if they leave no room for it. */
export function arrow(
  from: Point,
  to: Point,
  gaps: readonly [number, number],
  headPx: number,
): Arrow | undefined {
  const length = distance(from, to);
  if (length < gaps[0] + gaps[1] + headPx) return undefined;
  const along = (px: number): Point => between(from, to, px / length);
  const [tip, [x, y]] = [along(length - gaps[1]), along(length - gaps[1] - headPx)];
  const [dx, dy] = scaled([tip[0] - x, tip[1] - y], 0.45);
  return {
    shaft: polyline([along(gaps[0]), [x, y]]),
    head: `${polyline([tip, [x - dy, y + dx], [x + dy, y - dx]])}Z`,
  };
}

interface Side {
  readonly ends: readonly [Point, Point];
  /** What about this side chose the target. */
  readonly mark?: 'equal' | 'longest';
}

/** The diameter or the triangle that the towers on the circle make. */
export function sidesOf({ phase, towers, target }: Analysis): Side[] {
  const rim = towers.filter((tower) => tower.onSec).map((tower) => tower.at);
  if (rim.length === 2) return [{ ends: [rim[0], rim[1]] }];
  if (rim.length !== 3) return [];
  return rim.map((corner, nth) => {
    const ends = [corner, rim[(nth + 1) % 3]] as const;
    const meetsTarget = ends.some((end) => samePoint(end, target));
    if (phase[0] === 'S') return { ends, mark: meetsTarget ? undefined : 'longest' };
    return { ends, mark: phase[0] === 'E' || meetsTarget ? 'equal' : undefined };
  });
}

/** The pair of strokes with which geometry books mark equal sides. */
export function equalMarks(from: Point, to: Point, halfPx: number): string {
  const length = distance(from, to);
  const [dx, dy] = scaled([to[1] - from[1], from[0] - to[0]], halfPx / length);
  return [-0.4, 0.4]
    .map((offset) => between(from, to, 0.5 + (offset * halfPx) / length))
    .map(([x, y]) => `M${xy([x - dx, y - dy])}L${xy([x + dx, y + dy])}`)
    .join('');
}

/** Four corner brackets around the origin, as in a viewfinder: the sign of the target. */
export function brackets(halfPx: number): string {
  const arm = halfPx * 0.45;
  return [-1, 1]
    .flatMap((x) => [-1, 1].map((y) => `M${xy([x * (halfPx - arm), y * halfPx])}h${x * arm}v${-y * arm}`))
    .join('');
}

/** Whether a picture shows gatherR2's circle and target. */
export const showsTarget = (recording: Recording, { phase, bivalent }: Analysis): boolean =>
  followsGatherR2(recording) && !bivalent && phase !== 'Gathered';

/** Each shows on white and on black. With the dashes they tell 24 trails apart. */
const TRAIL_INKS = ['#2f8fe0', '#d9534f', '#2aa06a', '#a46be0', '#c08a00', '#e05aa8', '#14a0ad', '#8a8f3a'];
const TRAIL_DASHES = ['none', '7 5', '1 5'];
export const TRAIL_KINDS = TRAIL_INKS.length * TRAIL_DASHES.length;

export const trailInk = (robot: number): string => TRAIL_INKS[robot % TRAIL_INKS.length];

export const trailDashes = (robot: number): string => TRAIL_DASHES[robot % TRAIL_DASHES.length];

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

export function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

export const lengthLabel = (mm: number): string =>
  mm >= 1000 ? `${mm / 1000} m` : `${Number(mm.toPrecision(3))} mm`;
