import { InputError } from '../system/errors.js';
import { adapted } from './robogram/adapter.js';
import { readAsset } from '../system/assets.js';
import { textOf } from '../system/bytes.js';
import type { UserDriver } from '../files/config/drive.js';
import { forSimulation } from './driver/stand-ins.js';
import type { FirmwareKind } from '../files/config/drives.js';

/** Two of these, with their settings, fit a board's Storage during an update, with room to compact. */
export const FIRMWARE_BUDGET_BYTES = 16_000;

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

export const needsCompiler = ({ file }: UserDriver) =>
  new InputError({ text: `The driver ${file} must be compiled for the board.`, cause: 'no-compiler' });

/** The driver is loaded by a function, so that the runtime can catch what its top level throws. */
function withDriver(firmware: string, driver: UserDriver, hasOwnRobogram: boolean): string {
  const { file, code, isSimulated } = driver;
  if (code === undefined) throw needsCompiler(driver);
  const joined = (body: string) => `function gatherbotDriver(){${body}}
${firmware}`;
  const { length } = joined(code);
  if (length <= FIRMWARE_BUDGET_BYTES) return joined(isSimulated ? forSimulation(code) : code);
  throw new InputError(
    `The firmware would take ${length} bytes, and the limit is ${FIRMWARE_BUDGET_BYTES}. Make the driver ${file}, ` +
      `now ${code.length} bytes, ${hasOwnRobogram ? 'or the robogram ' : ''}${length - FIRMWARE_BUDGET_BYTES} smaller.`,
  );
}

/** The bytes that a board boots: the shipped ones, or those with a user's compiled robogram or driver. */
export function firmwareBundle(drive: FirmwareKind, robogramCode?: string, driver?: UserDriver): string {
  if (robogramCode === undefined && !driver) return readBuilt(`${drive}.js`);
  const robogram = robogramCode === undefined ? readBuilt('core.js') : adapted(robogramCode);
  const firmware = joinFirmware(robogram, readBuilt(`runtime-${drive}.js`));
  return driver ? withDriver(firmware, driver, robogramCode !== undefined) : firmware;
}
