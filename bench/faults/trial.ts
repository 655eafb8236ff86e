import { runCommand } from '../../test/support/run-command.js';
import { InputError } from '../../host/system/errors.js';
import { scenarioOf } from './scenario.js';

const MOST_DRAWS = 20;

/** One run of bench:faults. */
export async function faults({ seed }) {
  for (let draw = 0; ; draw++) {
    const { words, ...scenario } = scenarioOf(seed, draw);
    try {
      const run = await runCommand(words);
      return { ...scenario, ...run, command: `gatherbot run random ${words.join(' ')}` };
    } catch (error) {
      if (!(error instanceof InputError) || draw === MOST_DRAWS) throw error;
    }
  }
}
