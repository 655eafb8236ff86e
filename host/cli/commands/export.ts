import type { Command } from 'commander';
import { printable, printJson } from '../output.js';

export function register(program: Command): void {
  program
    .command('export')
    .description('turn a trace into a page that works offline, a figure, an animation or a table')
    .argument('<trace>', 'a recorded run')
    .requiredOption(
      '--out <file>',
      'FILE.html for the page, .svg for the figure, .gif for the animation, .csv for positions',
    )
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print the result as JSON')
    .action(async (trace: string, { out, force, json }: { out: string; force?: boolean; json?: boolean }) => {
      const { exportTrace } = await import('../actions/export.js');
      const result = await exportTrace(trace, out, force);
      if (result.doubt) console.error(`Replay does not confirm this trace. ${printable(result.doubt)}`);
      if (json) printJson(result);
      else console.log(`Wrote ${printable(out)}.`);
    });
}
