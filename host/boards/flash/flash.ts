import type { BoardKind } from '../../files/config/boards.js';
import { failedWith } from '../../radio/link/error.js';
import { openSession, type Session } from '../../radio/link/session.js';
import type { Connection } from '../../radio/radio.js';
import { asBoardFailure, BoardFailure, Unreachable } from './failure.js';
import { type Image, stalePart } from './image.js';
import { install } from './install.js';
import { Repl } from './repl.js';
import { type Air, persist, visit } from './visit.js';

export interface FlashJob {
  readonly name: string;
  readonly address: string;
  readonly board: BoardKind;
  readonly image: Image;
}

export type FlashResult = { readonly name: string; readonly address: string } & (
  | { readonly outcome: 'flashed'; readonly sentBytes: number }
  | { readonly outcome: 'up-to-date' }
  | { readonly outcome: 'failed' | 'unreachable'; readonly error: string; readonly fix: string }
);

export const FLASH_AGAIN = 'Flash it again: an update that was cut short does no harm.';

type OnProgress = (sentBytes: number, totalBytes: number) => void;

/** Undefined for a board that does not run gatherbot's firmware. */
async function greet(connection: Connection, { clock }: Air, { key }: Image): Promise<Session | undefined> {
  try {
    return await openSession(connection, { key, clock });
  } catch (error) {
    // A computer may remember the service from before the board was started without it.
    if (failedWith(error, 'version', 'silent')) return undefined;
    throw error;
  }
}

/** False if there was nothing to do. */
async function update(
  connection: Connection,
  air: Air,
  job: FlashJob,
  onProgress: OnProgress,
): Promise<boolean> {
  const { image, board } = job;
  const session = await greet(connection, air, image);
  if (session && !stalePart(session.hello, image)) return false;
  const password = await session?.unlock();
  const repl = new Repl(connection, air.clock);
  try {
    await repl.open();
    if (password) await repl.logIn(password);
    await install(repl, { image, board, hasKey: session !== undefined, onProgress });
    return true;
  } finally {
    repl.close();
  }
}

async function awaitHello(air: Air, { address, image }: FlashJob): Promise<void> {
  const hear = async (connection: Connection) => {
    const { hello } = await openSession(connection, { key: image.key, clock: air.clock });
    if (stalePart(hello, image)) throw new BoardFailure('it still runs the old one', '');
  };
  try {
    // The first attempt may catch the board before it has rebooted.
    await persist(
      air.clock,
      () => visit(air, address, hear),
      () => false,
    );
  } catch (error) {
    throw new BoardFailure(
      `the new firmware is stored but did not say hello: ${asBoardFailure(error, '').message}`,
      'Switch the board off and on, and flash it again. If this repeats, see "Trouble" in docs/guides/first-boards.md.',
    );
  }
}

/** Brings one board up to date. Trouble with the board is a result, not an error. */
export async function flashBoard(air: Air, job: FlashJob, onProgress?: OnProgress): Promise<FlashResult> {
  const { name, address } = job;
  let sentBytes = 0;
  const report: OnProgress = (sent, total) => {
    sentBytes = sent;
    onProgress?.(sent, total);
  };
  try {
    const isChanged = await visit(air, address, (connection) => update(connection, air, job, report));
    if (!isChanged) return { name, address, outcome: 'up-to-date' };
    await awaitHello(air, job);
    return { name, address, outcome: 'flashed', sentBytes };
  } catch (error) {
    const { message, fix } = asBoardFailure(error, FLASH_AGAIN);
    return {
      name,
      address,
      outcome: error instanceof Unreachable ? 'unreachable' : 'failed',
      error: message,
      fix,
    };
  }
}

/** 3 if not one board could be reached. */
export function exitStatusOf(results: readonly FlashResult[]): 0 | 1 | 3 {
  if (results.every(({ outcome }) => outcome === 'unreachable')) return 3;
  return results.some((result) => 'error' in result) ? 1 : 0;
}
