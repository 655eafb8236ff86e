import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { FIRMWARE_BUDGET_BYTES, joinFirmware } from '../../host/boards/bundle.js';
import { compileToEs5 } from '../../host/boards/compile/es5.js';
import { flatten } from '../optimise/flatten.js';
import { FIRMWARE_KINDS, firmwareEntryOf } from '../../host/files/config/drives.js';

const CORE_BUDGET_BYTES = 1400;

const GLOBALS = [
  ['E', 'NRF', 'Bluetooth', 'process', 'require', 'print', 'atob', 'btoa'],
  ['getTime', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
  ['digitalWrite', 'analogWrite', 'I2C1', 'peek32', 'poke32', 'setWatch', 'BTN1', 'LED1', 'LED2', 'LED3'],
  ['gatherR2', 'gatherbotFiles', 'gatherbotDriver'],
  ['global', 'Modules', 'show', 'BTN2'],
].flat();

/** Properties that only the firmware's own code reads, so the minifier may shorten them. */
const PRIVATE_NAMES = [
  [
    'handlers',
    'counts',
    'cell2',
    'bootId',
    'firmwareCrc',
    'settingsCrc',
    'batteryPercent',
    'supplyVolts',
    'bootFileCount',
  ],
  ['start', 'turned', 'turnAt', 'count', 'checkWatchdog', 'reportedStep', 'leadS'],
].flat();
const PRIVATE = new RegExp(`^(${PRIVATE_NAMES.join('|')})$`);

/** Compiles the core, the boards' supplements, and for each drive the runtime that calls it. */
export async function build(): Promise<void> {
  mkdirSync('dist/firmware', { recursive: true });
  const core = await compileToEs5({
    entry: 'shared/gatherR2.ts',
    global: 'gatherR2',
    optimiser: flatten,
    budgetBytes: CORE_BUDGET_BYTES,
  });
  writeFileSync('dist/firmware/core.js', core);
  for (const file of readdirSync('firmware/supplements')) {
    const code = await compileToEs5({ entry: `firmware/supplements/${file}`, globals: GLOBALS });
    writeFileSync(`dist/firmware/supplement-${file.replace(/ts$/, 'js')}`, code);
  }
  for (const drive of [...FIRMWARE_KINDS, 'driver'] as const) {
    const budgetBytes = FIRMWARE_BUDGET_BYTES - core.length;
    const runtime = await compileToEs5({
      entry: firmwareEntryOf(drive),
      globals: GLOBALS,
      privateProperties: PRIVATE,
      lean: true,
      optimiser: flatten,
      budgetBytes,
    });
    writeFileSync(`dist/firmware/runtime-${drive}.js`, runtime);
    // A user's driver is joined to its runtime once it has been compiled.
    if (drive !== 'driver') writeFileSync(`dist/firmware/${drive}.js`, joinFirmware(core, runtime));
  }
}
