// What a board's Espruino must be, which is checked before anything is written to it.
import { BoardFailure } from './failure.js';
import type { Repl } from './repl.js';
import { STORAGE } from './storage.js';

/** Before it, JSON.stringify wrote `[undefined]`, so the answer to most commands could not be read. */
const OLDEST_ESPRUINO = '2v13';

/** Steppers are timed by this module, which came later. */
const TIMER = { module: 'require("timer")', oldest: '2v29' };

const howToUpdate = (oldest: string) =>
  `Update it to the standard build of Espruino ${oldest} or later, best the newest, as "Updating Espruino" ` +
  'in docs/guides/first-boards.md tells. Then flash again.';

const membersOf = (object: string, names: string) => names.split(' ').map((name) => `${object}.${name}`);

/** What an update and the firmware call, beyond the core of the language. A build may leave any of it out. */
export const FEATURES = [
  'require("crypto").SHA256',
  ...membersOf(STORAGE, 'read readJSON write erase list compact getFree'),
  ...membersOf(
    'E',
    'CRC32 clip getErrorFlags hwRand kickWatchdog lockConsole on reboot setConsole setPassword',
  ),
  ...membersOf('NRF', 'disconnect getBattery on setConnectionInterval setServices updateServices'),
  ...membersOf('Bluetooth', 'emit on write'),
  ...membersOf('Math', 'atan atan2 cos sin tan'),
  ...['E.toUint8Array', 'DataView', 'atob', 'btoa', 'load', 'analogWrite', 'setWatch', 'peek32'],
  ...membersOf(TIMER.module, 'add remove'),
];

/** So that a command stays well within the board's input queue. */
const FEATURES_PER_COMMAND = 20;

async function lackedFeatures(repl: Repl, features: readonly string[]): Promise<string[]> {
  const lacked: string[] = [];
  for (let first = 0; first < features.length; first += FEATURES_PER_COMMAND) {
    const names = `'${features.slice(first, first + FEATURES_PER_COMMAND).join(' ')}'.split(" ")`;
    lacked.push(
      ...(await repl.evaluate<string[]>(`${names}.filter(n=>{try{return!eval(n)}catch(e){return true}})`)),
    );
  }
  return lacked;
}

/** Throws a BoardFailure that says how to update. */
export async function checkEspruino(repl: Repl, firmware: string, version = OLDEST_ESPRUINO): Promise<void> {
  const hasSteppers = firmware.includes(TIMER.module);
  const oldest = hasSteppers ? TIMER.oldest : OLDEST_ESPRUINO;
  if (version.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    const finding = `it runs Espruino ${version}, which is too old${hasSteppers ? ' for steppers' : ''}`;
    throw new BoardFailure(finding, howToUpdate(oldest));
  }
  const needed = FEATURES.filter((name) => hasSteppers || !name.startsWith(TIMER.module));
  const lacked = await lackedFeatures(repl, needed);
  if (lacked.length > 0) {
    throw new BoardFailure(
      `its build of Espruino ${version} lacks ${lacked.join(', ')}`,
      howToUpdate(oldest),
    );
  }
}
