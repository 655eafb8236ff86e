// All that gatherbot knows of each kind of board. Pins go by Espruino's numbers: 19 is D19.
import { listed } from './words.js';

export interface BoardFacts {
  /** The product's name. */
  readonly title: string;
  /** What the names of new robots begin with. */
  readonly shortName: string;
  /** What the board's advertised name begins with. */
  readonly advertises: string;
  /** Whether the last four digits of its address follow. If not, all share one name until they are flashed. */
  readonly advertisesDigits: boolean;
  /** How a board with no gatherbot firmware is made to appear in a list of Bluetooth devices. */
  readonly howToStart: string;
  /** How a board whose key is lost is made to skip its firmware, so that it can be flashed. */
  readonly howToUnlock: string;
  readonly ramBytes: number;
  readonly stackBytes: number;
  /** The longest that Espruino waits after a reset before it runs any program. */
  readonly startupMs: number;
  /** Whether the standard build of Espruino has `require("crypto")`. */
  readonly hasCrypto: boolean;
  /** A file in firmware/supplements/, for what else the firmware needs on this board. */
  readonly supplement?: string;
  /** Whether some builds test the board's sensors at boot. */
  readonly hasFactoryTest?: boolean;
  readonly freePins: readonly number[];
  /** Free pins that have a second job. */
  readonly cautions: Readonly<Record<number, string>>;
  /** LED1, LED2 and so on. */
  readonly ledPins: readonly number[];
  /** A matrix of LEDs, by the chip's own pins. An LED is lit while its row is high and its column is low. */
  readonly display?: { readonly rows: readonly number[]; readonly columns: readonly number[] };
  /** BTN1. */
  readonly button: { readonly pin: number; readonly isHighWhenPressed: boolean };
  /** A bus that has pull-up resistors on the board. */
  readonly i2c?: { readonly scl: number; readonly sda: number };
  /** The chip's own number for each pin, if they differ. Its second port starts at 32. */
  readonly chipPins?: readonly number[];
}

const span = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Each key is the board's `process.env.BOARD`, in lower case. */
const ENTRIES = {
  puckjs: {
    title: 'Puck.js',
    shortName: 'puck',
    advertises: 'Puck.js',
    advertisesDigits: true,
    howToStart: 'Put its cell in.',
    howToUnlock:
      'Take out its cell. Hold the button, put the cell back, and keep holding for 12 s, until five blinks have ' +
      'ended. Then take the cell out and put it back once more, with the button released.',
    ramBytes: 0x10000,
    stackBytes: 12_320,
    startupMs: 0,
    hasCrypto: true,
    hasFactoryTest: true,
    freePins: [1, 2, ...span(28, 31)],
    cautions: { 29: 'starts the serial console if it is high at boot, and that drives D28' },
    ledPins: [5, 4, 3],
    button: { pin: 0, isHighWhenPressed: true },
  },
  mdbt42q: {
    title: 'MDBT42Q',
    shortName: 'mdbt',
    advertises: 'MDBT42Q',
    advertisesDigits: true,
    howToStart: 'Switch its power on.',
    howToUnlock:
      'Cut its power. Hold the button, restore the power, and keep holding for 5 s. Flash it before it restarts.',
    ramBytes: 0x10000,
    stackBytes: 7712,
    startupMs: 0,
    hasCrypto: true,
    freePins: [...span(3, 8), 11, ...span(14, 20), 22, ...span(25, 31)],
    cautions: { 6: 'also carries the serial console', 8: 'also carries the serial console' },
    ledPins: [1, 2],
    button: { pin: 0, isHighWhenPressed: true },
  },
  microbit2: {
    title: 'micro:bit V2',
    shortName: 'microbit',
    advertises: 'Espruino MICROBIT2',
    advertisesDigits: false,
    howToStart:
      'It needs Espruino first: copy the micro:bit V2’s .hex file from espruino.com/Download to it over USB. ' +
      'All micro:bits have one name until they are flashed, so switch on one at a time.',
    howToUnlock:
      'Hold button A, press the reset button, and keep holding A for 6 s. Flash it before it restarts.',
    ramBytes: 0x20000,
    stackBytes: 34_360,
    // Espruino waits for the chip that serves the USB port.
    startupMs: 4000,
    hasCrypto: false,
    supplement: 'microbit',
    // Espruino 2v29 cannot set the mode of a pin of the second port. That rules out D16, and on D20 any I2C but the
    // chip's own, I2C1. D8 and D9 are set up for NFC.
    freePins: [0, 1, 2, ...span(12, 15)],
    cautions: {},
    ledPins: [],
    display: { rows: [21, 22, 15, 24, 19], columns: [28, 11, 31, 37, 30] },
    button: { pin: 5, isHighWhenPressed: false },
    i2c: { scl: 19, sda: 20 },
    chipPins: [2, 3, 4, 31, 28, 14, 37, 11, 10, 9, 30, 23, 12, 17, 1, 13, 34, 27, 27, 26, 32],
  },
} satisfies Record<string, BoardFacts>;

export type BoardKind = keyof typeof ENTRIES;
export const BOARDS: Record<BoardKind, BoardFacts> = ENTRIES;
export const BOARD_KINDS = Object.keys(BOARDS) as BoardKind[];
export const DEFAULT_BOARD: BoardKind = 'puckjs';

/** All of them, for a message: "Puck.js, MDBT42Q or ...". */
export const BOARD_TITLES = listed(BOARD_KINDS.map((kind) => BOARDS[kind].title));

/** The kind of board that advertises this name, such as `Puck.js 5c1e`. */
export function boardAdvertising(name: string): BoardKind | undefined {
  return BOARD_KINDS.find((kind) => name.startsWith(BOARDS[kind].advertises));
}
