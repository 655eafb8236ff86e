// The one connection to a central. Its timing is assumed: no real radio has been measured.
import { PACKET_BYTES } from '../../../../shared/wire/protocol.js';
import type { Wiring } from '../peripherals/peripheral.js';
import type { Attributes } from './attributes.js';
import { ERROR, u16 } from './calls.js';

const FIRST_INTERVAL_MS = 15;
const WRITES_PER_EVENT = 4;
const NOTIFICATIONS_PER_EVENT = 6;
const NOTIFICATION_BUFFERS = 7;
/** New parameters apply from an event this far ahead, the least that Bluetooth allows. */
const EVENTS_TO_UPDATE = 6;
const INTERVAL_UNIT_MS = 1.25;
/** In units of 10 ms. */
const SUPERVISION_TIMEOUT = 400;

const EVENT = { sent: 0x01, connected: 0x10, disconnected: 0x11, parameters: 0x12, written: 0x50 };
export const ENDED_BY = { central: 0x13, board: 0x16 };
const CENTRAL_ADDRESS = [2, 1, 0, 0, 0, 0, 0xc0];
const AS_PERIPHERAL = 1;
const WRITE_WITHOUT_RESPONSE = 2;

/** The central at the other end of the connection. */
export interface Peer {
  /** A packet has reached the board's radio. */
  delivered(handle: number, bytes: Uint8Array): void;
  notified(handle: number, bytes: Uint8Array): void;
  /** `silence` is a board that stopped with no goodbye. */
  ended(cause: 'hung-up' | 'silence'): void;
}

/** What a link needs of the SoftDevice. */
export interface Stack {
  readonly attributes: Attributes;
  /** Queues a BLE event. The body follows the handle of the connection, so most begin with padding. */
  post(id: number, body: readonly number[]): void;
  radioWentQuiet(): void;
  linkEnded(): void;
}

export class Link {
  intervalMs = FIRST_INTERVAL_MS;
  private readonly incoming: [number, Uint8Array][] = [];
  private readonly outgoing: [number, Uint8Array][] = [];
  private readonly subscribed = new Set<number>();
  private update?: { eventsLeft: number; units: number };
  private endReason?: number;
  private readonly nextEvent;

  constructor(
    private readonly wiring: Wiring,
    private readonly stack: Stack,
    private readonly peer: Peer,
  ) {
    this.nextEvent = wiring.alarm(() => this.exchange());
    this.nextEvent.set(wiring.nowMs() + this.intervalMs);
    stack.post(EVENT.connected, [0, 0, ...CENTRAL_ADDRESS, AS_PERIPHERAL, ...this.parameters()]);
  }

  write(handle: number, bytes: Uint8Array): void {
    if (!this.endReason) this.incoming.push([handle, bytes]);
  }

  subscribe(valueHandle: number): void {
    this.write(valueHandle + 1, Uint8Array.of(1, 0));
  }

  notify(handle: number, bytes: Uint8Array): number | void {
    if (!this.subscribed.has(handle + 1)) return ERROR.invalidState;
    if (bytes.length > PACKET_BYTES) return ERROR.dataSize;
    if (this.outgoing.length >= NOTIFICATION_BUFFERS) return ERROR.noBuffers;
    this.outgoing.push([handle, bytes.slice()]);
  }

  /** The central grants the longest interval that the board asks for. */
  askForInterval(units: number): void {
    this.update = { eventsLeft: EVENTS_TO_UPDATE, units };
  }

  /** At a later event. What the central has already queued goes first. */
  end(reason: number): void {
    this.endReason ??= reason;
  }

  fallSilent(): void {
    this.nextEvent.cancel();
    this.peer.ended('silence');
  }

  private parameters(): number[] {
    const units = this.intervalMs / INTERVAL_UNIT_MS;
    return u16(units, units, 0, SUPERVISION_TIMEOUT);
  }

  /** One connection event. */
  private exchange(): void {
    const { stack, peer } = this;
    const sent = this.outgoing.splice(0, NOTIFICATIONS_PER_EVENT);
    for (const [handle, bytes] of sent) peer.notified(handle, bytes);
    if (sent.length > 0) stack.post(EVENT.sent, [0, 0, sent.length]);
    for (const [handle, bytes] of this.incoming.splice(0, WRITES_PER_EVENT)) this.receive(handle, bytes);
    if (this.endReason === ENDED_BY.board || (this.endReason && this.incoming.length === 0)) {
      stack.post(EVENT.disconnected, [0, 0, this.endReason]);
      stack.linkEnded();
      return peer.ended('hung-up');
    }
    if (this.update && --this.update.eventsLeft === 0) {
      this.intervalMs = this.update.units * INTERVAL_UNIT_MS;
      stack.post(EVENT.parameters, [0, 0, ...this.parameters()]);
    }
    stack.radioWentQuiet();
    this.nextEvent.set(this.wiring.nowMs() + this.intervalMs);
  }

  private receive(handle: number, bytes: Uint8Array): void {
    const { short, type, maxBytes = 0 } = this.stack.attributes.at(handle)!;
    if (bytes.length > maxBytes) return;
    this.subscribed.add(handle);
    const header = [...u16(handle, short), type, 0, WRITE_WITHOUT_RESPONSE, 0, ...u16(0, bytes.length)];
    this.stack.post(EVENT.written, [...header, ...bytes]);
    this.peer.delivered(handle, bytes);
  }
}
