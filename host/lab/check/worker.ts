import { parentPort, workerData } from 'node:worker_threads';
import type { Configuration } from '../../model/types.js';
import { checkerFor } from './departure-checker.js';
import type { Findings } from './findings.js';
import { exploreGraph } from './graph.js';
import { writeView } from './last-view.js';
import { DONE, IS_RANDOM, type Job, NEXT_BATCH, type WorkerData } from './pool.js';
import { forEachStart } from './starts.js';
import { GridPass, type GridPassResult } from './grid-pass.js';

const { size, subject, counters, sharedView } = workerData as WorkerData;
const checker = checkerFor(
  subject,
  size.robots,
  subject.name === undefined ? undefined : (view) => writeView(sharedView, view),
);
const pass = new GridPass(size, checker);

// The pool ends this thread at the message. An exception would not do, since a robogram can catch one.
let hasTold = false;
Math.random = () => {
  if (!hasTold) parentPort!.postMessage(IS_RANDOM);
  hasTold = true;
  return 0;
};

function runGridPass(): GridPassResult {
  // Batches differ in cost, so each worker takes the next free one when it is ready.
  let mine = -1;
  function takes(batch: number): boolean {
    if (batch > mine) mine = Atomics.add(counters, NEXT_BATCH, 1);
    return batch === mine;
  }
  function visit(start: Configuration): void {
    pass.visit(start);
    Atomics.add(counters, DONE, 1);
  }
  forEachStart(size, visit, takes);
  return pass.result;
}

/** The findings of the graphs that this worker takes, each with its number. */
function explored(startsOfEach: NonNullable<Job['graphs']>, mostRounds: number): [number, Findings][] {
  const found: [number, Findings][] = [];
  for (let nth; (nth = Atomics.add(counters, NEXT_BATCH, 1)) < startsOfEach.length;) {
    const starts = startsOfEach[nth].filter((start) => checker.isStart(checker.startAt(start)));
    const findings = exploreGraph(starts, checker, pass, mostRounds);
    found.push([nth, findings]);
    Atomics.add(counters, DONE, 1);
    // The graphs after a final result are not used, so no worker need begin another.
    if (findings.isFinal) Atomics.store(counters, NEXT_BATCH, startsOfEach.length);
  }
  return found;
}

parentPort!.on('message', ({ graphs, mostRounds = Infinity }: Job) =>
  parentPort!.postMessage(graphs ? explored(graphs, mostRounds) : runGridPass()),
);
