import type { Command } from 'commander';
import type { ArrangeFlags } from '../actions/arrange.js';
import { addFleetOptions } from '../flags/fleet.js';
import { addLayoutOptions, LAYOUT_KINDS } from '../flags/layout.js';
import { seedNumber } from '../flags/parsers.js';

export function register(program: Command): void {
  const command = program
    .command('arrange')
    .description('drive the robots from where they are to a layout')
    .argument('<layout>', LAYOUT_KINDS)
    .option('--from <layout>', 'where simulated robots start (default: random)')
    .option('--seed <n>', 'the same seed gives the same layout', seedNumber, 1)
    .option('--robogram <file>', 'expect your own robogram on the boards; two robots will then do')
    .option('--json', 'print one JSON object')
    .action(async (layout: string, flags: ArrangeFlags) =>
      (await import('../actions/arrange.js')).arrange(layout, flags),
    );
  addFleetOptions(addLayoutOptions(command));
}
