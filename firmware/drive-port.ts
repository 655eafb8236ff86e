import type { Body } from '../shared/wire/packet.js';

// Why a drive is stopped.
export const BY_BUTTON = 1;
export const BY_EXCEPTION = 2;

/** By message type. What a request's handler returns is its reply; if it throws, the host gets the text. */
export interface Handlers {
  [type: number]: (body: DataView) => Body | void;
}

/** What the firmware needs from the code that turns the wheels. */
export interface Drive {
  handlers: Handlers;
  /** With no cause, the host has said stop, has unlocked the REPL or is gone. */
  stop(cause?: number): void;
  /** Does what the watchdog's timer would, which has no turn while packets wait. */
  mind(): void;
}

export type CreateDrive = (settings: unknown) => Drive;
