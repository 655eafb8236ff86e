import { AdapterError } from '../../radio/ble/advice.js';
import type { Problem } from '../../system/problem.js';
import { type BleRadio, openAdapter } from '../../radio/ble/radio.js';
import type { AdapterOptions } from '../../radio/radio.js';
import { CONFIG_FILE, type FleetConfig } from '../../files/config/config.js';
import { findKey, isKeyExposed, keyPath } from '../../files/config/key.js';
import { InputError } from '../../system/errors.js';
import { withDrivers } from '../driver/config.js';
import { type Check, failed, passed, warned } from './check.js';
import { counted } from '../../system/words.js';
import { findConfig } from '../../files/config/load.js';

/** gatherR2's theorem needs this many robots. */
const FEWEST_ROBOTS = 3;

export async function checkAdapter(options: AdapterOptions): Promise<{ checks: Check[]; radio?: BleRadio }> {
  try {
    const radio = await openAdapter(options);
    const finding = radio.chosen ? `${radio.chosen.id} is on.` : 'It is on.';
    return {
      radio,
      checks: [passed('adapter', finding), passed('permissions', 'This user may use it.')],
    };
  } catch (error) {
    if (!(error instanceof AdapterError)) throw error;
    return {
      checks: [failed(error.problem === 'denied' ? 'permissions' : 'adapter', error.finding, error.fix)],
    };
  }
}

function fleetChecks({ path, robots, notes }: FleetConfig): Check[] {
  const finding = `${path} has ${counted(robots.length, 'robot')}.`;
  const fix = { text: `A gathering takes ${FEWEST_ROBOTS} or more.`, cause: 'few-boards' } as const;
  return [
    robots.length >= FEWEST_ROBOTS ? passed('config', finding) : warned('config', finding, fix),
    ...notes.map((note) => warned('config', note, 'Change the file if that is not what you meant.')),
  ];
}

/** An error with no cause names its fix itself, and all that is left is to check again. */
function fixFor({ problems: [first] }: InputError): Problem {
  return { cause: typeof first === 'string' ? 'check-again' : first.cause };
}

export function checkConfig(path?: string): { checks: Check[]; config?: FleetConfig } {
  try {
    const config = findConfig(path);
    if (config) return { config, checks: fleetChecks(config) };
    return { checks: [failed('config', `There is no ${CONFIG_FILE} here.`, { cause: 'no-robots' })] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { checks: [failed('config', error.message, fixFor(error))] };
  }
}

/** Compiles the robots' own drivers. Without that, what their boards should hold is unknown. */
export async function checkDrivers(given?: FleetConfig): Promise<{ checks: Check[]; config?: FleetConfig }> {
  if (!given) return { checks: [] };
  try {
    const config = await withDrivers(given);
    const warnings = config.notes.slice(given.notes.length);
    return { config, checks: warnings.map((text) => warned('driver', text, 'Then flash again.')) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { checks: [failed('driver', error.message, fixFor(error))] };
  }
}

export function checkKey(config: FleetConfig): { checks: Check[]; key?: string } {
  const path = keyPath(config);
  try {
    const key = findKey(config);
    if (!key) return { checks: [failed('key', `There is no ${path} yet.`, { cause: 'no-key' })] };
    if (!isKeyExposed(config)) return { key, checks: [passed('key', `${path} is private.`)] };
    return { key, checks: [warned('key', `Other users can read ${path}.`, `Run chmod 600 ${path}`)] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { checks: [failed('key', error.message, fixFor(error))] };
  }
}
