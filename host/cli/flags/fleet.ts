import { Option, type Command } from 'commander';
import { realNumber, wholeNumber } from './parsers.js';
import { addTableOptions, type TableOptions } from './table.js';

const FLEET_KINDS = ['virtual', 'espruino', 'ideal', 'ble'] as const;

/** What the flags below come to. */
export interface FleetFlags extends TableOptions {
  readonly fleet?: (typeof FLEET_KINDS)[number];
  readonly loss?: number;
  readonly duplicate?: number;
  readonly late?: number;
  readonly disconnect?: number;
  readonly reboot?: number;
  readonly maxLinks?: number;
  /** The path of flash.config.json. */
  readonly config?: string;
  readonly bodies?: boolean;
}

const chance = realNumber(0, 1);

/** The flags that choose a fleet, for every command that runs one. */
export function addFleetOptions(command: Command): Command {
  const kind = new Option(
    '--fleet <kind>',
    'simulated boards, desktop Espruino processes, the float reference with no boards, or real boards',
  );
  command
    .optionsGroup('Fleet:')
    .addOption(kind.choices(FLEET_KINDS).default('virtual'))
    .option('--config <file>', 'the boards of --fleet ble (default: flash.config.json)')
    .option(
      '--max-links <n>',
      'robots connected at once (default: all, or as configured)',
      wholeNumber(1, 64),
    )
    .option('--bodies', 'simulate discs on wheels in place of points')
    .optionsGroup('Simulated radio, as the chance for each packet:')
    .option('--loss <p>', 'it is lost', chance)
    .option('--duplicate <p>', 'it arrives twice', chance)
    .option('--late <p>', 'it arrives up to 500 ms late, out of order', chance)
    .option('--disconnect <p>', 'the link fails (try 0.01)', chance)
    .option('--reboot <p>', 'the board loses power for a moment (try 0.005)', chance);
  return addTableOptions(command);
}
