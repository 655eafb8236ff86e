import { basename } from 'node:path';
import { runInNewContext } from 'node:vm';
import { InputError } from '../../system/errors.js';
import type { Robogram } from '../../model/types.js';
import { compileToEs5 } from './es5.js';
import { robogramFromSource } from './evaluate.js';

export interface LoadedRobogram {
  /** The file's name, as a label for traces. */
  readonly name: string;
  /** ES5 that defines the global `gatherR2`, and so takes the core's place in the firmware. */
  readonly source: string;
  /** That same source, evaluated here. */
  readonly run: Robogram;
}

/** A board is far slower than Node, so what takes this long here is of no use there. */
const TRIAL_LIMIT_MS = 3000;

// What a robogram throws is left to the run, which can name the robot and the round.
const TRIAL = `
  if (typeof gatherR2 === 'function') try { gatherR2([0, 40, 0], [0, 0, 30], [1, 1, 1], 1); } catch (error) {}
  typeof gatherR2`;

/** Starts the robogram and shows it one view, under a deadline. */
function tryOut(file: string, source: string): void {
  let kind: unknown;
  try {
    kind = runInNewContext(source + TRIAL, {}, { timeout: TRIAL_LIMIT_MS });
  } catch (thrown) {
    const { code, message = String(thrown) } = Object(thrown) as NodeJS.ErrnoException;
    throw new InputError(
      code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
        ? `${file} did not answer a view of three towers within ${TRIAL_LIMIT_MS / 1000} s. Look for an endless loop.`
        : `${file} threw as it was loaded: ${message}. Fix the code outside its functions.`,
    );
  }
  if (kind !== 'function') {
    throw new InputError(
      `The default export of ${file} is not a function. Export (xs, ys, counts, cell2) => [nx, ny, den].`,
    );
  }
}

/** Compiles a .ts or .js file that default-exports a robogram. What a board cannot run is an InputError. */
export async function loadRobogram(file: string): Promise<LoadedRobogram> {
  if (!/(?<!\.d)\.m?[jt]s$/i.test(file)) {
    throw new InputError(
      `A robogram is a .ts or .js file of code, and ${file} is not. Name its source file.`,
    );
  }
  const source = await compileToEs5({ entry: file, global: 'gatherR2', reproducible: true });
  tryOut(file, source);
  return { name: basename(file), source, run: robogramFromSource(source) };
}
