import type { Command } from 'commander';
import type { ScanFlags } from '../actions/scan.js';
import { adapterOption } from '../flags/adapter.js';
import { realNumber } from '../flags/parsers.js';

export function register(program: Command): void {
  program
    .command('scan')
    .description('list the Espruino boards nearby, and add them to flash.config.json')
    .argument('[board...]', 'only these boards, each by the end of its address, such as 5c1e')
    .option('--add', 'add the new boards without asking')
    .option('--seconds <n>', 'how long to listen', realNumber(0.5, 300), 5)
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--json', 'print one JSON object')
    .action(async (endings: string[], flags: ScanFlags) => {
      await (await import('../actions/scan.js')).scanCommand(endings, flags);
    });
}
