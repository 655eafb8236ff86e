import { interruptible } from './interrupt.js';
import { LinkPool } from '../radio/link/pool.js';
import type { Radio } from '../radio/radio.js';
import { realClock } from '../system/clock.js';
import { type RadioContext, inTurns } from '../boards/flash/connection.js';

/**
 * Does a command's work on each board, `maxLinks` at a time. Ctrl-C closes the radio, because BlueZ would keep
 * the links after the process has gone. A board that was not done by then gets `stopped` in place of `work`.
 */
export function forEachBoard<Board, Result>(
  radio: Radio,
  boards: readonly Board[],
  maxLinks: number,
  steps: {
    work(context: RadioContext, board: Board): Promise<Result>;
    stopped(board: Board): Result;
    report(result: Result): void;
    say(text: string): void;
  },
): Promise<Result[]> {
  const clock = realClock();
  const context = { radio, clock, pool: new LinkPool(maxLinks, clock, steps.say) };
  let isStopped = false;
  const stop = () => {
    isStopped = true;
    return radio.close();
  };
  const attend = async (board: Board) => {
    const done = isStopped ? undefined : await steps.work(context, board);
    const result = done === undefined || isStopped ? steps.stopped(board) : done;
    steps.report(result);
    return result;
  };
  return interruptible(stop, () => inTurns(boards, maxLinks, attend));
}
