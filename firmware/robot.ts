// The robot of the paper: it looks, computes and moves, and remembers nothing but where it stands.
import {
  decodeCell,
  decodeView,
  encodeAnswer,
  encodeCell,
  type WireAnswer,
  type WireCell,
} from '../shared/wire/messages.js';
import { drive } from './active-drive.js';
import { LOOKING, MOVING, show, STAYING } from './lights.js';

const TWO_47 = 0x800000000000;

let cell: WireCell = [0, 0];

/** Whether the answer can be encoded. A user's robogram may return anything. */
function isAnswer(answer: unknown): answer is WireAnswer {
  return (
    Array.isArray(answer) &&
    answer.length === 3 &&
    Math.floor(answer[0]) === answer[0] &&
    Math.floor(answer[1]) === answer[1] &&
    Math.max(answer[0], -answer[0], answer[1], -answer[1]) < TWO_47 &&
    // The shift leaves only the whole numbers from 0 to 2^32 - 1 as they are.
    answer[2] >>> 0 === answer[2] &&
    answer[2] > 0
  );
}

export function look(body: DataView): Uint8Array {
  const view = decodeView(body);
  if (!view) throw new Error('malformed view');
  // No timer runs until the robogram has answered, which it may never do.
  drive.stop();
  show(LOOKING);
  const answer = gatherR2(view.xs, view.ys, view.counts, view.cell2);
  if (!isAnswer(answer)) throw 'it returned ' + (Array.isArray(answer) ? '[' + answer + ']' : answer);
  if (!answer[0] && !answer[1]) show(STAYING);
  return encodeAnswer(answer);
}

export function report(): Uint8Array {
  return encodeCell(cell);
}

export function move(body: DataView): Uint8Array {
  const to = decodeCell(body);
  if (!to) throw new Error('malformed move');
  show(MOVING);
  cell = to;
  return report();
}
