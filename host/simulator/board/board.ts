import type { BoardKind } from '../../files/config/boards.js';
import type { Service } from '../../radio/radio.js';

/** The host's end of a board's one Bluetooth connection. */
export interface Central {
  notify(service: Service, packet: Uint8Array): void;
  /** The board has ended the connection, or has lost power, which a real central learns only by a timeout. */
  dropped(cause: 'hung-up' | 'power'): void;
}

/** The board's end of the connection. Both calls do nothing once the connection is over. */
export interface BoardConnection {
  write(service: Service, packet: Uint8Array): void;
  close(): void;
}

/** Told of every write to a pin such as `D28` or `LED1`: a level, or a duty cycle with its frequency. */
export type PinObserver = (pin: string, value: number, freqHz?: number, boardMs?: number) => void;

/**
 * A device on the board's I2C pins, which have pull-ups. It is given the levels that the board leaves the lines at,
 * whenever one changes, and answers whether it now pulls SDA low, as it does to acknowledge a byte.
 */
export type I2cDevice = (isSclHigh: boolean, isSdaHigh: boolean) => boolean;

export interface BoardOptions {
  /** By default a Puck.js. */
  readonly kind?: BoardKind;
  /** The files that the board's Storage starts with. */
  readonly files?: Readonly<Record<string, string>>;
  readonly onPin?: PinObserver;
  readonly i2cDevice?: I2cDevice;
  /** How far each wheel has turned, for a user's driver on stand-ins. Only a virtual board can read it. */
  readonly encodersMm?: () => number[];
  /** The board's Bluetooth address. By default it is random. */
  readonly address?: string;
}

/** An Espruino board on this computer, for a simulated radio or a stand-in for a real one to carry. */
export interface Board {
  /** Boots from Storage. With the button held, `.bootcde` is skipped. */
  powerOn(options?: { buttonHeld?: boolean }): Promise<void>;
  /** Cuts the power. Storage keeps its files. */
  powerOff(): void;
  pressButton(): void;
  offers(service: Service): boolean;
  /** Undefined if the board is off or has a central already. */
  accept(central: Central): BoardConnection | undefined;
  close(): Promise<void>;
}
