import { parentPort, workerData } from 'node:worker_threads';
import type { Configuration } from '../../model/types.js';
import { analyse, RoundChecker } from './round-checker.js';
import { Findings } from './findings.js';
import { exploreGraph } from './graph.js';
import { writeView } from './last-view.js';
import { DONE, IS_RANDOM, NEXT_BATCH, type WorkerData } from './pool.js';
import { forEachStart } from './starts.js';
import { GridPass, type GridPassResult } from './grid-pass.js';

const { size, subject, graphs, counters, sharedView } = workerData as WorkerData;
const checker = new RoundChecker(
  subject,
  size.robots,
  subject.name === undefined ? undefined : (view) => writeView(sharedView, view),
);

// The pool ends this thread at the message. An exception would not do, since a robogram can catch one.
let hasTold = false;
Math.random = () => {
  if (!hasTold) parentPort!.postMessage(IS_RANDOM);
  hasTold = true;
  return 0;
};

function runGridPass(): GridPassResult {
  const pass = new GridPass(size, checker);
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

function explored(startsOfEach: NonNullable<typeof graphs>): Findings {
  const findings = new Findings();
  for (const [done, starts] of startsOfEach.entries()) {
    if (findings.isFinal) break;
    const fit = starts.filter((start) => checker.isStart(start, analyse(start)));
    findings.add(exploreGraph(fit, checker));
    Atomics.store(counters, DONE, done);
  }
  return findings;
}

parentPort!.postMessage(graphs ? explored(graphs) : runGridPass());
