// Promises run after the call that made them has returned, outside its time limit, and an endless chain of them would
// block the program and its signals for good. So code that makes promises gets a context with a job queue of its own,
// which is emptied as part of each call.
import { promiseHooks } from 'node:v8';
import { compileFunction, createContext, runInContext, Script } from 'node:vm';

export const MAKES_PROMISES = /\b(async|Promise|queueMicrotask|nextTick)\b/;

/** An endless chain must not fill the memory before its time is up. */
const MOST_PROMISES_WATCHED = 100_000;

/** Node empties a context's job queue after any script that runs in it. */
const RUN_JOBS = new Script('');

type Callable = (...values: unknown[]) => unknown;

function contextWithOwnJobs(): object {
  const context = createContext({}, { microtaskMode: 'afterEvaluate' });
  const own = new Set<string>(runInContext('Object.getOwnPropertyNames(globalThis)', context));
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    // Math is this program's, since a run seeds its `random`, and so is Error, by which a throw is located.
    if (own.has(name) && name !== 'Math' && name !== 'Error') continue;
    Object.defineProperty(context, name, { get: () => Reflect.get(globalThis, name), configurable: true });
  }
  const later = runInContext(
    '(job, ...values) => void Promise.resolve().then(() => job(...values))',
    context,
  );
  return Object.defineProperties(context, {
    queueMicrotask: { value: later },
    process: { value: Object.create(process, { nextTick: { value: later } }) },
  });
}

/**
 * Like `new Function`. A call of it, or of a function that it gives, ends only when all that it has promised is done.
 * A promise that is rejected with nobody waiting is no fault of this program, and is passed over.
 */
export function functionWithOwnJobs(parameters: string[], body: string): Callable {
  const context = contextWithOwnJobs();
  const contained = (value: unknown): unknown => {
    if (typeof value !== 'function') return value;
    return new Proxy(value as Callable, {
      get: (target, key) => (key === 'm' ? contained(Reflect.get(target, key)) : Reflect.get(target, key)),
      apply(target, self, values) {
        const made: Promise<unknown>[] = [];
        const stop = promiseHooks.onInit((promise) =>
          made.length < MOST_PROMISES_WATCHED ? made.push(promise) : stop(),
        );
        try {
          const result = contained(Reflect.apply(target, self, values));
          RUN_JOBS.runInContext(context);
          return result;
        } finally {
          stop();
          for (const promise of made) promise.catch(() => {});
        }
      },
    });
  };
  // `new Function` puts two lines before the body, and stack traces are read with those in mind.
  return contained(compileFunction(`\n\n${body}`, parameters, { parsingContext: context })) as Callable;
}
