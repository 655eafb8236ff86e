import { shortened } from '../../export/drawing.js';
import { carriesAt, followsGatherR2, waitedFor } from '../../export/recording.js';
import { describeDepartures } from '../../model/departures.js';
import { phaseName } from '../../model/explain.js';
import { BIVALENT_BY_LOSS } from '../../run/summary.js';
import { counted } from '../../system/words.js';
import { carryInWords } from '../../table/hand/words.js';
import { type CaptionText, endingOf, lossesIn } from './ending.js';
import { Icon } from './icon.js';
import type { Player } from './player.js';
import type { DashboardStore } from './store.js';
import { useWatch } from './watch.js';
import { describeChange, describeRound, describeStaleMove, listed } from './words.js';

const BROKEN = 'The rule is broken: within the theorem, no round leads here.';

function hintFor({ isDemon, canRun, isPlaying, present, player }: DashboardStore): string | undefined {
  if (present?.stage === 'opening') return present.message ?? 'Starting the fleet…';
  if (isDemon && player?.recording.snapshots.at(-1)!.analysis.phase === 'Gathered')
    return 'You are the demon: wake every robot, to see whether all stay.';
  if (isDemon && present?.isAsync)
    return 'You are the demon: a robot that you wake looks, and moves only when you wake it again.';
  if (isDemon) return 'You are the demon: click the robots that wake up in this round.';
  if (canRun && present?.hasMotors && player?.index === 0)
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
    const sentence = `Press Arrange to bring the robots to the places of ${source}.`;
    return { round: 'Places', tone: 'plain', sentence, detail: 'Drag a place to move it first.' };
  }
  const isArranging = stage === 'arranging';
  if (isStopped && (isArranging || stage === 'ready') && (isTouring || !player?.recording.end)) {
    const goOn =
      present.demon === 'you' && !isArranging ? 'Pick who wakes up to go on.' : 'Press Play to go on.';
    const unseen =
      hasMotors && 'If you have moved a robot and no tracker sees it, press Start again instead.';
    const sentence = `${hasBodies ? 'Every robot is halted.' : 'The run waits.'} ${goOn}`;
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
    sentence: `The robots go to the places of ${source}.`,
    detail,
  };
}

function guessingCaption({ isDemon }: DashboardStore): CaptionText {
  const then = isDemon ? 'pick who wakes up' : 'press Play';
  const detail = `Click the table to mark each guess, then ${then}.`;
  return {
    round: 'Start',
    title: 'Guess first',
    tone: 'plain',
    sentence: 'Where will the robots meet?',
    detail,
  };
}

function waitingCaption({ canEdit }: DashboardStore, names: readonly string[], round: string): CaptionText {
  const [who, isOne] = [names.length > 4 ? `${names.length} robots` : listed(names), names.length === 1];
  const mend = canEdit ? ` Remove ${who}, and the others go on.` : '';
  return {
    round,
    title: 'Stuck',
    tone: 'bad',
    sentence: `All wait for ${who}, who ${isOne ? 'has' : 'have'} crashed.`,
    detail: `The rule lets only ${who} move, so nobody ever will.${mend}`,
  };
}

function captionOf(store: DashboardStore, { recording, index, isAtEnd, isLive }: Player): CaptionText {
  const { analysis, why, changes, pending, dropped, removed } = recording.snapshots[index];
  const isLast = isAtEnd && index === recording.snapshots.length - 1;
  const end = isLast ? recording.end : undefined;
  const changed = changes.slice(-2).map((change) => describeChange(recording, change));
  const round = end ? `After ${counted(index, 'round')}` : `Round ${index + 1}`;
  const outsideRun = captionOutsideRun(store, round);
  if (outsideRun) return outsideRun;
  if (store.isGuessing) return guessingCaption(store);
  const awaited = waitedFor(recording, index).map((robot) => recording.names[robot]);
  if (awaited.length > 0 && (!end || end.outcome === 'unfinished'))
    return waitingCaption(store, awaited, round);
  const isStuck =
    analysis.bivalent &&
    pending.length === 0 &&
    followsGatherR2(recording) &&
    (!end || end.outcome === 'bivalent');
  const { stage, message = '' } = store.present ?? {};
  if (isStuck && isLast && dropped.length > removed.length) {
    const losses = lossesIn(recording);
    const detail = losses.length > 0 ? losses.join('\n') : changed.join(' ');
    return { round, title: 'Robots are missing', tone: 'bad', sentence: BIVALENT_BY_LOSS, detail };
  }
  if (isStuck && isLast)
    return {
      round: index > 0 ? round : 'Start',
      title: 'Bivalent',
      tone: 'bad',
      sentence: why,
      detail:
        changed.join(' ') ||
        (index > 0 && recording.header.departures
          ? BROKEN
          : 'It is the one start that the theorem leaves out.'),
    };
  if (isLast && stage === 'refused') {
    return { round: 'Start', title: 'Cannot start', tone: 'bad', sentence: message };
  }
  if (end) return { round, ...endingOf(store, recording, end) };
  const last = isLast && (isLive ? hintFor(store) : 'The trace is cut off here.');
  const title = analysis.bivalent
    ? 'Bivalent'
    : followsGatherR2(recording)
      ? phaseName(analysis.phase)
      : undefined;
  const played = store.canBranch
    ? `Click other robots to play this round differently. Last time: ${describeRound(recording, index)}`
    : describeRound(recording, index);
  const detail = [...changed, describeStaleMove(recording, index, store.selected), played ?? last]
    .filter(Boolean)
    .join(' ');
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
          <pre class={player.recording.attendance?.missing.length ? 'report prose' : 'report'} tabindex={0}>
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
