import { type Command, Option } from 'commander';
import { RANGES } from '../../fleet/ranges.js';
import type { FleetSpec } from '../../fleet/spec.js';
import { InputError } from '../../system/errors.js';
import { type AdapterFlags, adapterOption } from './adapter.js';
import { realNumber, wholeNumber } from './parsers.js';
import {
  addTableOptions,
  realTrackingFrom,
  refuseFlags,
  simulatedBodiesFrom,
  type TableFlags,
} from './table.js';

const FLEET_KINDS = ['virtual', 'espruino', 'chip', 'ideal', 'ble'] as const;
const FAULTS = ['loss', 'duplicate', 'late', 'disconnect', 'reboot'] as const;

/** What the flags below come to. */
export interface FleetFlags extends TableFlags, AdapterFlags {
  readonly fleet?: (typeof FLEET_KINDS)[number];
  readonly loss?: number;
  readonly duplicate?: number;
  readonly late?: number;
  readonly disconnect?: number;
  readonly reboot?: number;
  readonly maxLinks?: number;
  /** The path of flash.config.json. */
  readonly config?: string;
  readonly image?: string | readonly string[];
  readonly bodies?: boolean;
}

const chance = realNumber(...RANGES.faultChance);

/** The flags that choose a fleet, for every command that runs one. */
export function addFleetOptions(command: Command): Command {
  const kind = new Option(
    '--fleet <kind>',
    'simulated boards, desktop Espruino processes, emulated chips, the float reference with no boards, or real boards',
  );
  command
    .optionsGroup('Fleet:')
    .addOption(kind.choices(FLEET_KINDS).default('virtual'))
    .option(
      '--config <file>',
      'the boards of --fleet ble (default: flash.config.json), or with --bodies a fleet to simulate',
    )
    .addOption(adapterOption())
    .option(
      '--image <file>',
      'Espruino for --fleet chip: a DFU .zip, a .hex or an ELF; repeat it for each kind of board',
      (path, earlier: string[] = []) => [...earlier, path],
    )
    .option(
      '--max-links <n>',
      'robots connected at once (default: all, or as configured)',
      wholeNumber(...RANGES.maxLinks),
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

/** A flag that would do nothing is refused, so that nobody believes in a fault that was never simulated. */
export function fleetFrom(flags: FleetFlags): FleetSpec {
  const { fleet: kind = 'virtual', maxLinks, config, image, bodies, adapter, standing } = flags;
  const fault = FAULTS.find((name) => flags[name]);
  const refuse = (flag: string, reason: string) => {
    throw new InputError(`${flag} does not go with --fleet ${kind}: ${reason}`);
  };
  if (fault && (kind === 'ideal' || kind === 'ble')) {
    refuse(`--${fault}`, 'it is a fault of the simulated radio. Use --fleet virtual or espruino.');
  }
  if (image !== undefined && kind !== 'chip')
    refuse('--image', 'it is for emulated boards. Use --fleet chip.');
  if (kind === 'ble')
    return {
      kind,
      configPath: config,
      adapter,
      maxLinks,
      tracking: realTrackingFrom(flags),
      startMode: standing,
    };
  if (maxLinks && kind === 'ideal') refuse('--max-links', 'it has no radio. Use --fleet virtual.');
  if (config && !bodies)
    refuse('--config', 'it names real boards. Use --fleet ble, or add --bodies to simulate them.');
  if (config)
    refuseFlags(flags, `does not go with --config. Edit ${config}.`, ['drive', 'table', 'robotDiameter']);
  if (adapter) refuse('--adapter', 'it names a real adapter. Use --fleet ble.');
  if (!bodies) refuseFlags(flags, 'needs --bodies.');
  else if (kind !== 'virtual' && kind !== 'chip')
    refuse('--bodies', 'bodies are simulated in virtual time. Use --fleet virtual or chip.');
  if (kind === 'ideal') return { kind };
  const faults = Object.fromEntries(FAULTS.map((name) => [name, flags[name]]));
  return {
    kind,
    faults,
    maxLinks,
    imagePaths: image === undefined ? undefined : [image].flat(),
    configPath: config,
    bodies: bodies ? simulatedBodiesFrom(flags) : undefined,
  };
}
