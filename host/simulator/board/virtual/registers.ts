import type { Clock } from '../../../system/clock.js';
import type { Pins } from './pins.js';

const GPIO_OUT = 0x50000504;
const WATCHDOG_IS_RUNNING = 0x40010400;
/** TIMER4, as steppers set it up. */
const STEP_CLOCK = { clear: 0x4001b00c, captured: 0x4001b540, countsPerMs: 31.25 };
/** TWIM1, as the kits set it up: each start sends the next write of a list. */
const TWIM = {
  start: 0x40004008,
  hasStopped: 0x40004104,
  hasFailed: 0x40004124,
  pointer: 0x40004544,
  bytes: 0x40004548,
  target: 0x40004588,
};
const RAM_START = 0x20000000;

interface I2cBus {
  /** Gives the index of the first byte that was not acknowledged, or -1. */
  send(address: number, data: readonly number[]): number;
}

/**
 * The nRF52's registers that the firmware reads. A virtual interpreter never hangs, so the watchdog and the timer that
 * stops a kit are left out: the chip fleet has those.
 */
export class Registers {
  private readonly written = new Map([
    [WATCHDOG_IS_RUNNING, 0],
    [RAM_START, 0],
  ]);
  /** The one variable that has an address: the last that the program asked about. */
  private inRam: unknown;
  private clearedAtMs = 0;

  constructor(
    private readonly clock: Clock,
    private readonly pins: Pins,
    private readonly bus: I2cBus,
  ) {}

  addressOf(variable: unknown): number {
    this.inRam = variable;
    return RAM_START;
  }

  read(address: number): number {
    if (address === GPIO_OUT) return this.pins.outputs;
    if (address === STEP_CLOCK.captured)
      return Math.floor((this.clock.nowMs() - this.clearedAtMs) * STEP_CLOCK.countsPerMs);
    const value = this.written.get(address);
    if (value === undefined) throw new Error(`A virtual board has no register at ${address}`);
    return value;
  }

  write(address: number, value: number): void {
    if (address === STEP_CLOCK.clear) this.clearedAtMs = this.clock.nowMs();
    else if (address === TWIM.start) this.sendNext();
    else this.written.set(address, value);
  }

  private sendNext(): void {
    const from = this.read(TWIM.pointer) - RAM_START;
    const to = from + this.read(TWIM.bytes);
    this.write(TWIM.pointer, RAM_START + to);
    const data = [...(this.inRam as Uint8Array).subarray(from, to)];
    this.write(this.bus.send(this.read(TWIM.target), data) < 0 ? TWIM.hasStopped : TWIM.hasFailed, 1);
  }
}
