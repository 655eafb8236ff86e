import type { Command } from 'commander';
import type { DoctorFlags } from '../actions/doctor.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the adapter, the config, the key and each board, and say what to do')
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .option('--robogram <file>', 'expect your own robogram on the boards')
    .option('--json', 'print one JSON object')
    .action(async (flags: DoctorFlags) => {
      await (await import('../actions/doctor.js')).doctorCommand(flags);
    });
}
