import { Option, type Command } from 'commander';
import type { UiFlags } from '../actions/ui.js';
import { DEMON_NAMES } from '../../model/demons/named.js';
import { addFleetOptions } from '../flags/fleet.js';
import { addLayoutOptions, LAYOUT_KINDS } from '../flags/layout.js';
import { seedNumber, wholeNumber } from '../flags/parsers.js';
import { addDepartureOptions } from '../flags/run.js';

export function register(program: Command): void {
  const demon = new Option('--demon <name>', 'the demon to start with; "you" lets you click');
  const command = program
    .command('ui')
    .description('watch, steer and replay a gathering in the browser')
    .argument('[layout]', `${LAYOUT_KINDS} (default: ring); or a trace, to replay`)
    .addOption(demon.choices([...DEMON_NAMES, 'you']).default('random'))
    .option('--seed <n>', 'the seed to start with', seedNumber, 1)
    .option('--port <n>', 'the loopback port (default: 8416, or a free one)', wholeNumber(0, 65_535))
    .option('--record', 'write each run to traces/ (default: with --fleet ble)')
    .option('--no-record', 'write nothing')
    .option('--json', 'print the address as JSON');
  addDepartureOptions(addFleetOptions(addLayoutOptions(command)))
    .option('--robogram <file>', 'run your own robogram, from a .ts or .js file')
    .action(async (layout: string | undefined, flags: UiFlags) =>
      (await import('../actions/ui.js')).ui(layout, flags),
    );
}
