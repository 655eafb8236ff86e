import type { Command } from 'commander';
import { addFleetOptions } from '../flags/fleet.js';
import { realNumber, wholeNumber } from '../flags/parsers.js';
import { addDemonOptions, addDepartureOptions } from '../flags/run.js';
import type { RunFlags } from '../actions/run.js';

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('gather a fleet, show the rounds and record a trace')
    .argument('[layout]', 'a CSV or JSON file, or a name from `gatherbot examples` (default: ring)')
    .option('--cell-mm <mm>', 'the size of a grid cell (default: 1)', realNumber(0.001, 1e6))
    .option('--max-rounds <n>', 'give up after this many rounds', wholeNumber(1, 1e9))
    .option('--trace <file>', 'where to record the run (default: a new file in traces/)')
    .option('--no-trace', 'record nothing')
    .option('--force', 'replace the trace if it exists')
    .option('--json', 'print one JSON object')
    .action(async (layout: string | undefined, flags: RunFlags) =>
      (await import('../actions/run.js')).run(layout, flags),
    );
  addDemonOptions(command);
  addFleetOptions(command);
  addDepartureOptions(command).option('--robogram <file>', 'run your own robogram, from a .ts or .js file');
}
