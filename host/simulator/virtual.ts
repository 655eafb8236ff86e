import type { Board } from './board/board.js';
import { VirtualBoard } from './board/virtual/board.js';
import { seededRandom } from '../model/random.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { FleetLayout } from '../boards/board-fleet.js';
import { LocalFleet, type LocalFleetOptions, type Platform } from './local-fleet.js';

export type MakePlatform = (options: LocalFleetOptions & { clock: VirtualClock }) => Platform<Board>;

export interface VirtualFleetOptions extends LocalFleetOptions {
  readonly clock?: VirtualClock;
  /** Makes the boards, if they are to be of another kind than virtual ones, such as emulated chips. */
  readonly platform?: MakePlatform;
}

export type VirtualFleet = LocalFleet<Board>;

/** A round trip takes 15 ms, and a virtual board no time at all. */
const RETRY_MS = 30;
/** Far longer than any robogram that a real board could finish. */
const ROBOGRAM_LIMIT_MS = 3000;

/** The built firmware, byte for byte, in a context of its own for each robot. */
const virtualPlatform: MakePlatform = ({ seed = 1, clock, robogramCode }) => {
  const random = seededRandom(seed, 'boards');
  const robogramLimitMs = robogramCode === undefined ? undefined : ROBOGRAM_LIMIT_MS;
  return {
    kind: 'virtual',
    clock,
    retryMs: RETRY_MS,
    createBoard: (board) => new VirtualBoard({ ...board, clock: clock.quiet, random, robogramLimitMs }),
  };
};

/** Boards in virtual time. */
export function virtualFleet(layout: FleetLayout, options: VirtualFleetOptions = {}): VirtualFleet {
  const { clock = new VirtualClock(), platform = virtualPlatform } = options;
  return new LocalFleet(layout, options, platform({ ...options, clock }));
}
