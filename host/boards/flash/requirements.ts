// What a board's Espruino must be, which is checked before anything is written to it.
import { BoardFailure } from './failure.js';
import type { Repl } from './repl.js';
import { STORAGE } from './storage.js';

/** Before this version, JSON.stringify wrote `[undefined]`, so the answer to most commands could not be read. */
const OLDEST_ESPRUINO = '2v13';

const HOW_TO_UPDATE = {
  text: `Update it to the standard build of Espruino ${OLDEST_ESPRUINO} or later, best the newest.`,
  cause: 'old-espruino',
} as const;

const membersOf = (object: string, names: string) => names.split(' ').map((name) => `${object}.${name}`);

/** What an update and the firmware call, beyond the core of the language. A build may leave any of it out. */
export const FEATURES = [
  ...membersOf(STORAGE, 'read readJSON write erase list compact getFree'),
  ...membersOf(
    'E',
    'CRC32 clip enableWatchdog getAddressOf getErrorFlags hwRand kickWatchdog lockConsole on reboot setConsole setPassword',
  ),
  ...membersOf('NRF', 'disconnect getBattery on setConnectionInterval setServices updateServices'),
  ...membersOf('Bluetooth', 'emit on write'),
  ...membersOf('Math', 'atan atan2 cos sin tan'),
  ...[
    'E.toUint8Array',
    'DataView',
    'Modules.addCached',
    'atob',
    'btoa',
    'load',
    'analogWrite',
    'setWatch',
    'peek32',
    'poke32',
  ],
];

/** Few enough that a command stays well within the board's input queue. */
const FEATURES_PER_COMMAND = 20;

async function lacking(repl: Repl, features: readonly string[]): Promise<string[]> {
  const lacked: string[] = [];
  for (let first = 0; first < features.length; first += FEATURES_PER_COMMAND) {
    const names = `'${features.slice(first, first + FEATURES_PER_COMMAND).join(' ')}'.split(" ")`;
    lacked.push(
      ...(await repl.evaluate<string[]>(`${names}.filter(n=>{try{return!eval(n)}catch(e){return true}})`)),
    );
  }
  return lacked;
}

/** Whether Espruino itself has SHA-256, and not just the firmware that it is running. */
export async function hasSha256(repl: Repl): Promise<boolean> {
  return (await lacking(repl, ['require("crypto").SHA256', '!require("crypto").isSupplement'])).length === 0;
}

/** Throws a BoardFailure that says how to update. */
export async function checkEspruino(repl: Repl, version = OLDEST_ESPRUINO): Promise<void> {
  if (version.localeCompare(OLDEST_ESPRUINO, 'en', { numeric: true }) < 0)
    throw new BoardFailure(`it runs Espruino ${version}, which is too old`, HOW_TO_UPDATE);
  const lacked = await lacking(repl, FEATURES);
  if (lacked.length > 0)
    throw new BoardFailure(`its build of Espruino ${version} lacks ${lacked.join(', ')}`, HOW_TO_UPDATE);
}
