import type { Cancel, Clock } from './clock.js';
import { nextTurn, promisesSettled } from './turns.js';

interface Timer {
  readonly dueMs: number;
  readonly callback: () => void;
  readonly isQuiet: boolean;
}

/** How many timers fire before the real event loop gets a turn, which signals and sockets need. */
const TIMERS_PER_TURN = 2000;
/** How far a paced clock may fall behind before it gives up catching up. */
const MAX_LAG_MS = 100;

/** A clock that jumps from one timer to the next, so that a run takes only the time that it needs to compute. */
export class VirtualClock implements Clock {
  private timeMs = 0;
  /** Pending timers, with the next one due at the end. Of timers that are due together, the first set fires first. */
  private readonly timers: Timer[] = [];
  /** The `reject` of each call of `drive` in progress. */
  private readonly drivers = new Set<(error: unknown) => void>();
  private isRunning = false;
  private holds = 0;
  private wake?: () => void;
  private pace = { speed: Infinity, virtualMs: 0, wallMs: 0 };

  /** The same clock, for callbacks that never settle a promise. Its timers cost far less. */
  readonly quiet: Clock = {
    nowMs: () => this.timeMs,
    after: (delayMs, callback) => this.schedule(delayMs, callback, true),
    drive: (work) => this.drive(work),
  };

  /** How many virtual milliseconds pass in one of wall time. At Infinity the clock never waits. */
  get speed(): number {
    return this.pace.speed;
  }

  set speed(speed: number) {
    this.pace = { speed, virtualMs: this.timeMs, wallMs: performance.now() };
    this.wake?.();
  }

  nowMs(): number {
    return this.timeMs;
  }

  after(delayMs: number, callback: () => void): Cancel {
    return this.schedule(delayMs, callback, false);
  }

  /** Keeps time still until `work`, which needs real time, has settled. */
  hold(work: Promise<unknown>): void {
    const release = () => {
      this.holds--;
      this.wake?.();
    };
    this.holds++;
    work.then(release, release);
  }

  /** Lets time pass until `work` settles. Calls may overlap, and if a timer throws, each rejects with the error. */
  drive<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.drivers.add(reject);
      void work.then(resolve, reject).then(() => {
        this.drivers.delete(reject);
        this.wake?.();
      });
      if (!this.isRunning) void this.run();
    });
  }

  private schedule(delayMs: number, callback: () => void, isQuiet: boolean): Cancel {
    const { timers } = this;
    const timer = { dueMs: this.timeMs + (delayMs > 0 ? delayMs : 0), callback, isQuiet };
    // Most timers are due soon, so few others have to shift.
    let index = timers.length;
    for (; index > 0 && timers[index - 1].dueMs <= timer.dueMs; index--) timers[index] = timers[index - 1];
    timers[index] = timer;
    this.wake?.();
    return () => {
      const at = timers.lastIndexOf(timer);
      if (at >= 0) timers.splice(at, 1);
    };
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    await Promise.resolve();
    for (let fired = 0; ;) {
      if (fired >= TIMERS_PER_TURN) fired = await nextTurn().then(() => 0);
      await promisesSettled();
      if (this.drivers.size === 0) break;
      const waitMs = this.wallWaitMs();
      if (waitMs >= 1) await this.idle(waitMs);
      else fired += this.fireBatch();
    }
    this.isRunning = false;
  }

  private wallWaitMs(): number {
    const next = this.timers.at(-1);
    const { speed, virtualMs, wallMs } = this.pace;
    if (!next || speed === 0 || this.holds > 0) return Infinity;
    if (speed === Infinity) return 0;
    const waitMs = wallMs + (next.dueMs - virtualMs) / speed - performance.now();
    if (waitMs >= -MAX_LAG_MS) return waitMs;
    this.speed = speed;
    return (next.dueMs - this.timeMs) / speed;
  }

  /** Waits in wall time, but wakes early for a new timer, a new speed or work that has settled. */
  private async idle(waitMs: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (waitMs < Infinity) timer = setTimeout(resolve, waitMs);
    });
    clearTimeout(timer);
    this.wake = undefined;
  }

  /** Fires timers up to the first that may have settled a promise, and counts them. */
  private fireBatch(): number {
    let fired = 0;
    try {
      let timer;
      do {
        timer = this.timers.pop()!;
        this.timeMs = timer.dueMs;
        timer.callback();
      } while (++fired < TIMERS_PER_TURN && timer.isQuiet && this.wallWaitMs() < 1);
    } catch (error) {
      for (const reject of this.drivers) reject(error);
      this.drivers.clear();
    }
    return fired;
  }
}
