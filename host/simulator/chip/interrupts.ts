// The Cortex-M4's system registers: the NVIC, SysTick and the reset request.

/** Exceptions are numbered as in the vector table, where interrupt 0 is the 16th. */
const FIRST_IRQ = 16;
const SYSTICK = 15;
/** The priority of ordinary code: below every interrupt, which take 0 (most urgent) to 7. */
export const THREAD_PRIORITY = 8;
export const PRIORITY_SHIFT = 5;

const SYSTICK_CONTROL = 0xe000e010;
const SYSTICK_RELOAD = 0xe000e014;
const ENABLE = 0xe000e100;
const DISABLE = 0xe000e180;
const PEND = 0xe000e200;
const UNPEND = 0xe000e280;
const IRQ_PRIORITIES = 0xe000e400;
const ICSR = 0xe000ed04;
const AIRCR = 0xe000ed0c;
const SYSTICK_PRIORITY = 0xe000ed23;
const RESET_REQUEST = 4;

export class Interrupts {
  /** The exceptions being handled, the innermost last. */
  readonly active: number[] = [];
  wantsReset = false;
  private readonly enabled = [0, 0];
  private readonly pending = [0, 0];
  private isTickPending = false;
  private cyclesToTick = Infinity;
  /** Every other register keeps what was written. Priorities are written a byte at a time. */
  private readonly bytes = new Map<number, number>();

  get isAnyWaiting(): boolean {
    const { enabled, pending } = this;
    return this.isTickPending || ((enabled[0] & pending[0]) | (enabled[1] & pending[1])) !== 0;
  }

  /** The priority of the code that is running. */
  get priority(): number {
    return this.active.length > 0 ? this.priorityOf(this.active.at(-1)!) : THREAD_PRIORITY;
  }

  pend(irq: number): void {
    this.pending[irq >> 5] |= 1 << irq;
  }

  setPriority(irq: number, priority: number): void {
    this.bytes.set(IRQ_PRIORITIES + irq, priority << PRIORITY_SHIFT);
  }

  /** SysTick counts the CPU's cycles, so it stands still in sleep. */
  countCycles(cycles: number): void {
    if ((this.cyclesToTick -= cycles) > 0) return;
    this.cyclesToTick += this.read(SYSTICK_RELOAD, 4) + 1;
    this.isTickPending = true;
  }

  /** Makes active the most urgent waiting exception, if it is more urgent than `limit`. */
  take(limit: number): number | undefined {
    let best: number | undefined;
    const consider = (exception: number) => {
      if (this.priorityOf(exception) >= limit) return;
      limit = this.priorityOf((best = exception));
    };
    if (this.isTickPending) consider(SYSTICK);
    for (const half of [0, 1]) {
      for (let bits = this.enabled[half] & this.pending[half]; bits; bits &= bits - 1) {
        consider(FIRST_IRQ + 32 * half + 31 - Math.clz32(bits & -bits));
      }
    }
    if (best === undefined) return undefined;
    if (best === SYSTICK) this.isTickPending = false;
    else this.pending[(best - FIRST_IRQ) >> 5] &= ~(1 << (best - FIRST_IRQ));
    this.active.push(best);
    return best;
  }

  read(address: number, size: number): number {
    const half = (address >> 2) & 1;
    const pair = address - 4 * half;
    if (pair === ENABLE || pair === DISABLE) return this.enabled[half];
    if (pair === PEND || pair === UNPEND) return this.pending[half];
    if (address === ICSR) return this.active.at(-1) ?? 0;
    let value = 0;
    for (let i = 0; i < size; i++) value |= (this.bytes.get(address + i) ?? 0) << (8 * i);
    return value;
  }

  write(address: number, size: number, value: number): void {
    const half = (address >> 2) & 1;
    const pair = address - 4 * half;
    if (pair === ENABLE) this.enabled[half] |= value;
    else if (pair === DISABLE) this.enabled[half] &= ~value;
    else if (pair === PEND) this.pending[half] |= value;
    else if (pair === UNPEND) this.pending[half] &= ~value;
    else for (let i = 0; i < size; i++) this.bytes.set(address + i, (value >> (8 * i)) & 0xff);
    if (address === AIRCR && value & RESET_REQUEST) this.wantsReset = true;
    if (address === SYSTICK_CONTROL)
      this.cyclesToTick = value & 1 ? this.read(SYSTICK_RELOAD, 4) + 1 : Infinity;
  }

  private priorityOf(exception: number): number {
    const address = exception === SYSTICK ? SYSTICK_PRIORITY : IRQ_PRIORITIES + exception - FIRST_IRQ;
    return (this.bytes.get(address) ?? 0) >> PRIORITY_SHIFT;
  }
}
