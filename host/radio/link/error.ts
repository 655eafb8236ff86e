import { HardwareError } from '../../system/errors.js';
import type { Problem } from '../../system/problem.js';

type LinkFailure =
  /** No reply in time. The request may or may not have run. */
  | 'silent'
  /** The connection ended. A RobotLink reconnects rather than report this. */
  | 'lost'
  /** The board has forgotten everything, this request included. */
  | 'rebooted'
  /** A stop overtook the request. */
  | 'interrupted'
  /** The board holds another key. */
  | 'refused'
  /** What answers is not the board that was flashed at that address. */
  | 'impostor'
  /** Its console is locked and its service is not listed, as when a computer remembers the list of a new board. */
  | 'hidden'
  /** The board has another protocol version, or no firmware. */
  | 'version'
  /** The request ran and threw. The message is what it threw. */
  | 'fault'
  | 'closed';

const MESSAGES: Record<LinkFailure, string> = {
  silent: 'it does not answer',
  lost: 'the connection was lost',
  rebooted: 'it rebooted',
  interrupted: 'it was told to stop',
  refused: 'it holds another fleet key',
  impostor: 'it cannot prove that it holds its key',
  hidden: 'its console is locked, and this computer lists no gatherbot service on it',
  version: 'it has no gatherbot firmware',
  fault: 'its firmware failed',
  closed: 'its link was closed',
};

/** The failures that trying again does not mend, and what does. */
const FIXES: Partial<Record<LinkFailure, Problem>> = {
  version: { cause: 'other-protocol' },
  refused: { cause: 'other-key' },
  impostor: { cause: 'false-board' },
  hidden: { cause: 'hidden-service' },
};

/** The message is a clause about the robot, for the caller to put after the robot's name. */
export class LinkError extends HardwareError {
  constructor(
    readonly reason: LinkFailure,
    message = MESSAGES[reason],
    /** For `silent`: the connection held all the while, so the board was busy and not out of reach. */
    readonly wasBusy = false,
  ) {
    super(message);
  }

  /** What the user must do, if the failure is one that lasts. */
  get fix(): Problem | undefined {
    return FIXES[this.reason];
  }
}

export function failedWith(error: unknown, ...reasons: LinkFailure[]): error is LinkError {
  return error instanceof LinkError && reasons.includes(error.reason);
}
