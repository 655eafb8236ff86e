import { gatherR2 } from '../../../shared/gatherR2.js';
import type { LoadedRobogram } from '../../boards/compile/robogram.js';
import { directFleet } from '../../simulator/direct.js';
import { idealFleet } from '../../simulator/ideal.js';
import { type DemonName, namedDemon } from '../../model/demons/named.js';
import { canGoOnAfter } from '../../model/consult.js';
import type { EndEvent } from '../../model/events.js';
import { describeDepartures } from '../../model/departures.js';
import { Execution } from '../../model/execution.js';
import { randomInt, seededRandom } from '../../model/random.js';
import { distance } from '../../model/geometry.js';
import { pointKey } from '../../model/spectrum.js';
import type { Configuration, Outcome, Point, SpaceName } from '../../model/types.js';
import type { Faults } from './faults.js';
import { type Cost, Meter } from './meter.js';

export interface SweepPlan {
  readonly robotCounts: readonly number[];
  readonly demons: readonly DemonName[];
  readonly faults: readonly Faults[];
  /** The number of runs for each setting. They take the seeds `seed`, `seed + 1` and so on. */
  readonly runs: number;
  readonly seed: number;
  /** The round limit of runs outside the theorem's hypotheses. The others always end. */
  readonly maxRounds: number;
  readonly space: SpaceName;
  readonly robogram?: LoadedRobogram;
  /** Each run's start. Random if absent. */
  startOf?(robots: number, seed: number): Configuration;
  /** Each run is timed until its correct robots are this close together. */
  readonly spreadMm?: number;
}

interface Setting {
  readonly faults: Faults;
  readonly demon: DemonName;
  readonly robots: number;
}

export interface Run extends Cost, Pick<EndEvent, 'reason' | 'spread'> {
  readonly seed: number;
  readonly start: Configuration;
  readonly outcome: Outcome;
  /** Absent unless the run ended within the spread. */
  readonly toSpread?: Cost;
  /** The names of the monitors that failed in some round. */
  readonly broken: readonly string[];
  readonly message?: string;
}

export interface Batch extends Setting {
  readonly robogram: string;
  readonly isGatherR2: boolean;
  readonly spreadMm: number;
  readonly runs: readonly Run[];
}

export const TABLE_MM = [1500, 1000] as const;
export const DEFAULT_SPREAD_MM = 10;
export const GATHER_R2 = 'gatherR2';

/**
 * A start on distinct cells, which is the same for every demon and fault with the same seed. Under limited visibility
 * each robot is drawn in sight of an earlier one, since groups that cannot see each other cannot gather.
 */
function randomStart(robots: number, seed: number, visibilityCells?: number): Configuration {
  const random = seededRandom(seed, `start of ${robots}`);
  const taken = new Set<string>();
  const start: Point[] = [];
  while (start.length < robots) {
    const near =
      visibilityCells && start.length > 0 ? start[randomInt(random, 0, start.length - 1)] : undefined;
    const reach = near ? Math.floor(visibilityCells!) : Infinity;
    const draw = (axis: 0 | 1, from = near?.[axis] ?? 0): number =>
      randomInt(random, Math.max(0, from - reach), Math.min(TABLE_MM[axis], from + reach));
    const at: Point = [draw(0), draw(1)];
    if (taken.has(pointKey(at)) || (near && distance(at, near) > visibilityCells!)) continue;
    taken.add(pointKey(at));
    start.push(at);
  }
  return start;
}

async function play(plan: SweepPlan, setting: Batch, seed: number): Promise<Run> {
  const { space, robogram, maxRounds } = plan;
  const departures = { ...setting.faults.departures, robogram: robogram?.name };
  const start =
    plan.startOf?.(setting.robots, seed) ?? randomStart(setting.robots, seed, departures.visibilityCells);
  const meter = new Meter(departures, setting.spreadMm);
  const execution = new Execution({
    fleet:
      space === 'plane'
        ? idealFleet({ robots: start }, robogram?.run)
        : directFleet({ robots: start, robogram: robogram?.run ?? gatherR2 }),
    demon: namedDemon(setting.demon, { seed }),
    seed,
    departures,
    robogram: robogram?.run,
    maxRounds: describeDepartures(departures).length > 0 ? maxRounds : undefined,
    onPlan: (round) => meter.takePlan(round),
    onEvent: (event) => meter.takeEvent(event),
  });
  try {
    await execution.run();
  } catch (error) {
    // A robogram that throws, or robots that flee, end one run as `failed`. The sweep goes on,
    // but not after an endless loop, which would cost seconds in every run.
    if (!canGoOnAfter(error)) throw error;
  }
  const { outcome, message, reason, spread } = execution.finish();
  const { cost, toSpread, broken } = meter;
  return { seed, start, outcome, ...cost, toSpread, broken: [...broken], message, reason, spread };
}

export async function sweep(
  plan: SweepPlan,
  onProgress?: (done: number, total: number) => void,
): Promise<Batch[]> {
  const { robogram, spreadMm = DEFAULT_SPREAD_MM } = plan;
  const shared = { robogram: robogram?.name ?? GATHER_R2, isGatherR2: !robogram, spreadMm };
  const batches = plan.faults.flatMap((faults) =>
    plan.demons.flatMap((demon) =>
      plan.robotCounts.map((robots) => ({ ...shared, faults, demon, robots, runs: [] as Run[] })),
    ),
  );
  let done = 0;
  // Each seed goes through all the settings, which differ widely in cost, so that progress is even.
  for (let run = 0; run < plan.runs; run++) {
    for (const batch of batches) {
      batch.runs.push(await play(plan, batch, (plan.seed + run) % 2 ** 32));
      onProgress?.(++done, batches.length * plan.runs);
    }
  }
  return batches;
}
