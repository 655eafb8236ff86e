import type { Robogram } from '../../model/types.js';

/**
 * The function that a compiled robogram defines. The source runs with this program's rights: it must be the
 * user's own, never something that a trace or a page supplied.
 */
export function robogramFromSource(source: string): Robogram {
  // Not in a `vm` context, where each use of Math is many times slower.
  const robogram = new Function(`${source}\nreturn gatherR2;`)() as Robogram;
  // A board gets arrays of its own, so a robogram may sort them, and may answer with the same array each time.
  return (xs, ys, counts, cell2) => {
    const answer = robogram(xs.slice(), ys.slice(), counts.slice(), cell2);
    return Array.isArray(answer) ? (answer.slice() as unknown as typeof answer) : answer;
  };
}
