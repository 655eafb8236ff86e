import type { Command } from 'commander';
import type { FlashFlags } from '../actions/flash.js';
import { adapterOption } from '../flags/adapter.js';

export function register(program: Command): void {
  program
    .command('flash')
    .description('put the firmware on real boards, over Bluetooth')
    .argument('[robot...]', 'names from flash.config.json (default: all)')
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--robogram <file>', 'flash your own robogram in place of gatherR2')
    .option('--dry-run', 'check the config and show the sizes, with no radio')
    .option('--json', 'print one JSON object')
    .action(async (names: string[], flags: FlashFlags) => {
      await (await import('../actions/flash.js')).flashCommand(names, flags);
    });
}
