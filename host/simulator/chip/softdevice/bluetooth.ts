import { bytesOfText, textOf } from '../../../system/bytes.js';
import { DEVICE_ADDRESS } from '../memory.js';
import type { Wiring } from '../peripherals/peripheral.js';
import { Attributes } from './attributes.js';
import { accepted, type Calls, ERROR, u16 } from './calls.js';
import { ENDED_BY, Link, type Peer, type Stack } from './link.js';

export const EVENT_IRQ = 22;
const RADIO_IRQ = 21;
const CONNECTION_HANDLE = 0;
const RANDOM_STATIC = 1;

/** The SoftDevice's BLE stack, from its start until it is stopped. */
export class Bluetooth implements Stack {
  readonly attributes: Attributes;
  readonly calls: Calls;
  link?: Link;
  isAdvertising = false;
  name = '';
  private readonly events: number[][] = [];
  private tellsOfRadio = false;

  constructor(private readonly wiring: Wiring) {
    const { memory } = wiring;
    let preferences = new Uint8Array(8);
    this.attributes = new Attributes(memory);
    this.calls = {
      ...this.attributes.calls,
      // Interrupt after each use of the radio, which is when Espruino sends its console's output.
      0x42: (kind) => void (this.tellsOfRadio = kind !== 0),
      // Enable, take an event, set an option.
      0x60: accepted,
      0x61: (out, length) => {
        const [event] = this.events;
        if (!event) return ERROR.notFound;
        const room = memory.u16(length);
        memory.setU16(length, event.length);
        if (out && room < event.length) return ERROR.dataSize;
        if (out) memory.set(out, this.events.shift()!);
      },
      0x68: accepted,
      // The address, and the lists of known centrals.
      0x6d: (out) => memory.set(out, [RANDOM_STATIC << 1, ...memory.bytes(DEVICE_ADDRESS, 6)]),
      0x6e: accepted,
      0x6f: accepted,
      // Advertising: its data, start, stop.
      0x72: accepted,
      0x73: () => (this.isAdvertising || this.link ? ERROR.invalidState : void (this.isAdvertising = true)),
      0x74: () => (this.isAdvertising ? void (this.isAdvertising = false) : ERROR.invalidState),
      // Ask for other parameters, hang up.
      0x75: (_connection, wanted) => {
        const [, , low, high] = wanted ? memory.bytes(wanted, 8) : preferences;
        return this.link ? this.link.askForInterval(low | (high << 8)) : ERROR.noConnection;
      },
      0x76: () => (this.link ? this.link.end(ENDED_BY.board) : ERROR.noConnection),
      // Power, appearance, preferred parameters, name.
      0x77: accepted,
      0x78: accepted,
      0x79: (out) => memory.setU16(out, 0),
      0x7a: (from) => void (preferences = memory.bytes(from, 8).slice()),
      0x7b: (out) => memory.set(out, preferences),
      0x7c: (_permission, from, length) => void (this.name = textOf(memory.bytes(from, length))),
      0x7d: (out, length) => {
        if (out) memory.set(out, bytesOfText(this.name.slice(0, memory.u16(length))));
        memory.setU16(length, this.name.length);
      },
      // Stop reporting the signal's strength.
      0x89: accepted,
      // Notify.
      0xa6: (_connection, parameters) => {
        const bytes = memory.bytes(memory.u32(parameters + 12), memory.u16(memory.u32(parameters + 8)));
        return this.link ? this.link.notify(memory.u16(parameters), bytes) : ERROR.noConnection;
      },
    };
  }

  /** Undefined unless it is advertising. */
  connect(peer: Peer): Link | undefined {
    if (!this.isAdvertising) return undefined;
    this.isAdvertising = false;
    return (this.link = new Link(this.wiring, this, peer));
  }

  post(id: number, body: readonly number[]): void {
    this.events.push([...u16(id, 6 + body.length, CONNECTION_HANDLE), ...body]);
    this.wiring.interrupts.pend(EVENT_IRQ);
  }

  radioWentQuiet(): void {
    if (this.tellsOfRadio) this.wiring.interrupts.pend(RADIO_IRQ);
  }

  linkEnded(): void {
    this.link = undefined;
  }
}
