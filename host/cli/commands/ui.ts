import { Option, type Command } from 'commander';
import type { UiFlags } from '../../dashboard/launch.js';
import { DEMON_NAMES } from '../../model/demons/named.js';
import { addFleetOptions } from '../flags/fleet.js';
import { interruptible } from '../interrupt.js';
import { printable, printJson } from '../output.js';
import { realNumber, seedNumber, wholeNumber } from '../flags/parsers.js';
import { addDepartureOptions } from '../flags/run.js';

export function register(program: Command): void {
  const demon = new Option('--demon <name>', 'the demon to start with; "you" lets you click');
  const command = program
    .command('ui')
    .description('watch, steer and replay a gathering in the browser')
    .argument('[layout]', 'a CSV or JSON file, or an example (default: ring)')
    .addOption(demon.choices([...DEMON_NAMES, 'you']).default('random'))
    .option('--seed <n>', 'the seed to start with', seedNumber, 1)
    .option('--cell-mm <mm>', 'the size of a cell (default: 1)', realNumber(0.001, 1e6))
    .option('--port <n>', 'the loopback port (default: 8416, or a free one)', wholeNumber(0, 65_535))
    .option('--record', 'write each run to traces/ (default: with --fleet ble)')
    .option('--no-record', 'write nothing')
    .option('--json', 'print the address as JSON');
  addDepartureOptions(addFleetOptions(command))
    .option('--robogram <file>', 'run your own robogram, from a .ts or .js file')
    .action(ui);
}

async function ui(layout: string | undefined, flags: UiFlags & { json?: boolean }): Promise<void> {
  const { launchDashboard } = await import('../../dashboard/launch.js');
  const dashboard = await launchDashboard(layout, flags, (path) => console.error(`Recording in ${path}`));
  for (const note of dashboard.session.layout?.notes ?? []) console.error(printable(note));
  let leave = (): void => {};
  const left = new Promise<void>((resolve) => (leave = resolve));
  await interruptible(leave, async () => {
    if (flags.json) printJson({ url: dashboard.url });
    else
      console.log(
        `Open the dashboard:\n\n  ${dashboard.url}\n\nThe link is its key, and works on this machine only. Ctrl-C stops the robots and quits.`,
      );
    await left;
    await dashboard.close();
  });
}
