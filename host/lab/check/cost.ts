// What a check may cost. Times are rough, for gatherR2, in seconds of one core: 3 µs for a view, and 2 µs for an
// activation subset.
import { InputError } from '../../system/errors.js';
import { countStarts, type Size } from './starts.js';
import { departs, type Subject } from './subject.js';

/** The longest check that is attempted: four hours. That also keeps the count of starts within 32 bits. */
const MOST_SECONDS = 14_400;
/** One polygon's graph must fit within the graph's limits. */
const MOST_POLYGON_ROBOTS = 12;
const WIDEST_POLYGON_CELLS = 360;
/** The activation subsets of one state are held in memory together, at about 200 bytes each. */
export const MOST_STATE_ACTIVATIONS = 500_000;
/** How many starts the first pass may leave to the second. */
export const MOST_UNSETTLED = 200_000;
/** Robots that flee make a graph endless, and each state off the grid needs the robogram asked afresh. */
export const MOST_OFF_GRID = 200_000;
/** The memory of a worker whose graph is at its limits. */
export const GRAPH_BYTES = 1.5e9;

/** Within the hypotheses each node of a graph holds an analysis, so fewer fit. */
export const graphLimits = (isOutside: boolean) =>
  isOutside
    ? { states: 1_000_000, activations: 100_000_000, cycleRounds: 100_000_000 }
    : { states: MOST_UNSETTLED, activations: 5_000_000, cycleRounds: 1_000_000 };

type Model = Omit<Subject, 'source' | 'seed'>;

/** How many things an activation can do to a robot on a typical move, which is half the grid long. */
function optionsOf({ midMove, minMoveCells = Infinity }: Model, grid: number): number {
  const stops = Math.floor(grid / 2);
  return 1 + Math.max(0, stops + 1 - Math.ceil(minMoveCells)) + (midMove ? stops : 0);
}

/** The activation subsets of a state whose robots are spread over so many towers, and all have a move to make. */
function subsetsOf(robots: number, towers: number, options: number): number {
  let ofTower = 1;
  for (let option = 1; option <= options; option++) ofTower *= (robots / towers + option) / option;
  return ofTower ** towers;
}

export function gridSeconds({ grid, robots }: Size, model: Model): number {
  const towers = Math.min(robots, grid ** 2);
  const options = optionsOf(model, grid);
  const subsets = subsetsOf(robots, towers, options);
  // Most starts are dirty or have tall towers, and so have far fewer subsets than the most. Under ASYNC each leads to
  // states that are no starts, and to many more if moves can stop. Those factors are fitted to 3 to 7 robots.
  const subsetsJudged = subsets * (!model.async ? 1 / 4 : options === 1 ? 2.5 : 4 * grid);
  const microseconds = 3 * towers * (model.frames + 1) + 2 * subsetsJudged;
  const seconds = (countStarts({ grid, robots }) / 2) * microseconds * 1e-6;
  // The count overflows for absurd sizes.
  return Number.isNaN(seconds) ? Infinity : seconds;
}

/** Each robot has moved, moves now or waits, and each set of those that have moved is a shape. */
export function polygonSeconds(robots: number, { frames, async }: Model): number {
  return (3 * robots * (frames + 1) * 2 ** robots + (async ? 5 : 3) ** robots) * 1e-6;
}

/** Whether the subsets of one state fit in memory, and under ASYNC the states that one start leads to. */
function fitsInMemory({ grid, robots }: Size, model: Model): boolean {
  const [towers, options] = [Math.min(robots, grid ** 2), optionsOf(model, grid)];
  if (subsetsOf(robots, towers, options) > MOST_STATE_ACTIVATIONS) return false;
  return !model.async || subsetsOf(robots, towers, options + 1) <= graphLimits(true).states;
}

export function refuseIfTooLarge(size: Size, model: Model, polygons: number): void {
  const { grid, robots } = size;
  const limit = `cannot finish: the limit is about ${MOST_SECONDS / 3600} hours of one core`;
  const problemAt = (side: number): string | undefined => {
    if (gridSeconds({ robots, grid: side }, model) > MOST_SECONDS) return limit;
    if (departs(model) && !fitsInMemory({ robots, grid: side }, model)) return 'would not fit in memory';
  };
  if (problemAt(grid)) {
    let largest = 1;
    while (!problemAt(largest + 1)) largest++;
    const orSmaller = largest > 1 ? `, or a grid of at most ${largest}` : '';
    throw new InputError(
      `${robots} robots on ${grid}x${grid} ${problemAt(grid)}. Use fewer robots${orSmaller}.`,
    );
  }
  if (polygons > 0 && optionsOf(model, 2 * WIDEST_POLYGON_CELLS) > 1) {
    const text = "A polygon's moves are too long to try every stop on their way.";
    throw new InputError({ text, cause: 'polygons' });
  }
  if (polygons > 0 && robots > MOST_POLYGON_ROBOTS) {
    throw new InputError({ text: `Polygons take at most ${MOST_POLYGON_ROBOTS} robots.`, cause: 'polygons' });
  }
  if (polygons * polygonSeconds(robots, model) > MOST_SECONDS) {
    throw new InputError(`${polygons} polygons of ${robots} robots ${limit}. Use fewer of either.`);
  }
}
