// What @types/espruino, which describes version 1.95, lacks.

interface EspruinoModules {
  Storage: {
    read(name: string): string | undefined;
    list(pattern: RegExp): string[];
    readJSON(name: string, noExceptions: true): unknown;
  };
  crypto: { SHA256(message: Uint8Array): ArrayBuffer };
}

declare function require<Name extends keyof EspruinoModules>(name: Name): EspruinoModules[Name];
declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void,
  delayMs: number,
  ...args: Args
): number;
declare function setInterval(callback: () => void, periodMs: number): number;
declare function digitalWrite(pins: Pin[] | Lights, bits: number): void;

declare const process: { on(event: 'uncaughtException', listener: (error: unknown) => void): void };

/** The Nordic UART. It gives the program its data only while the console is elsewhere. */
declare const Bluetooth: {
  on(event: 'data', listener: (text: string) => void): void;
  on(event: 'line', listener: (write: { data: Uint8Array }) => void): void;
  emit(event: 'line', write: { data: Uint8Array }): void;
  write(text: string): void;
};

/** `digitalWrite` takes any object that can be written to. */
interface Lights {
  readonly length: number;
  write(bits: number): void;
}
declare const global: {
  LEDS?: Lights;
  /** The chip's number for each pin from D0 on, on a board where the two differ. */
  PORT_PINS?: Uint8Array;
};

declare const BTN1: Pin;
/** Only on the micro:bit. */
declare const BTN2: Pin;
declare function show(picture: number | string): void;
declare const LED1: Pin;
declare const LED2: Pin;
/** Only on Puck.js. */
declare const LED3: Pin | undefined;

declare namespace E {
  function CRC32(data: string): number;
  function toUint8Array(
    ...parts: (number | string | ArrayBuffer | ArrayLike<number | ArrayLike<number>>)[]
  ): Uint8Array;
  function setConsole(device: typeof Bluetooth | null, options: { force: boolean }): void;
  function reboot(): void;
  function enableWatchdog(timeoutS: number, isAutomatic: boolean): void;
  function kickWatchdog(): void;
  function getAddressOf(variable: unknown, ofItsData: boolean): number;
  function on(event: 'errorFlag', listener: (newFlags: string[]) => void): void;
  /** Only on Puck.js. */
  const getBattery: (() => number) | undefined;
}

declare namespace NRF {
  function on(event: 'connect' | 'disconnect', listener: () => void): void;
  function updateServices(services: object): void;
  function setConnectionInterval(intervalMs: number): void;
}

/** The robogram: the core, or a user's own. It is compiled apart and comes first in the bundle. */
declare function gatherR2(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  counts: ArrayLike<number>,
  cell2: number,
): unknown;

declare namespace gatherR2 {
  /** Set on a user's robogram, which may take any time. */
  const isUsers: 1 | undefined;
}

/** A loader that keeps the firmware and its settings under other names says so here. */
declare const gatherbotFiles: [firmware: string, settings: string] | undefined;
