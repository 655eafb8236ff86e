import { gatherR2 } from '../../../shared/gatherR2.js';
import { RobogramError } from '../../model/consult.js';
import type { EndEvent, HeaderEvent, RoundEvent, RunEvent } from '../../model/events.js';
import { Execution } from '../../model/execution.js';
import { IDENTITY } from '../../model/frame.js';
import { referenceGatherR2 } from '../../model/reference.js';
import { distance2 } from '../../model/geometry.js';
import type { Outcome, Point, Robogram, Violation } from '../../model/types.js';
import type { Monitor } from '../../model/monitors.js';
import { GatherbotError } from '../../system/errors.js';
import { RecordedFleet, type Tally } from './recorded-fleet.js';
import { ReplayError } from './replay-error.js';

export interface ReplayOptions {
  /** Recompute the answers with this. A trace only names its robogram, and never loads it. */
  readonly robogram?: Robogram;
  /** Monitors to run besides the built-in ones. */
  readonly monitors?: readonly Monitor[];
  /** Whether to fail unless the trace is whole and every answer was recomputed. */
  readonly strict?: boolean;
}

export interface Replay extends Tally, Pick<EndEvent, 'cycle'> {
  readonly header: HeaderEvent;
  readonly rounds: number;
  /** The outcome that the trace records. Undefined if it was cut off. */
  readonly outcome?: Outcome;
  /** The monitors that failed outside the theorem's hypotheses, which does not fail a replay. */
  readonly violations: readonly Violation[];
}

/** Plays events through the round loop again. It rejects with a ReplayError. */
export async function replayEvents(
  events: IterableIterator<RunEvent>,
  { robogram, monitors, strict }: ReplayOptions = {},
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
    monitors,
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
  let end: EndEvent | undefined;
  for (const event of events) {
    if (event.type === 'round') {
      fleet.round = event;
      violations.push(...(await asDifference(replayRound(execution, event), event.round)));
    } else if (event.type === 'end') {
      checkEnd(execution, event, fleet.round);
      end = event;
    } else if (event.type === 'disturbance' || event.type === 'dropped' || event.type === 'joined') {
      fleet.changes.push(event);
      // A run that lost its last robot has nothing left to analyse.
      const { present } = execution.scene;
      const isLast = event.type === 'dropped' && present.every((robot) => robot === event.robot);
      if (!isLast) await asDifference(execution.observe());
    }
  }
  const marks = { outcome: end?.outcome, ...(end?.cycle && { cycle: end.cycle }) };
  const replay = { header, rounds: execution.rounds, ...marks, violations, ...fleet.tally };
  if (strict) checkIsWhole(replay, !isGatherR2 && !robogram);
  return replay;
}

function checkIsWhole({ header, rounds, outcome }: Replay, lacksRobogram: boolean): void {
  if (lacksRobogram) {
    const text = `No answer was recomputed, because the trace is of the robogram ${header.departures!.robogram}.`;
    throw new ReplayError([{ text, cause: 'needs-robogram' }]);
  }
  if (!outcome) {
    const where = rounds > 0 ? `after round ${rounds}` : 'before its first round';
    throw new ReplayError([`The trace is cut off ${where}. Record the run again.`], { round: rounds + 1 });
  }
  // A start that is already gathered, or bivalent, has been checked as such.
  if (rounds === 0 && outcome !== 'gathered' && outcome !== 'bivalent')
    throw new ReplayError(['The trace holds no round, so there is nothing to check. Record a longer run.']);
}

async function asDifference<T>(work: Promise<T>, round?: number): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ReplayError || !(error instanceof GatherbotError)) throw error;
    throw new ReplayError(error.problems, {
      round,
      robot: error instanceof RobogramError ? error.robot : undefined,
    });
  }
}

async function replayRound(execution: Execution, recorded: RoundEvent): Promise<readonly Violation[]> {
  const { analysis, names, space } = execution.scene;
  const { round } = recorded;
  if (recorded.phase !== analysis.phase) {
    const text = `Round ${round} is recorded as starting in ${recorded.phase}, but it starts in ${analysis.phase}.`;
    throw new ReplayError([text], { round });
  }
  const played = (await execution.step())!;
  if (execution.outcome === 'violation')
    throw new ReplayError([execution.finish().message!], execution.violation);
  const robot = played.positions.findIndex(
    (at, robot) => !isAt(at, recorded.positions[robot], space === 'plane'),
  );
  if (robot >= 0) {
    const text =
      `Round ${round}, robot ${robot} (${names[robot]}) is recorded at (${recorded.positions[robot].join(', ')}), ` +
      `but the round leaves it at (${played.positions[robot].join(', ')}).`;
    throw new ReplayError([text], { round, robot });
  }
  return played.violations ?? [];
}

function isAt(point: Point, recorded: Point, isRounded: boolean): boolean {
  return distance2(point, recorded) <= (isRounded ? 1e-18 * (1 + distance2(point, [0, 0])) : 0);
}

function checkEnd(
  execution: Execution,
  { outcome, rounds, point, message }: EndEvent,
  last?: RoundEvent,
): void {
  const difference = (text: string) => new ReplayError([text], { round: execution.rounds });
  if (rounds !== undefined && rounds !== execution.rounds) {
    throw difference(`The last line counts ${rounds} rounds, but the trace holds ${execution.rounds}.`);
  }
  if (outcome === 'violation') {
    const violation = last?.violations?.find(({ theorem }) => message?.includes(` breaks ${theorem}:`));
    throw new ReplayError([`The run was stopped by a monitor. ${message ?? ''}`.trim()], violation);
  }
  if (outcome === 'bivalent' && !execution.scene.analysis.bivalent) {
    throw difference('The run is recorded as ending bivalent, but it does not.');
  }
  if (outcome !== 'gathered') return;
  // Earlier releases called a run gathered however many robots it had dropped.
  const end = execution.finish('gathered');
  if (!end.point)
    throw difference(`The run is recorded as gathered, but after round ${end.rounds} it is not.`);
  if (point && !isAt(end.point, point, execution.scene.space === 'plane')) {
    throw difference(
      `The robots gather at (${end.point.join(', ')}), not at (${point.join(', ')}) as recorded.`,
    );
  }
}
