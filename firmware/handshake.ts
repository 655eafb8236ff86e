// The board's side of the handshake. It lets in a connection that proves the board's key, and keeps everyone else from
// the robot and its REPL.
import { blank, bytesOf, type Body, type Packet } from '../shared/wire/packet.js';
import {
  BOARD_PROOF,
  BODY_BYTES,
  CARD,
  CHALLENGE,
  HELLO,
  HOST_CHALLENGE,
  IDENTIFY,
  PASSWORD_BYTES,
  PROOF,
  PROTOCOL_VERSION,
  REFUSED,
  HANDSHAKE_LIMIT_MS,
  UNLOCK,
  WELCOME,
} from '../shared/wire/protocol.js';
import { HMAC_BLOCK_BYTES, KEY_FILE } from '../shared/wire/settings.js';
import { send } from './radio.js';

/** Time for the refusal to get out before the link ends. */
const REFUSAL_MS = 200;

/** The challenge of this connection. It is dropped after one wrong proof, so a connection gets one guess. */
let challenge: Uint8Array | undefined;
/** The body of the WELCOME that this connection was sent. It is kept because the board's proof covers it. */
let welcome: Body | undefined;
let dropTimer: number | undefined;

export let isAuthenticated = false;

/** Espruino reads this string from flash, so the key takes no RAM. */
export const keyFile = require('Storage').read(KEY_FILE)!;

/** HMAC-SHA-256 of the type, the challenge and the rest. */
function mac(length: number, type: number, rest: Body | Body[]): Uint8Array {
  const sha256 = require('crypto').SHA256;
  const inner = sha256(E.toUint8Array(keyFile.substr(0, HMAC_BLOCK_BYTES), type, challenge!, rest));
  return new Uint8Array(
    sha256(E.toUint8Array(keyFile.substr(HMAC_BLOCK_BYTES, HMAC_BLOCK_BYTES), inner)),
    0,
    length,
  );
}

/** Ends the connection after the delay; with none, lets it stay. */
function dropAfter(delayMs?: number): void {
  if (dropTimer) clearTimeout(dropTimer);
  dropTimer =
    delayMs &&
    setTimeout(() => {
      dropTimer = undefined;
      NRF.disconnect();
    }, delayMs);
}

/** Forgets the last connection, whose login would outlive it. With the console nowhere, the UART carries packets. */
export function lock(): void {
  isAuthenticated = false;
  welcome = challenge = undefined;
  E.setConsole(null, { force: true });
  dropAfter(HANDSHAKE_LIMIT_MS);
  const random = blank(12);
  for (let at = 0; at < 12; at += 4) random.setInt32(at, E.hwRand());
  challenge = E.toUint8Array(PROTOCOL_VERSION, bytesOf(random));
}

/** Opens the console behind a password. The board never sends it, so whoever only relays the handshake cannot log in. */
export function offerConsole(): void {
  E.setPassword(btoa(mac(PASSWORD_BYTES, UNLOCK, [])));
  E.lockConsole();
  E.setConsole(Bluetooth, { force: true });
}

export function sendWelcome(seq: number, body: Body): void {
  send(WELCOME, seq, (welcome = welcome || body));
}

/** Answers a packet of the handshake. True if it proved the key. */
export function answerHandshake(packet: Packet): boolean {
  const type = packet.type;
  if (!challenge) return false;
  if (type === HELLO) send(CHALLENGE, 0, challenge);
  if (type === IDENTIFY) send(CARD, 0, E.toUint8Array(keyFile.substr(2 * HMAC_BLOCK_BYTES)));
  if (packet.body.length !== BODY_BYTES) return false;
  if (type === HOST_CHALLENGE && welcome)
    send(BOARD_PROOF, 0, mac(BODY_BYTES, BOARD_PROOF, [packet.body, welcome]));
  if (type !== PROOF) return false;

  if (btoa(mac(BODY_BYTES, PROOF, [])) === btoa(packet.body)) {
    dropAfter();
    return (isAuthenticated = true);
  }
  if (!isAuthenticated) {
    challenge = undefined;
    send(REFUSED, 0, []);
    dropAfter(REFUSAL_MS);
  }
  return false;
}
