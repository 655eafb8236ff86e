import { InputError } from '../system/errors.js';
import { adapted } from './robogram/adapter.js';
import { readAsset } from '../system/assets.js';
import { textOf } from '../system/bytes.js';
import type { FirmwareKind } from '../files/config/drives.js';

/** Two of these, with their settings, fit a board's Storage during an update, with room to compact. */
export const FIRMWARE_BUDGET_BYTES = 15_100;

/**
 * Espruino makes each built-in class a global when it is first used, and looks for it from the start of that list
 * at every use of a method. Ahead of the runtime's hundred globals, that saves some 3 ms a view.
 */
const BUILT_INS_FIRST = '[].length,new Uint8Array(1).length,new Int16Array(1).length,Math;';

/** The robogram defines the global `gatherR2`, which the runtime calls. */
export function joinFirmware(robogramCode: string, runtimeCode: string): string {
  const firmware = `${robogramCode.trimEnd()}\n${BUILT_INS_FIRST}${runtimeCode}`;
  if (firmware.length <= FIRMWARE_BUDGET_BYTES) return firmware;
  throw new InputError(
    `The firmware would take ${firmware.length} bytes, and the limit is ${FIRMWARE_BUDGET_BYTES}. ` +
      `Make the robogram, now ${robogramCode.length} bytes, ${firmware.length - FIRMWARE_BUDGET_BYTES} smaller.`,
  );
}

const readBuilt = (name: string) => textOf(readAsset(`dist/firmware/${name}`));

/** The bytes that a board boots: the shipped ones, or those with a compiled robogram in place of the core. */
export function firmwareBundle(drive: FirmwareKind, robogramCode?: string): string {
  if (robogramCode === undefined) return readBuilt(`${drive}.js`);
  return joinFirmware(adapted(robogramCode), readBuilt(`runtime-${drive}.js`));
}
