import { type Command, Option } from 'commander';
import type { DoctorFlags } from '../actions/doctor.js';
import { adapterOption } from '../flags/adapter.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the adapter, the config, the key and each board, and say what to do')
    .option('--config <file>', 'the fleet (default: flash.config.json)')
    .addOption(adapterOption())
    .option('--robogram <file>', 'expect your own robogram on the boards')
    .addOption(
      new Option(
        '--tracker <kind>',
        'also check the markers, the frame time, the marker height and the lag',
      ).choices(['camera']),
    )
    .option('--yes', 'with --tracker, turn a robot on the spot to measure the lag without asking')
    .option('--report <file>', 'also write a file to attach to a bug report, with no key or password')
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print one JSON object')
    .action(async (flags: DoctorFlags) => {
      await (await import('../actions/doctor.js')).doctorCommand(flags);
    });
}
