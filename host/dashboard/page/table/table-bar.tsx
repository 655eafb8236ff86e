import { shortened } from '../../../export/drawing.js';
import { presentIn } from '../../../export/recording.js';
import { Icon, IconButton } from '../icon.js';
import type { Player } from '../player.js';
import type { DashboardStore } from '../store.js';
import { hasPoses } from '../timeline.js';
import { useWatch } from '../watch.js';
import { focusTable } from './focus.js';

/** A fleet's notice stays up for this much of its time. */
const NOTE_MS = 6000;

/** The fleet's latest notice while it is news, and else the `hint`. */
function FleetNotice({ player, hint }: { player: Player; hint?: string }) {
  const note = useWatch(player, () => {
    const { recording, index, atMs } = player;
    const isNews = (timeMs: number) => !hasPoses(recording) || (timeMs <= atMs && atMs < timeMs + NOTE_MS);
    return recording.notes.findLast(({ snapshot, timeMs }) => snapshot === index && isNews(timeMs));
  });
  return (
    <>
      <div class="fleet-notice" role="status">
        {note && (
          <p>
            <Icon name="info" /> {note.text}
          </p>
        )}
      </div>
      {!note && hint && <p class="table-hint">{hint}</p>}
    </>
  );
}

interface TableBarProps {
  store: DashboardStore;
  player: Player;
  isClose: boolean;
  setClose(isClose: boolean): void;
  /** Adds a robot, or while the class guesses a guess. */
  onAdd(): void;
}

/** The table's tools and notices. They have a row of their own, so that they cover no robot. */
export function TableBar({ store, player, isClose, setClose, onAdd }: TableBarProps) {
  const { present, isMarked, canEdit, isGuessing, isDemon, selected = -1 } = store;
  const { recording, index } = player;
  const isSelected = canEdit && presentIn(recording.snapshots[index]).includes(selected);
  const hasBegun = recording.snapshots[0].played !== undefined;
  const hint = canEdit && !isDemon && !isGuessing && !isSelected;
  return (
    <div class="table-bar">
      <FleetNotice
        player={player}
        hint={hint ? 'Drag a robot to move it. Click one to see what it sees.' : undefined}
      />
      <div class="table-tools">
        {present?.canUndo && (
          <IconButton icon="undo" label="Undo" shortcut="Control+Z" onClick={() => store.undo()} />
        )}
        {isSelected && (
          <button onClick={() => (focusTable(), store.edit({ type: 'remove', robot: selected }))}>
            <Icon name="minus" /> <span class="roomy">Remove</span> {shortened(recording.names[selected], 8)}
          </button>
        )}
        {canEdit && (hasBegun || present!.hasBodies) && !isGuessing && (
          <button
            aria-keyshortcuts="P"
            title="Push the selected robot, or any, a hand's width (P)"
            onClick={() => store.push()}
          >
            <Icon name="push" /> Push
          </button>
        )}
        {(isMarked || (present?.stage === 'ready' && present.canArrange)) && (
          <button
            aria-pressed={isMarked}
            title="Show places to drag, and then to arrange the robots in"
            onClick={() => store.send({ type: 'mark', isOn: !isMarked })}
          >
            <Icon name="place" /> <span class="roomy">Places</span>
          </button>
        )}
        {(canEdit || isGuessing) && (
          <button onClick={onAdd}>
            <Icon name="plus" /> <span class="roomy">{isGuessing ? 'Add guess' : 'Add robot'}</span>
          </button>
        )}
        <IconButton
          icon={isClose ? 'far' : 'near'}
          label={isClose ? 'Show the whole run' : 'Zoom in on the robots'}
          onClick={() => setClose(!isClose)}
        />
      </div>
    </div>
  );
}
