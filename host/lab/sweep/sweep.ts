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
}

interface Setting {
  readonly faults: Faults;
  readonly demon: DemonName;
  readonly robots: number;
}

export interface Run extends Pick<EndEvent, 'reason' | 'spread'> {
  readonly seed: number;
  readonly start: Configuration;
  readonly outcome: Outcome;
  readonly rounds: number;
  /** The distance travelled by all robots that are not Byzantine. */
  readonly distanceMm: number;
  readonly message?: string;
}

export interface Batch extends Setting {
  readonly runs: readonly Run[];
}

export const TABLE_MM = [1500, 1000] as const;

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

async function play({ space, robogram, maxRounds }: SweepPlan, setting: Setting, seed: number): Promise<Run> {
  const start = randomStart(setting.robots, seed, setting.faults.departures.visibilityCells);
  const departures = { ...setting.faults.departures, robogram: robogram?.name };
  let distanceMm = 0;
  const execution: Execution = new Execution({
    fleet:
      space === 'plane'
        ? idealFleet({ robots: start }, robogram?.run)
        : directFleet({ robots: start, robogram: robogram?.run ?? gatherR2 }),
    demon: namedDemon(setting.demon, { seed }),
    seed,
    departures,
    robogram: robogram?.run,
    maxRounds: describeDepartures(departures).length > 0 ? maxRounds : undefined,
    onPlan({ moves }) {
      const { positions } = execution.scene;
      for (const { robot, to } of moves) {
        if (!departures.byzantine?.includes(robot)) distanceMm += distance(positions[robot], to);
      }
    },
  });
  try {
    await execution.run();
  } catch (error) {
    // A robogram that throws, or robots that flee, end one run as `failed`. The sweep goes on,
    // but not after an endless loop, which would cost seconds in every run.
    if (!canGoOnAfter(error)) throw error;
  }
  const { outcome, message, reason, spread } = execution.finish();
  return { seed, start, outcome, rounds: execution.rounds, distanceMm, message, reason, spread };
}

export async function sweep(
  plan: SweepPlan,
  onProgress?: (done: number, total: number) => void,
): Promise<Batch[]> {
  const batches = plan.faults.flatMap((faults) =>
    plan.demons.flatMap((demon) =>
      plan.robotCounts.map((robots) => ({ faults, demon, robots, runs: [] as Run[] })),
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
