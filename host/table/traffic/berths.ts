import type { Point } from '../../model/types.js';
import { between, type Box, clamp, depthIn, type Disc, inset, sizeOf } from '../geometry.js';
import { distance } from '../../model/spectrum.js';

/** Robots park a little off their berths. With this much to spare, the sixth of a ring still fits. */
const SLACK_MM = 2;
/** A cluster at an edge is a disc cut off at this share of its radius: still round, and still at its cell. */
const EDGE_SHARE = 0.6;

/** About how far out the centres of `count` packed discs reach: each takes the area of a hexagon. */
function clusterRadiusMm(count: number, pitchMm: number): number {
  return pitchMm * Math.sqrt(((count - 1) * Math.sqrt(3)) / (2 * Math.PI));
}

/** Any further from the centre, a robot is not at its tower. */
export function towerReachMm(count: number, pitchMm: number, table: Box): number {
  const roundMm = clusterRadiusMm(count, pitchMm) + pitchMm;
  const narrowMm = Math.min(...sizeOf(table));
  // A cluster that spans the table cannot be passed, and may have to grow to one side alone.
  const barMm = 2 * roundMm > narrowMm ? (count * pitchMm ** 2) / narrowMm : 0;
  return 1.5 * Math.max(roundMm, barMm);
}

/** The point that a tower packs around: its cell, or further in if an edge would flatten the cluster. */
export function clusterCentre(cell: Point, count: number, radiusMm: number, table: Box): Point {
  return clamp(cell, inset(table, radiusMm + EDGE_SHARE * clusterRadiusMm(count, 2 * radiusMm)));
}

const overlap = (one: Disc, other: Disc) => distance(one.at, other.at) < one.radiusMm + other.radiusMm;

function crossings(one: Disc, other: Disc): Point[] {
  const apartMm = distance(one.at, other.at);
  const alongMm = (apartMm ** 2 + one.radiusMm ** 2 - other.radiusMm ** 2) / (2 * apartMm);
  const across = Math.sqrt(one.radiusMm ** 2 - alongMm ** 2) / apartMm;
  const [x, y] = between(one.at, other.at, alongMm / apartMm);
  const [dx, dy] = [across * (other.at[0] - one.at[0]), across * (other.at[1] - one.at[1])];
  return [
    [x - dy, y + dx],
    [x + dy, y - dx],
  ];
}

function edgeCrossings({ at: [x, y], radiusMm }: Disc, { least, most }: Box): Point[] {
  if (depthIn([x, y], { least, most }) >= radiusMm) return [];
  const halfChord = (offMm: number) => Math.sqrt(radiusMm ** 2 - offMm ** 2);
  return [least, most].flatMap(([edgeX, edgeY]) =>
    [-1, 1].flatMap((side): Point[] => [
      [edgeX, y + side * halfChord(edgeX - x)],
      [x + side * halfChord(edgeY - y), edgeY],
    ]),
  );
}

/**
 * The spots where a robot comes to rest if it is drawn towards `centre`: the centre itself, or the nook between
 * two neighbours, or between one and an edge. Taking the nearest each time grows a hexagonal packing from the
 * inside, and bends it round whatever is in the way. Some of the spots may be occupied.
 */
export function berthsAround(
  centre: Point,
  robot: Disc,
  others: readonly Disc[],
  table: Box,
  parkedCount: number,
): Point[] {
  const floor = inset(table, robot.radiusMm + SLACK_MM);
  const rims = others.map(({ at, radiusMm }) => ({ at, radiusMm: radiusMm + robot.radiusMm + SLACK_MM }));
  const facing = (rim: Disc, to: Point) => between(rim.at, to, rim.radiusMm / distance(rim.at, to));
  const spots = rims.flatMap((rim, i) => [
    // The first two have no nook to go to.
    ...(parkedCount < 2 ? [facing(rim, centre), facing(rim, robot.at)] : []),
    ...edgeCrossings(rim, floor),
    ...rims.filter((other, j) => j < i && overlap(rim, other)).flatMap((other) => crossings(rim, other)),
  ]);
  // Circles that do not cross give NaN.
  return [clamp(centre, floor), ...spots.filter(([x, y]) => Number.isFinite(x + y))];
}
