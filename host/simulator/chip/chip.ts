import type { Random } from '../../model/random.js';
import { BlockGauge, StackGauge } from './gauges.js';
import type { Memory } from './memory.js';
import { Bus, type RetainedState } from './peripherals/bus.js';
import { Watchdog } from './peripherals/counters.js';
import type { Wiring } from './peripherals/peripheral.js';
import type { Output } from './peripherals/pins.js';
import { Processor } from './processor.js';
import type { Bluetooth } from './softdevice/bluetooth.js';
import { SoftDevice } from './softdevice/softdevice.js';
import { type Alarm, Timeline } from './timeline.js';
import type { Unicorn } from './unicorn.js';

/** Something that a real board would not show, or only by falling silent. */
export interface Incident {
  /** `reset` is one that the program asked for. */
  readonly kind: 'hard-fault' | 'stack-overflow' | 'unmodelled' | 'watchdog' | 'reset';
  readonly atMs: number;
  readonly detail?: string;
}

interface ChipListener {
  pinsChanged(): void;
  incident(incident: Incident): void;
}

/** The bits of RESETREAS. */
const RESET_REASON = { watchdog: 2, reset: 4 };

/** An nRF52832 with a stand-in for its SoftDevice. The bootloader is not run. */
export class Chip {
  readonly timeline = new Timeline();
  readonly processor: Processor;
  readonly stack: StackGauge;
  readonly blocks: BlockGauge;
  private readonly inputs = new Map<number, boolean>();
  private readonly retained: RetainedState;
  /** The parts that each reset makes anew. They are absent while the power is off. */
  private parts?: { bus: Bus; softDevice: SoftDevice; alarms: Alarm[]; reported: Set<string> };

  constructor(
    unicorn: Unicorn,
    readonly memory: Memory,
    private readonly random: Random,
    private readonly listener: ChipListener,
    private readonly timerSkew = 0,
  ) {
    const { timeline } = this;
    this.stack = new StackGauge(this.memory);
    this.blocks = new BlockGauge(this.memory);
    this.processor = new Processor(unicorn, this.memory, timeline, {
      read: (address) => this.parts!.bus.read(address),
      write: (address, value) => this.parts!.bus.write(address, value),
      supervisorCall: (number, a, b, c, d) => {
        if (!this.stack.totalBytes) this.stack.findBottom();
        return this.parts!.softDevice.call(number, a, b, c, d);
      },
    });
    const bite = timeline.alarm(() => this.reset('watchdog'));
    this.retained = {
      watchdog: new Watchdog({ nowMs: () => timeline.nowMs }, bite),
      inputs: this.inputs,
      resetReasons: 0,
      pinsChanged: () => listener.pinsChanged(),
    };
  }

  get isOn(): boolean {
    return this.parts !== undefined;
  }

  /** Whether the chip is idle, so that time can jump to its next alarm. */
  get isIdle(): boolean {
    return !this.parts || this.processor.isIdle;
  }

  get bluetooth(): Bluetooth | undefined {
    return this.parts?.softDevice.bluetooth;
  }

  get isWritingFlash(): boolean {
    return this.parts?.softDevice.flash.isBusy ?? false;
  }

  powerOn(): void {
    this.stack.paint(true);
    this.retained.resetReasons = 0;
    this.start();
  }

  powerOff(): void {
    this.stop();
    this.retained.watchdog.reset();
  }

  /** Runs the chip until it is idle, or the given time has come. */
  runUntil(timeMs: number): void {
    const { processor, timeline } = this;
    while (timeline.nowMs < timeMs && !this.isIdle) {
      processor.step();
      this.blocks.sample();
      if (this.stack.hasOverflowed) this.report('stack-overflow');
      if (processor.interrupts.wantsReset) this.reset('reset');
      if (!processor.fault) continue;
      // The SoftDevice stops with the CPU. The pins stay as they are.
      this.report('hard-fault', processor.fault);
      this.parts!.softDevice.stopBluetooth();
    }
  }

  outputOn(pin: number): Output | undefined {
    return this.parts?.bus.outputOn(pin);
  }

  /** With no level, nothing outside pulls the pin. */
  setInput(pin: number, isHigh?: boolean): void {
    if (isHigh === undefined) this.inputs.delete(pin);
    else this.inputs.set(pin, isHigh);
    this.parts?.bus.noticeInputs();
  }

  private reset(cause: keyof typeof RESET_REASON): void {
    this.report(cause);
    this.stop();
    if (cause === 'watchdog') this.retained.watchdog.reset();
    this.retained.resetReasons |= RESET_REASON[cause];
    this.stack.paint(false);
    this.start();
  }

  private start(): void {
    const { memory, processor, timeline } = this;
    processor.reset();
    this.blocks.lookAway();
    const alarms: Alarm[] = [];
    const wiring: Wiring = {
      memory,
      interrupts: processor.interrupts,
      timerSkew: this.timerSkew,
      nowMs: () => timeline.nowMs,
      signal: (event) => this.parts?.bus.signal(event),
      alarm: (action) => alarms[alarms.push(timeline.alarm(action)) - 1],
      unmodelled: (what) => this.report('unmodelled', what),
    };
    const bus = new Bus(wiring, this.retained);
    const softDevice = new SoftDevice(wiring, processor, bus.rtc0, this.random);
    this.parts = { bus, softDevice, alarms, reported: new Set() };
  }

  private stop(): void {
    if (!this.parts) return;
    const { softDevice, alarms } = this.parts;
    softDevice.flash.interrupt();
    softDevice.stopBluetooth();
    for (const alarm of alarms) alarm.cancel();
    this.parts = undefined;
    this.listener.pinsChanged();
  }

  /** Reports an incident, but only once until the next reset. */
  private report(kind: Incident['kind'], detail?: string): void {
    const { reported } = this.parts!;
    if (reported.has(kind + detail)) return;
    reported.add(kind + detail);
    this.listener.incident({ kind, atMs: this.timeline.nowMs, detail });
  }
}
