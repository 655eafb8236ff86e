import { DesktopBoard } from './board/desktop/board.js';
import { realClock } from '../system/clock.js';
import type { FleetLayout } from '../boards/board-fleet.js';
import { LocalFleet, type LocalFleetOptions } from './local-fleet.js';

/** The wait before a request is repeated. It covers the radio's 15 ms, the shim's polling and a large view. */
const RETRY_MS = 50;

/** The built firmware in a real desktop Espruino process for each robot, in real time. */
export function espruinoFleet(
  layout: FleetLayout,
  options: LocalFleetOptions = {},
): LocalFleet<DesktopBoard> {
  return new LocalFleet(layout, options, {
    kind: 'espruino',
    clock: realClock(),
    retryMs: RETRY_MS,
    createBoard: (board) => new DesktopBoard(board),
  });
}
