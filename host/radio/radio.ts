import type { BoardKind } from '../files/config/boards.js';
import { HardwareError } from '../system/errors.js';

/** A board's two GATT services: gatherbot's own, and the Nordic UART that carries the REPL. */
export type Service = 'robot' | 'repl';

/** One open link to one board. */
export interface Connection {
  /** Whether the board offers the service. One that was never flashed has `repl` alone. */
  offers(service: Service): boolean;
  /** Subscribes to the service's notifications. */
  listen(service: Service, onPacket: (packet: Uint8Array) => void): Promise<void>;
  /** Sends at most 20 bytes. Resolving does not mean that they arrived. */
  write(service: Service, packet: Uint8Array): Promise<void>;
  /** Resolves, once, when the link has ended for any reason. */
  readonly closed: Promise<void>;
  close(): Promise<void>;
  /**
   * Present if the board was found by its name, which another may share. The radio then skips this device for that
   * address.
   */
  readonly markWrongDevice?: () => void;
}

/** The board was not found, so no link was asked of the adapter. */
export class NotAdvertising extends HardwareError {
  constructor() {
    super('it is not advertising');
  }
}

/** How to open this computer's adapter. */
export interface AdapterOptions {
  /** The adapter's name or address. By default any adapter that is on. */
  readonly adapter?: string;
  /** Tells the user what is being waited for. */
  readonly say?: (text: string) => void;
  /** Is told of adapters and connections, and never of a packet. */
  readonly log?: (text: string) => void;
}

/** An adapter, real or simulated. Every call settles by a deadline; a failure is a HardwareError. */
export interface Radio {
  /** Present if the radio forgets a board that is not connected, unless it is called this often. */
  readonly remindEveryMs?: number;
  /** Where addresses are hidden, any `board` of a kind that advertises no digits may be the one, and must be asked. */
  connect(address: string, board?: BoardKind): Promise<Connection>;
  close(): Promise<void>;
}
