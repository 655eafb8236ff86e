// What the host sends, and what it waits for, in each kind of conversation with a board.
import { decodeWelcome, type Welcome } from '../../../shared/wire/messages.js';
import { dataOf, encodePacket, type Body, type Packet } from '../../../shared/wire/packet.js';
import * as wire from '../../../shared/wire/protocol.js';
import { LinkError } from './error.js';

export interface Exchange<Result> {
  /** The packets for the first try, and then for each retry. */
  packets(): Uint8Array[];
  /** Gives the result once there is one. Throws a LinkError if there never will be. */
  receive(packet: Packet): Result | undefined;
}

/** A step of the handshake: asks with one type of packet for the body of another, of at least `leastBytes`. */
export function askExchange(
  type: number,
  body: Body,
  answerType: number,
  leastBytes: number,
): Exchange<Uint8Array> {
  return {
    packets: () => [encodePacket(type, 0, body)],
    receive: (packet) =>
      packet.type === answerType && packet.body.length >= leastBytes ? packet.body : undefined,
  };
}

export function proofExchange(proof: Uint8Array): Exchange<Packet & { welcome: Welcome }> {
  return {
    packets: () => [encodePacket(wire.PROOF, 0, proof)],
    receive({ type, seq, body }) {
      if (type === wire.REFUSED) throw new LinkError('refused');
      const welcome = type === wire.WELCOME && decodeWelcome(dataOf(body));
      return welcome ? { type, seq, body, welcome } : undefined;
    },
  };
}

function split(seq: number, type: number, body: Uint8Array): { parts: Uint8Array[]; last: Uint8Array } {
  if (body.length <= wire.BODY_BYTES) return { parts: [], last: encodePacket(type, seq, body) };
  const odd = body.length % wire.BODY_BYTES;
  const inParts = body.length - (wire.LONG_HEAD_BYTES + odd <= wire.BODY_BYTES ? odd : 0);
  const parts = Array.from({ length: Math.ceil(inParts / wire.BODY_BYTES) }, (_, i) =>
    encodePacket(wire.FIRST_PART + i, seq, body.subarray(i * wire.BODY_BYTES, (i + 1) * wire.BODY_BYTES)),
  );
  return {
    parts,
    last: encodePacket(wire.LONG, seq, [type, body.length, body.length >> 8, ...body.subarray(inParts)]),
  };
}

export function requestExchange(seq: number, type: number, body: Uint8Array): Exchange<DataView> {
  const { parts, last } = split(seq, type, body);
  const faultPieces = new Map<number, string>();
  let isFirstTry = true;
  // A retry holds only the parts that the board has asked for: it may just be busy, and its queue is short.
  let missing = 0;

  function takeFault([index, pieces, ...codes]: Uint8Array): void {
    faultPieces.set(index, String.fromCharCode(...codes));
    const text = Array.from({ length: pieces }, (_, i) => faultPieces.get(i));
    if (!text.includes(undefined)) throw new LinkError('fault', text.join(''));
  }

  return {
    packets() {
      const due = parts.filter((_, i) => isFirstTry || (missing >> i) & 1);
      isFirstTry = false;
      return [...due, last];
    },
    receive(packet) {
      if (packet.seq !== seq) return undefined;
      if (packet.type === wire.MISSING)
        missing = packet.body.reduceRight((bits, byte) => (bits << 8) | byte, 0);
      if (packet.type === wire.FAULT) takeFault(packet.body);
      return packet.type === wire.REPLY ? dataOf(packet.body) : undefined;
    },
  };
}
