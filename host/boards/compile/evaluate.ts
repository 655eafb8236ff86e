import { createRequire } from 'node:module';
import type { Robogram } from '../../model/types.js';
import { functionWithOwnJobs, MAKES_PROMISES } from '../robogram/promises.js';

interface EvaluateOptions {
  /** The robogram's file, beside which its packages are looked for. */
  readonly path?: string;
  /** Silent by default. */
  readonly console?: Console;
}

/** What a stack trace calls the source, and how many lines it counts before it. */
export const [SOURCE_NAME, LINES_BEFORE_SOURCE] = ['gatherbot-robogram', 2];

const SILENT = new Proxy({}, { get: () => () => {} });

/** A board gets arrays of its own, so a robogram may sort them, and may answer with the same array each time. */
export function withOwnArrays(robogram: Robogram): Robogram {
  return (xs, ys, counts, cell2, radius = Infinity) => {
    const answer = robogram(xs.slice(), ys.slice(), counts.slice(), cell2, radius);
    return Array.isArray(answer) ? (answer.slice() as unknown as typeof answer) : answer;
  };
}

/** The global `gatherR2` that a source defines. */
export function definedBy(source: string, { path, console }: EvaluateOptions = {}): Robogram {
  const body = `${source}\nreturn gatherR2;\n//# sourceURL=${SOURCE_NAME}`;
  // Only code that needs it runs in a `vm` context, where each use of Math is many times slower.
  const define = MAKES_PROMISES.test(source)
    ? functionWithOwnJobs(['require', 'console'], body)
    : new Function('require', 'console', body);
  return define(path && createRequire(path), console ?? SILENT) as Robogram;
}

/**
 * The function that a compiled robogram defines. The source runs with this program's rights: it must be the
 * user's own, never something that a trace or a page supplied.
 */
export const robogramFromSource = (source: string, options?: EvaluateOptions): Robogram =>
  withOwnArrays(definedBy(source, options));
