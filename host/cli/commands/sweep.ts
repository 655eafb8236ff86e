import { type Command, Option } from 'commander';
import { DEMON_NAMES } from '../../model/demons/named.js';
import type { SweepFlags } from '../actions/sweep.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';

export function register(program: Command): void {
  program
    .command('sweep')
    .description('run seeded batches, and write a CSV and a plot of success, rounds and distance')
    .option('--robots <counts>', 'counts and ranges, such as 3-6,8', '3,4,6,8,12,16')
    .option('--demons <names>', 'the demons to compare', DEMON_NAMES.join(','))
    .option(
      '--faults <list>',
      'from none, crash[:ROBOTS], byzantine[:ROBOTS], min-move[:MM], visibility:MM, async, weak-multiplicity; + combines',
      'none',
    )
    .option(
      '--visibility <mm>',
      'a robot sees only this far, whatever the other faults',
      realNumber(1, 32_767),
    )
    .option('--runs <n>', 'runs for each setting', wholeNumber(1, 100_000), 20)
    .option('--seed <n>', "the first run's seed", seedNumber, 1)
    .option(
      '--max-rounds <n>',
      "when to give up a run outside the theorem's hypotheses",
      wholeNumber(1, 1e6),
      1000,
    )
    .addOption(
      new Option('--fleet <kind>', 'direct: the core on 1 mm cells; ideal: the float reference in the plane')
        .choices(['direct', 'ideal'])
        .default('direct'),
    )
    .option('--robogram <file>', 'sweep your own robogram, from a .ts or .js file')
    .option('--out <name>', 'writes NAME.csv, NAME-runs.csv and NAME.svg', 'sweep')
    .option('--force', 'replace those files if they exist')
    .option('--json', 'print one JSON object')
    .action(async (flags: SweepFlags) => (await import('../actions/sweep.js')).sweepCommand(flags));
}
