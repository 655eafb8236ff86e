// The caption of a run that has ended.
import { shortened } from '../../export/drawing.js';
import {
  absences,
  followsGatherR2,
  meetingMm,
  partialCount,
  type Recording,
} from '../../export/recording.js';
import type { EndEvent } from '../../model/events.js';
import type { Outcome } from '../../model/types.js';
import { spreadInWords } from '../../run/summary.js';
import { closestOf, guessName } from './guesses.js';
import type { DashboardStore } from './store.js';
import { listed, placeOf } from './words.js';

export interface CaptionText {
  readonly round: string;
  readonly title?: string;
  readonly tone: 'good' | 'bad' | 'plain';
  readonly sentence: string;
  readonly detail?: string;
}

const ENDINGS: Record<Outcome, [title: string, sentence: string]> = {
  gathered: ['Gathered', 'Every robot that follows the rule is in one tower, and stays there.'],
  bivalent: ['Bivalent', 'The run ended with the robots in two equal towers.'],
  violation: ['A monitor failed', 'A round broke a theorem, so the run was stopped.'],
  unfinished: ['Not gathered', 'The run ended with the robots still apart.'],
  stopped: ['Stopped', 'The run was stopped, and every robot with it.'],
  failed: ['Failed', 'The fleet could not go on.'],
};
const CONVERGED = ['Converged', 'The robots come ever closer, and never meet.'];

/** Such as "Mia was closest, 35 mm off." */
function verdictOnGuesses({ guesses: { all } }: DashboardStore, recording: Recording, index: number) {
  if (all.length === 0) return undefined;
  const { closest, offMm } = closestOf(all, meetingMm(recording, index)!);
  const who = closest.length > 4 ? `${closest.length} guesses` : listed(closest.map(guessName));
  return `${who} ${closest.length > 1 ? 'were' : 'was'} closest: ${offMm === 0 ? 'exactly right' : `${offMm} mm off`}.`;
}

/** A line for each dropped robot, with its cause and next step. */
export const lossesIn = ({ attendance }: Recording): string[] =>
  (attendance?.missing ?? []).map(({ name, cause, nextStep }) => `${listed([name])}: ${cause}. ${nextStep}`);

export function endingOf(
  store: DashboardStore,
  recording: Recording,
  end: EndEvent,
): Omit<CaptionText, 'round'> {
  const { missing = [], bodies } = recording.attendance ?? {};
  const index = recording.snapshots.length - 1;
  const { analysis, why } = recording.snapshots[index];
  const spread = bodies && spreadInWords(bodies);
  /** Each dropped robot has a line of its own. */
  const detailOf = (...sentences: (string | false | undefined)[]) =>
    [...lossesIn(recording), sentences.filter(Boolean).join(' ')].join('\n');

  if (end.outcome !== 'gathered') {
    const [title, sentence] = end.reason === 'converged' ? CONVERGED : ENDINGS[end.outcome];
    const again = store.present && 'Start again for a new run.';
    return { title, tone: 'bad', sentence, detail: detailOf(end.message ?? again, spread) };
  }
  const where = `They met at ${placeOf(recording, end.point ?? analysis.target)}.`;
  const verdict = verdictOnGuesses(store, recording, index);
  const count = partialCount(recording);
  if (count) {
    const sentence = `Only ${count} robots gathered, without ${listed(missing.map(({ name }) => name))}.`;
    return { title: `${count} gathered`, tone: 'bad', sentence, detail: detailOf(where, verdict, spread) };
  }
  const apart = absences(recording).map((text) => `Apart, ${shortened(text, 90)}.`);
  const sentence = analysis.phase === 'Gathered' && followsGatherR2(recording) ? why : ENDINGS.gathered[1];
  const detail = detailOf(where, ...apart, spread, store.canEdit && 'Drag one away and they gather again.');
  return { title: 'Gathered', tone: 'good', sentence: verdict ?? sentence, detail };
}
