import { z } from 'zod';
import { gatherR2 } from '../../shared/gatherR2.js';
import { InputError } from '../system/errors.js';
import { guarded } from '../boards/robogram/guard.js';
import { FleetSession } from '../run/fleet-session.js';
import { planRun } from '../run/plan.js';
import type { RunSpec } from '../run/spec.js';
import { MOST_ROBOTS } from '../files/layout/start.js';
import type { Demon } from '../model/demon.js';
import { DEMON_NAMES, type DemonName } from '../model/demons/named.js';
import type { Departures, EndEvent, RoundEvent, RunEvent } from '../model/events.js';
import type { Monitor } from '../model/monitors.js';
import type { Configuration, Outcome, OwnRobogram, Point, SpaceName, Violation } from '../model/types.js';
import { createTrace } from '../files/trace/write.js';
import { aFunction, checkOptions, FLAG, SEED, whole, type Rules } from './arguments.js';
import { LIBRARY_FIXES, ROBOGRAM, withFixes } from './library.js';

export interface ExecuteOptions extends Omit<Departures, 'robogram'> {
  /** The start, in cells. */
  readonly robots: Configuration;
  /** gatherR2 by default. */
  readonly robogram?: OwnRobogram;
  /** `random` by default. */
  readonly demon?: Demon | DemonName;
  /** Draws the frames, the faults, `Math.random` in the robogram and a named demon's choices. 1 by default. */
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

export interface ExecuteResult extends Pick<EndEvent, 'reason' | 'spread'> {
  readonly outcome: Outcome;
  /** Where the robots gathered, if they did. */
  readonly point?: Point;
  readonly rounds: readonly RoundEvent[];
  readonly violations: readonly Violation[];
}

const distance = z.number().positive();

const OPTIONS: Record<keyof ExecuteOptions, Rules[string]> = {
  robots: [z.array(z.unknown()), 'a list of points, each [x, y]'],
  robogram: ROBOGRAM,
  demon: [
    z.union([z.enum(DEMON_NAMES), z.object({ activate: aFunction, fairnessRounds: aFunction.optional() })]),
    `one of ${DEMON_NAMES.join(', ')}, or { name, activate(scene) } and perhaps a function fairnessRounds`,
  ],
  seed: SEED,
  space: [z.enum(['grid', 'plane']), 'grid or plane'],
  monitors: [z.array(z.object({ check: aFunction })), 'a list of { name, check(round) }'],
  maxRounds: [z.union([z.number().nonnegative(), z.literal(Infinity)]), 'a number from 0'],
  trace: [z.string().min(1), 'the path of a new file'],
  byzantine: [z.array(z.number()), 'a list of robots, such as [0, 3]'],
  crashes: [z.array(z.tuple([z.number(), whole(0)])), 'a list of [robot, round], such as [[0, 1]]'],
  minMoveCells: [distance, 'a number above 0'],
  async: FLAG,
  midMove: FLAG,
  weakMultiplicity: FLAG,
  visibilityCells: [distance, 'a finite number above 0'],
};

/** The options that are plain data. The robogram is only named, and a demon object is left to the caller. */
function specOf(options: ExecuteOptions): RunSpec {
  const {
    robots: cells,
    space = 'grid',
    demon,
    seed,
    maxRounds,
    robogram,
    minMoveCells,
    visibilityCells,
  } = options;
  const { byzantine, crashes, async, midMove, weakMultiplicity } = options;
  checkRobots(cells, space);
  return {
    fleet: { kind: 'direct', space },
    layout: { cells },
    demon: typeof demon === 'string' ? demon : undefined,
    seed,
    maxRounds,
    departures: {
      byzantine,
      crashes,
      async,
      midMove,
      weakMultiplicity,
      minMoveMm: minMoveCells,
      visibilityMm: visibilityCells,
    },
    robogram: robogram && robogram !== gatherR2 ? robogram.name || 'anonymous' : undefined,
  };
}

/** Runs a robogram against a demon in this process, through the same round loop that drives boards. */
export const execute = (options: ExecuteOptions): Promise<ExecuteResult> => withFixes(run(options));

async function run(options: ExecuteOptions): Promise<ExecuteResult> {
  checkOptions('execute', options, OPTIONS);
  const { demon, monitors, robogram } = options;
  const env = {
    fixes: LIBRARY_FIXES,
    loadRobogram: async (name: string) => ({ name, run: guarded(robogram!) }),
  };
  const plan = await planRun(specOf(options), env);
  const trace = options.trace === undefined ? undefined : createTrace(options.trace);
  const rounds: RoundEvent[] = [];
  const onEvent = (event: RunEvent): void => {
    trace?.write(event);
    if (event.type === 'round') rounds.push(event);
  };
  const session = await FleetSession.open(plan, env);
  try {
    const execution = session.start({
      demon: typeof demon === 'object' ? demon : undefined,
      monitors,
      onEvent,
    });
    const { outcome, point, reason, spread } = await execution.run();
    const violations = rounds.flatMap((round) => round.violations ?? []);
    return { outcome, point, rounds, violations, ...(spread === undefined ? {} : { reason, spread }) };
  } finally {
    trace?.close();
    await session.close();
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
