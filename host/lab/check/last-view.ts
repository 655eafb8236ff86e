// The view that a worker's robogram is working on, in shared memory: a worker that hangs can send no message.
import type { View } from '../../model/types.js';

const [QUESTIONS, TOWERS, CELL2, RADIUS, COLUMNS] = [0, 1, 2, 3, 4];

export const newSlate = (robots: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer((COLUMNS + 3 * robots) * Float64Array.BYTES_PER_ELEMENT));

/** Without a view, notes that the last one has been answered. */
export function writeView(slate: Float64Array, view?: View): void {
  slate[TOWERS] = view ? view.xs.length : 0;
  if (!view) return;
  slate[QUESTIONS]++;
  slate[CELL2] = view.cell2;
  slate[RADIUS] = view.radius ?? Infinity;
  for (let tower = 0, at = COLUMNS; tower < view.xs.length; tower++) {
    slate[at++] = view.xs[tower];
    slate[at++] = view.ys[tower];
    slate[at++] = view.counts[tower];
  }
}

/** The number of the question that is open. Undefined between questions. */
export const openQuestion = (slate: Float64Array): number | undefined =>
  slate[TOWERS] > 0 ? slate[QUESTIONS] : undefined;

export function readView(slate: Float64Array): View {
  const column = (nth: number) =>
    Array.from({ length: slate[TOWERS] }, (_, i) => slate[COLUMNS + 3 * i + nth]);
  const radius = slate[RADIUS] < Infinity ? slate[RADIUS] : undefined;
  return { xs: column(0), ys: column(1), counts: column(2), cell2: slate[CELL2], radius };
}
