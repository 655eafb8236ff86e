import { REACH_MM } from '../../shared/wire/drive.js';
import { InputError } from '../system/errors.js';
import type { Point } from '../model/types.js';
import {
  type Box,
  boxAround,
  boxOf,
  depthIn,
  distance,
  inset,
  scaled,
  sizeOf,
  widest2,
} from '../model/geometry.js';
import { USUAL_TABLE_MM } from '../files/layout/generate.js';
import { samePoint } from '../model/spectrum.js';

/** The table, and the size of the robots on it. */
export interface Floor {
  readonly table: Box;
  readonly diameterMm: number;
}

const USUAL_TABLE = boxOf(USUAL_TABLE_MM);
/** The area that each robot needs, in squares of one pitch. With less, robots often cannot make way. */
const SQUARES_PER_ROBOT = 2.5;
/** The least width of a table, in pitches: enough for one robot to pass another that stands in the middle. */
const NARROWEST = 3;
/** A table can show every phase if it has room for robots that are this many times as wide. */
const SHOWING_PITCHES = 1.5;

/** The gap left to the table's edge. A robot that turns on the spot wanders less than this. */
const EDGE_GAP_MM = 2;
/** With a smaller gap than this, a turning robot nearly always touches its neighbour. */
const LEAST_GAP_MM = 1;

const mm = (value: number) => String(Math.round(value * 10) / 10);
const describeTable = (table: Box) =>
  `${sizeOf(table).map(mm).join(' x ')} mm${String(table.least) === '0,0' ? '' : ` from (${table.least.map(mm).join(', ')})`}`;

function isRoomy(table: Box, count: number, pitchMm: number): boolean {
  const [width, height] = sizeOf(table).map((sideMm) => sideMm / pitchMm);
  return Math.min(width, height) >= NARROWEST && width * height >= SQUARES_PER_ROBOT * count;
}

/** A table for layouts that name none: the usual one if that will do, else one laid around their spots. */
export function tableFor(spots: readonly Point[], count: number, diameterMm: number, pitchMm: number): Box {
  const holds = (table: Box) =>
    isRoomy(table, count, pitchMm) && spots.every((at) => depthIn(at, table) > diameterMm / 2 + EDGE_GAP_MM);
  if (spots.length === 0) {
    // Generated layouts need more room than passing does.
    let scale = 1;
    const enlarged = () => boxOf(scaled(USUAL_TABLE_MM, scale));
    while (!isRoomy(enlarged(), count, SHOWING_PITCHES * pitchMm)) scale += 0.5;
    return enlarged();
  }
  const { least, most } = boxAround(spots);
  const around: Box = {
    least: [Math.floor(least[0]), Math.floor(least[1])],
    most: [Math.ceil(most[0]), Math.ceil(most[1])],
  };
  let table = USUAL_TABLE;
  for (let borderMm = Math.ceil(3 * pitchMm); !holds(table); borderMm *= 2) {
    table = inset(around, -borderMm);
  }
  return table;
}

function checkReach({ table }: Floor): void {
  if ([...table.least, ...table.most].every((edgeMm) => Math.abs(edgeMm) <= REACH_MM)) return;
  throw new InputError(
    `The table, ${describeTable(table)}, is too large: robots drive no further than ${REACH_MM} mm from (0, 0) ` +
      "along either axis. Check the layout's units, or bring the robots closer to the origin.",
  );
}

/** Refuses a table that is too small for the robots. `pitchMm` is from centre to centre of two parked ones. */
export function checkRoom({ table, diameterMm }: Floor, count: number, pitchMm: number): void {
  if (isRoomy(table, count, pitchMm)) return;
  const areaM2 = Math.ceil((SQUARES_PER_ROBOT * count * pitchMm ** 2) / 1e4) / 100;
  throw new InputError(
    `The table, ${describeTable(table)}, is too small for ${count} robots of ${mm(diameterMm)} mm. To pass each other ` +
      `they need ${areaM2} m², and at least ${mm(NARROWEST * pitchMm)} mm each way. Use a larger table or fewer robots.`,
  );
}

interface PlacedRobot {
  readonly name: string;
  readonly at: Point;
}

/** Refuses a robot that overlaps another or the table's edge, by more than a measurement may be off. */
export function checkSpot(
  floor: Floor,
  { name, at }: PlacedRobot,
  others: readonly PlacedRobot[],
  errorMm = 0,
): void {
  const { table, diameterMm } = floor;
  if (depthIn(at, table) < diameterMm / 2 - errorMm) {
    throw new InputError(
      `${name}, at (${at.map(mm).join(', ')}), is not wholly on the table, which is ${describeTable(table)}. ` +
        `Put its centre at least ${mm(diameterMm / 2)} mm from each edge, or use a larger table.`,
    );
  }
  const other = others.find((one) => distance(at, one.at) <= diameterMm - errorMm);
  if (!other) return;
  throw new InputError(
    `The bodies of ${other.name} and ${name} overlap: their centres are ${mm(distance(at, other.at))} mm apart, and ` +
      `a robot is ${mm(diameterMm)} mm across. Move them further apart.`,
  );
}

/** Refuses a simulated body so near an edge or another that its first turn would end the run. */
export function checkTurningRoom(
  { table, diameterMm }: Floor,
  { name, at }: PlacedRobot,
  others: readonly PlacedRobot[],
): void {
  const touched =
    depthIn(at, table) < diameterMm / 2 + LEAST_GAP_MM
      ? "the table's edge"
      : others.find((one) => distance(at, one.at) < diameterMm + LEAST_GAP_MM)?.name;
  if (touched === undefined) return;
  throw new InputError(
    `${name}, at (${at.map(mm).join(', ')}), stands against ${touched}, and would graze it as it turns. ` +
      `Leave a gap of at least ${LEAST_GAP_MM} mm, and better 5.`,
  );
}

export function checkSpots(floor: Floor, robots: readonly PlacedRobot[], errorMm = 0): void {
  robots.forEach((robot, i) => checkSpot(floor, robot, robots.slice(0, i), errorMm));
}

/** Refuses a layout that is smaller than one robot, which usually means that its units are wrong. */
export function checkScale({ diameterMm }: Floor, spots: readonly Point[]): void {
  const widthMm = Math.sqrt(widest2(spots));
  if (widthMm <= 0 || widthMm >= diameterMm) return;
  throw new InputError({
    text: `The whole layout is ${mm(widthMm)} mm across, and one robot is ${mm(diameterMm)} mm.`,
    cause: 'layout-too-small',
  });
}

/** Refuses a layout that robots with bodies cannot stand in. Equal spots are a tower, and are allowed. */
export function checkPlaces(floor: Floor, spots: readonly Point[], names: readonly string[] = []): void {
  checkScale(floor, spots);
  const places = spots.map((at, i) => ({ at, name: names[i] ?? `place ${i + 1}` }));
  checkSpots(
    floor,
    places.filter(({ at }, i) => spots.findIndex((spot) => samePoint(spot, at)) === i),
  );
}

/** Refuses a start that cannot work. A robot that the tracker has yet to find has no `at`. */
export function checkFloor(
  floor: Floor,
  robots: readonly { name: string; at?: Point }[],
  pitchMm: number,
): void {
  checkReach(floor);
  checkRoom(floor, robots.length, pitchMm);
  checkSpots(
    floor,
    robots.flatMap(({ name, at }) => (at ? [{ name, at }] : [])),
  );
}
