import { useRef } from 'preact/hooks';
import type { Viewport } from '../../../export/drawing.js';
import type { Point } from '../../../model/types.js';
import type { DashboardStore } from '../store.js';
import { ARROWS, pointerAt } from './use-table-input.js';
import { pitchOf } from './ground.js';
import { focusTable } from './focus.js';

function guessUnder({ target }: Event): number | undefined {
  const number = (target as Element).closest<SVGElement>('[data-guess]')?.dataset.guess;
  return number === undefined ? undefined : Number(number);
}

/** Clicks, drags and keys that mark guesses. A click on a robot is left to `useTableInput`. */
export function useGuessInput({ guesses, isGuessing }: DashboardStore, viewport: Viewport) {
  const held = useRef<{ number: number; offsetPx: Point }>(undefined);
  const isOnGround = useRef(false);
  const find = (event: Event) => guesses.all.find(({ number }) => number === guessUnder(event));
  if (!isGuessing) return {};
  return {
    onPointerDown(event: PointerEvent) {
      const guess = find(event);
      isOnGround.current = !guess && !(event.target as Element).closest('[data-robot]');
      if (!guess || event.button !== 0) return;
      (event.target as Element).setPointerCapture(event.pointerId);
      const [[x, y], [atX, atY]] = [pointerAt(event, viewport), viewport.px(guess.atMm)];
      held.current = { number: guess.number, offsetPx: [atX - x, atY - y] };
    },
    onPointerMove(event: PointerEvent) {
      if (!held.current) return;
      const [[x, y], { number, offsetPx }] = [pointerAt(event, viewport), held.current];
      guesses.change(number, { atMm: viewport.unproject([x + offsetPx[0], y + offsetPx[1]]) });
    },
    onLostPointerCapture: () => void (held.current = undefined),
    onClick(event: MouseEvent) {
      if (isOnGround.current) guesses.add(viewport.unproject(pointerAt(event, viewport)));
      isOnGround.current = false;
    },
    onKeyDown(event: KeyboardEvent) {
      const [guess, way] = [find(event), ARROWS[event.key]];
      if (!guess || !(way || event.key === 'Delete' || event.key === 'Backspace')) return;
      event.preventDefault();
      if (!way) return (focusTable(), guesses.remove(guess.number));
      const [[x, y], stepMm] = [guess.atMm, pitchOf(viewport) / (event.shiftKey ? 10 : 1)];
      guesses.change(guess.number, { atMm: [x + way[0] * stepMm, y + way[1] * stepMm] });
    },
  };
}
