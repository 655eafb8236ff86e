import { z } from 'zod';
import { gatherR2 } from '../../shared/gatherR2.js';
import { guarded } from '../boards/robogram/guard.js';
import { MOST_ROBOTS } from '../files/layout/start.js';
import { pathOf } from '../files/trace/replay-file.js';
import { createTrace } from '../files/trace/write.js';
import type { Demon } from '../model/demon.js';
import { DEMON_NAMES, type DemonName } from '../model/demons/named.js';
import type { Departures, EndEvent, RoundEvent, RunEvent } from '../model/events.js';
import type { Monitor } from '../model/monitors.js';
import type { Configuration, Outcome, OwnRobogram, Point, SpaceName, Violation } from '../model/types.js';
import type { RunEnv } from '../run/env.js';
import { FILES_ENV } from '../run/files-env.js';
import { FleetSession } from '../run/fleet-session.js';
import { planRun } from '../run/plan.js';
import { choicesIn, type RunSpec } from '../run/spec.js';
import { InputError } from '../system/errors.js';
import { worded } from '../system/problem.js';
import {
  aFunction,
  checkOptions,
  DISTANCE,
  FLAG,
  numberFrom,
  PATH,
  type Rules,
  SEED,
  warnOfOption,
  whole,
  wholeFrom,
} from './arguments.js';
import { FLEET_RULES, fleetOf, type FleetChoice } from './fleet-options.js';
import { LIBRARY_FIXES, MONITORS, ROBOGRAM, withFixes, withSource } from './library.js';

export interface ExecuteOptions extends Omit<Departures, 'robogram'>, FleetChoice {
  /** The start, in cells. */
  readonly robots?: Configuration;
  /** In place of `robots`: a layout's file, an example, `random`, or a phase such as `Gd`. */
  readonly layout?: string | URL;
  /** How many robots a generated layout has. 8 by default. */
  readonly robotCount?: number;
  /** The size of a cell. 1 by default. */
  readonly cellMm?: number;
  /** Whether `layout` is scaled to the table. */
  readonly fit?: boolean;
  /** gatherR2 by default. */
  readonly robogram?: OwnRobogram;
  /** `random` by default. */
  readonly demon?: Demon | DemonName;
  /** In place of `demon`: a file of rounds, which repeat. */
  readonly script?: string | URL;
  /** The demons `random` and `adversary` activate every robot within this many rounds. */
  readonly fairness?: number;
  /** Draws the frames, the faults, `Math.random` in the robogram and a named demon's choices. 1 by default. */
  readonly seed?: number;
  /** Checked on every round, besides the built-in ones. A failure ends the run. */
  readonly monitors?: readonly Monitor[];
  /** No limit by default, or 1,000 outside the theorem's hypotheses. */
  readonly maxRounds?: number;
  /** A new file to record the run in. */
  readonly trace?: string | URL;
  /** Whether `trace` may replace a file. */
  readonly force?: boolean;
}

export interface ExecuteResult extends Pick<EndEvent, 'reason' | 'spread'> {
  readonly outcome: Outcome;
  /** Where the robots gathered, if they did. */
  readonly point?: Point;
  readonly rounds: readonly RoundEvent[];
  readonly violations: readonly Violation[];
  /** The robots that were dropped and did not come back, if there are any. */
  readonly missing?: readonly { readonly name: string; readonly cause: string }[];
  /** What there is to know of the layout, if anything, such as which robots rounding has merged. */
  readonly notes?: readonly string[];
}

const OPTIONS: Record<keyof ExecuteOptions, Rules[string]> = {
  robots: [
    z.array(z.unknown()),
    'a list of points, each [x, y]. For a number of robots, pass "layout" and "robotCount"',
  ],
  layout: [PATH[0], 'a file, an example, "random" or a phase such as Gd'],
  robotCount: wholeFrom(2, MOST_ROBOTS.plane),
  cellMm: numberFrom(0.001, 1e6),
  fit: FLAG,
  robogram: ROBOGRAM,
  demon: [
    z.union([z.enum(DEMON_NAMES), z.object({ activate: aFunction, fairnessRounds: aFunction.optional() })]),
    `one of ${DEMON_NAMES.join(', ')}, or { name, activate(scene) } and perhaps a function fairnessRounds`,
  ],
  script: PATH,
  fairness: wholeFrom(1, 100),
  seed: SEED,
  monitors: MONITORS,
  maxRounds: [z.union([z.number().nonnegative(), z.literal(Infinity)]), 'a number from 0'],
  trace: [PATH[0], 'the path of a new file'],
  force: FLAG,
  byzantine: [z.array(z.number()), 'a list of robots, such as [0, 3]'],
  crashes: [z.array(z.tuple([z.number(), whole(0)])), 'a list of [robot, round], such as [[0, 1]]'],
  minMoveCells: [DISTANCE[0], 'a number above 0'],
  async: FLAG,
  midMove: FLAG,
  weakMultiplicity: FLAG,
  visibilityCells: DISTANCE,
  ...FLEET_RULES,
};

function checkRobots(robots: Configuration | undefined, space: SpaceName): asserts robots is Configuration {
  const most = MOST_ROBOTS[space];
  const [isCoordinate, kind] =
    space === 'grid' ? [Number.isSafeInteger, 'whole cells'] : [Number.isFinite, 'finite numbers'];
  if (!robots || robots.length < 1 || robots.length > most) {
    const instead = robots ? '' : ' Or name a "layout".';
    throw new InputError(`"robots" must be a list of 1 to ${most} points on the ${space}.${instead}`);
  }
  const odd = robots.findIndex((at) => !Array.isArray(at) || at.length !== 2 || !at.every(isCoordinate));
  if (odd >= 0) throw new InputError(`Robot ${odd} must be at [x, y], in ${kind}.`);
}

function startOf(options: ExecuteOptions, space: SpaceName): Pick<RunSpec, 'layout' | 'robots' | 'fit'> {
  const { robots: cells, layout, robotCount, fit, config } = options;
  if (!cells && (layout ?? robotCount ?? config))
    return { layout: layout && pathOf(layout), robots: robotCount, fit };
  checkRobots(cells, space);
  for (const name of ['layout', 'robotCount', 'fit'] as const)
    if (options[name]) warnOfOption(`execute starts from "robots", and ignores "${name}".`);
  return { layout: { cells } };
}

/** The options that are plain data. The robogram is only named, and a demon object is left to the caller. */
function specOf(options: ExecuteOptions): RunSpec {
  const { demon, script, robogram, cellMm } = options;
  const { byzantine, crashes, async, midMove, weakMultiplicity, minMoveCells, visibilityCells } = options;
  const fleet = fleetOf(options);
  if (typeof demon === 'object' && (script ?? options.fairness))
    warnOfOption('execute plays your own demon, and ignores "script" and "fairness".');
  return {
    ...choicesIn({ ...options, demon: typeof demon === 'string' ? demon : undefined }),
    ...startOf(options, fleet.kind === 'ideal' ? 'plane' : (options.space ?? 'grid')),
    fleet,
    cellMm,
    script: script && pathOf(script),
    departures: { byzantine, crashes, async, midMove, weakMultiplicity, minMoveCells, visibilityCells },
    robogram: robogram && robogram !== gatherR2 ? robogram.name || 'anonymous' : undefined,
  };
}

/** Runs a robogram against a demon in this process, through the same round loop that drives boards. */
export const execute = (options: ExecuteOptions): Promise<ExecuteResult> => withFixes(run(options));

async function run(options: ExecuteOptions): Promise<ExecuteResult> {
  checkOptions('execute', options, OPTIONS);
  const { demon, monitors, robogram, force } = options;
  const spec = specOf(options);
  const { kind } = spec.fleet;
  const env: RunEnv = {
    ...FILES_ENV,
    fixes: LIBRARY_FIXES,
    async loadRobogram(name) {
      if (kind === 'direct' || kind === 'ideal') return { name, run: guarded(robogram!) };
      const loaded = withSource(robogram!, `The ${kind} fleet`);
      if (loaded.boardRefusal) throw loaded.boardRefusal;
      return loaded;
    },
  };
  const plan = await planRun(spec, env);
  const trace = options.trace === undefined ? undefined : createTrace(pathOf(options.trace), { force });
  const rounds: RoundEvent[] = [];
  const onEvent = (event: RunEvent): void => {
    trace?.write(event);
    if (event.type === 'round') rounds.push(event);
  };
  const session = await FleetSession.open(plan, env);
  try {
    const ownDemon = typeof demon === 'object' ? demon : undefined;
    const { outcome, point, reason, spread } = await session
      .start({ demon: ownDemon, monitors, onEvent })
      .run();
    const { missing } = session.summary.attendance();
    const notes = plan.notes.map((note) => worded(note, LIBRARY_FIXES));
    return {
      ...{ outcome, point, rounds },
      violations: rounds.flatMap((round) => round.violations ?? []),
      ...(spread !== undefined && { reason, spread }),
      ...(missing.length > 0 && { missing }),
      ...(notes.length > 0 && { notes }),
    };
  } finally {
    trace?.close();
    await session.close();
  }
}
