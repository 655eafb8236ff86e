import { formatLayout, loadExample } from '../../../files/layout/index.js';
import { takesFairness } from '../../../run/spec.js';
import type { Session } from '../../session.js';
import { upToLastChoice } from '../../steps.js';
import type { LinkedRun } from './spec-link.js';

/** A simulated run as it is on screen. */
export interface ShownRun extends LinkedRun {
  readonly csv: string;
  /** Whether the layout's name gives the same start, so that a link needs no `csv`. */
  readonly isNamed: boolean;
  /** Whether the layout is shown as places, which the robots have yet to reach. */
  readonly isPlanned: boolean;
  /** In which round a run that `isPartial` leaves its link. */
  readonly gapRound?: number;
  /** Changes as such a run goes on. */
  readonly progress?: string;
}

function csvOfName(session: Session, name: string): string | undefined {
  const { plan, choices } = session.runs;
  try {
    return formatLayout(loadExample(name, { ...plan.constraints, seed: choices.seed }));
  } catch {
    return undefined; // No new fleet could start in it.
  }
}

export function shownRunOf(session: Session): ShownRun {
  const { runs, state } = session;
  const { current: run, choices, isAsync, plan } = runs;
  const played = session.hasPlaces ? undefined : run.steps;
  const { start = session.layout!, steps = [], gapRound } = played ?? {};
  const csv = formatLayout(start);
  const { header, snapshots, end } = run.log.recording ?? {};
  // The adversary's bound follows the fleet's size, which counts the robots that the start leaves out.
  const isSmaller =
    choices.demon === 'adversary' && played && (header?.robots.length ?? 0) > start.robots.length;
  const fairness = isSmaller ? header!.fairnessRounds : choices.fairness;
  return {
    ...{ layout: state.source, csv, isAsync, gapRound },
    bodies: 'bodies' in plan.fleet && plan.fleet.bodies !== undefined,
    choices: { ...choices, fairness: takesFairness(choices.demon) ? fairness : undefined },
    steps: upToLastChoice(steps),
    isPartial: gapRound !== undefined,
    isNamed: session.isBuiltIn(state.source) && csvOfName(session, state.source) === csv,
    isPlanned: !played,
    progress: gapRound === undefined ? undefined : `${snapshots!.length} ${end?.outcome}`,
  };
}
