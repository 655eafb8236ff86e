import type { Point } from '../../model/types.js';
import { between, type Box, clamp, depthIn, distance, inset, sizeOf } from '../../model/geometry.js';
import type { Disc } from './path.js';
import { pointKey } from '../../model/spectrum.js';

/** The gap between berths. Robots park a little off, and with this gap the sixth of a ring still fits. */
const SLACK_MM = 2;
/** A cluster at an edge is a disc cut off at this share of its radius: still round, and still at its cell. */
const EDGE_SHARE = 0.6;
/**
 * A berth one millimetre nearer the centre is worth this much more driving. A plan is made with each of these: the first
 * packs most tightly, and the others save the way round the cluster.
 */
export const CENTRE_PULLS = [8, 1.5];

/** About how far out the centres of `count` packed discs reach: each takes the area of a hexagon. */
export function clusterRadiusMm(count: number, pitchMm: number): number {
  return pitchMm * Math.sqrt(((count - 1) * Math.sqrt(3)) / (2 * Math.PI));
}

/** How far from a tower's centre a robot may stand and still count as at that tower. */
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
    // A tower's first two robots have no pair of neighbours to park between.
    ...(parkedCount < 2 ? [facing(rim, centre), facing(rim, robot.at)] : []),
    ...edgeCrossings(rim, floor),
    ...rims.filter((other, j) => j < i && overlap(rim, other)).flatMap((other) => crossings(rim, other)),
  ]);
  // Circles that do not cross give NaN.
  return [clamp(centre, floor), ...spots.filter(([x, y]) => Number.isFinite(x + y))];
}

/** How poor a berth is, as a length of detour. Counting its farthest mate makes three robots a triangle, not a row. */
export function berthCostMm(
  at: Point,
  centre: Point,
  mates: readonly Point[],
  pull = CENTRE_PULLS[0],
): number {
  const farthestMm = Math.max(0, ...mates.map((mate) => distance(at, mate)));
  return pull * (distance(at, centre) + farthestMm);
}

/** The best berth that none of `others` covers, whether or not there is a way to it. */
export function freeBerth(
  centre: Point,
  robot: Disc,
  others: readonly Disc[],
  table: Box,
  mates: readonly Point[] = [],
): Point | undefined {
  return berthsAround(centre, robot, others, table, mates.length)
    .filter((at) => depthIn(at, table) >= robot.radiusMm)
    .filter((at) => !others.some((other) => overlap({ ...robot, at }, other)))
    .map((at) => ({ at, costMm: berthCostMm(at, centre, mates) }))
    .sort((one, other) => one.costMm - other.costMm)[0]?.at;
}

/** Where bodies stand to show a configuration: a lone robot on its spot, and a tower packed around its own. */
export function standingPlaces(
  spots: readonly Point[],
  radiusMm: number,
  table: Box,
  obstacles: readonly Disc[] = [],
): Point[] {
  const towers = new Map<string, number[]>();
  spots.forEach((at, i) => towers.set(pointKey(at), [...(towers.get(pointKey(at)) ?? []), i]));
  const places = [...spots];
  const taken = [...obstacles];
  for (const members of [...towers.values()].sort((one, other) => one.length - other.length)) {
    const centre = clusterCentre(spots[members[0]], members.length, radiusMm, table);
    const mates: Point[] = [];
    for (const i of members) {
      if (members.length > 1)
        places[i] = freeBerth(centre, { at: table.least, radiusMm }, taken, table, mates) ?? centre;
      mates.push(places[i]);
      taken.push({ at: places[i], radiusMm });
    }
  }
  return places;
}
