import { dataOf, encodePacket, SEQ_MASK, SEQ_WINDOW, seqAhead } from '../../../shared/wire/packet.js';
import { FIRST_NOTE, FIRST_PART, UNLOCK } from '../../../shared/wire/protocol.js';
import type { Connection, Service } from '../radio.js';
import { textOf } from '../../system/bytes.js';
import type { Channel } from './channel.js';
import { requestExchange } from './exchanges.js';
import {
  type HandshakeResult,
  sayHello,
  type Hello,
  type SessionOptions,
  shakeHands,
  STEP_MS,
} from './handshake.js';

export type { Hello, SessionOptions };

export type NoteListener = (type: number, body: DataView) => void;

export const EMPTY: Uint8Array = new Uint8Array(0);

/** One connection to a board that has admitted this host. */
export class Session {
  onNote?: NoteListener;
  readonly hello: Hello;
  /** The service that carries the packets. */
  readonly service: Service;
  private readonly channel: Channel;
  private readonly password?: string;
  /** The sequence number of the last request that the board had run when this session began. */
  private readonly firstSeq: number;
  /** The sequence number of the last request that the host has numbered. */
  private seq: number;
  /** The sequence number of the last request that the board is known to have run. */
  private ranSeq: number;

  constructor(handshake: HandshakeResult) {
    const { channel } = handshake;
    this.channel = channel;
    this.service = handshake.service;
    this.hello = handshake.hello;
    this.password = handshake.password;
    this.seq = this.ranSeq = this.firstSeq = handshake.seq;
    channel.onPacket = ({ type, seq, body }) => {
      if (seqAhead(seq, this.ranSeq) > seqAhead(this.seq, this.ranSeq)) return;
      if (type >= FIRST_NOTE && type < FIRST_PART) this.onNote?.(type, dataOf(body));
    };
  }

  get roundTripMs(): number | undefined {
    return this.channel.roundTripMs;
  }

  nextSeq(): number {
    return (this.seq + 1) & SEQ_MASK;
  }

  /** Whether a request numbered in an earlier session is one that the board has just run, or has yet to. */
  canResume(seq: number): boolean {
    return seqAhead(seq, this.firstSeq) <= SEQ_WINDOW;
  }

  /** Runs request number `seq`, or fetches its reply if it has run. One still in progress is given up. */
  async perform(seq: number, type: number, body: Uint8Array, deadlineMs?: number): Promise<DataView> {
    this.seq = seq;
    const reply = await this.channel.runExchange(requestExchange(seq, type, body), deadlineMs);
    this.ranSeq = seq;
    return reply;
  }

  /** A lone request, for a caller that needs no reconnects. */
  request(type: number, body = EMPTY): Promise<DataView> {
    return this.perform(this.nextSeq(), type, body, STEP_MS);
  }

  /** Sends a note. It may be lost, but it never arrives after a later request. */
  send(type: number, body: Uint8Array): void {
    void this.channel.write(encodePacket(type, this.seq, body));
  }

  /** Stops the motors and gives the UART to the console. Gives its password, which holds for this connection alone. */
  async unlock(): Promise<string> {
    const reply = await this.request(UNLOCK);
    // A board of protocol 1 makes up the password, and tells it.
    return this.password ?? textOf(new Uint8Array(reply.buffer));
  }
}

/** Host and board prove the board's key to each other. The connection stays the caller's to close. */
export async function openSession(connection: Connection, options: SessionOptions): Promise<Session> {
  return new Session(await shakeHands(await sayHello(connection, options), options));
}
