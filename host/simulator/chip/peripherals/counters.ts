import type { Alarm } from '../timeline.js';
import { Peripheral, type Wiring } from './peripheral.js';

const START = 0x000;
const STOP = 0x004;
const FIRST_COMPARED = 0x140;
const SHORTCUTS = 0x200;
const STOP_AT_FIRST_MATCH = 1 << 8;
const FIRST_COMPARE = 0x540;
const CHANNELS = 4;
/** Keeps a time that was computed from a count from rounding to the count before. */
const NUDGE_TICKS = 1e-3;

/** What the RTCs and the TIMERs share: a count that wraps, and an event whenever it equals a compare register. */
abstract class Counter extends Peripheral {
  protected abstract readonly ticksPerMs: number;
  protected abstract readonly wrap: number;
  /** Absent while it is stopped. */
  private startedAtMs?: number;
  private ticksAtStart = 0;
  /** For the compare registers that have been written. */
  private readonly alarms = new Map<number, Alarm>();

  protected get count(): number {
    return this.ticks() % this.wrap;
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    const channel = (offset - FIRST_COMPARE) / 4;
    if (channel < 0 || channel >= CHANNELS) return;
    const match = () => {
      this.raise(FIRST_COMPARED + 4 * channel);
      if (this.read(SHORTCUTS) & (STOP_AT_FIRST_MATCH << channel)) this.trigger(STOP);
      else this.arm(channel);
    };
    if (!this.alarms.has(channel)) this.alarms.set(channel, this.wiring.alarm(match));
    this.arm(channel);
  }

  /** Sets the count, and whether it runs. */
  restart(count: number, runs = this.startedAtMs !== undefined): void {
    this.ticksAtStart = count;
    this.startedAtMs = runs ? this.wiring.nowMs() : undefined;
    for (const channel of this.alarms.keys()) this.arm(channel);
  }

  protected override trigger(task: number): void {
    if (task === STOP) this.restart(this.count, false);
    else if (task !== START) super.trigger(task);
    else if (this.startedAtMs === undefined) this.restart(this.count, true);
  }

  private ticks(): number {
    if (this.startedAtMs === undefined) return this.ticksAtStart;
    return this.ticksAtStart + Math.floor((this.wiring.nowMs() - this.startedAtMs) * this.ticksPerMs);
  }

  private arm(channel: number): void {
    const { startedAtMs, wrap } = this;
    const alarm = this.alarms.get(channel)!;
    if (startedAtMs === undefined) return alarm.cancel();
    // A value that has just passed comes round only after a whole wrap.
    const ahead = (this.read(FIRST_COMPARE + 4 * channel) - this.count + wrap) % wrap || wrap;
    alarm.set(startedAtMs + (this.ticks() - this.ticksAtStart + ahead + NUDGE_TICKS) / this.ticksPerMs);
  }
}

const RTC = { clear: 0x008, counter: 0x504, prescaler: 0x508 };
const SLOW_CLOCK_PER_MS = 32.768;

/** RTC0 is Espruino's clock, and RTC1 wakes it for its timeouts. */
export class Rtc extends Counter {
  protected readonly wrap = 2 ** 24;

  protected get ticksPerMs(): number {
    return SLOW_CLOCK_PER_MS / (super.read(RTC.prescaler) + 1);
  }

  override read(offset: number): number {
    return offset === RTC.counter ? this.count : super.read(offset);
  }

  protected override trigger(task: number): void {
    if (task === RTC.clear) this.restart(0);
    else super.trigger(task);
  }
}

const TIMER = { clear: 0x00c, shutDown: 0x010, firstCapture: 0x040, width: 0x508, prescaler: 0x510 };
const TIMER_BITS = [16, 8, 24, 32];

/**
 * TIMER1 is Espruino's utility timer, which times pulses and steps in its interrupt. Between radio events all TIMERs run
 * on one RC oscillator, so they are skewed against the RTCs.
 */
export class Timer extends Counter {
  protected get wrap(): number {
    return 2 ** TIMER_BITS[this.read(TIMER.width) & 3];
  }

  protected get ticksPerMs(): number {
    return (16_000 * (1 + this.wiring.timerSkew)) / 2 ** (this.registers.get(TIMER.prescaler) ?? 4);
  }

  protected override trigger(task: number): void {
    if (task === TIMER.clear) this.restart(0);
    else if (task === TIMER.shutDown) this.restart(0, false);
    else if (task < TIMER.firstCapture) super.trigger(task);
    else this.registers.set(FIRST_COMPARE + task - TIMER.firstCapture, this.count);
  }
}

const WATCHDOG = { isRunning: 0x400, ticks: 0x504, reload: 0x600 };
const RELOAD_WORD = 0x6e524635;

/** The watchdog. Once started it cannot be stopped or changed, not even by a reset that the program asks for. */
export class Watchdog {
  private ticks = 0xffffffff;
  private isRunning = false;

  constructor(
    private readonly clock: Pick<Wiring, 'nowMs'>,
    private readonly bite: Alarm,
  ) {}

  read(offset: number): number {
    return offset === WATCHDOG.ticks ? this.ticks : Number(offset === WATCHDOG.isRunning && this.isRunning);
  }

  write(offset: number, value: number): void {
    if (offset === WATCHDOG.ticks && !this.isRunning) this.ticks = value;
    if (this.isRunning ? offset === WATCHDOG.reload && value === RELOAD_WORD : offset === START) {
      this.isRunning = true;
      this.bite.set(this.clock.nowMs() + (this.ticks + 1) / SLOW_CLOCK_PER_MS);
    }
  }

  reset(): void {
    this.ticks = 0xffffffff;
    this.isRunning = false;
    this.bite.cancel();
  }
}
