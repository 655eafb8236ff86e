import type { Body } from '../shared/wire/packet.js';

// Why a drive is stopped.
export const BY_BUTTON = 1;
export const BY_EXCEPTION = 2;

/**
 * The handler of each message type. What a request's handler returns is its reply; if it throws, the host gets the
 * text. A handler runs once the packets that came with it have been read, so maybe long after `cameAtS`.
 */
export interface Handlers {
  [type: number]: (body: DataView, cameAtS: number) => Body | void;
}

/** What the firmware needs from the code that turns the wheels. */
export interface Drive {
  handlers: Handlers;
  /** With no cause, the host has said stop, has unlocked the REPL or is gone. */
  stop(cause?: number): void;
  /** Called for every packet, because Espruino does not run the watchdog's timer while packets wait. */
  checkWatchdog(): void;
}

export type CreateDrive = (settings: unknown) => Drive;
