import { GatherbotError } from '../system/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Gives `work` a promise that Ctrl-C rejects with `message`. */
export function untilInterrupted<T>(
  message: string,
  work: (interrupted: Promise<never>) => Promise<T>,
): Promise<T> {
  let giveUp: (error: Error) => void;
  const interrupted = new Promise<never>((_, reject) => (giveUp = reject));
  interrupted.catch(() => {}); // It may come while nothing waits for it.
  return interruptible(
    () => giveUp(new GatherbotError(message)),
    () => work(interrupted),
  );
}

/** While `work` runs, Ctrl-C calls `stop` and lets it finish cleanly. A second Ctrl-C exits at once. */
export async function interruptible<T>(stop: () => unknown, work: () => Promise<T>): Promise<T> {
  let isStopping = false;
  const onSignal = (): void => {
    if (isStopping) process.exit(1);
    isStopping = true;
    // If stopping fails, the work ends with the same error, and that is the one to report.
    Promise.resolve(stop()).catch(() => undefined);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
