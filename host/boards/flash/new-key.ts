// Gives a board a key of its own. The salt is always fresh, so a false board is never sent a real one's key.
import { sha256 } from '@noble/hashes/sha2.js';
import { HMAC_BLOCK_BYTES, KEY_FILE } from '../../../shared/wire/settings.js';
import {
  type Entropy,
  INNER_PAD,
  isBluetoothAddress,
  KEY_LABEL,
  keyFileOf,
  newCard,
  OUTER_PAD,
  SALT_BYTES,
} from '../../radio/link/keys.js';
import { base64Of } from '../../system/bytes.js';
import { BoardFailure } from './failure.js';
import type { Repl } from './repl.js';
import { STORAGE } from './storage.js';

export interface NewKey {
  /** The fleet key. */
  readonly key: string;
  /** As the radio names the board. */
  readonly address?: string;
  /** Whether the board says that it holds the fleet key. It then derives its own key, and nothing secret is sent. */
  readonly holdsFleetKey: boolean;
  readonly entropy?: Entropy;
}

/** What the board has told of itself. */
interface Found {
  readonly address?: string;
  readonly settingsFile: string;
}

const SHA256 = 'require("crypto").SHA256';

const literal = (bytes: Uint8Array) => `atob("${base64Of(bytes)}")`;

/**
 * Has a board work out `keyFileOf` from the fleet key in its settings, and gives the expression for it. HKDF is two
 * HMACs here. Each step is a command of its own, to spare the board's stack.
 */
async function derive(repl: Repl, card: Uint8Array, settingsFile: string): Promise<string> {
  const [salt, identity] = [card.subarray(0, SALT_BYTES), card.subarray(SALT_BYTES)].map(literal);
  const padded = (pad: number) => `gbKey.map(x=>x^${pad})`;
  const setKey = (value: string) => `gbKey.fill(0),gbKey.set(E.toUint8Array(${value}))`;
  const rekey = (message: string) =>
    `gbPad=${padded(INNER_PAD)},gbHash=${SHA256}(E.toUint8Array(gbPad,${message})),` +
    `gbPad=${padded(OUTER_PAD)},gbHash=${SHA256}(E.toUint8Array(gbPad,gbHash)),${setKey('gbHash')}`;
  const steps = [
    `gbKey=new Uint8Array(${HMAC_BLOCK_BYTES}),${setKey(salt)}`,
    rekey(`${STORAGE}.readJSON(${JSON.stringify(settingsFile)}).key`),
    rekey(`"${KEY_LABEL}",${identity},1`),
    `gbPad=${padded(INNER_PAD)},gbKey=${padded(OUTER_PAD)}`,
  ];
  // Each command ends in 0, so that the board does not send the step's value back.
  for (const step of steps) await repl.evaluate(`${step},0`);
  return `E.toUint8Array(gbPad,gbKey,${literal(card)})`;
}

export async function giveKey(repl: Repl, newKey: NewKey, found: Found): Promise<void> {
  const identity = [newKey.address, found.address].find(isBluetoothAddress);
  if (!identity)
    throw new BoardFailure('it does not tell its address', 'Update Espruino on it, then flash again.');
  const card = newCard(identity, newKey.entropy);
  const file = keyFileOf(newKey.key, card);
  const content = newKey.holdsFleetKey ? await derive(repl, card, found.settingsFile) : literal(file);
  await repl.evaluate(`${STORAGE}.write("${KEY_FILE}",${content})`);
  // A CRC would tell a listener 32 bits of the key.
  if ((await repl.evaluate(`btoa(${SHA256}(${STORAGE}.read("${KEY_FILE}")))`)) === base64Of(sha256(file)))
    return;
  throw new BoardFailure('the key that it stored is not the right one', { cause: 'key-not-stored' });
}
