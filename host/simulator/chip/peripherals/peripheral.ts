import type { Interrupts } from '../interrupts.js';
import type { Memory } from '../memory.js';
import type { Alarm } from '../timeline.js';

/** What a part of the chip has around it. Parts are made anew at each reset. */
export interface Wiring {
  readonly memory: Memory;
  readonly interrupts: Interrupts;
  /** The share by which the TIMERs run faster than the RTCs. */
  readonly timerSkew: number;
  nowMs(): number;
  /** The event at this address has come about. */
  signal(event: number): void;
  /** Makes an alarm that a reset cancels. */
  alarm(action: () => void): Alarm;
  /** The program has used something that is not modelled. */
  unmodelled(what: string): void;
}

const PERIPHERALS_START = 0x40000000;
export const FIRST_EVENT = 0x100;
const INTEN = 0x300;
const INTENSET = 0x304;
const INTENCLR = 0x308;

/** The registers that every nRF52 peripheral has: tasks, then events, and a bit for each event's interrupt. */
export class Peripheral {
  protected readonly registers = new Map<number, number>();
  private interruptBits = 0;

  constructor(
    protected readonly wiring: Wiring,
    /** Its interrupt's number, which is also the number of its page of registers. */
    private readonly id: number,
    /** The events that each task brings about at once. */
    private readonly instantEvents: Readonly<Record<number, readonly number[]>> = {},
  ) {}

  read(offset: number): number {
    return offset >= INTEN && offset <= INTENCLR ? this.interruptBits : (this.registers.get(offset) ?? 0);
  }

  write(offset: number, value: number): void {
    if (offset < FIRST_EVENT) return void (value && this.trigger(offset));
    if (offset < INTEN || offset > INTENCLR) return void this.registers.set(offset, value);
    const before = this.interruptBits;
    this.interruptBits = offset === INTEN ? value : offset === INTENSET ? before | value : before & ~value;
    for (let bit = 0; bit < 32; bit++) {
      const event = FIRST_EVENT + 4 * bit;
      if (((this.interruptBits & ~before) >> bit) & 1 && this.read(event))
        this.wiring.interrupts.pend(this.id);
    }
  }

  protected trigger(task: number): void {
    const events = this.instantEvents[task];
    if (!events) return this.wiring.unmodelled(`task ${task / 4} of peripheral ${this.id}`);
    for (const event of events) this.raise(event);
  }

  protected raise(event: number): void {
    this.registers.set(event, 1);
    if ((this.interruptBits >> ((event - FIRST_EVENT) / 4)) & 1) this.wiring.interrupts.pend(this.id);
    this.wiring.signal(PERIPHERALS_START + (this.id << 12) + event);
  }
}
