// The limits within which the core is exact. Outside them it may answer wrongly, or never return.
import { MOST_APART } from './circle.js';

/** A plain or typed array. */
export type Numbers = ArrayLike<number>;

const MOST_TOWERS = 64;
const MOST_POINTS = 10_000;
/** The circle multiplies up to four lengths, which must not overflow. */
const FARTHEST = 1e50;
/** Up to this `cell2` the core is exact for any whole numbers, and beyond it only for a grid seen through a frame. */
const MOST_FREE_CELL2 = 2048;

function need(holds: boolean, problem: string): void {
  if (!holds) throw new RangeError(problem);
}

function checkList(
  name: string,
  list: Numbers,
  length: number,
  isRight: (n: number) => boolean,
  must: string,
): void {
  need(Array.isArray(list) || ArrayBuffer.isView(list), `${name} must be an array of numbers.`);
  need(list.length === length, `${name} has ${list.length} numbers, and xs has ${length}.`);
  const odd = Array.from(list).findIndex((n) => typeof n !== 'number' || !isRight(n));
  const given = typeof list[odd] === 'number' ? list[odd] : `of the type ${typeof list[odd]}`;
  need(odd < 0, `${name}[${odd}] is ${given}, and must be ${must}.`);
}

function checkCoordinates(
  xs: Numbers,
  ys: Numbers,
  most: number,
  isRight: (n: number) => boolean,
  must: string,
): void {
  checkList('xs', xs, xs?.length, isRight, must);
  checkList('ys', ys, xs.length, isRight, must);
  need(xs.length >= 1 && xs.length <= most, `The core takes 1 to ${most} points, not ${xs.length}.`);
}

export function checkPoints(xs: Numbers, ys: Numbers): void {
  checkCoordinates(xs, ys, MOST_POINTS, (n) => Math.abs(n) <= FARTHEST, `a number within ±${FARTHEST}`);
}

function checkCells(xs: Numbers, ys: Numbers): void {
  checkCoordinates(
    xs,
    ys,
    MOST_TOWERS,
    Number.isInteger,
    'a whole number. Give positions in cells, such as millimetres',
  );
  for (let i = 0; i < xs.length; i++) {
    for (let j = 0; j < i; j++) {
      if ((xs[i] - xs[j]) ** 2 + (ys[i] - ys[j]) ** 2 > MOST_APART ** 2)
        throw new RangeError(`Points ${j} and ${i} are more than ${MOST_APART} apart. Use larger cells.`);
    }
  }
}

/** Whether every point is a multiple of one Gaussian integer `a + bi` with `a² + b² = cell2`. */
function isGridInFrame(xs: Numbers, ys: Numbers, cell2: number): boolean {
  for (let a = 1; a * a <= cell2; a++) {
    const b = Math.sqrt(cell2 - a * a);
    const isMultiple = (x: number, i: number) =>
      (a * x + b * ys[i]) % cell2 === 0 && (a * ys[i] - b * x) % cell2 === 0;
    if (Number.isInteger(b) && Array.from(xs).every(isMultiple)) return true;
  }
  return false;
}

export function checkView(xs: Numbers, ys: Numbers, counts: Numbers, cell2: number): void {
  checkCells(xs, ys);
  checkList(
    'counts',
    counts,
    xs.length,
    (n) => Number.isInteger(n) && n >= 1,
    "a tower's number of robots, from 1",
  );
  const places = Array.from(xs, (x, i) => `${x}, ${ys[i]}`);
  places.forEach((place, i) => {
    need(
      places.indexOf(place) === i,
      `Two towers are at (${place}). List it once, with the sum of their counts.`,
    );
  });
  need(
    places.includes('0, 0'),
    "No tower is at (0, 0). Subtract the robot's own position from every tower's.",
  );
  need(
    Number.isInteger(cell2) && cell2 >= 0 && cell2 <= MOST_APART ** 2,
    `cell2 must be a whole number from 0 to ${MOST_APART}². Pass 1 if a unit is a cell.`,
  );
  need(
    cell2 <= MOST_FREE_CELL2 || isGridInFrame(xs, ys, cell2),
    `With a cell2 above ${MOST_FREE_CELL2}, every tower must lie on a grid of that cell size. Pass 1 if a unit is a cell.`,
  );
}
