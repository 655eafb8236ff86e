import { useMemo } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { arrow, groupBy, polyline, TRAIL_KINDS, xy, type Viewport } from '../../../export/drawing.js';
import type { DashboardStore } from '../store.js';
import type { Player } from '../player.js';
import { hasPoses } from '../timeline.js';
import { useWatch } from '../watch.js';
import { pair } from '../words.js';
import { Berths } from './berths.js';
import type { Part } from './cast.js';
import { outerPx, placeLabels, reachOf, stacksOf, type Stack } from './labels.js';
import { figuresAt, routesAt, trailEnd, trailsTo, type Figure } from './motion.js';
import { Face, Height, nosePath, trailStyle } from './robot.js';
import type { Held } from './use-hand.js';

interface RobotsProps {
  store: DashboardStore;
  player: Player;
  cast: Part[];
  viewport: Viewport;
  radiusPx: number;
  held?: Held;
}

function describe({ name, from, fault, onSec, isActivated, isGoing, goal }: Part): string {
  const intent = goal && `${isGoing ? 'goes' : 'would go'} to ${pair(goal)}`;
  const facts = [fault, onSec && 'on the circle', isActivated && 'activated', intent];
  return [`${name} at ${pair(from)} mm`, ...facts.filter(Boolean)].join(', ');
}

function classOf({ fault, goal, isActivated }: Part, isSelected: boolean, isBuried: boolean): string {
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
  figures,
  viewport,
  radiusPx,
  kind,
}: {
  figures: Figure[];
  viewport: Viewport;
  radiusPx: number;
  kind: string;
}) {
  const [gapPx, headPx] = [outerPx(radiusPx) + 3, Math.min(11, radiusPx)];
  const arrows = figures.map(({ ground, part }) => {
    const goal = viewport.px(part.goal!);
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
export function Robots({ store, player, cast, viewport, radiusPx, held }: RobotsProps) {
  useWatch(player, () => player.ticks);
  const { recording } = player;
  const figures = figuresAt(player, cast, viewport, radiusPx * 0.42).map((figure): Figure => {
    if (figure.part.robot !== held?.robot) return figure;
    const at = viewport.px(held.atMm);
    return { ...figure, at, ground: at, tower: held.atMm };
  });
  const end = trailEnd(player);
  const trails = useMemo(() => trailsTo(end, recording, cast, viewport), [end, cast, viewport]);
  // Robots whose trails look alike share a path, which keeps a crowd cheap to draw.
  const kinds = useMemo(() => groupBy(cast.keys(), (nth) => String(cast[nth].robot % TRAIL_KINDS)), [cast]);
  const pastTrails = useMemo(
    () => kinds.map((kind) => kind.map((nth) => polyline(trails[nth])).join('')),
    [trails],
  );
  const selected = cast.findIndex(({ robot }) => robot === store.selected);
  const faces = useMemo(
    () => cast.map((part) => ({ face: <Face part={part} radiusPx={radiusPx} />, label: describe(part) })),
    [cast, radiusPx],
  );
  const free = figures.filter(({ part }) => part.robot !== held?.robot);
  const freshTrails = figures.map(({ ground, part }, nth) =>
    part.robot === held?.robot ? '' : polyline([...trails[nth].slice(-1), ground]),
  );
  const heading = free.filter(({ part }) => part.goal);
  const rim = new Map(
    cast.filter((part) => part.onSec).map(({ from }): [string, Point] => [String(from), viewport.px(from)]),
  );
  const nose = nosePath(radiusPx);
  const [stacks, areBodies] = [
    store.present?.stage === 'arranging' ? [] : stacksOf(figures),
    hasPoses(recording),
  ];
  const buried = new Set(
    areBodies ? [] : stacks.flatMap(({ members }) => members.slice(0, -1).map(({ part }) => part)),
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
          <g class="trail" style={trailStyle(cast[kind[0]].robot)}>
            <path d={pastTrails[nth]} />
            <path d={kind.map((part) => freshTrails[part]).join('')} />
          </g>
        ))}
        <path class="route" d={routesAt(player, viewport)} />
        {sightMm !== undefined && selected >= 0 && (
          <circle
            class="sight"
            transform={`translate(${xy(figures[selected].ground)})`}
            r={sightMm * viewport.scale}
          />
        )}
        <Arrows kind="would" figures={heading.filter(({ part }) => !part.isGoing)} {...sizes} />
        <Arrows kind="will" figures={heading.filter(({ part }) => part.isGoing)} {...sizes} />
        {[...rim.values()].map(([x, y]) => (
          <circle class="on-sec" cx={x} cy={y} r={outerPx(radiusPx)} />
        ))}
      </g>
      <Berths player={player} figures={figures} {...sizes} />
      {figures.map(({ part, at, headingRad }, nth) => (
        <g
          key={part.robot}
          class={classOf(part, part.robot === store.selected, buried.has(part))}
          transform={`translate(${xy(at)})`}
          style={trailStyle(part.robot)}
          data-robot={part.robot}
          role="button"
          tabindex={0}
          aria-label={faces[nth].label}
          aria-pressed={store.isDemon ? store.picked.has(part.robot) : part.robot === store.selected}
        >
          {faces[nth].face}
          <path class="nose" d={nose} transform={`rotate(${Math.round((-headingRad * 180) / Math.PI)})`} />
        </g>
      ))}
      <g class="captions" aria-hidden="true">
        <Towers stacks={stacks} areBodies={areBodies} {...sizes} />
        {placeLabels(figures, radiusPx, store.selected).map(({ robot, text, at }) => (
          <text key={robot} class="name" transform={`translate(${xy(at)})`}>
            {text}
          </text>
        ))}
      </g>
    </>
  );
}
