import type { Peripheral } from '@stoprocent/noble';
import { ADDRESS_PATTERN, canonicalAddress } from '../../files/config/address.js';
import { type BoardKind, boardAdvertising, BOARDS } from '../../files/config/boards.js';
import { isBluetoothAddress } from '../link/keys.js';
import { bareUuid, GATT } from './services.js';
import { bluetoothSystem } from './system.js';

/** A device nearby that has a Nordic UART, or the name of a board. */
export interface Sighting {
  readonly address: string;
  /** The advertised name. Any device can choose it, so it is untrusted text. */
  readonly name: string;
  /** Absent if the name does not tell. */
  readonly board?: BoardKind;
  readonly rssiDbm: number;
}

/** BlueZ lists what it remembers from other days with 0. macOS and Windows give 127 when they have no reading. */
const NO_SIGNAL = [0, 127];

/** macOS hides addresses, and numbers devices itself. The name is null there, and on Windows, until one is heard. */
export function labelOf({ address, id, advertisement }: Peripheral): Pick<Sighting, 'address' | 'name'> {
  const isShown = bluetoothSystem() !== 'darwin' && ADDRESS_PATTERN.test(address);
  return { address: canonicalAddress(isShown ? address : id), name: advertisement.localName ?? '' };
}

/** A board's name and its service come in different packets, so what was heard `before` is kept. */
export function sightingOf(peripheral: Peripheral, before?: Sighting): Sighting | undefined {
  const label = labelOf(peripheral);
  const name = label.name || before?.name || '';
  const board = boardAdvertising(name);
  const hasUart = peripheral.advertisement.serviceUuids?.includes(bareUuid(GATT.repl.service));
  if (NO_SIGNAL.includes(peripheral.rssi) || !(board || hasUart || before)) return before;
  return { address: label.address, name, board, rssiDbm: peripheral.rssi };
}

/** Where addresses are hidden, a board's name still ends in the last four digits of its own. */
export function seemsAt(address: string | undefined, seen: Pick<Sighting, 'address' | 'name'>): boolean {
  if (seen.address === address) return true;
  if (!isBluetoothAddress(address) || isBluetoothAddress(seen.address)) return false;
  return seen.name.toLowerCase().endsWith(` ${address.slice(-5).replace(':', '')}`);
}

/** Whether the board hides which one it is: its address is not shown, and its name is that of all its kind. */
function isAnonymous({ address, name }: Pick<Sighting, 'address' | 'name'>, board?: BoardKind): boolean {
  if (!board || isBluetoothAddress(address)) return false;
  return !BOARDS[board].advertisesDigits && name === BOARDS[board].advertises;
}

export const mayBeAt = (
  address: string,
  seen: Pick<Sighting, 'address' | 'name'>,
  board?: BoardKind,
): boolean => seemsAt(address, seen) || (isBluetoothAddress(address) && isAnonymous(seen, board));
