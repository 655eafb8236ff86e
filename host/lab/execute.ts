import { gatherR2 } from '../../shared/gatherR2.js';
import { InputError } from '../system/errors.js';
import { directFleet } from '../simulator/direct.js';
import { MOST_ROBOTS } from '../files/layout/start.js';
import type { Demon } from '../model/demon.js';
import { randomDemon } from '../model/demons/simple.js';
import type { Departures, RoundEvent, RunEvent } from '../model/events.js';
import { Execution } from '../model/execution.js';
import type { Monitor } from '../model/monitors.js';
import { referenceGatherR2 } from '../model/reference.js';
import type { Configuration, Outcome, Point, Robogram, SpaceName, Violation } from '../model/types.js';
import { createTrace } from '../files/trace/write.js';

export interface ExecuteOptions extends Omit<Departures, 'robogram'> {
  /** The start, in cells. */
  readonly robots: Configuration;
  /** gatherR2 by default. */
  readonly robogram?: Robogram;
  /** `random` by default. */
  readonly demon?: Demon;
  /** Draws the frames, the faults and the default demon's choices. 1 by default. */
  readonly seed?: number;
  /** `grid`, the default, is exact over whole cells. `plane` takes any reals, in doubles. */
  readonly space?: SpaceName;
  /** Checked on every round, besides the built-in ones. A failure ends the run. */
  readonly monitors?: readonly Monitor[];
  /** No limit by default, or 1,000 outside the theorem's hypotheses. */
  readonly maxRounds?: number;
  /** A new file to record the run in. */
  readonly trace?: string;
}

export interface ExecuteResult {
  readonly outcome: Outcome;
  /** Where the robots gathered, if they did. */
  readonly point?: Point;
  readonly rounds: readonly RoundEvent[];
  readonly violations: readonly Violation[];
}

/** Runs a robogram against a demon in this process, through the same round loop that drives boards. */
export async function execute(options: ExecuteOptions): Promise<ExecuteResult> {
  const { robots, seed = 1, space = 'grid', demon = randomDemon(seed), monitors, maxRounds } = options;
  checkRobots(robots, space);
  const builtIn = space === 'grid' ? gatherR2 : referenceGatherR2;
  const own = options.robogram === gatherR2 ? undefined : options.robogram;
  const { byzantine, crashes, minMoveCells, async, weakMultiplicity } = options;
  const robogramName = own && (own.name || 'anonymous');
  const departures = { byzantine, crashes, minMoveCells, async, weakMultiplicity, robogram: robogramName };

  const trace = options.trace === undefined ? undefined : createTrace(options.trace);
  const rounds: RoundEvent[] = [];
  const onEvent = (event: RunEvent): void => {
    trace?.write(event);
    if (event.type === 'round') rounds.push(event);
  };
  const fleet = directFleet({ robots, space, robogram: own ?? builtIn });
  const execution = new Execution({
    fleet,
    demon,
    seed,
    departures,
    robogram: own,
    monitors,
    maxRounds,
    onEvent,
  });
  try {
    const { outcome, point } = await execution.run();
    return { outcome, point, rounds, violations: rounds.flatMap((round) => round.violations ?? []) };
  } finally {
    trace?.close();
  }
}

function checkRobots(robots: Configuration, space: SpaceName): void {
  const most = MOST_ROBOTS[space];
  const [isCoordinate, kind] =
    space === 'grid' ? [Number.isSafeInteger, 'whole cells'] : [Number.isFinite, 'finite numbers'];
  if (!Array.isArray(robots) || robots.length < 1 || robots.length > most) {
    throw new InputError(`"robots" must be a list of 1 to ${most} points on the ${space}.`);
  }
  const odd = robots.findIndex((at) => !Array.isArray(at) || at.length !== 2 || !at.every(isCoordinate));
  if (odd >= 0) throw new InputError(`Robot ${odd} must be at [x, y], in ${kind}.`);
}
