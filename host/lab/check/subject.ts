import type { Departures } from '../../model/events.js';

/** The ways in which a check may leave the theorem's hypotheses. The demon then has every freedom that they give. */
export interface CheckDepartures extends Pick<
  Departures,
  'async' | 'midMove' | 'minMoveCells' | 'weakMultiplicity'
> {
  /** The demon may crash up to this many robots, and chooses who and when. */
  readonly mostCrashes?: number;
}

/** The robogram to check, with the check's settings. It is plain data, so that it can be sent to a worker. */
export interface Subject extends CheckDepartures {
  /** A script that defines the global `gatherR2`. */
  readonly source: string;
  /** The name of a user's robogram. Absent for gatherR2, which is also checked against the lemmas of its proof. */
  readonly name?: string;
  /** The robogram's file. */
  readonly path?: string;
  readonly visibilityCells?: number;
  /** How many drawn frames each robot is asked in. */
  readonly frames: number;
  readonly seed: number;
}

/** Only the departures that are in force, with `async` wherever `midMove` implies it. */
export function departuresIn({
  async,
  midMove,
  mostCrashes,
  minMoveCells,
  weakMultiplicity,
}: CheckDepartures): CheckDepartures {
  return {
    ...((async || midMove) && { async: true }),
    ...(midMove && { midMove }),
    ...(!!mostCrashes && { mostCrashes }),
    ...(minMoveCells !== undefined && { minMoveCells }),
    ...(weakMultiplicity && { weakMultiplicity }),
  };
}

export const departs = (options: CheckDepartures): boolean => Object.keys(departuresIn(options)).length > 0;

/** The departures of one run of the subject, in which these robots crash. */
export function runDepartures(subject: Subject, crashes?: Departures['crashes']): Departures {
  const { async, midMove, minMoveCells, weakMultiplicity, visibilityCells, name } = subject;
  return { crashes, minMoveCells, async, midMove, weakMultiplicity, visibilityCells, robogram: name };
}
