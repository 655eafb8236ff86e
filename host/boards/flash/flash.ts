import { type BoardKind, BOARDS } from '../../files/config/boards.js';
import { sleep } from '../../system/clock.js';
import type { Problem } from '../../system/problem.js';
import { findFirmware, shakeHands } from '../../radio/link/handshake.js';
import { type Hello, openSession, Session, type SessionOptions } from '../../radio/link/session.js';
import type { Connection } from '../../radio/radio.js';
import { asBoardFailure, BoardFailure, Unreachable } from './failure.js';
import { type Image, stalePart } from './image.js';
import { checkAddress } from './identify.js';
import { install } from './install.js';
import { Repl } from './repl.js';
import { type RadioContext, withRetries, withConnection } from './connection.js';

export interface FlashJob {
  readonly name: string;
  readonly address: string;
  readonly board: BoardKind;
  readonly image: Image;
}

type Identified = Pick<Hello, 'identity'>;

interface Flashed extends Identified {
  readonly outcome: 'flashed';
  readonly sentBytes: number;
  readonly isKeyNew: boolean;
  /** Files of other programs that the board runs at boot too. Absent if there are none. */
  readonly bootFiles?: readonly string[];
}

export type FlashResult = { readonly name: string; readonly address: string } & (
  | Flashed
  | ({ readonly outcome: 'up-to-date'; readonly bootFileCount?: number } & Identified)
  | { readonly outcome: 'failed' | 'unreachable'; readonly error: string; readonly fix: Problem }
);

export const FLASH_AGAIN = 'Flash it again: an update that was cut short does no harm.';

type OnProgress = (sentBytes: number, totalBytes: number) => void;

/** Undefined for a board that does not run gatherbot's firmware. */
async function sessionIfFlashed(
  connection: Connection,
  options: SessionOptions,
): Promise<Session | undefined> {
  const greeting = await findFirmware(connection, options);
  return greeting
    ? new Session(await shakeHands(greeting, { ...options, allowsProtocol1: true }))
    : undefined;
}

const optionsFor = ({ clock, entropy }: RadioContext, { address, image }: FlashJob): SessionOptions => ({
  key: image.key,
  address,
  clock,
  entropy,
});

/** Installs the image over one connection. `unchanged` is the board's hello if it was already up to date. */
async function update(
  connection: Connection,
  context: RadioContext,
  job: FlashJob,
  onProgress: OnProgress,
): Promise<{ unchanged?: Hello; isKeyNew: boolean; others: string[] }> {
  const { image, board } = job;
  const options = optionsFor(context, job);
  const session = await sessionIfFlashed(connection, options);
  const isKeyNew = session?.hello.identity === undefined;
  if (session && !isKeyNew && !stalePart(session.hello, image))
    return { unchanged: session.hello, isKeyNew, others: [] };
  const newKey = isKeyNew ? { ...options, holdsFleetKey: session !== undefined } : undefined;
  const password = await session?.unlock();
  const repl = new Repl(connection, context.clock);
  try {
    await repl.open(password);
    if (connection.markWrongDevice && isKeyNew) await checkAddress(repl, job.address);
    return { isKeyNew, others: await install(repl, { image, board, newKey, onProgress }) };
  } finally {
    repl.close();
  }
}

async function awaitHello(context: RadioContext, job: FlashJob): Promise<Hello> {
  const hear = async (connection: Connection) => {
    const { hello } = await openSession(connection, optionsFor(context, job));
    if (stalePart(hello, job.image)) throw new BoardFailure('it still runs the old one', '');
    return hello;
  };
  const { startupMs } = BOARDS[job.board];
  if (startupMs) await sleep(context.clock, startupMs);
  try {
    // The first attempt may catch the board before it has rebooted.
    return await withRetries(context.clock, () => withConnection(context, job.address, hear));
  } catch (error) {
    throw new BoardFailure(
      `the new firmware is stored but did not say hello: ${asBoardFailure(error, '').message}`,
      { cause: 'no-hello' },
    );
  }
}

/** Brings one board up to date. Trouble with the board is a result, not an error. */
export async function flashBoard(
  context: RadioContext,
  job: FlashJob,
  onProgress?: OnProgress,
): Promise<FlashResult> {
  const { name, address } = job;
  let sentBytes = 0;
  const report: OnProgress = (sent, total) => {
    sentBytes = sent;
    onProgress?.(sent, total);
  };
  try {
    const { unchanged, isKeyNew, others } = await withConnection(
      { ...context, board: job.board },
      address,
      (connection) => update(connection, context, job, report),
    );
    if (unchanged) {
      const { identity, bootFileCount } = unchanged;
      return { name, address, outcome: 'up-to-date', identity, ...(bootFileCount && { bootFileCount }) };
    }
    const { identity } = await awaitHello(context, job);
    return {
      name,
      address,
      outcome: 'flashed',
      sentBytes,
      isKeyNew,
      identity,
      ...(others.length > 0 && { bootFiles: others }),
    };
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

/** 0 if every board is up to date, 3 if none could be reached, and otherwise 1. */
export function exitStatusOf(results: readonly FlashResult[]): 0 | 1 | 3 {
  if (results.every(({ outcome }) => outcome === 'unreachable')) return 3;
  return results.some((result) => 'error' in result) ? 1 : 0;
}
