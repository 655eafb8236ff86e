import { useRef, useState } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { boxOf, clamp, distance, scaled } from '../../../model/geometry.js';
import type { Viewport } from '../../../export/drawing.js';
import type { DashboardStore } from '../store.js';
import type { Part } from './cast.js';
import { pitchOf } from './ground.js';

/** A press that moves less than this is a click. */
const DRAG_PX = 5;
const GRID_SNAP_PX = 5;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface Held {
  readonly robot: number;
  readonly atMm: Point;
}

/** A robot, or a place that is marked for one. */
type Movable = Pick<Part, 'robot' | 'to' | 'fault'>;

function robotUnder({ target }: Event, isMarked: boolean): number | undefined {
  const kind = isMarked ? 'place' : 'robot';
  const robot = (target as Element).closest<SVGElement>(`[data-${kind}]`)?.dataset[kind];
  return robot === undefined ? undefined : Number(robot);
}

function pointerAt(event: MouseEvent, { size }: Viewport): Point {
  const { left, top, width } = (event.currentTarget as Element).getBoundingClientRect();
  return clamp(scaled([event.clientX - left, event.clientY - top], size[0] / width), boxOf(size));
}

/** Clicks, drags and keys on the table. `towerSnapPx` is how near a robot must be dropped to join a tower. */
export function useHand(
  store: DashboardStore,
  cast: readonly Movable[],
  viewport: Viewport,
  towerSnapPx: number,
) {
  const canMove = store.canEdit || store.isMarked;
  const [held, setHeld] = useState<Held>();
  const press = useRef<{ robot: number; from: Point; isDrag: boolean; resumes: boolean }>(undefined);
  const { cellMm = 1 } = store.player!.recording.header;
  const inCells = ([x, y]: Point): Point => [x / cellMm, y / cellMm];
  const pitchMm = Math.max(pitchOf(viewport), cellMm);

  // Towers and exact shapes cannot be made by eye, so places snap to other robots and to the grid.
  function snapped(pointer: Point, self?: number): Point {
    const free = viewport.unproject(pointer);
    const crossing: Point = [
      Math.round(free[0] / pitchMm) * pitchMm,
      Math.round(free[1] / pitchMm) * pitchMm,
    ];
    const isNear = (at: Point, px: number) => distance(viewport.px(at), pointer) < px;
    const tower = cast.find(({ robot, to, fault }) => robot !== self && !fault && isNear(to, towerSnapPx));
    return tower?.to ?? (isNear(crossing, GRID_SNAP_PX) ? crossing : free);
  }

  async function release(to?: Point): Promise<void> {
    const grip = press.current;
    press.current = undefined;
    if (!grip?.isDrag) return void (grip && to && !store.isMarked && store.choose(grip.robot));
    if (to) await store.edit({ type: 'place', robot: grip.robot, at: inCells(snapped(to, grip.robot)) });
    setHeld(undefined);
    if (grip.resumes && !store.isMarked && store.canRun && !store.isDemon)
      await store.link?.send({ type: 'play' }).catch(() => {});
  }

  const handlers = {
    onPointerDown(event: PointerEvent) {
      const robot = robotUnder(event, store.isMarked);
      if (robot === undefined || event.button !== 0) return;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      press.current = { robot, from: pointerAt(event, viewport), isDrag: false, resumes: false };
    },
    onPointerMove(event: PointerEvent) {
      const grip = press.current;
      if (!grip || !canMove) return;
      const pointer = pointerAt(event, viewport);
      if (!grip.isDrag && distance(pointer, grip.from) < DRAG_PX) return;
      // The run waits for the hand, or the others would gather while it decides.
      if (!grip.isDrag) {
        grip.resumes = store.isPlaying || store.player?.recording.end?.outcome === 'gathered';
        if (store.isPlaying) void store.send({ type: 'pause' });
      }
      grip.isDrag = true;
      setHeld({ robot: grip.robot, atMm: snapped(pointer, grip.robot) });
    },
    onPointerUp: (event: PointerEvent) => void release(pointerAt(event, viewport)),
    onPointerCancel: () => void release(),
    onDblClick(event: MouseEvent) {
      const pointer = pointerAt(event, viewport);
      const isOnRobot = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-robot]');
      if (store.canEdit && !isOnRobot) void store.edit({ type: 'add', at: inCells(snapped(pointer)) });
    },
    onKeyDown(event: KeyboardEvent) {
      const part = cast.find(({ robot }) => robot === robotUnder(event, store.isMarked));
      if (!part) return;
      const { robot, to } = part;
      const push = ARROWS[event.key] && scaled(ARROWS[event.key], event.shiftKey ? cellMm : pitchMm);
      if (!store.isMarked && (event.key === 'Enter' || event.key === ' ')) store.choose(robot);
      else if (!canMove) return;
      else if (push)
        void store.edit({ type: 'place', robot, at: inCells([to[0] + push[0], to[1] + push[1]]) });
      else if (store.canEdit && (event.key === 'Delete' || event.key === 'Backspace'))
        void store.edit({ type: 'remove', robot });
      else return;
      event.preventDefault();
    },
  };

  /** Adds a robot at the roomiest of a few places near the middle. */
  function addRobot(): void {
    const reachPx = 0.36 * Math.min(...viewport.size);
    const spots = Array.from({ length: 40 }, (_, nth): Point => {
      const [radiusPx, angleRad] = [reachPx * Math.sqrt((nth + 3) / 43), 2.4 * nth];
      return [
        viewport.size[0] / 2 + radiusPx * Math.cos(angleRad),
        viewport.size[1] / 2 + radiusPx * Math.sin(angleRad),
      ];
    });
    const roomAt = (spot: Point) => Math.min(...cast.map(({ to }) => distance(viewport.px(to), spot)));
    const best = spots.reduce((best, spot) => (roomAt(spot) > roomAt(best) ? spot : best));
    void store.edit({ type: 'add', at: inCells(snapped(best)) });
  }

  return { held, handlers, addRobot };
}
