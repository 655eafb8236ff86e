import { gatherR2 } from '../../../shared/gatherR2.js';
import type { EndEvent, HeaderEvent, RoundEvent, RunEvent } from '../../model/events.js';
import { Execution } from '../../model/execution.js';
import { IDENTITY } from '../../model/frame.js';
import { referenceGatherR2 } from '../../model/reference.js';
import { distance2 } from '../../model/geometry.js';
import type { Outcome, Point, Robogram, Violation } from '../../model/types.js';
import { RecordedFleet, type Tally } from './recorded-fleet.js';
import { GatherbotError } from '../../system/errors.js';

export interface ReplayOptions {
  /** Recompute the answers with this. A trace only names its robogram, and never loads it. */
  readonly robogram?: Robogram;
}

export interface Replay extends Tally {
  readonly header: HeaderEvent;
  readonly rounds: number;
  /** The outcome that the trace records. Undefined if it was cut off. */
  readonly outcome?: Outcome;
  /** The monitors that failed outside the theorem's hypotheses, which does not fail a replay. */
  readonly violations: readonly Violation[];
}

/** The trace is sound, but today's code would not have made it. */
export class Difference extends GatherbotError {}

/** Plays events through the round loop again. It rejects with a Difference. */
export async function replayEvents(
  events: IterableIterator<RunEvent>,
  { robogram }: ReplayOptions = {},
): Promise<Replay> {
  const header = events.next().value as HeaderEvent;
  const isGatherR2 = header.departures?.robogram === undefined;
  const builtIn = header.space === 'plane' ? referenceGatherR2 : gatherR2;
  const isBuiltIn = isGatherR2 && !robogram;
  const fleet = new RecordedFleet(header, isBuiltIn ? builtIn : robogram, isBuiltIn);
  const { fairnessRounds } = header;
  const execution = new Execution({
    fleet,
    seed: header.seed,
    departures: header.departures,
    robogram,
    maxRounds: Infinity,
    demon: {
      name: 'recorded',
      // Some demons' bounds grow with the fleet, so each robot that joins adds a round.
      fairnessRounds: fairnessRounds ? (robots) => fairnessRounds + robots - header.robots.length : undefined,
      activate() {
        const { activated, frames, placed = [], midway } = fleet.round;
        return {
          activated,
          placed,
          midway,
          frames: activated.map((_, index) => frames?.[index] ?? IDENTITY),
        };
      },
    },
  });
  await asDifference(execution.open());

  const violations: Violation[] = [];
  let outcome: Outcome | undefined;
  for (const event of events) {
    if (event.type === 'round') {
      fleet.round = event;
      violations.push(...(await asDifference(replayRound(execution, event))));
    } else if (event.type === 'end') {
      checkEnd(execution, event);
      outcome = event.outcome;
    } else if (event.type === 'disturbance' || event.type === 'dropped' || event.type === 'joined') {
      fleet.changes.push(event);
      // A run that lost its last robot has nothing left to analyse.
      const { present } = execution.scene;
      const isLast = event.type === 'dropped' && present.every((robot) => robot === event.robot);
      if (!isLast) await asDifference(execution.observe());
    }
  }
  return { header, rounds: execution.rounds, outcome, violations, ...fleet.tally };
}

async function asDifference<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof GatherbotError ? new Difference(...error.problems) : error;
  }
}

async function replayRound(execution: Execution, recorded: RoundEvent): Promise<readonly Violation[]> {
  const { analysis, names, space } = execution.scene;
  const { round } = recorded;
  if (recorded.phase !== analysis.phase) {
    throw new Difference(
      `Round ${round} is recorded as starting in ${recorded.phase}, but it starts in ${analysis.phase}.`,
    );
  }
  const played = (await execution.step())!;
  if (execution.outcome === 'violation') throw new Difference(execution.finish().message!);
  const robot = played.positions.findIndex(
    (at, robot) => !isAt(at, recorded.positions[robot], space === 'plane'),
  );
  if (robot >= 0) {
    throw new Difference(
      `Round ${round}, robot ${robot} (${names[robot]}) is recorded at (${recorded.positions[robot].join(', ')}), ` +
        `but the round leaves it at (${played.positions[robot].join(', ')}).`,
    );
  }
  return played.violations ?? [];
}

function isAt(point: Point, recorded: Point, isRounded: boolean): boolean {
  return distance2(point, recorded) <= (isRounded ? 1e-18 * (1 + distance2(point, [0, 0])) : 0);
}

function checkEnd(execution: Execution, { outcome, rounds, point, message }: EndEvent): void {
  if (rounds !== undefined && rounds !== execution.rounds) {
    throw new Difference(`The last line counts ${rounds} rounds, but the trace holds ${execution.rounds}.`);
  }
  if (outcome === 'violation')
    throw new Difference(`The run was stopped by a monitor. ${message ?? ''}`.trim());
  if (outcome === 'bivalent' && !execution.scene.analysis.bivalent) {
    throw new Difference('The run is recorded as ending bivalent, but it does not.');
  }
  if (outcome !== 'gathered') return;
  const end = execution.finish();
  if (!end.point)
    throw new Difference(`The run is recorded as gathered, but after round ${end.rounds} it is not.`);
  if (point && !isAt(end.point, point, execution.scene.space === 'plane')) {
    throw new Difference(
      `The robots gather at (${end.point.join(', ')}), not at (${point.join(', ')}) as recorded.`,
    );
  }
}
