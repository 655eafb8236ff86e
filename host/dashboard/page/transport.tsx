import { useMemo, useState } from 'preact/hooks';
import { shortened } from '../drawing.js';
import { SPEEDS } from '../protocol.js';
import { followsGatherR2, presentIn, type Recording } from '../recording.js';
import type { Desk } from './desk.js';
import { Icon, IconButton } from './icon.js';
import type { Player } from './player.js';
import { clockAt, lengthOf, partAt, startOf } from './timeline.js';
import { useWatch } from './watch.js';
import { clock } from './words.js';
import { counted } from '../../system/words.js';

/** More stretches than this would be too narrow to see. */
const MOST_STRETCHES = 60;

/** The run as stretches of one phase each, their lengths in rounds or in time. */
function stretchesOf(recording: Recording, byTime: boolean): { label: string; length: number }[] {
  const stretches: { label: string; length: number }[] = [];
  recording.moments.slice(0, -1).forEach(({ analysis }, index) => {
    const label = followsGatherR2(recording) ? analysis.phase : '';
    if (stretches.at(-1)?.label !== label) stretches.push({ label, length: 0 });
    stretches.at(-1)!.length += byTime ? startOf(recording, index + 1) - startOf(recording, index) : 1;
  });
  return stretches.length > MOST_STRETCHES ? [] : stretches;
}

function Scrubber({ desk, player }: { desk: Desk; player: Player }) {
  useWatch(player, () => player.ticks);
  const [byTime, setByTime] = useState(false);
  const { recording, index, atMs, revision } = player;
  const rounds = recording.moments.length - 1;
  const [at, most] = byTime ? [atMs, lengthOf(recording)] : [index + partAt(recording, index, atMs), rounds];
  const stretches = useMemo(() => stretchesOf(recording, byTime), [recording, revision, byTime]);
  const reading = byTime ? clock(clockAt(recording, atMs)) : `${index} / ${rounds}`;
  const seek = (value: number) => desk.seek(() => (byTime ? player.seek(value) : player.seekMoment(value)));
  return (
    <>
      <div class="scrubber">
        <div class="track" aria-hidden="true">
          {stretches.map(({ label, length }) => (
            <span style={{ width: `${(100 * length) / most}%` }}>{length / most > 0.08 && label}</span>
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
function DemonBar({ desk, player: { recording, index } }: { desk: Desk; player: Player }) {
  const present = presentIn(recording.moments[desk.canBranch ? index : recording.moments.length - 1]);
  const areAll = desk.picked.size === present.length;
  return (
    <div class="demon-bar" role="group" aria-label="Who is activated next">
      <div class="picks">
        {present.map((robot) => (
          <button aria-pressed={desk.picked.has(robot)} onClick={() => desk.choose(robot)}>
            {desk.picked.has(robot) && <Icon name="check" />}
            {shortened(recording.names[robot], 12)}
          </button>
        ))}
      </div>
      <button onClick={() => desk.set({ picked: new Set(areAll ? [] : present) })}>
        {areAll ? 'None' : 'All'}
      </button>
      <button
        class="primary"
        aria-keyshortcuts="N"
        aria-disabled={desk.picked.size === 0}
        onClick={() => desk.picked.size > 0 && desk.step()}
      >
        Activate {desk.picked.size > 0 && desk.picked.size}
      </button>
    </div>
  );
}

export function Transport({ desk, player }: { desk: Desk; player: Player }) {
  const { isPlaying, live } = desk;
  const restartKey = live?.isReal ? undefined : 'R';
  const isOver = player.recording.end !== undefined;
  return (
    <section class="transport" aria-label="Playback">
      {desk.isDemon && <DemonBar desk={desk} player={player} />}
      <div class="controls">
        <button
          class="primary play"
          aria-keyshortcuts="Space"
          aria-disabled={!isPlaying && !desk.canPlay}
          onClick={() => desk.togglePlay()}
        >
          <Icon name={isPlaying ? 'pause' : 'play'} />
          {isPlaying ? 'Pause' : desk.wouldReplay ? 'Replay' : 'Play'}
        </button>
        <IconButton
          icon="back"
          label="Back one round"
          shortcut="B"
          disabled={player.index === 0}
          onClick={() => desk.seek(() => player.seekMoment(player.index - 1))}
        />
        <IconButton
          icon="step"
          label="Step one round"
          shortcut="N"
          disabled={!desk.canStep}
          onClick={() => desk.step()}
        />
        {live && !isOver && (
          <IconButton
            icon="restart"
            label="Start again"
            shortcut={restartKey}
            onClick={() => desk.restart()}
          />
        )}
        {live && isOver && (
          <button aria-keyshortcuts={restartKey} onClick={() => desk.restart()}>
            <Icon name="restart" /> <span class="roomy">Start again</span>
          </button>
        )}
        <Scrubber desk={desk} player={player} />
        <select
          aria-label="Speed"
          value={player.speed}
          onChange={(event) => desk.setSpeed(Number(event.currentTarget.value))}
        >
          {SPEEDS.map((speed) => (
            <option value={speed}>{speed}×</option>
          ))}
        </select>
      </div>
    </section>
  );
}
