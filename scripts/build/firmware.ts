import { mkdirSync, writeFileSync } from 'node:fs';
import { FIRMWARE_BUDGET_BYTES, joinFirmware } from '../../host/boards/bundle.js';
import { compileToEs5 } from '../../host/boards/compile/es5.js';
import { compileCore } from './core.js';
import { FIRMWARE_KINDS, firmwareEntryOf } from '../../host/files/config/drives.js';

const GLOBALS = [
  ['E', 'NRF', 'Bluetooth', 'process', 'require', 'print', 'atob', 'btoa'],
  ['getTime', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'],
  ['digitalWrite', 'analogWrite', 'peek32', 'poke32', 'setWatch', 'BTN1', 'LED1', 'LED2', 'LED3'],
  ['gatherR2', 'gatherbotFiles'],
].flat();

const PRIVATE_NAMES = [
  ['handlers', 'counts', 'cell2', 'bootId', 'firmwareCrc', 'settingsCrc', 'batteryPercent', 'supplyVolts'],
  ['start', 'turned', 'turnAt', 'count'],
].flat();
const PRIVATE = new RegExp(`^(${PRIVATE_NAMES.join('|')})$`);

export async function build(): Promise<void> {
  mkdirSync('dist/firmware', { recursive: true });
  const core = await compileCore();
  for (const drive of FIRMWARE_KINDS) {
    const budgetBytes = FIRMWARE_BUDGET_BYTES - core.length;
    const runtime = await compileToEs5({
      entry: firmwareEntryOf(drive),
      globals: GLOBALS,
      privateProperties: PRIVATE,
      lean: true,
      flat: true,
      budgetBytes,
    });
    writeFileSync(`dist/firmware/runtime-${drive}.js`, runtime);
    writeFileSync(`dist/firmware/${drive}.js`, joinFirmware(core, runtime));
  }
}
