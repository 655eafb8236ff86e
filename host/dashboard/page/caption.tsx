import { shortened } from '../../export/drawing.js';
import { absences, carriesAt, followsGatherR2, partialCount } from '../../export/recording.js';
import { describeDepartures } from '../../model/departures.js';
import { phaseName } from '../../model/explain.js';
import type { Outcome } from '../../model/types.js';
import { counted } from '../../system/words.js';
import { carryInWords } from '../../table/hand/words.js';
import { Icon } from './icon.js';
import type { Player } from './player.js';
import type { DashboardStore } from './store.js';
import { hasPoses } from './timeline.js';
import { useWatch } from './watch.js';
import { describeChange, describeRound, listed, placeOf } from './words.js';

const ENDINGS: Record<Outcome, [title: string, sentence: string]> = {
  gathered: ['Gathered', 'Every robot that follows the rule is in one tower, and stays there.'],
  bivalent: ['Bivalent', 'The run ended with the robots in two equal towers.'],
  violation: ['A monitor failed', 'A round broke a theorem, so the run was stopped.'],
  unfinished: ['Not gathered', 'The run ended with the robots still apart.'],
  stopped: ['Stopped', 'The run was stopped, and every motor with it.'],
  failed: ['Failed', 'The fleet could not go on.'],
};
const CONVERGED = ['Converged', 'The robots come ever closer, and never meet.'];
/** A fleet's notice stays up for this much of its time. */
const NOTE_MS = 6000;

interface CaptionText {
  readonly round: string;
  readonly title?: string;
  readonly tone: 'good' | 'bad' | 'plain';
  readonly sentence: string;
  readonly detail?: string;
}

function hintFor({ isDemon, canRun, isPlaying, present, player }: DashboardStore): string | undefined {
  if (present?.stage === 'opening') return present.message ?? 'Starting the fleet…';
  if (isDemon) return 'You are the demon: click the robots that wake up in this round.';
  if (canRun && present?.isReal && player?.index === 0 && hasPoses(player.recording))
    return 'Check that each robot stands as it is drawn, then press Play.';
  return canRun && !isPlaying ? 'Press Play, or step through one round at a time.' : undefined;
}

/** While the robots are not in a round of the run: arranging, about to, or stopped. */
function captionOutsideRun(
  { present, isMarked, hasMotors, player }: DashboardStore,
  round: string,
): CaptionText | undefined {
  if (!present) return undefined;
  const { stage, source, isStopped, isTouring, hasBodies } = present;
  if (isMarked) {
    const sentence = `Press Arrange to drive the robots to the places of ${source}.`;
    return { round: 'Places', tone: 'plain', sentence, detail: 'Drag a place to move it first.' };
  }
  const isArranging = stage === 'arranging';
  if (isStopped && (isArranging || stage === 'ready') && (isTouring || !player?.recording.end)) {
    const goOn =
      present.demon === 'you' && !isArranging ? 'Pick who wakes up to go on.' : 'Press Play to go on.';
    const unseen =
      hasMotors && 'If you have moved a robot and no tracker sees it, press Start again instead.';
    const sentence = `${hasBodies ? 'Every motor is halted.' : 'The run waits.'} ${goOn}`;
    return {
      round: isArranging ? 'Arranging' : round,
      title: 'Stopped',
      tone: 'bad',
      sentence,
      detail: unseen || undefined,
    };
  }
  if (!isArranging) return undefined;
  const detail = isTouring ? 'The tour plays it next.' : undefined;
  return {
    round: 'Arranging',
    tone: 'plain',
    sentence: `The robots drive to the places of ${source}.`,
    detail,
  };
}

function captionOf(store: DashboardStore, { recording, index, isAtEnd, isLive }: Player): CaptionText {
  const { analysis, why, changes } = recording.snapshots[index];
  const isLast = isAtEnd && index === recording.snapshots.length - 1;
  const end = isLast ? recording.end : undefined;
  const changed = changes.slice(-2).map((change) => describeChange(recording, change));
  const round = end ? `After ${counted(index, 'round')}` : `Round ${index + 1}`;
  const outsideRun = captionOutsideRun(store, round);
  if (outsideRun) return outsideRun;
  const isStuck = analysis.bivalent && followsGatherR2(recording) && (!end || end.outcome === 'bivalent');
  const { stage, message = '' } = store.present ?? {};
  if (isStuck && isLast)
    return {
      round: index > 0 ? round : 'Start',
      title: 'Bivalent',
      tone: 'bad',
      sentence: why,
      detail: changed.join(' ') || 'It is the one start that the theorem leaves out.',
    };
  if (isLast && stage === 'refused') {
    return { round: 'Start', title: 'Cannot start', tone: 'bad', sentence: message };
  }
  if (end?.outcome === 'gathered') {
    const where = `They met at ${placeOf(recording, end.point ?? analysis.target)}.`;
    const count = partialCount(recording);
    if (count) {
      const { missing } = recording.attendance!;
      const sentence = `Only ${count} robots gathered, without ${listed(missing.map(({ name }) => name))}.`;
      const causes = missing.slice(0, 3).map(({ name, cause }) => `${listed([name])}: ${cause}.`);
      return {
        round,
        title: `${count} gathered`,
        tone: 'bad',
        sentence,
        detail: [...causes, where].join(' '),
      };
    }
    const apart = absences(recording).map((text) => `Apart, ${shortened(text, 90)}.`);
    const detail = [where, ...apart, ...(store.canEdit ? ['Drag one away and they gather again.'] : [])].join(
      ' ',
    );
    const sentence = analysis.phase === 'Gathered' && followsGatherR2(recording) ? why : ENDINGS.gathered[1];
    return { round, title: 'Gathered', tone: 'good', sentence, detail };
  }
  if (end) {
    const [title, sentence] = end.reason === 'converged' ? CONVERGED : ENDINGS[end.outcome];
    const again = store.present && 'Start again for a new run.';
    return { round, title, tone: 'bad', sentence, detail: end.message ?? again };
  }
  const last = isLast && (isLive ? hintFor(store) : 'The trace is cut off here.');
  const title = analysis.bivalent
    ? 'Bivalent'
    : followsGatherR2(recording)
      ? phaseName(analysis.phase)
      : undefined;
  const played = store.canBranch
    ? `Click other robots to play this round differently. Last time: ${describeRound(recording, index)}`
    : describeRound(recording, index);
  const detail = [...changed, played ?? last].filter(Boolean).join(' ');
  return { round, title, tone: 'plain', sentence: why, detail };
}

/** What a person must carry now, which comes before any other sentence. */
function carryRequest({ recording, atMs }: Player): Pick<CaptionText, 'sentence' | 'detail'> | undefined {
  const carries = carriesAt(recording, atMs);
  if (carries.length === 0) return undefined;
  const names = carries.map(({ robot }) => recording.names[robot]);
  const [ring, button] = names.length > 1 ? ['their rings', "each one's"] : ['its ring', 'its'];
  const press = carries[0].until === 'pressed' ? `, and press ${button} button` : '';
  const ways = carries.slice(0, 2).map((carry, nth) => carryInWords(carry, shortened(names[nth], 20)));
  return { sentence: `Carry ${listed(names)} into ${ring}${press}.`, detail: ways.join(' ') };
}

/** What is happening and why, in words large enough for the back of the room. */
export function Caption({ store, player }: { store: DashboardStore; player: Player }) {
  useWatch(player, () => JSON.stringify(carryRequest(player)));
  const { round, title, tone, sentence, detail } = { ...captionOf(store, player), ...carryRequest(player) };
  const [headline, ...more] = sentence.split('\n');
  const departures = describeDepartures(player.recording.header.departures);
  return (
    <section class="caption" aria-label="What is happening" aria-live={store.isPlaying ? 'off' : 'polite'}>
      <div class="where">
        <h2>{round}</h2>
        {title && (
          <p class={`badge ${tone}`}>
            {tone !== 'plain' && <Icon name={tone === 'good' ? 'check' : 'warn'} />}
            {title}
          </p>
        )}
      </div>
      <div class="caption-text">
        <p class="sentence">{headline}</p>
        {more.length > 0 || detail?.includes('\n') ? (
          <pre class="report" tabindex={0}>
            {[...more, detail].filter(Boolean).join('\n')}
          </pre>
        ) : (
          <p class="detail">{detail}</p>
        )}
      </div>
      {departures.length > 0 && (
        <p class="strip">
          <Icon name="info" /> Outside the theorem: {departures.join('; ')}.
        </p>
      )}
      {player.recording.doubt && (
        <p class="strip">
          <Icon name="warn" /> Replay does not confirm this trace. {player.recording.doubt}
        </p>
      )}
    </section>
  );
}

/** The fleet's latest notice, while it is news. */
export function FleetNotice({ player }: { player: Player }) {
  const note = useWatch(player, () => {
    const { recording, index, atMs } = player;
    const isNews = (timeMs: number) => !hasPoses(recording) || (timeMs <= atMs && atMs < timeMs + NOTE_MS);
    return recording.notes.findLast(({ snapshot, timeMs }) => snapshot === index && isNews(timeMs));
  });
  return (
    <div class="fleet-notice" role="status">
      {note && (
        <p>
          <Icon name="info" /> {note.text}
        </p>
      )}
    </div>
  );
}
