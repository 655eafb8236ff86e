import { AdapterError } from '../../radio/ble/advice.js';
import type { Problem } from '../../system/problem.js';
import { HardwareError } from '../../system/errors.js';
import { LinkError } from '../../radio/link/error.js';

/** What went wrong with one board, as a clause about it, and the sentence that says what to do. */
export class BoardFailure extends HardwareError {
  constructor(
    message: string,
    readonly fix: Problem,
  ) {
    super(message);
  }
}

export class Unreachable extends BoardFailure {
  constructor(message: string) {
    super(message, { cause: 'board-unreachable' });
  }
}

/** Any trouble with a board in the same form. Other errors are faults in gatherbot, and are thrown on. */
export function asBoardFailure(error: unknown, usualFix: Problem): BoardFailure {
  if (error instanceof BoardFailure) return error;
  if (error instanceof AdapterError)
    return new BoardFailure(`the adapter failed`, error.message.replace('\n', ' '));
  if (!(error instanceof HardwareError)) throw error;
  return new BoardFailure(error.message, (error instanceof LinkError && error.fix) || usualFix);
}
