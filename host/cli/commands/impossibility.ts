import type { Command } from 'commander';
import type { ImpossibilityFlags } from '../actions/impossibility.js';
import { wholeNumber } from '../flags/parsers.js';

export function register(program: Command): void {
  program
    .command('impossibility')
    .description('show the fair demon that keeps any robogram bivalent for ever')
    .option('--robogram <file>', 'play against your own robogram, from a .ts or .js file')
    .option('--robots <n>', 'an even number of robots', wholeNumber(2, 64), 4)
    .option('--rounds <n>', 'how many rounds to show', wholeNumber(1, 200), 12)
    .option('--json', 'print one JSON object')
    .action(async (flags: ImpossibilityFlags) =>
      (await import('../actions/impossibility.js')).impossibilityCommand(flags),
    );
}
