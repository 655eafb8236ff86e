import type { Cancel, Clock } from '../../../system/clock.js';

/** Espruino's timer queue has 16 slots, and keeps one of them empty. */
const MOST_TASKS = 15;

interface Task {
  readonly pin?: number | string;
  readonly pin2?: number;
  readonly pin3?: number;
  readonly pin4?: number;
  readonly value: number;
  readonly time: number;
  readonly interval?: number;
}

/** Espruino's `timer` module, for tasks that set pins. They run in an interrupt, so on time. */
export class PinTimer {
  private readonly tasks: (Cancel | undefined)[] = Array.from({ length: MOST_TASKS });
  /** Bound once, so that these tasks stay on time when a test makes the clock's other timers late. */
  private readonly after: Clock['after'];

  constructor(
    clock: Clock,
    private readonly write: (pin: number | string, level: number) => void,
  ) {
    this.after = clock.after.bind(clock);
  }

  /** The object that `require('timer')` gives the board's program. */
  module(): object {
    return { add: (task: Task) => this.add(task), remove: (id: number) => this.remove(id) };
  }

  clearAll(): void {
    for (const id of this.tasks.keys()) this.remove(id);
  }

  private add({ pin, pin2, pin3, pin4, value, time, interval }: Task): number {
    const id = this.tasks.indexOf(undefined);
    const pins = [pin, pin2, pin3, pin4].filter((given) => given !== undefined);
    const fire = () => {
      this.tasks[id] = interval ? this.after(interval, fire) : undefined;
      for (const [bit, each] of pins.entries())
        if (this.tasks[id] || !interval) this.write(each, (value >> bit) & 1);
    };
    // A task for the button's pin, an input, only takes up a place.
    if (id >= 0) this.tasks[id] = pin === 'BTN1' ? () => {} : this.after(time, fire);
    return id;
  }

  private remove(id: number): void {
    if (!this.tasks[id]) return;
    this.tasks[id]();
    this.tasks[id] = undefined;
  }
}
