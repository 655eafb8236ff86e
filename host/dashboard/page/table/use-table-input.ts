import { useRef, useState } from 'preact/hooks';
import type { Point } from '../../../model/types.js';
import { boxOf, clamp, distance, scaled } from '../../../model/geometry.js';
import type { Viewport } from '../../../export/drawing.js';
import { isFocusFromPointer } from '../shortcuts.js';
import type { DashboardStore } from '../store.js';
import { focusTable } from './focus.js';
import type { RobotState } from './robot-state.js';
import { pitchOf } from './ground.js';

/** A press that moves less than this is a click. */
const DRAG_PX = 5;
const GRID_SNAP_PX = 5;
export const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface DraggedRobot {
  readonly robot: number;
  readonly atMm: Point;
}

/** A robot, or a place that is marked for one. */
type Movable = Pick<RobotState, 'robot' | 'to' | 'fault'>;

function robotUnder({ target }: Event, isMarked: boolean): number | undefined {
  const kind = isMarked ? 'place' : 'robot';
  const robot = (target as Element).closest<SVGElement>(`[data-${kind}]`)?.dataset[kind];
  return robot === undefined ? undefined : Number(robot);
}

export function pointerAt(event: MouseEvent, { size }: Viewport): Point {
  const { left, top, width } = (event.currentTarget as Element).getBoundingClientRect();
  return clamp(scaled([event.clientX - left, event.clientY - top], size[0] / width), boxOf(size));
}

/** Clicks, drags and keys on the table. */
export function useTableInput(
  store: DashboardStore,
  robots: readonly Movable[],
  viewport: Viewport,
  radiusPx: number,
) {
  const canMove = store.canEdit || store.isMarked;
  const [dragged, setDragged] = useState<DraggedRobot>();
  const press = useRef<{ robot: number; from: Point; isDrag: boolean; resumes: boolean }>(undefined);
  const { header, samples } = store.player!.recording;
  const { cellMm = 1, robotDiameterMm } = header;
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
    // A body stands beside its tower's cell, and one that would touch it joins that tower.
    const gapPx = ({ robot, to }: Movable) => {
      const pose = store.isMarked ? undefined : samples.at(-1)?.poses[robot];
      return (
        distance(viewport.px(pose ? [pose[0], pose[1]] : to), pointer) -
        (robotDiameterMm ? 2 * radiusPx + 1 : radiusPx)
      );
    };
    const others = robots.filter((other) => other.robot !== self && !other.fault && gapPx(other) < 0);
    const [tower] = others.sort((one, other) => gapPx(one) - gapPx(other));
    return tower?.to ?? (isNear(crossing, GRID_SNAP_PX) ? crossing : free);
  }

  /** The robots often meet where one of them stands, so a click on one is a guess too. */
  function choose(robot: number): void {
    if (!store.isGuessing || store.isDemon) return store.choose(robot);
    store.guesses.add(scaled(store.player!.recording.snapshots[0].positions[robot], cellMm));
  }

  async function release(to?: Point): Promise<void> {
    const pressed = press.current;
    press.current = undefined;
    if (!pressed?.isDrag) return void (pressed && to && !store.isMarked && choose(pressed.robot));
    if (to)
      await store.edit({ type: 'place', robot: pressed.robot, at: inCells(snapped(to, pressed.robot)) });
    setDragged(undefined);
    if (pressed.resumes && !store.isMarked && store.canRun && !store.isDemon)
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
      const pressed = press.current;
      if (!pressed || !canMove) return;
      const pointer = pointerAt(event, viewport);
      if (!pressed.isDrag && distance(pointer, pressed.from) < DRAG_PX) return;
      // The run waits during a drag, or the others would gather before it ends.
      if (!pressed.isDrag) {
        pressed.resumes = store.isPlaying || store.player?.recording.end?.outcome === 'gathered';
        if (store.isPlaying) void store.send({ type: 'pause' });
      }
      pressed.isDrag = true;
      setDragged({ robot: pressed.robot, atMm: snapped(pointer, pressed.robot) });
    },
    onPointerUp: (event: PointerEvent) => void release(pointerAt(event, viewport)),
    onPointerCancel: () => void release(),
    onDblClick(event: MouseEvent) {
      const pointer = pointerAt(event, viewport);
      const isOnRobot = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-robot]');
      if (store.canEdit && !store.isGuessing && !isOnRobot)
        void store.edit({ type: 'add', at: inCells(snapped(pointer)) });
    },
    onKeyDown(event: KeyboardEvent) {
      const state = robots.find(({ robot }) => robot === robotUnder(event, store.isMarked));
      if (!state) return;
      const { robot, to } = state;
      const push = ARROWS[event.key] && scaled(ARROWS[event.key], event.shiftKey ? cellMm : pitchMm);
      if (!store.isMarked && (event.key === 'Enter' || (event.key === ' ' && !isFocusFromPointer())))
        choose(robot);
      else if (!canMove) return;
      else if (push)
        void store.edit({ type: 'place', robot, at: inCells([to[0] + push[0], to[1] + push[1]]) });
      else if (store.canEdit && (event.key === 'Delete' || event.key === 'Backspace')) {
        focusTable();
        void store.edit({ type: 'remove', robot });
      } else return;
      event.preventDefault();
    },
  };

  /** Adds a robot, or while the class guesses a guess, at the roomiest of a few places near the middle. */
  function add(): void {
    const takenMm = [...robots.map(({ to }) => to), ...store.guesses.all.map(({ atMm }) => atMm)];
    const reachPx = 0.36 * Math.min(...viewport.size);
    const spots = Array.from({ length: 40 }, (_, nth): Point => {
      const [radiusPx, angleRad] = [reachPx * Math.sqrt((nth + 3) / 43), 2.4 * nth];
      return [
        viewport.size[0] / 2 + radiusPx * Math.cos(angleRad),
        viewport.size[1] / 2 + radiusPx * Math.sin(angleRad),
      ];
    });
    const roomAt = (spot: Point) => Math.min(...takenMm.map((at) => distance(viewport.px(at), spot)));
    const best = spots.reduce((best, spot) => (roomAt(spot) > roomAt(best) ? spot : best));
    if (store.isGuessing) store.guesses.add(viewport.unproject(best));
    else void store.edit({ type: 'add', at: inCells(snapped(best)) });
  }

  return { dragged, handlers, add };
}
