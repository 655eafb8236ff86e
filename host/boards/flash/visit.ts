import { AdapterError } from '../../radio/ble/advice.js';
import { HardwareError } from '../../system/errors.js';
import { failedWith } from '../../radio/link/error.js';
import type { Entropy } from '../../radio/link/keys.js';
import type { Connection, Radio } from '../../radio/radio.js';
import { type Clock, sleep } from '../../system/clock.js';
import { Unreachable } from './failure.js';

export interface Air {
  readonly radio: Radio;
  readonly clock: Clock;
  readonly entropy?: Entropy;
}

const ATTEMPTS = 3;
const PAUSE_MS = 250;

/** Adapters often fail a first attempt, at once. An attempt that took this long has had its chance. */
const PATIENCE_MS = 5000;

/** Tries again after trouble with the hardware, unless `isFinal` says that it would not help. */
export async function persist<T>(clock: Clock, work: () => Promise<T>, isFinal: () => boolean): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const isPassing = error instanceof HardwareError && !(error instanceof AdapterError);
      if (!isPassing || attempt === ATTEMPTS || isFinal()) throw error;
      await sleep(clock, PAUSE_MS);
    }
  }
}

async function reach({ radio, clock }: Air, address: string): Promise<Connection> {
  const giveUpMs = clock.nowMs() + PATIENCE_MS;
  try {
    return await persist(
      clock,
      () => radio.connect(address),
      () => clock.nowMs() > giveUpMs,
    );
  } catch (error) {
    throw error instanceof HardwareError && !(error instanceof AdapterError)
      ? new Unreachable(error.message)
      : error;
  }
}

async function visitOnce<T>(
  air: Air,
  address: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await reach(air, address);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

/** Connects to a board for the length of `work`. One that was caught booting has its service at the next connection. */
export async function visit<T>(
  air: Air,
  address: string,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  try {
    return await visitOnce(air, address, work);
  } catch (error) {
    if (!failedWith(error, 'hidden')) throw error;
    await sleep(air.clock, PAUSE_MS);
    return visitOnce(air, address, work);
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
