import { HardwareError } from '../../system/errors.js';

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
  version: 'it has no gatherbot firmware',
  fault: 'its firmware failed',
  closed: 'its link was closed',
};

/** The message is a clause about the robot, for the caller to put after the robot's name. */
export class LinkError extends HardwareError {
  constructor(
    readonly reason: LinkFailure,
    message = MESSAGES[reason],
  ) {
    super(message);
  }
}

export function failedWith(error: unknown, ...reasons: LinkFailure[]): error is LinkError {
  return error instanceof LinkError && reasons.includes(error.reason);
}
