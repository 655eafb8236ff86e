import type { Command } from 'commander';
import type { DemoFlags } from '../actions/demo.js';
import { LAYOUT_KINDS } from '../flags/layout.js';
import { wholeNumber } from '../flags/parsers.js';
import { addRunOptions } from '../flags/run.js';

export function register(program: Command): void {
  const command = program
    .command('demo')
    .description('arrange and gather layouts in turn, with a trace for each')
    .argument('[layouts...]', `each ${LAYOUT_KINDS} (default: every phase that the fleet can show)`)
    .option('--repeat <n>', 'go through them this many times', wholeNumber(1, 10_000), 1)
    .action(async (layouts: string[], flags: DemoFlags) =>
      (await import('../actions/demo.js')).demo(layouts, flags),
    );
  addRunOptions(command, 'the name of the traces, which are numbered (default: new files in traces/)');
}
