import type { Command } from 'commander';
import { LAYOUT_KINDS } from '../flags/layout.js';
import { addRunOptions, type RunFlags } from '../flags/run.js';

export function register(program: Command): void {
  const command = program
    .command('run')
    .description('gather a fleet, show the rounds and record a trace')
    .argument('[layout]', `${LAYOUT_KINDS} (default: ring)`)
    .action(async (layout: string | undefined, flags: RunFlags) =>
      (await import('../actions/run.js')).run(layout, flags),
    );
  addRunOptions(command, 'where to record the run (default: a new file in traces/)');
}
