import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import { InputError } from '../../system/errors.js';

const KEY_BYTES = 32;

export const newKey = (): string => bytesToHex(randomBytes(KEY_BYTES));

/** The fleet key in a file's text, as 64 hex digits. No message shows any of it. */
export function parseKey(text: string, path: string): string {
  const key = text.trim().toLowerCase();
  if (key.length === 2 * KEY_BYTES && /^[0-9a-f]+$/.test(key)) return key;
  throw new InputError(
    `${path} is damaged: a fleet key is ${2 * KEY_BYTES} hex digits. Restore it from a copy, or delete it and ` +
      'follow "A lost key" in docs/reference/security.md.',
  );
}
