// Bounds that are checked before a text is split, so that a huge one is refused at once.
import { InputError } from '../../system/errors.js';
import { MOST_ROBOTS } from './start.js';

/** Enough for the largest fleet in a table of 40 columns. */
export const MOST_VALUES = 40 * MOST_ROBOTS.plane;

export function countOf(text: string, mark: string): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf(mark, at + 1)) >= 0;) count++;
  return count;
}

export function tooManyValues(): InputError {
  const [values, robots] = [MOST_VALUES, MOST_ROBOTS.plane].map((count) => count.toLocaleString('en'));
  return new InputError(`there are over ${values} values. A layout has at most ${robots} robots.`);
}
