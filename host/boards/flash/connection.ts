import type { BoardKind } from '../../files/config/boards.js';
import { AdapterError } from '../../radio/ble/advice.js';
import { HardwareError } from '../../system/errors.js';
import { failedWith } from '../../radio/link/error.js';
import type { Entropy } from '../../radio/link/keys.js';
import { LinkPool, LinkSlot } from '../../radio/link/pool.js';
import { type Connection, type Radio, NotAdvertising } from '../../radio/radio.js';
import { type Clock, sleep } from '../../system/clock.js';
import { Unreachable } from './failure.js';

export interface RadioContext {
  readonly radio: Radio;
  readonly clock: Clock;
  readonly entropy?: Entropy;
  /** Shared by connections that overlap, so that they take turns if the adapter has too few links. */
  readonly pool?: LinkPool;
  /** For work that can tell a blank board of this kind from another of the same name. See `Radio.connect`. */
  readonly board?: BoardKind;
}

const ATTEMPTS = 3;
const PAUSE_MS = 250;

/** Adapters often fail a first attempt, at once. A board that was sought for this long has had its chance. */
const PATIENCE_MS = 5000;

const isTransient = (error: unknown): error is HardwareError =>
  error instanceof HardwareError && !(error instanceof AdapterError);

/** Tries again after trouble with the hardware. */
export async function withRetries<T>(clock: Clock, work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!isTransient(error) || attempt === ATTEMPTS) throw error;
      await sleep(clock, PAUSE_MS);
    }
  }
}

/**
 * Connects in a slot of the pool. If the adapter seems full, the pool revokes the slot and the board waits for another.
 */
async function connectWithRetries(
  { radio, clock, board }: RadioContext,
  address: string,
  slot: LinkSlot,
): Promise<Connection> {
  const giveUpMs = clock.nowMs() + PATIENCE_MS;
  for (let attempt = 1; ; attempt++) {
    try {
      return await slot.dial(() => radio.connect(address, board));
    } catch (error) {
      if (!isTransient(error)) throw error;
      // A link that is slow to fail gets a second attempt too: that is how Windows fails by chance.
      const isLate = clock.nowMs() > giveUpMs && (attempt > 1 || error instanceof NotAdvertising);
      if ((isLate || attempt >= ATTEMPTS) && !slot.isInDoubt) throw new Unreachable(error.message);
      await sleep(clock, PAUSE_MS);
    }
  }
}

async function withConnectionOnce<T>(
  context: RadioContext,
  address: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const slot = new LinkSlot(context.pool ?? new LinkPool(1, context.clock));
  let connection: Connection | undefined;
  try {
    return await work((connection = await connectWithRetries(context, address, slot)));
  } catch (error) {
    if (!failedWith(error, 'impostor') || !connection?.markWrongDevice) throw error;
    connection.markWrongDevice();
  } finally {
    await connection?.close();
    slot.leave();
  }
  // Another board with the same name answered, so look for the right one.
  return withConnectionOnce(context, address, work);
}

/**
 * Connects to a board for the length of `work`. A board that is still booting lacks its service, so it gets a second
 * try.
 */
export async function withConnection<T>(
  context: RadioContext,
  address: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  try {
    return await withConnectionOnce(context, address, work);
  } catch (error) {
    if (!failedWith(error, 'hidden')) throw error;
    await sleep(context.clock, PAUSE_MS);
    return withConnectionOnce(context, address, work);
  }
}

/** Maps in order, with at most `atOnce` in progress. */
export async function inTurns<T, R>(
  items: readonly T[],
  atOnce: number,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const queue = items.entries();
  const worker = async () => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: atOnce }, worker));
  return results;
}
