import { useMemo, useState } from 'preact/hooks';
import { shortened } from '../../export/drawing.js';
import { SPEEDS } from '../protocol.js';
import { followsGatherR2, presentIn, type Recording } from '../../export/recording.js';
import type { DashboardStore } from './store.js';
import { Icon, IconButton } from './icon.js';
import type { Player } from './player.js';
import { clockAt, lengthOf, fractionAt, startOf } from './timeline.js';
import { useWatch } from './watch.js';
import { clock } from './words.js';
import { counted } from '../../system/words.js';

/** More stretches than this would be too narrow to see. */
const MOST_STRETCHES = 60;

/** The run as stretches of one phase each, their lengths in rounds or in time. */
function stretchesOf(recording: Recording, byTime: boolean): { label: string; length: number }[] {
  const stretches: { label: string; length: number }[] = [];
  recording.snapshots.slice(0, -1).forEach(({ analysis }, index) => {
    const label = followsGatherR2(recording) ? analysis.phase : '';
    if (stretches.at(-1)?.label !== label) stretches.push({ label, length: 0 });
    stretches.at(-1)!.length += byTime ? startOf(recording, index + 1) - startOf(recording, index) : 1;
  });
  return stretches.length > MOST_STRETCHES ? [] : stretches;
}

function Scrubber({ store, player }: { store: DashboardStore; player: Player }) {
  useWatch(player, () => player.ticks);
  const [byTime, setByTime] = useState(false);
  const { recording, index, atMs, revision } = player;
  const rounds = recording.snapshots.length - 1;
  const [at, most] = byTime
    ? [atMs, lengthOf(recording)]
    : [index + fractionAt(recording, index, atMs), rounds];
  const stretches = useMemo(() => stretchesOf(recording, byTime), [recording, revision, byTime]);
  const reading = byTime ? clock(clockAt(recording, atMs)) : `${index} / ${rounds}`;
  const seek = (value: number) =>
    store.seek(() => (byTime ? player.seek(value) : player.seekSnapshot(value)));
  return (
    <>
      <div class="scrubber">
        <div class="track" aria-hidden="true">
          {stretches.map(({ label, length }) => (
            <span style={{ width: `${(100 * length) / most}%` }}>
              {length / most > 0.08 && !store.isGuessing && label}
            </span>
          ))}
        </div>
        <div class="playhead" style={{ left: `${most > 0 ? 100 * Math.min(at / most, 1) : 0}%` }} />
        <input
          type="range"
          aria-label={byTime ? 'Time' : 'Rounds played'}
          aria-valuetext={byTime ? reading : `${index} of ${counted(rounds, 'round')}`}
          max={byTime ? Math.ceil(most / 100) * 100 : most}
          step={byTime ? 100 : 1}
          value={byTime ? Math.ceil(atMs / 100) * 100 : index}
          onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
        />
      </div>
      <span class="reading">{reading}</span>
      <select
        aria-label="Scrub by"
        onChange={({ currentTarget }) => setByTime(currentTarget.value === 'time')}
      >
        <option value="round">rounds</option>
        <option value="time">time</option>
      </select>
    </>
  );
}

/** The robots as buttons, since one at the foot of a tower is hard to click. */
function DemonBar({ store, player: { recording, index } }: { store: DashboardStore; player: Player }) {
  const snapshot = recording.snapshots[store.canBranch ? index : recording.snapshots.length - 1];
  const present = presentIn(snapshot);
  const isAsync = recording.header.departures?.async;
  const areAll = store.picked.size === present.length;
  return (
    <div class="demon-bar" role="group" aria-label="Who is activated next">
      <div class="picks">
        {present.map((robot) => (
          <button aria-pressed={store.picked.has(robot)} onClick={() => store.choose(robot)}>
            {store.picked.has(robot) && <Icon name="check" />}
            {shortened(recording.names[robot], 12)}
            {isAsync && (
              <small>{snapshot.pending.some((move) => move.robot === robot) ? 'moves' : 'looks'}</small>
            )}
          </button>
        ))}
      </div>
      <button onClick={() => store.set({ picked: new Set(areAll ? [] : present) })}>
        {areAll ? 'None' : 'All'}
      </button>
      <button
        class="primary"
        aria-keyshortcuts="N"
        aria-disabled={store.picked.size === 0}
        onClick={() => store.picked.size > 0 && store.step()}
      >
        Activate {store.picked.size > 0 && store.picked.size}
      </button>
    </div>
  );
}

export function Transport({ store, player }: { store: DashboardStore; player: Player }) {
  const { isPlaying, live } = store;
  const restartKey = live?.canGoBack ? 'R' : undefined;
  const isOver = player.recording.end !== undefined;
  return (
    <section class="transport" aria-label="Playback">
      {store.isDemon && <DemonBar store={store} player={player} />}
      <div class="controls">
        <button
          class="primary play"
          aria-keyshortcuts="Space"
          aria-disabled={!isPlaying && !store.canPlay}
          onClick={() => store.togglePlay()}
        >
          <Icon name={isPlaying ? 'pause' : 'play'} />
          {isPlaying ? 'Pause' : store.wouldReplay ? 'Replay' : 'Play'}
        </button>
        <IconButton
          icon="back"
          label="Back one round"
          shortcut="B"
          disabled={player.index === 0}
          onClick={() => store.seek(() => player.seekSnapshot(player.index - 1))}
        />
        <IconButton
          icon="step"
          label="Step one round"
          shortcut="N"
          disabled={!store.canStep}
          onClick={() => store.step()}
        />
        {live && !isOver && (
          <IconButton
            icon="restart"
            label="Start again"
            shortcut={restartKey}
            onClick={() => store.restart()}
          />
        )}
        {live && isOver && (
          <button aria-keyshortcuts={restartKey} onClick={() => store.restart()}>
            <Icon name="restart" /> <span class="roomy">Start again</span>
          </button>
        )}
        <button
          class="guess-first"
          aria-pressed={store.guesses.isOn}
          aria-keyshortcuts="G"
          title="Hide the answer until Play, and mark guesses on the table (G)"
          onClick={() => store.guesses.turn(!store.guesses.isOn)}
        >
          <Icon name="guess" /> <span class={live && isOver ? 'wide' : ''}>Guess first</span>
        </button>
        <Scrubber store={store} player={player} />
        <select
          aria-label="Speed"
          value={player.speed}
          onChange={(event) => store.setSpeed(Number(event.currentTarget.value))}
        >
          {SPEEDS.map((speed) => (
            <option value={speed}>{speed}×</option>
          ))}
        </select>
      </div>
    </section>
  );
}
