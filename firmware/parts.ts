// Puts a request that is longer than a packet back together, from parts in any order.
import { seqOf } from '../shared/wire/packet.js';
import {
  BODY_BYTES,
  FIRST_PART,
  HEADER_BYTES,
  MAX_PARTS,
  MAX_REQUEST_BYTES,
} from '../shared/wire/protocol.js';

const buffer = new Uint8Array(MAX_REQUEST_BYTES);
let partsSeq = -1;
/** A bit for each part that has come. */
let received = 0;

/** Forgets every part so far, and takes only those of this request. */
export function awaitParts(seq: number): void {
  partsSeq = seq;
  received = 0;
}

/**
 * A view has up to 21 parts, so parts skip the usual decoding and checks. Even those from a connection that has not
 * proved the key are stored: they are forgotten when a host proves it.
 */
export function storePart(bytes: Uint8Array): void {
  const index = bytes[0] - FIRST_PART;
  if (index < MAX_PARTS && seqOf(bytes) === partsSeq) {
    received |= 1 << index;
    buffer.set(bytes.subarray(HEADER_BYTES), index * BODY_BYTES);
  }
}

/** A bit for each part that the request still lacks. */
export function missingParts(seq: number, length: number): number {
  if (seq !== partsSeq) awaitParts(seq);
  return ((1 << Math.ceil(length / BODY_BYTES)) - 1) & ~received;
}

/** The whole request. It is not a copy, so it lasts only until the next request's parts come. */
export function joinParts(length: number, tail: Uint8Array, tailAt: number): DataView {
  buffer.set(tail, tailAt);
  return new DataView(buffer.buffer, 0, length);
}
