import { useMemo, useRef, useState } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { boxAround, scaled } from '../../../model/geometry.js';
import { extentOf, closeUpOf, showsTarget, tableOf } from '../../../export/drawing.js';
import { meetingMm } from '../../../export/recording.js';
import type { DashboardStore } from '../store.js';
import type { Player } from '../player.js';
import { robotStatesOf, withoutGoal } from './robot-state.js';
import { Axes, Geometry, Target } from './geometry.js';
import { Ground } from './ground.js';
import { GuessMarks } from './guess-marks.js';
import { outerPx } from './labels.js';
import { Places } from './places.js';
import { Robots } from './robots.js';
import { StaleView } from './stale-view.js';
import { TableBar } from './table-bar.js';
import { useGuessInput } from './use-guess-input.js';
import { useTableInput } from './use-table-input.js';
import { useViewport, useSize } from './use-viewport.js';

const CROWD = 24;
/** Until the table has been measured, which happens before it is painted. */
const SOME_SIZE: Point = [600, 400];

/** Points have no size, so they are drawn as large as their number allows. */
const pointRadiusPx = (robots: number): number =>
  robots <= 12 ? 16 : robots <= CROWD ? 14 : robots <= 64 ? 9 : 4;

export function Table({ store, player }: { store: DashboardStore; player: Player }) {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element) ?? SOME_SIZE;
  const { recording, index, revision } = player;
  const { cellMm = 1, tableMm, robotDiameterMm } = recording.header;
  const snapshot = recording.snapshots[index];
  const { analysis, played } = snapshot;
  const [isClose, setClose] = useState(false);
  const { present, isMarked, isGuessing } = store;
  const placesMm = present?.places?.map((at) => scaled(at, cellMm));
  const run = useMemo(() => extentOf(recording), [recording, revision]);
  const whole = placesMm && !tableMm ? boxAround([run.least, run.most, ...placesMm]) : run;
  const box = (isClose && closeUpOf(recording, snapshot)) || whole;
  const marginPx = tableMm ? 26 : outerPx(pointRadiusPx(recording.names.length)) + 18;
  const viewport = useViewport(box, size, marginPx, `${isClose} ${store.layoutKey}`);
  const radiusPx = robotDiameterMm
    ? (robotDiameterMm * viewport.scale) / 2
    : pointRadiusPx(recording.names.length);
  const picked = store.isDemon ? store.picked : undefined;
  const robots = useMemo(() => {
    const states = robotStatesOf(recording, index, picked);
    return placesMm || isGuessing ? states.map(withoutGoal) : states;
  }, [snapshot, picked, !placesMm, isGuessing]);
  const movable = isMarked ? placesMm!.map((to, robot) => ({ robot, to })) : robots;
  const { dragged, handlers, add } = useTableInput(store, movable, viewport, radiusPx);
  const guessHandlers = useGuessInput(store, viewport);
  const ground = useMemo(
    () => <Ground viewport={viewport} table={tableOf(recording)} />,
    [viewport, recording],
  );

  const px = (at: Point) => viewport.px(scaled(at, cellMm));
  const isPlainGatherR2 = !placesMm && !isGuessing && showsTarget(recording, analysis);
  const { selected = -1 } = store;
  const frame = store.tab === 'eyes' && !isGuessing && played?.frames?.[played.activated.indexOf(selected)];
  return (
    <>
      <div class={`table ${tableMm ? 'bounded' : ''}`} ref={element} {...guessHandlers}>
        {ground}
        <svg
          class={dragged ? 'analysis stale' : 'analysis'}
          viewBox={`0 0 ${size[0]} ${size[1]}`}
          aria-hidden="true"
        >
          {isPlainGatherR2 && <Geometry analysis={analysis} px={px} />}
          {!placesMm && <StaleView {...{ recording, index, radiusPx, px }} selected={store.selected} />}
          {isPlainGatherR2 && <Target at={px(analysis.target)} halfPx={outerPx(radiusPx) * 1.25 + 1} />}
          {frame && <Axes at={px(snapshot.positions[selected])} frame={frame} gapPx={outerPx(radiusPx)} />}
        </svg>
        <svg
          class={`scene ${store.canEdit ? 'editable' : ''} ${isGuessing ? 'guessing' : ''} ${isMarked ? 'marked' : ''} ${dragged ? 'holding' : ''} ${robots.length > CROWD ? 'crowded' : ''}`}
          viewBox={`0 0 ${size[0]} ${size[1]}`}
          role="group"
          aria-label="The table"
          tabindex={-1}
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
          {!placesMm && (
            <GuessMarks
              guesses={store.guesses.all}
              viewport={viewport}
              canMove={isGuessing}
              metMm={player.isAtEnd ? meetingMm(recording, index) : undefined}
            />
          )}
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
      </div>
      <TableBar {...{ store, player, isClose, setClose }} onAdd={add} />
    </>
  );
}
