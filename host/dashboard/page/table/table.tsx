import { useMemo, useRef, useState } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { boxAround, scaled } from '../../../model/geometry.js';
import { extentOf, closeUpOf, showsTarget, shortened, tableOf } from '../../../export/drawing.js';
import { EDITED } from '../../protocol.js';
import { presentIn } from '../../../export/recording.js';
import type { DashboardStore } from '../store.js';
import { Icon, IconButton } from '../icon.js';
import type { Player } from '../player.js';
import { robotStatesOf, withoutGoal } from './robot-state.js';
import { Axes, Geometry, Target } from './geometry.js';
import { Ground } from './ground.js';
import { outerPx } from './labels.js';
import { Places } from './places.js';
import { Robots } from './robots.js';
import { useTableInput } from './use-table-input.js';
import { useViewport, useSize } from './use-viewport.js';

const CROWD = 24;

/** Points have no size, so they are drawn as large as their number allows. */
const pointRadiusPx = (robots: number): number =>
  robots <= 12 ? 16 : robots <= CROWD ? 14 : robots <= 64 ? 9 : 4;

function Picture({ store, player, size }: { store: DashboardStore; player: Player; size: Point }) {
  const { recording, index, revision } = player;
  const { cellMm = 1, tableMm, robotDiameterMm } = recording.header;
  const snapshot = recording.snapshots[index];
  const { analysis, played } = snapshot;
  const [isClose, setClose] = useState(false);
  const { present, isMarked } = store;
  const placesMm = present?.places?.map((at) => scaled(at, cellMm));
  const run = useMemo(() => extentOf(recording), [recording, revision]);
  const whole = placesMm && !tableMm ? boxAround([run.least, run.most, ...placesMm]) : run;
  const box = (isClose && closeUpOf(recording, snapshot)) || whole;
  const marginPx = tableMm ? 26 : outerPx(pointRadiusPx(recording.names.length)) + 18;
  const viewport = useViewport(
    box,
    size,
    marginPx,
    `${isClose} ${store.replay?.name ?? store.live?.source.replace(EDITED, '')}`,
  );
  const radiusPx = robotDiameterMm
    ? (robotDiameterMm * viewport.scale) / 2
    : pointRadiusPx(recording.names.length);
  const picked = store.isDemon ? store.picked : undefined;
  const robots = useMemo(() => {
    const states = robotStatesOf(recording, index, picked);
    return placesMm ? states.map(withoutGoal) : states;
  }, [snapshot, picked, !placesMm]);
  const movable = isMarked ? placesMm!.map((to, robot) => ({ robot, to })) : robots;
  const { dragged, handlers, addRobot } = useTableInput(
    store,
    movable,
    viewport,
    robotDiameterMm && !isMarked ? 0 : radiusPx,
  );
  const ground = useMemo(
    () => <Ground viewport={viewport} table={tableOf(recording)} />,
    [viewport, recording],
  );

  const px = (at: Point) => viewport.px(scaled(at, cellMm));
  const isPlainGatherR2 = !placesMm && showsTarget(recording, analysis);
  const { selected = -1 } = store;
  const frame = store.tab === 'eyes' && played?.frames?.[played.activated.indexOf(selected)];
  return (
    <>
      {ground}
      <svg
        class={dragged ? 'analysis stale' : 'analysis'}
        viewBox={`0 0 ${size[0]} ${size[1]}`}
        aria-hidden="true"
      >
        {isPlainGatherR2 && <Geometry analysis={analysis} px={px} />}
        {isPlainGatherR2 && <Target at={px(analysis.target)} halfPx={outerPx(radiusPx) * 1.25 + 1} />}
        {frame && <Axes at={px(snapshot.positions[selected])} frame={frame} gapPx={outerPx(radiusPx)} />}
      </svg>
      <svg
        class={`scene ${store.canEdit ? 'editable' : ''} ${isMarked ? 'marked' : ''} ${dragged ? 'holding' : ''} ${robots.length > CROWD ? 'crowded' : ''}`}
        viewBox={`0 0 ${size[0]} ${size[1]}`}
        role="group"
        aria-label="The table"
        {...handlers}
      >
        <Robots
          store={store}
          player={player}
          robots={robots}
          viewport={viewport}
          radiusPx={radiusPx}
          dragged={isMarked ? undefined : dragged}
        />
        {placesMm && (
          <Places
            placesMm={placesMm}
            viewport={viewport}
            radiusPx={radiusPx}
            dragged={dragged}
            canMove={isMarked}
          />
        )}
      </svg>
      <div class="table-tools">
        {present?.canUndo && (
          <IconButton
            icon="undo"
            label="Undo the last edit"
            shortcut="Control+Z"
            onClick={() => store.undo()}
          />
        )}
        {(isMarked || (present?.stage === 'ready' && (present.isReal || present.hasBodies))) && (
          <button
            aria-pressed={isMarked}
            title="Show places to drag, and then to arrange the robots in"
            onClick={() => store.send({ type: 'mark', isOn: !isMarked })}
          >
            <Icon name="place" /> <span class="roomy">Places</span>
          </button>
        )}
        {store.canEdit && presentIn(snapshot).includes(selected) && (
          <button onClick={() => store.edit({ type: 'remove', robot: selected })}>
            <Icon name="minus" /> Remove {shortened(recording.names[selected], 12)}
          </button>
        )}
        {store.canEdit && (
          <button onClick={addRobot}>
            <Icon name="plus" /> <span class="roomy">Add robot</span>
          </button>
        )}
        <IconButton
          icon={isClose ? 'far' : 'near'}
          label={isClose ? 'Show the whole run' : 'Zoom in on the robots'}
          onClick={() => setClose(!isClose)}
        />
      </div>
      {store.canEdit && !store.isDemon && (
        <p class="table-hint">Drag a robot to move it. Click one to see what it sees.</p>
      )}
    </>
  );
}

export function Table({ store, player }: { store: DashboardStore; player: Player }) {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element);
  return (
    <div class={`table ${player.recording.header.tableMm ? 'bounded' : ''}`} ref={element}>
      {size && <Picture store={store} player={player} size={size} />}
    </div>
  );
}
