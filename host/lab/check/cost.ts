// Rough costs of checking gatherR2, in seconds of one core: 3 µs for a view, and 2 µs for an activation subset.
import { InputError } from '../../system/errors.js';
import { countStarts, type Size } from './starts.js';

/** The longest check that is attempted: four hours. That also keeps the count of starts within 32 bits. */
const MOST_SECONDS = 14_400;
/** One polygon's graph must fit within the graph's limits. */
const MOST_POLYGON_ROBOTS = 12;

export function gridSeconds({ grid, robots }: Size, frames: number): number {
  const towers = Math.min(robots, grid ** 2);
  // Most starts are dirty or have tall towers, and so have far fewer subsets than the most.
  const subsets = (robots / towers + 1) ** towers / 4;
  const seconds = (countStarts({ grid, robots }) / 2) * (3 * towers * (frames + 1) + 2 * subsets) * 1e-6;
  // The count overflows for absurd sizes.
  return Number.isNaN(seconds) ? Infinity : seconds;
}

/** Each robot has moved, moves now or waits, and each set of those that have moved is a shape. */
export function polygonSeconds(robots: number, frames: number): number {
  return (3 * robots * (frames + 1) * 2 ** robots + 3 ** robots) * 1e-6;
}

export function refuseIfTooLarge(size: Size, frames: number, polygons: number): void {
  const { grid, robots } = size;
  const limit = `cannot finish: the limit is about ${MOST_SECONDS / 3600} hours of one core`;
  const fits = (side: number) => gridSeconds({ robots, grid: side }, frames) <= MOST_SECONDS;
  if (!fits(grid)) {
    let largest = 1;
    while (fits(largest + 1)) largest++;
    throw new InputError(
      `${robots} robots on ${grid}x${grid} ${limit}. Use fewer robots, or a grid of at most ${largest}.`,
    );
  }
  if (polygons > 0 && robots > MOST_POLYGON_ROBOTS) {
    throw new InputError({ text: `Polygons take at most ${MOST_POLYGON_ROBOTS} robots.`, cause: 'polygons' });
  }
  if (polygons * polygonSeconds(robots, frames) > MOST_SECONDS) {
    throw new InputError(`${polygons} polygons of ${robots} robots ${limit}. Use fewer of either.`);
  }
}
