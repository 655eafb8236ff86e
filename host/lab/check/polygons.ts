// Small grids hold no equilateral triangle and few cocircular cells, so they miss some phases. These starts add them.
import { randomInt, type Random, seededRandom, shuffled } from '../../model/random.js';
import { distance2 } from '../../model/geometry.js';
import { isBivalent, spectrumOf } from '../../model/spectrum.js';
import type { Configuration, Point } from '../../model/types.js';

/** Products of primes 4k + 1, so that 32 to 64 cells lie exactly on the circle. */
const SQUARED_RADII = [1105, 4225, 5525, 27_625, 32_045];
const SIDES = [3, 4, 5, 6, 8, 12];

function cellsOnCircle(radius2: number): Point[] {
  const cells: Point[] = [];
  for (let x = -Math.floor(Math.sqrt(radius2)); x * x <= radius2; x++) {
    const y = Math.sqrt(radius2 - x * x);
    if (Number.isInteger(y)) cells.push([x, y], [x, 0 - y]);
  }
  return cells;
}

function nearRegularPolygon(random: Random, circle: readonly Point[], robots: number): Configuration {
  const pick = <T>(items: readonly T[]): T => items[randomInt(random, 0, items.length - 1)];
  const [sides, radius, turnRad] = [pick(SIDES), Math.hypot(...circle[0]), 2 * Math.PI * random()];
  const isCocircular = random() < 0.75;
  const corners = Array.from({ length: sides }, (_, i): Point => {
    const angleRad = turnRad + (2 * Math.PI * i) / sides;
    const ideal: Point = [
      Math.round(radius * Math.cos(angleRad)) + 0,
      Math.round(radius * Math.sin(angleRad)) + 0,
    ];
    return isCocircular
      ? circle.reduce((p, q) => (distance2(q, ideal) < distance2(p, ideal) ? q : p))
      : ideal;
  });
  const taken = shuffled(random, corners).slice(0, random() < 0.5 ? robots : randomInt(random, 3, robots));
  const within = (reach: number): Point => [
    randomInt(random, -reach, reach),
    randomInt(random, -reach, reach),
  ];
  // The other robots stand on a corner, at or beside the centre, or anywhere inside.
  const other = (): Point => pick([pick(taken), within(1), within(Math.floor(radius / 2))]);
  return [...taken, ...Array.from({ length: robots - taken.length }, other)];
}

/** Starts on some or all corners of near-regular polygons, up to 360 cells across. None is bivalent. */
export function nearRegularPolygons(count: number, robots: number, seed: number): Configuration[] {
  const random = seededRandom(seed, 'polygons');
  const circles = SQUARED_RADII.map(cellsOnCircle);
  const starts: Configuration[] = [];
  while (starts.length < count) {
    const start = nearRegularPolygon(random, circles[starts.length % circles.length], robots);
    if (!isBivalent(spectrumOf(start))) starts.push(start);
  }
  return starts;
}
