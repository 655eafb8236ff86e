import type { FleetFlags } from '../cli/flags/fleet.js';
import { refuseFlags, TABLE_FLAGS } from '../cli/flags/table.js';
import { InputError } from '../system/errors.js';
import { checkStart, loadLayout, type Layout } from '../files/layout/index.js';
import type { Fleet } from '../model/fleet.js';
import type { Robogram } from '../model/types.js';
import type { RadioFaults } from '../simulator/radio/simulated.js';
import type { VirtualClock } from '../system/virtual-clock.js';
import { idealFleet } from '../simulator/ideal.js';
import { virtualFleet } from '../simulator/virtual.js';

export interface FleetOptions extends FleetFlags {
  /** By default the example `ring`, or for real boards the start poses in their configuration. */
  readonly layout?: Layout;
  /** Draws the simulated faults. */
  readonly seed?: number;
  /** A compiled robogram, to run in place of the core. Real boards must have been flashed with it. */
  readonly robogramCode?: string;
  /** The same for the ideal fleet. */
  readonly robogram?: Robogram;
  /** For a virtual fleet, so that the caller can pace it. */
  readonly clock?: VirtualClock;
}

const FAULTS = ['loss', 'duplicate', 'late', 'disconnect', 'reboot'] as const;

export function faultsOf(options: FleetOptions): RadioFaults {
  return Object.fromEntries(FAULTS.map((fault) => [fault, options[fault]]));
}

/** A flag that would do nothing is refused, so that nobody believes in a fault that was never simulated. */
function checkFlags({ fleet = 'virtual', ...options }: FleetOptions): void {
  const fault = FAULTS.find((name) => options[name]);
  const refuse = (flag: string, reason: string) => {
    throw new InputError(`${flag} does not go with --fleet ${fleet}: ${reason}`);
  };
  if (fault && (fleet === 'ideal' || fleet === 'ble')) {
    refuse(`--${fault}`, 'it is a fault of the simulated radio. Use --fleet virtual or espruino.');
  }
  if (options.maxLinks && fleet === 'ideal') refuse('--max-links', 'it has no radio. Use --fleet virtual.');
  if (options.config && fleet !== 'ble') refuse('--config', 'it names real boards. Use --fleet ble.');
  if (!options.bodies && fleet !== 'ble') refuseFlags(options, TABLE_FLAGS, 'needs --bodies.');
  if (options.bodies && (fleet === 'ideal' || fleet === 'espruino')) {
    refuse('--bodies', 'bodies are simulated in virtual time. Use --fleet virtual.');
  }
}

/** Builds a fleet of any kind. The caller opens it, and closes it whatever happens. */
export async function openFleet(options: FleetOptions = {}): Promise<Fleet> {
  checkFlags(options);
  if (options.fleet === 'ble') return (await import('./ble.js')).bleFleet(options);
  const space = options.fleet === 'ideal' ? 'plane' : 'grid';
  const layout = options.layout ?? loadLayout(undefined, { space });
  checkStart(layout, space);
  if (options.fleet === 'ideal') return idealFleet(layout, options.robogram);
  if (options.bodies) return (await import('./real-table.js')).simulatedTable(layout, options);
  const local = { ...options, drive: undefined, faults: faultsOf(options) };
  if (options.fleet === 'espruino')
    return (await import('../simulator/espruino.js')).espruinoFleet(layout, local);
  return virtualFleet(layout, local);
}
