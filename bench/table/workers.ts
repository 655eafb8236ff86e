import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { TRIALS } from './trials.js';

const file = fileURLToPath(import.meta.url);

if (process.argv[1] === file) {
  process.on('message', async ({ trial, input }) => process.send(await TRIALS[trial](input)));
}

/** By default one process a core. `run` gives a trial's result for each input, in order. */
export function startWorkers(count = availableParallelism()) {
  // A simulation makes much short-lived garbage, and more room for it saves a tenth of the time.
  const execArgv = [...process.execArgv, '--max-semi-space-size=64'];
  const workers = Array.from({ length: count }, () => fork(file, { execArgv }));
  for (const worker of workers) worker.on('exit', (status) => status && process.exit(status));
  return {
    async run(trial: keyof typeof TRIALS, inputs: object[]) {
      const results = [];
      let next = 0;
      const work = async (worker) => {
        for (let index = next++; index < inputs.length; index = next++) {
          worker.send({ trial, input: inputs[index] });
          [results[index]] = await once(worker, 'message');
        }
      };
      await Promise.all(workers.map(work));
      return results;
    },
    close: () => workers.forEach((worker) => worker.disconnect()),
  };
}
