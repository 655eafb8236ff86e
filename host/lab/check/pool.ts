import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { GatherbotError } from '../../system/errors.js';
import { packagePath } from '../../system/paths.js';
import type { Subject } from './examiner.js';
import type { Size } from './starts.js';
import type { SurveyResult } from './survey.js';

export const [NEXT_BATCH, STARTS_DONE, SHAPES_REACHED] = [0, 1, 2];

export interface WorkerData {
  readonly size: Size;
  readonly subject: Subject;
  readonly counters: Uint32Array;
}

export interface PoolOptions {
  readonly workers: number;
  readonly onProgress?: (startsDone: number) => void;
  /** With no progress for this long, the robogram is taken to hang. */
  readonly patienceMs?: number;
}

const TICK_MS = 200;
/** Nearly everything a worker allocates dies young, so a roomier nursery saves collections. */
const resourceLimits = { maxYoungGenerationSizeMb: 96 };

/** Shares the starts among threads, and gives each one's result. */
export async function surveyInParallel(
  size: Size,
  subject: Subject,
  { workers: count, onProgress, patienceMs = 60_000 }: PoolOptions,
): Promise<SurveyResult[]> {
  const counters = new Uint32Array(new SharedArrayBuffer(3 * Uint32Array.BYTES_PER_ELEMENT));
  const workerData: WorkerData = { size, subject, counters };
  const script = packagePath('dist/host/lab/check/worker.js');
  const workers = Array.from(
    { length: count },
    () => new Worker(script, { workerData, execArgv: [], resourceLimits }),
  );

  let timer: NodeJS.Timeout | undefined;
  const watchdog = new Promise<never>((_, reject) => {
    // Ticks are counted, not clock time, so a computer that slept is not taken for a hang.
    let [lastDone, idleTicks] = [0, 0];
    timer = setInterval(() => {
      onProgress?.(Atomics.load(counters, STARTS_DONE));
      const done = Atomics.load(counters, STARTS_DONE) + Atomics.load(counters, SHAPES_REACHED);
      [lastDone, idleTicks] = [done, done === lastDone ? idleTicks + 1 : 0];
      if (idleTicks * TICK_MS < patienceMs) return;
      reject(
        new GatherbotError(
          `The check made no progress in ${patienceMs / 1000} s. Look for an endless loop in the robogram.`,
        ),
      );
    }, TICK_MS);
  });
  const results = workers.map(async (worker) => (await once(worker, 'message'))[0] as SurveyResult);
  try {
    return await Promise.race([Promise.all(results), watchdog]);
  } finally {
    clearInterval(timer);
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
