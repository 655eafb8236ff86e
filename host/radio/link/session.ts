import type { Welcome } from '../../../shared/wire/messages.js';
import { dataOf, encodePacket, SEQ_MASK, SEQ_WINDOW, seqAhead } from '../../../shared/wire/packet.js';
import { FIRST_NOTE, FIRST_PART, STRANGER_MS, UNLOCK } from '../../../shared/wire/protocol.js';
import type { Connection } from '../radio.js';
import type { Clock } from '../../system/clock.js';
import { Channel } from './channel.js';
import { LinkError } from './error.js';
import { challengeExchange, proofExchange, proofOf, requestExchange } from './exchanges.js';

export interface Hello extends Welcome {
  /** Of the protocol. */
  readonly version: number;
}

export interface SessionOptions {
  /** The fleet key, in hexadecimal. */
  readonly key: string;
  readonly clock: Clock;
  /** How long to wait for a reply before asking again. */
  readonly retryMs?: number;
}

export type NoteListener = (type: number, body: DataView) => void;

export const EMPTY: Uint8Array = new Uint8Array(0);

/** Several connection intervals, and the time that a board takes over a small view. */
const BLE_RETRY_MS = 200;
/** For each step of a handshake or a lone request. Two steps fit in the time that a board gives a stranger. */
const STEP_MS = STRANGER_MS / 2;

/** One connection to a board that has accepted the fleet key. */
export class Session {
  onNote?: NoteListener;
  /** Of the last request that the host has numbered. */
  private seq: number;
  /** Of the last request that the board is known to have run. */
  private ranSeq: number;

  constructor(
    private readonly channel: Channel,
    readonly hello: Hello,
    /** Of the last request that the board had run when this session began. */
    readonly firstSeq: number,
  ) {
    this.seq = this.ranSeq = firstSeq;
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
    const reply = await this.channel.converse(requestExchange(seq, type, body), deadlineMs);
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

  /** Stops the motors and gives the REPL's password, which holds for this connection alone. */
  async unlock(): Promise<string> {
    return Buffer.from((await this.request(UNLOCK)).buffer).toString('latin1');
  }
}

/** Proves the key to a board of any protocol version. The connection stays the caller's to close. */
export async function openSession(connection: Connection, options: SessionOptions): Promise<Session> {
  if (!connection.offers('robot')) throw new LinkError('version');
  const channel = new Channel(connection, options.clock, options.retryMs ?? BLE_RETRY_MS);
  await channel.listen();
  const challenge = await channel.converse(challengeExchange(), STEP_MS);
  const { welcome, seq } = await channel.converse(proofExchange(proofOf(options.key, challenge)), STEP_MS);
  return new Session(channel, { ...welcome, version: challenge[0] }, seq);
}
