// SHA-256 (FIPS 180-4), for a build of Espruino that has none. It becomes require('crypto').SHA256.
// A block takes the interpreter some 0.3 s, so no block is hashed twice if that can be helped.
import { HMAC_BLOCK_BYTES, KEY_FILE } from '../../shared/wire/settings.js';

const BLOCK_BYTES = 64;
/** The two hashes of the host's proof and the two of the board's. A host repeats its packets while it waits. */
const KEPT_DIGESTS = 4;

/** Each word has its low byte first. */
const wordsOf = (base64: string) => new Int32Array(E.toUint8Array(atob(base64)).buffer);

/** The fractions of the cube roots of the first 64 primes, and of the square roots of the first 8. */
const ROUND_CONSTANTS = wordsOf(
  'mC+KQpFEN3HP+8C1pdu16VvCVjnxEfFZpII/ktVeHKuYqgfYAVuDEr6FMSTDfQxVdF2+cv6x3oCnBtybdPGbwcFpm+SGR77vxp3BD8yhDCRvLOktqoR0StypsFzaiPl2UlE+mG3GMajIJwOwx39Zv/ML4MZHkafVUWPKBmcpKRSFCrcnOCEbLvxtLE0TDThTVHMKZbsKanYuycKBhSxykqHov6JLZhqocItLwqNRbMcZ6JLRJAaZ1oU1DvRwoGoQFsGkGQhsNx5Md0gntbywNLMMHDlKqthOT8qcW/NvLmjugo90b2OleBR4yIQIAseM+v++kOtsUKT3o/m+8nhxxg==',
);
const FIRST_STATE = wordsOf('Z+YJaoWuZ7ty8248OvVPpX9SDlGMaAWbq9mDHxnN4Fs=');

/** The state after each of the key's two blocks, with one of which every hash of an HMAC begins. */
const keyStates: Record<string, Int32Array | undefined> = {};
const recent: { message: string; digest: ArrayBuffer }[] = [];

/** The state after one more block. Rotations are written as two shifts, since a call would cost more than both. */
function compress(state: Int32Array, bytes: Uint8Array, at: number): Int32Array {
  // Espruino looks a name up from the first that was declared, so the busiest come first.
  let x = 0,
    y = 0,
    e = state[4],
    a = state[0],
    i = 0;
  const w = new Int32Array(64);
  let b = state[1],
    c = state[2],
    f = state[5],
    g = state[6],
    d = state[3],
    h = state[7];
  const k = ROUND_CONSTANTS;
  // A handshake's blocks together take longer than the watchdog of a board with motors allows.
  E.kickWatchdog();
  // Reversing the bytes and then the words turns each word round, natively.
  w.set(new Int32Array(new Uint8Array(bytes.subarray(at, at + BLOCK_BYTES)).reverse().buffer).reverse());
  // Views of w, by how many words they lie before the new one, spare a sum in each index.
  const back15 = w.subarray(1),
    back7 = w.subarray(9),
    back2 = w.subarray(14),
    next = w.subarray(16);
  while (i < 48) {
    x = back15[i];
    y = back2[i];
    next[i] =
      w[i] +
      back7[i] +
      ((x >>> 3) ^ (x >>> 7) ^ (x >>> 18) ^ (x << 25) ^ (x << 14)) +
      ((y >>> 10) ^ (y >>> 17) ^ (y >>> 19) ^ (y << 15) ^ (y << 13));
    i++;
  }
  // Four rounds at a time. The variables take turns in each role, which saves moving six of them in every round.
  // prettier-ignore
  for (i = 0; i < 64; ) {
    x = h + k[i] + w[i++] + (g ^ e & (f ^ g)) + (e >>> 6 ^ e >>> 11 ^ e >>> 25 ^ e << 26 ^ e << 21 ^ e << 7);
    h = d + x | 0;
    d = x + (a & b | c & (a | b)) + (a >>> 2 ^ a >>> 13 ^ a >>> 22 ^ a << 30 ^ a << 19 ^ a << 10) | 0;

    x = g + k[i] + w[i++] + (f ^ h & (e ^ f)) + (h >>> 6 ^ h >>> 11 ^ h >>> 25 ^ h << 26 ^ h << 21 ^ h << 7);
    g = c + x | 0;
    c = x + (d & a | b & (d | a)) + (d >>> 2 ^ d >>> 13 ^ d >>> 22 ^ d << 30 ^ d << 19 ^ d << 10) | 0;

    x = f + k[i] + w[i++] + (e ^ g & (h ^ e)) + (g >>> 6 ^ g >>> 11 ^ g >>> 25 ^ g << 26 ^ g << 21 ^ g << 7);
    f = b + x | 0;
    b = x + (c & d | a & (c | d)) + (c >>> 2 ^ c >>> 13 ^ c >>> 22 ^ c << 30 ^ c << 19 ^ c << 10) | 0;

    x = e + k[i] + w[i++] + (h ^ f & (g ^ h)) + (f >>> 6 ^ f >>> 11 ^ f >>> 25 ^ f << 26 ^ f << 21 ^ f << 7);
    e = a + x | 0;
    a = x + (b & c | d & (b | c)) + (b >>> 2 ^ b >>> 13 ^ b >>> 22 ^ b << 30 ^ b << 19 ^ b << 10) | 0;
  }
  return new Int32Array([a, b, c, d, e, f, g, h].map((word, j) => word + state[j]));
}

function digestOf(bytes: Uint8Array): ArrayBuffer {
  const length = bytes.length;
  const padded = new Uint8Array((length + BLOCK_BYTES + 8) & -BLOCK_BYTES);
  padded.set(bytes);
  padded[length] = 0x80;
  new DataView(padded.buffer).setUint32(padded.length - 4, 8 * length);
  const known = keyStates[btoa(new Uint8Array(padded.buffer, 0, BLOCK_BYTES))];
  let state = known || FIRST_STATE;
  for (let at = known ? BLOCK_BYTES : 0; at < padded.length; at += BLOCK_BYTES)
    state = compress(state, padded, at);
  return new Uint8Array(state.reverse().buffer).reverse().buffer as ArrayBuffer;
}

function sha256(data: Uint8Array | string): ArrayBuffer {
  const bytes = E.toUint8Array(data);
  const message = btoa(bytes);
  for (let i = 0; i < recent.length; i++) if (recent[i].message === message) return recent[i].digest;
  const digest = digestOf(bytes);
  if (recent.unshift({ message, digest }) > KEPT_DIGESTS) recent.pop();
  return digest;
}

function hashKey(): void {
  const keyFile = require('Storage').read(KEY_FILE);
  for (let at = 0; keyFile && at <= HMAC_BLOCK_BYTES; at += HMAC_BLOCK_BYTES) {
    const block = E.toUint8Array(keyFile.substr(at, HMAC_BLOCK_BYTES));
    keyStates[btoa(block)] = compress(FIRST_STATE, block, 0);
  }
}

// The boot comes first, since it stops a motor board that has run on through a reset.
setTimeout(hashKey, 0);

// The mark tells an update that this is not Espruino's own module, and will be gone with this firmware.
Modules.addCached('crypto', 'exports.isSupplement=1');
require('crypto').SHA256 = sha256;
