import type { BoardFacts } from '../../../files/config/boards.js';
import type { PinObserver } from '../board.js';

const PIN_NAMES = [...Array.from({ length: 32 }, (_, i) => `D${i}`), 'LED1', 'LED2', 'LED3', 'BTN1', 'BTN2'];
/** What the nRF52 uses when `analogWrite` is given no frequency. */
const DEFAULT_PWM_HZ = 1000;

/** Espruino takes a pin's object, its name or its number. Here the object is the name. */
type PinLike = string | number;

const nameOf = (pin: PinLike) => (typeof pin === 'number' ? PIN_NAMES[pin] : pin);

/** A board's pins and its button. */
export class Pins {
  private readonly levels = new Map(PIN_NAMES.map((name) => [name, 0]));
  /** The levels of the pins that were written by number, as the bits of GPIO_OUT. */
  outputs = 0;
  /** What the display shows, if there is one: a bit for each LED, row by row from the top left. */
  picture = 0;
  private readonly watches: [pin: PinLike, callback: () => void][] = [];

  constructor(
    private readonly board: BoardFacts,
    private readonly observer?: PinObserver,
  ) {}

  /** The pin functions and names that the board's program sees as globals. */
  globals(): object {
    const { ledPins, display } = this.board;
    const lacked = ['LED1', 'LED2', 'LED3'].slice(ledPins.length).concat(display ? [] : 'BTN2');
    const show = (picture: number | string) => {
      const bits = [...String(picture)].map((led) => Number(led !== '0' && led !== ' '));
      this.picture = typeof picture === 'number' ? picture : bits.reduceRight((all, bit) => 2 * all + bit, 0);
    };
    return {
      ...Object.fromEntries(PIN_NAMES.filter((name) => !lacked.includes(name)).map((name) => [name, name])),
      ...(display && { show }),
      Pin: nameOf,
      pinMode: () => {},
      digitalWrite: (pins: PinLike | PinLike[] | { write(bits: number): void }, bits: number) => {
        if (typeof pins === 'object' && 'write' in pins) return pins.write(bits);
        if (!Array.isArray(pins)) return this.write(pins, bits ? 1 : 0);
        // The last pin takes the lowest bit, and is written first.
        for (let bit = 0; bit < pins.length; bit++)
          this.write(pins[pins.length - 1 - bit], (bits >> bit) & 1);
      },
      analogWrite: (pin: PinLike, duty: number, options?: { freq?: number }) =>
        this.write(pin, Math.min(1, Math.max(0, duty)), options?.freq ?? DEFAULT_PWM_HZ),
      setWatch: (callback: () => void, pin: PinLike) => void this.watches.push([pin, callback]),
    };
  }

  pressButton(button: string): void {
    for (const [pin, watch] of this.watches) if (pin === button) watch();
  }

  /** A reset, or a loss of power, lets go of every pin. */
  release(): void {
    this.picture = 0;
    for (const [name, level] of this.levels) if (level) this.write(name, 0);
  }

  write(pin: PinLike, value: number, freqHz?: number): void {
    const name = nameOf(pin);
    if (!this.levels.has(name)) throw new Error(`Invalid pin ${pin}`);
    this.levels.set(name, value);
    const bit = typeof pin === 'number' ? 1 << (this.board.chipPins?.[pin] ?? pin) : 0;
    this.outputs = (this.outputs & ~bit) | (value >= 1 ? bit : 0);
    this.observer?.(name, value, freqHz);
  }
}
