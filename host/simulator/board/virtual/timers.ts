import type { Cancel, Clock } from '../../../system/clock.js';

/** Espruino's shortest interval. It also keeps an interval of 0 from stopping virtual time. */
const MIN_PERIOD_MS = 0.1;

interface Timer {
  readonly callback: () => void;
  periodMs?: number;
  cancel?: Cancel;
}

/** A board's timers, on the fleet's clock. */
export class Timers {
  private readonly timers = new Map<number, Timer>();
  private lastId = 0;

  /** `guard` runs a callback and deals with what it throws. */
  constructor(
    private readonly clock: Clock,
    private readonly guard: (callback: () => void) => void,
  ) {}

  /** The timer functions that the board's program sees as globals. */
  globals(): object {
    const bootMs = this.clock.nowMs();
    const clear = (...ids: (number | undefined)[]) => (ids.length ? this.clear(ids[0]) : this.clearAll());
    return {
      getTime: () => (this.clock.nowMs() - bootMs) / 1000,
      setTimeout: (task: (...args: unknown[]) => void, delayMs = 0, ...args: unknown[]) =>
        this.schedule(++this.lastId, { callback: args.length ? () => task(...args) : task }, delayMs),
      setInterval: (callback: () => void, periodMs: number) => this.repeat(++this.lastId, callback, periodMs),
      changeInterval: (id: number, periodMs: number) => {
        const timer = this.timers.get(id);
        if (!timer) throw new Error('Unknown Interval');
        timer.cancel?.();
        this.repeat(id, timer.callback, periodMs);
      },
      clearTimeout: clear,
      clearInterval: clear,
    };
  }

  clearAll(): void {
    for (const id of this.timers.keys()) this.clear(id);
  }

  private repeat(id: number, callback: () => void, wantedMs: number): number {
    const periodMs = Math.max(MIN_PERIOD_MS, wantedMs);
    return this.schedule(id, { callback, periodMs }, periodMs);
  }

  private schedule(id: number, timer: Timer, delayMs: number): number {
    const fire = () => {
      if (timer.periodMs) timer.cancel = this.clock.after(timer.periodMs, fire);
      else this.timers.delete(id);
      this.guard(timer.callback);
    };
    timer.cancel = this.clock.after(delayMs, fire);
    this.timers.set(id, timer);
    return id;
  }

  private clear(id: number | undefined): void {
    // A board throws here too, where a browser would not.
    if (id === undefined) throw new Error('clearTimeout(undefined) not allowed. Use clearTimeout() instead');
    this.timers.get(id)?.cancel?.();
    this.timers.delete(id);
  }
}
