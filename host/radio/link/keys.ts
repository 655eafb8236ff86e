// A board's own key, and what is made from it. docs/internals/protocol.md has the formulas.
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes, randomBytes } from '@noble/hashes/utils.js';
import { BODY_BYTES, PASSWORD_BYTES, UNLOCK } from '../../../shared/wire/protocol.js';
import { HMAC_BLOCK_BYTES } from '../../../shared/wire/settings.js';
import { base64Of, bytesOfText } from '../../system/bytes.js';

/** Gives random bytes. Only a simulation, which must be repeatable, passes one of its own. */
export type Entropy = (length: number) => Uint8Array;

export const SALT_BYTES = 10;
export const KEY_LABEL = 'gatherbot board key';
export const INNER_PAD = 0x36;
export const OUTER_PAD = 0x5c;
const KEY_BYTES = 32;

/** False on macOS, in a browser and on a simulated radio, which name boards in their own ways. */
export const isBluetoothAddress = (address?: string): address is string =>
  /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/.test(address ?? '');

/** A card is what a board shows to anyone: a fresh salt, then its Bluetooth address. The board's key depends on both. */
export function newCard(identity: string, entropy: Entropy = randomBytes): Uint8Array {
  return concatBytes(entropy(SALT_BYTES), hexToBytes(identity.replaceAll(':', '')));
}

export const identityOn = (card: Uint8Array): string =>
  bytesToHex(card.subarray(SALT_BYTES)).replace(/..(?!$)/g, '$&:');

export function boardKeyOf(fleetKey: string, card: Uint8Array): Uint8Array {
  const info = concatBytes(bytesOfText(KEY_LABEL), card.subarray(SALT_BYTES));
  return hkdf(sha256, bytesOfText(fleetKey), card.subarray(0, SALT_BYTES), info, KEY_BYTES);
}

/** The content of a board's KEY_FILE. Padding the key would take the board longer than hashing does. */
export function keyFileOf(fleetKey: string, card: Uint8Array): Uint8Array {
  const block = new Uint8Array(HMAC_BLOCK_BYTES);
  block.set(boardKeyOf(fleetKey, card));
  return concatBytes(...[INNER_PAD, OUTER_PAD].map((pad) => block.map((byte) => byte ^ pad)), card);
}

/** A MAC begins with the type of its packet, so no MAC can stand in for another. */
export function macOf(boardKey: Uint8Array, type: number, ...parts: Uint8Array[]): Uint8Array {
  return hmac(sha256, boardKey, concatBytes(Uint8Array.of(type), ...parts)).subarray(0, BODY_BYTES);
}

export const passwordOf = (boardKey: Uint8Array, challenge: Uint8Array): string =>
  base64Of(macOf(boardKey, UNLOCK, challenge).subarray(0, PASSWORD_BYTES));

/** The proof for a board of protocol 1, which holds the fleet key itself. */
export const sharedProofOf = (fleetKey: string, challenge: Uint8Array): Uint8Array =>
  sha256(concatBytes(bytesOfText(fleetKey), challenge)).subarray(0, BODY_BYTES);
