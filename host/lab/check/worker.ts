import { parentPort, workerData } from 'node:worker_threads';
import { NEXT_BATCH, SHAPES_REACHED, STARTS_DONE, type WorkerData } from './pool.js';
import { forEachStart } from './starts.js';
import { Survey } from './survey.js';

const { size, subject, counters } = workerData as WorkerData;
const survey = new Survey(size, subject, () => Atomics.add(counters, SHAPES_REACHED, 1));

// Batches differ in cost, so each worker takes the next free one when it is ready.
let mine = -1;
function takes(batch: number): boolean {
  if (batch > mine) mine = Atomics.add(counters, NEXT_BATCH, 1);
  return batch === mine;
}

forEachStart(
  size,
  (start) => {
    survey.visit(start);
    Atomics.add(counters, STARTS_DONE, 1);
  },
  takes,
);
parentPort!.postMessage(survey.result);
