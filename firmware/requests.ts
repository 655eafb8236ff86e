// Runs each request once and in order, however often and however late its packets come.
import { FAULT_PIECE_CHARS, OUT_OF_MEMORY, OUT_OF_STACK } from '../shared/wire/messages.js';
import {
  dataOf,
  SEQ_MASK,
  SEQ_WINDOW,
  seqAhead,
  seqOf,
  type Body,
  type Packet,
} from '../shared/wire/packet.js';
import {
  BODY_BYTES,
  FAULT,
  FIRST_NOTE,
  HEADER_BYTES,
  LONG_HEAD_BYTES,
  MAX_REQUEST_BYTES,
  MISSING,
  PACKET_BYTES,
  REPLY,
} from '../shared/wire/protocol.js';
import { BY_EXCEPTION } from './drive-port.js';
import { drive } from './active-drive.js';
import { isAuthenticated } from './handshake.js';
import { awaitParts, joinParts, missingParts } from './parts.js';
import { listenForLong, send } from './radio.js';

const MAX_FAULT_CHARS = 8 * FAULT_PIECE_CHARS;
/** After it has run out of stack or memory a board cannot be trusted. This is time for the fault to get out. */
const REBOOT_MS = 500;

/**
 * The sequence number of the last request that ran. It starts at random, so that noise and an earlier boot's packets
 * miss it.
 */
export let lastSeq = E.hwRand() & SEQ_MASK;

// The outcome of that request, once it has run. It is kept over a reconnect, for a host that missed it.
let reply: Body | undefined = [];
let fault = '';
let hasStarted = true;
let repeats = 0;

export function awaitRequest(): void {
  awaitParts((lastSeq + 1) & SEQ_MASK);
}

/** Sends the host a note, if one is connected. */
export function notify(type: number, body: Body): void {
  if (isAuthenticated) send(type, lastSeq, body);
}

function fail(reason: string): void {
  fault = reason;
  drive.stop(BY_EXCEPTION);
}

function respond(): void {
  if (reply) send(REPLY, lastSeq, reply);
  else if (hasStarted) sendFault();
}

export function onUncaught(error: unknown): void {
  drive.stop(BY_EXCEPTION);
  // Out of stack, the board may hear no repeat: the stack has run into the variables that lie below it.
  if (!reply && !fault) respond();
  print(error);
}

/** Sends one piece of the fault's text for each repeat of the request, since notifications in a burst get dropped. */
function sendFault(): void {
  // With no stack or memory left the interpreter drops what it is running, and no catch sees it.
  if (!fault) {
    fail(E.getErrorFlags().indexOf('MEMORY') < 0 ? OUT_OF_STACK : OUT_OF_MEMORY);
    setTimeout(E.reboot, REBOOT_MS);
  }
  const pieces = Math.ceil(fault.length / FAULT_PIECE_CHARS);
  const index = repeats++ % pieces;
  const text = fault.substr(index * FAULT_PIECE_CHARS, FAULT_PIECE_CHARS);
  send(FAULT, lastSeq, E.toUint8Array(index, pieces, text));
}

// Handlers run from a timer, and so on an empty stack. Each call takes some 500 bytes of it, and a board may have
// 7,712 to share with the radio's interrupts.

function run(seq: number, type: number, body: DataView, cameAtS: number): void {
  if (seq !== lastSeq) return;
  hasStarted = true;
  try {
    if (!drive.handlers[type]) throw new Error('this firmware has no message ' + type);
    reply = drive.handlers[type](body, cameAtS) || [];
  } catch (error) {
    fail(('' + error).substr(0, MAX_FAULT_CHARS) || 'no reason');
  }
  // The connection may have ended while the timer waited.
  if (isAuthenticated) respond();
  else drive.stop();
}

function takeNote(type: number, body: DataView, cameAtS: number): void {
  if (isAuthenticated && drive.handlers[type]) drive.handlers[type](body, cameAtS);
}

function accept(seq: number, type: number, body: DataView): void {
  lastSeq = seq;
  reply = undefined;
  fault = '';
  hasStarted = false;
  awaitRequest();
  setTimeout(run, 0, seq, type, body, getTime());
}

function acceptLong(seq: number, bytes: Uint8Array): void {
  // Not a number if the packet is too short.
  const length = bytes[HEADER_BYTES + 1] + bytes[HEADER_BYTES + 2] * 256;
  const tail = bytes.subarray(HEADER_BYTES + LONG_HEAD_BYTES);
  const inParts = length - tail.length;
  if (length > BODY_BYTES && length <= MAX_REQUEST_BYTES && (inParts === length || !(inParts % BODY_BYTES))) {
    const missing = missingParts(seq, inParts);
    if (missing) send(MISSING, seq, [missing, missing >> 8, missing >> 16]);
    else accept(seq, bytes[HEADER_BYTES], joinParts(length, tail, inParts));
  }
}

/** A view's last packet comes straight here. The way through `serve` would cost it some 4 ms. */
function serveLong(bytes: Uint8Array): void {
  const seq = seqOf(bytes);
  const ahead = seqAhead(seq, lastSeq);
  if (
    isAuthenticated &&
    ahead <= SEQ_WINDOW &&
    bytes.length >= HEADER_BYTES &&
    bytes.length <= PACKET_BYTES
  ) {
    if (ahead) acceptLong(seq, bytes);
    else respond();
  }
}

listenForLong(serveLong);

/** Takes a packet, other than those of a long request, from the host that has proved the key. */
export function serve(packet: Packet): void {
  const type = packet.type;
  const ahead = seqAhead(packet.seq, lastSeq);
  if (ahead <= SEQ_WINDOW) {
    if (type >= FIRST_NOTE) setTimeout(takeNote, 0, type, dataOf(packet.body), getTime());
    else if (!ahead) respond();
    else accept(packet.seq, type, dataOf(packet.body));
  }
}
