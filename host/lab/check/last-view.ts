// The view that a worker's robogram is working on, in shared memory: a worker that hangs can send no message.
import type { View } from '../../model/types.js';

const [QUESTIONS, TOWERS, CELL2, RADIUS, COLUMNS] = [0, 1, 2, 3, 4];

export const newSharedView = (robots: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer((COLUMNS + 3 * robots) * Float64Array.BYTES_PER_ELEMENT));

/** Stores the view that the robogram is about to get. With no view, records that it has answered. */
export function writeView(sharedView: Float64Array, view?: View): void {
  sharedView[TOWERS] = view ? view.xs.length : 0;
  if (!view) return;
  sharedView[QUESTIONS]++;
  sharedView[CELL2] = view.cell2;
  sharedView[RADIUS] = view.radius ?? Infinity;
  for (let tower = 0, at = COLUMNS; tower < view.xs.length; tower++) {
    sharedView[at++] = view.xs[tower];
    sharedView[at++] = view.ys[tower];
    sharedView[at++] = view.counts[tower];
  }
}

/** The serial number of the view that the robogram is working on. Undefined between views. */
export const openQuestion = (sharedView: Float64Array): number | undefined =>
  sharedView[TOWERS] > 0 ? sharedView[QUESTIONS] : undefined;

export function readView(sharedView: Float64Array): View {
  const column = (nth: number) =>
    Array.from({ length: sharedView[TOWERS] }, (_, i) => sharedView[COLUMNS + 3 * i + nth]);
  const radius = sharedView[RADIUS] < Infinity ? sharedView[RADIUS] : undefined;
  return { xs: column(0), ys: column(1), counts: column(2), cell2: sharedView[CELL2], radius };
}
