import { setImmediate } from 'node:timers/promises';

/** Lets signals, sockets and messages be heard. */
export const nextTurn = (): Promise<void> => setImmediate();

/** Resolves once every promise that can settle has: from a promise job, a tick runs after all the others. */
export const promisesSettled = (): Promise<void> => new Promise((resolve) => process.nextTick(resolve));
