import { decodePacket } from '../../../shared/wire/packet.js';
import {
  FAULT,
  FIRST_NOTE,
  FIRST_PART,
  FIRST_REQUEST,
  LONG,
  LOOK,
  REPLY,
} from '../../../shared/wire/protocol.js';

/** Times each view at the board's radio: from its first packet in to its answer out. */
export class Stopwatch {
  slowestMs = 0;
  lastMs = 0;
  private request?: { seq: number; startMs: number; isView: boolean; isAnswered: boolean };

  heard(bytes: Uint8Array, atMs: number): void {
    const packet = decodePacket(bytes);
    if (!packet) return;
    const { type, seq, body } = packet;
    if (type < FIRST_REQUEST || (type >= FIRST_NOTE && type < FIRST_PART)) return;
    // A late copy of the request before is not a new one.
    if (this.request && !this.request.isAnswered && seq === this.request.seq - 1) return;
    if (this.request?.seq !== seq) this.request = { seq, startMs: atMs, isView: false, isAnswered: false };
    this.request.isView ||= (type === LONG ? body[0] : type) === LOOK;
  }

  said(bytes: Uint8Array, atMs: number): void {
    const { request } = this;
    const packet = decodePacket(bytes);
    if (!request || request.isAnswered || packet?.seq !== request.seq) return;
    if (packet.type !== REPLY && packet.type !== FAULT) return;
    request.isAnswered = true;
    if (!request.isView) return;
    this.lastMs = atMs - request.startMs;
    this.slowestMs = Math.max(this.slowestMs, this.lastMs);
  }
}
