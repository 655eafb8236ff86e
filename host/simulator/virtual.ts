import { VirtualBoard } from './board/virtual/board.js';
import { seededRandom } from '../model/random.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { FleetLayout } from '../boards/board-fleet.js';
import { LocalFleet, type LocalFleetOptions } from './local-fleet.js';

export interface VirtualFleetOptions extends LocalFleetOptions {
  readonly clock?: VirtualClock;
}

export type VirtualFleet = LocalFleet<VirtualBoard>;

/** A round trip takes 15 ms, and a virtual board no time at all. */
const RETRY_MS = 30;
/** Far longer than any robogram that a real board could finish. */
const ROBOGRAM_LIMIT_MS = 3000;

/** The built firmware, byte for byte, in a context of its own for each robot, and in virtual time. */
export function virtualFleet(layout: FleetLayout, options: VirtualFleetOptions = {}): VirtualFleet {
  const { seed = 1, clock = new VirtualClock(), robogramCode } = options;
  const random = seededRandom(seed, 'boards');
  const robogramLimitMs = robogramCode === undefined ? undefined : ROBOGRAM_LIMIT_MS;
  return new LocalFleet(layout, options, {
    kind: 'virtual',
    clock,
    retryMs: RETRY_MS,
    createBoard: (board) => new VirtualBoard({ ...board, clock: clock.quiet, random, robogramLimitMs }),
  });
}
