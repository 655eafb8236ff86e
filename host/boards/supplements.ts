// Code from firmware/supplements/ that goes ahead of the firmware, and supplies what a board lacks.
import { type BoardKind, BOARDS } from '../files/config/boards.js';
import { readAsset } from '../system/assets.js';
import { textOf } from '../system/bytes.js';
import { InputError } from '../system/errors.js';
import { FIRMWARE_BUDGET_BYTES } from './bundle.js';

const supplement = (name: string) => textOf(readAsset(`dist/firmware/supplement-${name}.js`));

/** A firmware that has it begins with it. */
export const sha256Code = (): string => supplement('sha256');

/** The bytes that this kind of board boots, with Espruino's standard build. */
export function supplemented(firmware: string, board: BoardKind): string {
  const { title, hasCrypto, supplement: own } = BOARDS[board];
  const code = (hasCrypto ? '' : sha256Code()) + (own ? supplement(own) : '') + firmware;
  if (code.length <= FIRMWARE_BUDGET_BYTES) return code;
  throw new InputError(
    `The firmware for ${title} would take ${code.length} bytes, and the limit is ${FIRMWARE_BUDGET_BYTES}. ` +
      `Make the robogram or the driver ${code.length - FIRMWARE_BUDGET_BYTES} smaller.`,
  );
}
