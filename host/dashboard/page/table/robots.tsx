import { useMemo } from 'preact/hooks';
import { toDegrees } from '../../../model/geometry.js';
import type { Point } from '../../../model/types.js';
import { arrow, groupBy, polyline, TRAIL_KINDS, xy, type Viewport } from '../../../export/drawing.js';
import type { DashboardStore } from '../store.js';
import type { Player } from '../player.js';
import { hasPoses } from '../timeline.js';
import { useWatch } from '../watch.js';
import { pair } from '../words.js';
import { Berths } from './berths.js';
import type { RobotState } from './robot-state.js';
import { outerPx, placeLabels, reachOf, stacksOf, type Stack } from './labels.js';
import { drawnRobotsAt, routesAt, trailEnd, trailsTo, type DrawnRobot } from './motion.js';
import { Face, Height, nosePath, trailStyle } from './robot.js';
import type { DraggedRobot } from './use-table-input.js';

interface RobotsProps {
  store: DashboardStore;
  player: Player;
  robots: RobotState[];
  viewport: Viewport;
  radiusPx: number;
  dragged?: DraggedRobot;
}

function describe({ name, from, fault, onSec, isActivated, isGoing, isPending, goal }: RobotState): string {
  const intent = goal && `${isGoing ? 'goes' : isPending ? 'has chosen to go' : 'would go'} to ${pair(goal)}`;
  const facts = [fault, onSec && 'on the circle', isActivated && 'activated', intent];
  return [`${name} at ${pair(from)} mm`, ...facts.filter(Boolean)].join(', ');
}

function classOf({ fault, goal, isActivated }: RobotState, isSelected: boolean, isBuried: boolean): string {
  const kinds = [
    fault ?? (goal && 'mover'),
    isActivated && 'awake',
    isSelected && 'selected',
    isBuried && 'buried',
  ];
  return ['robot', ...kinds.filter(Boolean)].join(' ');
}

/** Where robots are going, in solid arrows, or would go if activated, in dashed ones. */
function Arrows({
  drawn,
  viewport,
  radiusPx,
  kind,
}: {
  drawn: DrawnRobot[];
  viewport: Viewport;
  radiusPx: number;
  kind: string;
}) {
  const [gapPx, headPx] = [outerPx(radiusPx) + 3, Math.min(11, radiusPx)];
  const arrows = drawn.map(({ ground, state }) => {
    const goal = viewport.px(state.goal!);
    // Arrows end outside the target's brackets where there is room, and inside where there is not.
    return arrow(ground, goal, [gapPx, gapPx * 1.5], headPx) ?? arrow(ground, goal, [radiusPx, 4], headPx);
  });
  return (
    <g class={`arrows ${kind}`}>
      <path class="shaft" d={arrows.map((drawn) => drawn?.shaft ?? '').join('')} />
      <path class="head" d={arrows.map((drawn) => drawn?.head ?? '').join('')} />
    </g>
  );
}

/** Bodies park around their tower's place, so a ring shows which belong together. Points stand on each other. */
function Towers({
  stacks,
  viewport,
  radiusPx,
  areBodies,
}: {
  stacks: Stack[];
  viewport: Viewport;
  radiusPx: number;
  areBodies: boolean;
}) {
  return stacks.map((stack) => {
    const [x, y] = areBodies ? viewport.px(stack.place) : stack.members.at(-1)!.at;
    const reachPx = radiusPx + (areBodies ? reachOf(stack, [x, y]) + 5 : 0);
    return (
      <>
        {areBodies && <circle class="cluster" cx={x} cy={y} r={reachPx} />}
        <Height at={[x + reachPx * 0.7, y - reachPx * 0.7 - 8]} height={stack.height} />
      </>
    );
  });
}

/** All that moves. This is the only part of the table that is drawn again in each frame. */
export function Robots({ store, player, robots, viewport, radiusPx, dragged }: RobotsProps) {
  useWatch(player, () => player.ticks);
  const { recording } = player;
  const drawn = drawnRobotsAt(player, robots, viewport, radiusPx * 0.42).map((drawnRobot): DrawnRobot => {
    if (drawnRobot.state.robot !== dragged?.robot) return drawnRobot;
    const at = viewport.px(dragged.atMm);
    return { ...drawnRobot, at, ground: at, tower: dragged.atMm };
  });
  const end = trailEnd(player);
  const trails = useMemo(() => trailsTo(end, recording, robots, viewport), [end, robots, viewport]);
  // Robots whose trails look alike share a path, which keeps a crowd cheap to draw.
  const kinds = useMemo(
    () => groupBy(robots.keys(), (nth) => String(robots[nth].robot % TRAIL_KINDS)),
    [robots],
  );
  const pastTrails = useMemo(
    () => kinds.map((kind) => kind.map((nth) => polyline(trails[nth])).join('')),
    [trails],
  );
  const selected = robots.findIndex(({ robot }) => robot === store.selected);
  const faces = useMemo(
    () =>
      robots.map((state) => ({ face: <Face state={state} radiusPx={radiusPx} />, label: describe(state) })),
    [robots, radiusPx],
  );
  const free = drawn.filter(({ state }) => state.robot !== dragged?.robot);
  const freshTrails = drawn.map(({ ground, state }, nth) =>
    state.robot === dragged?.robot ? '' : polyline([...trails[nth].slice(-1), ground]),
  );
  const heading = free.filter(({ state }) => state.goal);
  const rim = new Map(
    robots
      .filter((state) => state.onSec)
      .map(({ from }): [string, Point] => [String(from), viewport.px(from)]),
  );
  const nose = nosePath(radiusPx);
  const [stacks, areBodies] = [
    store.present?.stage === 'arranging' ? [] : stacksOf(drawn),
    hasPoses(recording),
  ];
  const buried = new Set(
    areBodies ? [] : stacks.flatMap(({ members }) => members.slice(0, -1).map(({ state }) => state)),
  );
  const { departures, cellMm = 1 } = recording.header;
  const sightMm = departures?.visibilityCells && departures.visibilityCells * cellMm;
  const sizes = { viewport, radiusPx };

  return (
    <>
      <g aria-hidden="true">
        {selected >= 0 && (
          <path
            class="trail chosen"
            style={trailStyle(store.selected!)}
            d={polyline(trails[selected]) + freshTrails[selected]}
          />
        )}
        {kinds.map((kind, nth) => (
          <g class="trail" style={trailStyle(robots[kind[0]].robot)}>
            <path d={pastTrails[nth]} />
            <path d={kind.map((nth) => freshTrails[nth]).join('')} />
          </g>
        ))}
        <path class="route" d={routesAt(player, viewport)} />
        {sightMm !== undefined && selected >= 0 && (
          <circle
            class="sight"
            transform={`translate(${xy(drawn[selected].ground)})`}
            r={sightMm * viewport.scale}
          />
        )}
        <Arrows
          kind="would"
          drawn={heading.filter(({ state }) => !state.isGoing && !state.isPending)}
          {...sizes}
        />
        <Arrows
          kind="pending"
          drawn={heading.filter(({ state }) => !state.isGoing && state.isPending)}
          {...sizes}
        />
        <Arrows kind="will" drawn={heading.filter(({ state }) => state.isGoing)} {...sizes} />
        {[...rim.values()].map(([x, y]) => (
          <circle class="on-sec" cx={x} cy={y} r={outerPx(radiusPx)} />
        ))}
      </g>
      <Berths player={player} drawn={drawn} {...sizes} />
      {drawn.map(({ state, at, headingRad }, nth) => (
        <g
          // With the name in its key, the focus never passes to a robot that takes over the number.
          key={`${state.robot} ${state.name}`}
          class={classOf(state, state.robot === store.selected, buried.has(state))}
          transform={`translate(${xy(at)})`}
          style={trailStyle(state.robot)}
          data-robot={state.robot}
          role="button"
          tabindex={0}
          aria-label={faces[nth].label}
          aria-pressed={store.isDemon ? store.picked.has(state.robot) : state.robot === store.selected}
        >
          {faces[nth].face}
          <path class="nose" d={nose} transform={`rotate(${Math.round(toDegrees(-headingRad))})`} />
        </g>
      ))}
      <g class="captions" aria-hidden="true">
        <Towers stacks={stacks} areBodies={areBodies} {...sizes} />
        {placeLabels(drawn, radiusPx, store.selected).map(({ robot, text, at }) => (
          <text key={robot} class="name" transform={`translate(${xy(at)})`}>
            {text}
          </text>
        ))}
      </g>
    </>
  );
}
