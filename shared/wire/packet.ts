import { HEADER_BYTES, PACKET_BYTES } from './protocol.js';

/** Bytes to send. */
export type Body = ArrayLike<number>;

export interface Packet {
  type: number;
  /** 24 bits. */
  seq: number;
  body: Uint8Array;
}

export const SEQ_MASK = 0xffffff;

/** A stop may overtake the one request in flight, so a host is never more than two ahead of a board. */
export const SEQ_WINDOW = 2;

/** How many requests `seq` comes after `last`. An earlier one gives a number far beyond the window. */
export function seqAhead(seq: number, last: number): number {
  return (seq - last) & SEQ_MASK;
}

export function encodePacket(type: number, seq: number, body: Body): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  bytes.set([type, seq, seq >> 8, seq >> 16]);
  bytes.set(body, HEADER_BYTES);
  return bytes;
}

export function seqOf(packet: Uint8Array): number {
  return packet[1] | (packet[2] << 8) | (packet[3] << 16);
}

export function decodePacket(bytes: Uint8Array): Packet | undefined {
  const { length } = bytes;
  return length < HEADER_BYTES || length > PACKET_BYTES
    ? undefined
    : { type: bytes[0], seq: seqOf(bytes), body: bytes.subarray(HEADER_BYTES) };
}

/** Copies the bytes into a DataView. On Espruino, a DataView of part of a buffer has the wrong length. */
export function dataOf(bytes: Body): DataView {
  return new DataView(new Uint8Array(bytes).buffer);
}

export function blank(length: number): DataView {
  return new DataView(new Uint8Array(length).buffer);
}

export function bytesOf(data: DataView): Uint8Array {
  return new Uint8Array(data.buffer);
}
