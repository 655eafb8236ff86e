import type { Service } from '../../radio/radio.js';

/** The far end of a board's one connection. */
export interface Central {
  notify(service: Service, packet: Uint8Array): void;
  /** The board has ended the connection, or has lost power, which a real central learns only by a timeout. */
  dropped(cause: 'hung-up' | 'power'): void;
}

/** The near end. Both calls do nothing once the connection is over. */
export interface BoardConnection {
  write(service: Service, packet: Uint8Array): void;
  close(): void;
}

/** Told of every write to a pin such as `D28` or `LED1`: a level, or a duty cycle with its frequency. */
export type PinObserver = (pin: string, value: number, freqHz?: number) => void;

export interface BoardOptions {
  /** What Storage holds at first. */
  readonly files?: Readonly<Record<string, string>>;
  readonly onPin?: PinObserver;
  /** What it gives as its Bluetooth address. By default one is drawn. */
  readonly address?: string;
}

/** An Espruino board on this computer, for a simulated radio or a stand-in for a real one to carry. */
export interface Board {
  /** Boots from Storage. With the button held, `.bootcde` is skipped. */
  powerOn(options?: { buttonHeld?: boolean }): Promise<void>;
  /** Storage is kept. */
  powerOff(): void;
  pressButton(): void;
  offers(service: Service): boolean;
  /** Undefined if the board is off or has a central already. */
  accept(central: Central): BoardConnection | undefined;
  close(): Promise<void>;
}
