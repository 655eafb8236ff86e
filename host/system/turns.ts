import { setImmediate } from 'node:timers/promises';

/** Waits for the next turn of the event loop, in which signals, sockets and messages are handled. */
export const nextTurn = (): Promise<void> => setImmediate();

/** Resolves once every promise that can settle has done so: Node runs a tick after all pending promise jobs. */
export const promisesSettled = (): Promise<void> => new Promise((resolve) => process.nextTick(resolve));
