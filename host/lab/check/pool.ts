import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ANSWER_LIMIT_MS, ENDLESS, RobogramError } from '../../model/consult.js';
import type { Configuration, Robogram } from '../../model/types.js';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import { newSharedView, openQuestion, readView } from './last-view.js';
import type { Size } from './starts.js';
import type { Subject } from './subject.js';

export const [NEXT_BATCH, DONE] = [0, 1];
/** What a worker sends in place of its result if the robogram calls Math.random. */
export const IS_RANDOM = 'random';

export interface Job {
  /** The starts of each graph to explore. Without them, the job is the first pass, over the whole grid. */
  readonly graphs?: readonly (readonly Configuration[])[];
  /** The graphs need not be searched for a longer counterexample than this. */
  readonly mostRounds?: number;
}

export interface WorkerData {
  readonly size: Size;
  readonly subject: Subject;
  readonly counters: Uint32Array;
  readonly sharedView: Float64Array;
}

export interface PoolOptions extends Pick<WorkerData, 'size' | 'subject'> {
  /** With one view unanswered for this long, the robogram is taken to hang. */
  readonly patienceMs?: number;
  /** The main thread's copy of the robogram, which words the error if it hangs. */
  readonly robogram?: Robogram;
}

const TICK_MS = 200;
/** Nearly all that a worker allocates is short-lived, so a larger young generation saves garbage collections. */
const resourceLimits = { maxYoungGenerationSizeMb: 96 };

async function resultOf<Result>(worker: Worker): Promise<Result> {
  const [message] = await once(worker, 'message').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    throw new InputError('The check ran out of memory. Use fewer robots or a smaller grid.');
  });
  if (message !== IS_RANDOM) return message as Result;
  throw new InputError(
    'The robogram calls Math.random, and a check needs one answer to each view. Measure it with gatherbot sweep.',
  );
}

interface Thread {
  readonly worker: Worker;
  readonly sharedView: Float64Array;
  question?: number;
  ticks: number;
}

/** Threads that share jobs, and in which a robogram that hangs can be stopped. Each keeps what it has learnt. */
export class Pool {
  private readonly threads: Thread[] = [];
  private readonly counters = new Uint32Array(new SharedArrayBuffer(2 * Uint32Array.BYTES_PER_ELEMENT));

  constructor(private readonly options: PoolOptions) {}

  /** Gives each worker's result. `onProgress` is called with the number of starts or graphs that are done. */
  async run<Result>(job: Job, workers: number, onProgress: (done: number) => void): Promise<Result[]> {
    const { counters, options } = this;
    const { patienceMs = ANSWER_LIMIT_MS } = options;
    while (this.threads.length < workers) this.threads.push(this.newThread());
    const threads = this.threads.slice(0, workers);
    counters.fill(0);
    for (const { worker } of threads) worker.postMessage(job);

    let timer: NodeJS.Timeout | undefined;
    const watchdog = new Promise<never>((_, reject) => {
      // Ticks are counted, not clock time, so a computer that slept is not taken for a hang.
      timer = setInterval(() => {
        onProgress(Atomics.load(counters, DONE));
        for (const thread of threads) {
          const question = openQuestion(thread.sharedView);
          thread.ticks = question !== undefined && question === thread.question ? thread.ticks + 1 : 0;
          thread.question = question;
          if (thread.ticks * TICK_MS < patienceMs) continue;
          return reject(
            new RobogramError(options.robogram, { view: readView(thread.sharedView) }, ENDLESS, true),
          );
        }
      }, TICK_MS);
    });
    try {
      return await Promise.race([
        Promise.all(threads.map(({ worker }) => resultOf<Result>(worker))),
        watchdog,
      ]);
    } finally {
      clearInterval(timer);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private newThread(): Thread {
    const { size, subject } = this.options;
    const sharedView = newSharedView(size.robots);
    const workerData: WorkerData = { size, subject, counters: this.counters, sharedView };
    const script = packagePath('dist/host/lab/check/worker.js');
    return { worker: new Worker(script, { workerData, execArgv: [], resourceLimits }), sharedView, ticks: 0 };
  }
}
