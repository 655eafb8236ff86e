import { useMemo, useRef, useState } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { boxAround, boxOf, closeUpOf, hasRuling, scaled, shortened, tableOf } from '../../drawing.js';
import { EDITED } from '../../protocol.js';
import { presentIn } from '../../recording.js';
import type { Desk } from '../desk.js';
import { Icon, IconButton } from '../icon.js';
import type { Player } from '../player.js';
import { castOf, offDuty } from './cast.js';
import { Axes, Geometry, Target } from './geometry.js';
import { Ground } from './ground.js';
import { outerPx } from './labels.js';
import { Places } from './places.js';
import { Robots } from './robots.js';
import { useHand } from './use-hand.js';
import { useLens, useSize } from './use-lens.js';

const CROWD = 24;

/** Points have no size, so they are drawn as large as their number allows. */
const pointRadiusPx = (robots: number): number =>
  robots <= 12 ? 16 : robots <= CROWD ? 14 : robots <= 64 ? 9 : 4;

function Picture({ desk, player, size }: { desk: Desk; player: Player; size: Point }) {
  const { recording, index, revision } = player;
  const { cellMm = 1, tableMm, robotDiameterMm } = recording.header;
  const moment = recording.moments[index];
  const { analysis, turn } = moment;
  const [isClose, setClose] = useState(false);
  const { present, isMarked } = desk;
  const placesMm = present?.places?.map((at) => scaled(at, cellMm));
  const run = useMemo(() => boxOf(recording), [recording, revision]);
  const whole = placesMm && !tableMm ? boxAround([run.least, run.most, ...placesMm]) : run;
  const box = (isClose && closeUpOf(recording, moment)) || whole;
  const marginPx = tableMm ? 26 : outerPx(pointRadiusPx(recording.names.length)) + 18;
  const lens = useLens(
    box,
    size,
    marginPx,
    `${isClose} ${desk.replay?.name ?? desk.live?.source.replace(EDITED, '')}`,
  );
  const radiusPx = robotDiameterMm
    ? (robotDiameterMm * lens.scale) / 2
    : pointRadiusPx(recording.names.length);
  const picked = desk.isDemon ? desk.picked : undefined;
  const cast = useMemo(() => {
    const parts = castOf(recording, index, picked);
    return placesMm ? parts.map(offDuty) : parts;
  }, [moment, picked, !placesMm]);
  const movable = isMarked ? placesMm!.map((to, robot) => ({ robot, to })) : cast;
  const { held, handlers, addRobot } = useHand(
    desk,
    movable,
    lens,
    robotDiameterMm && !isMarked ? 0 : radiusPx,
  );
  const ground = useMemo(() => <Ground lens={lens} table={tableOf(recording)} />, [lens, recording]);

  const px = (at: Point) => lens.px(scaled(at, cellMm));
  const isRuled = !placesMm && hasRuling(recording, analysis);
  const { selected = -1 } = desk;
  const frame = desk.tab === 'eyes' && turn?.frames?.[turn.activated.indexOf(selected)];
  return (
    <>
      {ground}
      <svg class={held ? 'ruling stale' : 'ruling'} viewBox={`0 0 ${size[0]} ${size[1]}`} aria-hidden="true">
        {isRuled && <Geometry analysis={analysis} px={px} />}
        {isRuled && <Target at={px(analysis.target)} halfPx={outerPx(radiusPx) * 1.25 + 1} />}
        {frame && <Axes at={px(moment.positions[selected])} frame={frame} gapPx={outerPx(radiusPx)} />}
      </svg>
      <svg
        class={`scene ${desk.canEdit ? 'editable' : ''} ${isMarked ? 'marked' : ''} ${held ? 'holding' : ''} ${cast.length > CROWD ? 'crowded' : ''}`}
        viewBox={`0 0 ${size[0]} ${size[1]}`}
        role="group"
        aria-label="The table"
        {...handlers}
      >
        <Robots
          desk={desk}
          player={player}
          cast={cast}
          lens={lens}
          radiusPx={radiusPx}
          held={isMarked ? undefined : held}
        />
        {placesMm && (
          <Places placesMm={placesMm} lens={lens} radiusPx={radiusPx} held={held} canMove={isMarked} />
        )}
      </svg>
      <div class="table-tools">
        {present?.canUndo && (
          <IconButton
            icon="undo"
            label="Undo the last edit"
            shortcut="Control+Z"
            onClick={() => desk.undo()}
          />
        )}
        {(isMarked || (present?.stage === 'ready' && (present.isReal || present.hasBodies))) && (
          <button
            aria-pressed={isMarked}
            title="Show places to drag, and then to arrange the robots in"
            onClick={() => desk.send({ type: 'mark', isOn: !isMarked })}
          >
            <Icon name="place" /> <span class="roomy">Places</span>
          </button>
        )}
        {desk.canEdit && presentIn(moment).includes(selected) && (
          <button onClick={() => desk.edit({ type: 'remove', robot: selected })}>
            <Icon name="minus" /> Remove {shortened(recording.names[selected], 12)}
          </button>
        )}
        {desk.canEdit && (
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
      {desk.canEdit && !desk.isDemon && (
        <p class="table-hint">Drag a robot to move it. Click one to see what it sees.</p>
      )}
    </>
  );
}

export function Table({ desk, player }: { desk: Desk; player: Player }) {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element);
  return (
    <div class={`table ${player.recording.header.tableMm ? 'bounded' : ''}`} ref={element}>
      {size && <Picture desk={desk} player={player} size={size} />}
    </div>
  );
}
