// The towers that put a configuration in each phase, drawn at random. Lengths are in cells.
import { type Random, randomInt } from '../../model/random.js';
import { MAX_SPAN_CELLS, SPACES } from '../../model/space.js';
import type { Circle, Phase, Point, Tower } from '../../model/types.js';
import { distance } from '../../model/geometry.js';

/** The part of the table in which a layout is generated, and how closely its robots may stand. */
export interface Area {
  /** The corners of where a robot's centre may be. */
  readonly least: Point;
  readonly most: Point;
  /** The least distance between the robots of one tower, and between robots of different towers. */
  readonly pitch: number;
  readonly spacing: number;
  /** The share of a tower's reach that must lie on the table. An edge flattens the rest. */
  readonly edgeShare: number;
  /** The nearest place where a robot can stand. */
  place(point: Point): Point;
}

interface Figure {
  readonly towers: readonly Tower[];
  /** Where the other robots go. Anywhere if absent. */
  readonly within?: Circle;
}

const TURN_RAD = 2 * Math.PI;
/** The most towers on the circle. More would not look like a ring with gaps. */
const MOST_ON_RING = 16;
/** Squared radii of circles through many cells: 48, 32, 24, 16, 12 and 8. */
const RICH_SQUARES = [5525, 1105, 325, 65, 25, 5];
/** Inner robots stay within this share of the radius, so that they are plainly not on the circle. */
const INNER_SHARE = 0.85;

const between = (random: Random, least: number, most: number) => least + random() * (most - least);
const polar = (radius: number, angleRad: number): Point => [
  radius * Math.cos(angleRad),
  radius * Math.sin(angleRad),
];

/** How far from its cell the centres of a tower's robots park: each takes the area of a hexagon. */
export const reachOf = (height: number, { pitch }: Area): number =>
  height < 2 ? 0 : pitch * Math.max(1, 0.25 + Math.sqrt((height * Math.sqrt(3)) / TURN_RAD));

/** The angles at which a triangle, or a diameter, meets its circle. */
function anglesOf(shape: string, random: Random): number[] {
  const isosceles = (side: number) => [0, side, -side];
  const turns = {
    D: () => [0, 1 / 2],
    E: () => [0, 1 / 3, 2 / 3],
    I: () => isosceles(random() < 0.5 ? between(random, 0.38, 0.41) : between(random, 0.27, 0.29)),
    S: () => [0, between(random, 0.21, 0.25), between(random, 0.55, 0.58)],
  }[shape]!();
  const startRad = TURN_RAD * random();
  return turns.map((turn) => startRad + TURN_RAD * turn);
}

/** Rounding would spoil equal sides, so the base is laid across a line of the grid, near where it was. */
function isoscelesOnGrid([apex, one, other]: readonly Point[]): Point[] {
  const axis = [0, 1].map((i) => (one[i] + other[i]) / 2 - apex[i]);
  const height = Math.hypot(...axis);
  const [a, b] = axis.map((value) => Math.round((value / height) * Math.min(12, Math.max(1, height / 40))));
  const unit = Math.hypot(a, b);
  const along = Math.round(height / unit);
  const across = Math.round(distance(one, other) / 2 / unit);
  const [x, y] = SPACES.grid.place(apex);
  const base = (side: number): Point => [
    x + along * a - side * across * b,
    y + along * b + side * across * a,
  ];
  return [[x, y], base(1), base(-1)];
}

/** Cells exactly on one circle about (0, 0), near these angles. It is a little smaller than `radius`. */
function ringOnGrid(radius: number, anglesRad: readonly number[], random: Random): Point[] {
  // A product of sums of two squares is one too, in at least as many ways as either.
  const rich = RICH_SQUARES.find((square) => 16 * square <= radius ** 2) ?? 1;
  const a = randomInt(random, 0, Math.floor(radius / Math.sqrt(2 * rich)));
  const radius2 = rich * (a * a + Math.floor(Math.sqrt(radius ** 2 / rich - a * a)) ** 2);
  const cells: Point[] = [];
  for (let x = 0; x * x <= radius2; x++) {
    const y = Math.sqrt(radius2 - x * x);
    if (Number.isInteger(y)) cells.push([x, y], [-y, x], [-x, -y], [y, -x]);
  }
  return anglesRad.map((angleRad) => {
    const towards = ([x, y]: Point) => x * Math.cos(angleRad) + y * Math.sin(angleRad);
    return cells.reduce((best, cell) => (towards(cell) > towards(best) ? cell : best));
  });
}

/** How many stand on each of `count` towers of the circle, and how many at its centre, with none the tallest. */
function heightsOf(phase: Phase, robots: number, count: number): { rim: number[]; centre: number } {
  if (phase[1] === 'd') return { rim: Array(count).fill(1), centre: 0 };
  const third = Math.ceil(robots / 3);
  if (phase === 'Dc') return { rim: [third, third], centre: robots - 2 * third };
  if (phase === 'Ic' || phase === 'Sc') return { rim: [robots - 2 * third, third, third], centre: 0 };
  const [each, over] = [Math.floor(robots / count), robots % count];
  const rim = Array.from({ length: count }, (_, i) => each + Number(over > 1 && i < over));
  return { rim, centre: Number(over === 1) };
}

function ringAngles(phase: Phase, robots: number, { least, most, spacing }: Area, random: Random): number[] {
  const fitting = Math.floor((0.7 * Math.PI * Math.min(most[0] - least[0], most[1] - least[1])) / spacing);
  const wanted = phase === 'Gc' ? robots : Math.max(4, Math.floor(0.75 * robots));
  const highest = Math.max(4, Math.min(wanted, fitting, MOST_ON_RING));
  // Towers take more room than their robots would alone, so fewer and taller may fit better.
  const count = phase === 'Gc' && highest < robots ? randomInt(random, 4, highest) : highest;
  const startRad = TURN_RAD * random();
  return Array.from({ length: count }, (_, i) => startRad + (TURN_RAD * i) / count);
}

function onCircle(phase: Phase, robots: number, area: Area, random: Random): Figure | undefined {
  const [shape] = phase;
  const anglesRad = shape === 'G' ? ringAngles(phase, robots, area, random) : anglesOf(shape, random);
  const heights = heightsOf(phase, robots, anglesRad.length);
  const reach = area.edgeShare * reachOf(Math.max(...heights.rim), area);
  const units = anglesRad.map((angleRad) => polar(1, angleRad));
  const axes = [0, 1].map((axis) => ({
    from: area.least[axis] + reach,
    to: area.most[axis] - reach,
    low: Math.min(...units.map((unit) => unit[axis])),
    high: Math.max(...units.map((unit) => unit[axis])),
  }));
  const largest = Math.min(...axes.map(({ from, to, low, high }) => (to - from) / (high - low)));
  if (!(largest > 0 && largest < MAX_SPAN_CELLS)) return undefined;
  const radius = largest * between(random, 0.85, 1);
  const [x, y] = axes.map(({ from, to, low, high }) =>
    between(random, from - radius * low, to - radius * high),
  );
  const centre = SPACES.grid.place([x, y]);

  const offsets =
    shape === 'G' ? ringOnGrid(radius, anglesRad, random) : anglesRad.map((rad) => polar(radius, rad));
  // Whole cells either side of the centre keep it the middle of a diameter.
  const rounded = offsets.map(shape === 'E' ? area.place : SPACES.grid.place);
  const rim = (shape === 'I' ? isoscelesOnGrid(offsets) : rounded).map(([dx, dy]): Point => [
    centre[0] + dx,
    centre[1] + dy,
  ]);
  const towers = rim.map((at, i) => ({ at, height: heights.rim[i] }));
  if (heights.centre > 0) towers.push({ at: centre, height: heights.centre });
  return { towers, within: { centre, radius: INNER_SHARE * Math.hypot(...offsets[0]) } };
}

/** Draws the towers that make a phase. They may not fit the area, and rounding may put them in another phase. */
export function figureOf(
  name: Phase | 'random',
  robots: number,
  area: Area,
  random: Random,
): Figure | undefined {
  if (name === 'random') return { towers: [] };
  if (name !== 'Maj' && name !== 'Gathered') return onCircle(name, robots, area, random);
  const height = name === 'Maj' ? Math.max(2, Math.floor(robots / 4)) : robots;
  const reach = area.edgeShare * reachOf(height, area);
  const [x, y] = [0, 1].map((axis) => between(random, area.least[axis] + reach, area.most[axis] - reach));
  return { towers: [{ at: area.place([x, y]), height }] };
}
