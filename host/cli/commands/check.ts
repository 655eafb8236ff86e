import type { Command } from 'commander';
import type { CheckFlags } from '../actions/check.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';

export function register(program: Command): void {
  program
    .command('check')
    .description('prove that every fair schedule gathers on a small grid, or find a counterexample')
    .requiredOption('--grid <cells>', 'the side of the square grid', wholeNumber(2, 10_000))
    .requiredOption('--robots <n>', 'how many robots; 2 needs --robogram', wholeNumber(2, 64))
    .option('--robogram <file>', 'check your own robogram, from a .ts or .js file')
    .option('--visibility <mm>', 'a robot sees only this far; a cell is 1 mm', realNumber(1, 32_767))
    .option('--polygons <n>', 'add this many near-regular polygons to the starts', wholeNumber(0, 20_000), 0)
    .option(
      '--frames <n>',
      "frames to ask each robot in, to compare with the table's",
      wholeNumber(1, 1000),
      1,
    )
    .option('--seed <n>', 'draws the frames and the polygons', seedNumber, 1)
    .option('--workers <n>', 'threads to use (default: one for each core)', wholeNumber(1, 256))
    .option('--trace <file>', 'where to write a counterexample (default: a new file in traces/)')
    .option('--force', 'replace the trace if it exists')
    .option('--json', 'print one JSON object')
    .action(async (flags: CheckFlags) => (await import('../actions/check.js')).checkCommand(flags));
}
