import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ANSWER_LIMIT_MS, ENDLESS, RobogramError } from '../../model/consult.js';
import type { Configuration, Robogram } from '../../model/types.js';
import { InputError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import type { Subject } from './round-checker.js';
import { newSharedView, openQuestion, readView } from './last-view.js';
import type { Size } from './starts.js';

export const [NEXT_BATCH, DONE] = [0, 1];
/** What a worker sends in place of its result if the robogram calls Math.random. */
export const IS_RANDOM = 'random';

interface Job {
  readonly size: Size;
  readonly subject: Subject;
  /** The starts of each graph to explore. Without them, the job is the first pass, over the whole grid. */
  readonly graphs?: readonly (readonly Configuration[])[];
}

export interface WorkerData extends Job {
  readonly counters: Uint32Array;
  readonly sharedView: Float64Array;
}

export interface PoolOptions extends Job {
  readonly workers: number;
  /** Called with the number of starts or graphs that are done. */
  readonly onProgress?: (done: number) => void;
  /** With one view unanswered for this long, the robogram is taken to hang. */
  readonly patienceMs?: number;
  /** The main thread's copy of the robogram, which words the error if it hangs. */
  readonly robogram?: Robogram;
}

const TICK_MS = 200;
/** Nearly all that a worker allocates is short-lived, so a larger young generation saves garbage collections. */
const resourceLimits = { maxYoungGenerationSizeMb: 96 };

async function resultOf<Result>(worker: Worker): Promise<Result> {
  const [message] = await once(worker, 'message');
  if (message !== IS_RANDOM) return message as Result;
  throw new InputError(
    'The robogram calls Math.random, and a check needs one answer to each view. Measure it with gatherbot sweep.',
  );
}

/** Shares a job among threads, where a robogram that hangs can be stopped, and gives each one's result. */
export async function inWorkers<Result>(options: PoolOptions): Promise<Result[]> {
  const { size, subject, graphs, onProgress, patienceMs = ANSWER_LIMIT_MS } = options;
  const counters = new Uint32Array(new SharedArrayBuffer(2 * Uint32Array.BYTES_PER_ELEMENT));
  const script = packagePath('dist/host/lab/check/worker.js');
  const threads = Array.from({ length: options.workers }, () => {
    const workerData: WorkerData = {
      size,
      subject,
      graphs,
      counters,
      sharedView: newSharedView(size.robots),
    };
    const worker = new Worker(script, { workerData, execArgv: [], resourceLimits });
    return {
      worker,
      sharedView: workerData.sharedView,
      question: openQuestion(workerData.sharedView),
      ticks: 0,
    };
  });

  let timer: NodeJS.Timeout | undefined;
  const watchdog = new Promise<never>((_, reject) => {
    // Ticks are counted, not clock time, so a computer that slept is not taken for a hang.
    timer = setInterval(() => {
      onProgress?.(Atomics.load(counters, DONE));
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
    return await Promise.race([Promise.all(threads.map(({ worker }) => resultOf<Result>(worker))), watchdog]);
  } finally {
    clearInterval(timer);
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }
}
