import { onTestFinished, test } from 'vitest';
import { DesktopBoard } from '../../host/simulator/board/desktop/board.js';
import { VirtualBoard } from '../../host/simulator/board/virtual/board.js';
import { seededRandom } from '../../host/model/random.js';
import { realClock } from '../../host/system/clock.js';
import { espruinoTest } from './needs.js';

export const virtualBoard = (options) =>
  new VirtualBoard({ clock: realClock(), random: seededRandom(1), ...options });

/** Rows for `describe.each`: a name, the `test` to use, and what makes the board. */
export const EACH_BOARD = [
  ['a virtual board', test, virtualBoard],
  ['a desktop board', espruinoTest(), (options) => new DesktopBoard(options)],
];

/** Powers a board until the current test ends. */
export async function switchOn(board) {
  onTestFinished(() => board.close());
  await board.powerOn();
  return board;
}
