import type { Violation } from '../../model/types.js';
import { GatherbotError } from '../../system/errors.js';
import type { Problem } from '../../system/problem.js';

/** A trace is well formed, but fails its replay: today's code would not have made it, or a monitor objects. */
export class ReplayError extends GatherbotError {
  override readonly name = 'ReplayError';
  /** Counted from 1. Undefined if the failure belongs to no round. */
  readonly round?: number;
  /** The robot's index, if one robot is at fault. */
  readonly robot?: number;
  /** The name of the monitor that failed. Undefined for a difference from the recording. */
  readonly theorem?: string;

  constructor(problems: readonly Problem[], { round, robot, theorem }: Partial<Violation> = {}) {
    super(...problems);
    Object.assign(this, { round, robot, theorem });
  }
}
