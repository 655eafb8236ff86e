import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import { InputError } from '../../system/errors.js';
import { refuseOtherKind } from '../kinds.js';

const KEY_BYTES = 32;

export const newKey = (): string => bytesToHex(randomBytes(KEY_BYTES));

/** The fleet key in a file's text, as 64 hex digits. No message shows any of it. */
export function parseKey(
  text: string,
  path: string,
  fix = "Choose the key's file, or a copy of it.",
): string {
  const key = text.trim().toLowerCase();
  if (key.length === 2 * KEY_BYTES && /^[0-9a-f]+$/.test(key)) return key;
  refuseOtherKind(text, path, { noun: 'a fleet key', reads: ['key'], fix });
  throw new InputError(
    `${path} is damaged, or is no key: a fleet key is ${2 * KEY_BYTES} hex digits. ${fix}`,
  );
}
