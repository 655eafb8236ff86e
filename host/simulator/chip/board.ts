import { type BoardFacts, type BoardKind, BOARDS } from '../../files/config/boards.js';
import type { Random } from '../../model/random.js';
import { GATT } from '../../radio/ble/services.js';
import type { Service } from '../../radio/radio.js';
import type { Cancel, Clock } from '../../system/clock.js';
import type { Board, BoardConnection, Central, I2cDevice, PinObserver } from '../board/board.js';
import { Chip, type Incident } from './chip.js';
import { Memory } from './memory.js';
import type { Output } from './peripherals/pins.js';
import { ENDED_BY } from './softdevice/link.js';
import { Stopwatch } from './stopwatch.js';
import type { Unicorn } from './unicorn.js';

interface ChipBoardOptions {
  readonly unicorn: Unicorn;
  readonly kind: BoardKind;
  /** All of the chip's flash: an image's, or that of another board. It is copied. */
  readonly flash: Uint8Array;
  /** The low 32 bits of its Bluetooth address. */
  readonly serialNumber?: number;
  /** The share by which the TIMERs, which take a stepper's steps, run faster than the RTCs, which tell the time. */
  readonly timerSkew?: number;
  readonly clock: Clock;
  /** The board's hardware random numbers. */
  readonly random: Random;
  /** Told of changes only. A pin that floats counts as low. */
  readonly onPin?: PinObserver;
  /** It answers at once, and so up to LEAD_MS ahead of the clock. */
  readonly i2cDevice?: I2cDevice;
  readonly onIncident?: (incident: Incident) => void;
}

const PRESS_MS = 100;
/** The button is held until Espruino has seen it, and released well before Puck.js would erase its Storage. */
const HELD_AT_BOOT_MS = 1000;
/** A busy chip runs this far ahead of the clock. What it does meanwhile reaches the world at its own time. */
const LEAD_MS = 1;
const SERVICES = ['robot', 'repl'] as const;

/** A board whose chip is emulated, and runs Espruino's real image. */
export class ChipBoard implements Board {
  readonly chip: Chip;
  readonly stopwatch = new Stopwatch();
  private readonly facts: BoardFacts;
  /** The names of the pins that a robot can use, and of the LEDs, by the chip's numbers. */
  private readonly pinNames: Map<number, string>;
  /** The pins' outputs as the chip has set them, and as `onPin` has been told them. */
  private readonly outputs: (Output | undefined)[] = [];
  private readonly shown = new Set<string>();
  private readonly onTheirWay = new Set<Cancel>();
  private i2cLevels = { isSclHigh: true, isSdaHigh: true };
  private central?: Central;
  private cancelTurn?: Cancel;
  private isClosed = false;

  constructor(private readonly options: ChipBoardOptions) {
    const { freePins, ledPins, ramBytes, button, i2c } = (this.facts = BOARDS[options.kind]);
    this.pinNames = new Map([
      ...freePins.map((pin) => [this.chipPin(pin), `D${pin}`] as const),
      ...ledPins.map((pin, i) => [this.chipPin(pin), `LED${i + 1}`] as const),
    ]);
    const memory = new Memory(options.flash.slice(), options.serialNumber ?? 0, ramBytes);
    const listener = {
      pinsChanged: () => {
        if (options.onPin) this.showPins(options.onPin);
        if (i2c && options.i2cDevice) this.showI2c(i2c, options.i2cDevice);
      },
      incident: (incident: Incident) => options.onIncident?.(incident),
    };
    this.chip = new Chip(options.unicorn, memory, options.random, listener, options.timerSkew);
    for (const pin of i2c ? [i2c.scl, i2c.sda] : []) this.chip.setInput(this.chipPin(pin), true);
    this.chip.setInput(this.chipPin(button.pin), !button.isHighWhenPressed);
  }

  /** The worst figures since the board was made, or since `restartFigures`. */
  get figures() {
    return {
      leastFreeStackBytes: this.chip.stack.leastFreeBytes,
      peakBlocks: this.chip.blocks.peak,
      slowestAnswerMs: this.stopwatch.slowestMs,
    };
  }

  restartFigures(): void {
    const { stack, blocks, processor } = this.chip;
    if (this.chip.isOn) stack.restart(processor.stackPointer);
    blocks.peak = blocks.used;
    this.stopwatch.slowestMs = 0;
  }

  /** Switches the chip on. It boots only as the clock advances. */
  async powerOn({ buttonHeld = false } = {}): Promise<void> {
    if (this.chip.isOn || this.isClosed) return;
    if (buttonHeld) this.pressButton(this.facts.startupMs + HELD_AT_BOOT_MS);
    this.touch(() => this.chip.powerOn());
  }

  powerOff(): void {
    const { central, options } = this;
    this.touch(() => this.chip.powerOff());
    for (const cancel of this.onTheirWay) cancel();
    this.onTheirWay.clear();
    for (const name of this.shown) options.onPin?.(name, 0);
    this.shown.clear();
    this.central = undefined;
    central?.dropped('power');
  }

  pressButton(forMs = PRESS_MS): void {
    const { pin, isHighWhenPressed } = this.facts.button;
    this.setInput(pin, isHighWhenPressed);
    this.options.clock.after(forMs, () => this.setInput(pin, !isHighWhenPressed));
  }

  /** Pulls pin D`pin` from outside. With no level, lets go of it. */
  setInput(pin: number, isHigh?: boolean): void {
    this.touch(() => this.chip.setInput(this.chipPin(pin), isHigh));
  }

  offers(service: Service): boolean {
    return this.handlesOf(service) !== undefined;
  }

  accept(central: Central): BoardConnection | undefined {
    const { chip, stopwatch } = this;
    if (!chip.bluetooth?.isAdvertising || this.central) return undefined;
    const handles = { robot: this.handlesOf('robot'), repl: this.handlesOf('repl') };
    const subscribed = new Set<Service>();
    const link = this.touch(() =>
      chip.bluetooth?.connect({
        delivered: (handle, bytes) =>
          handle === handles.robot?.write && stopwatch.heard(bytes, chip.timeline.nowMs),
        notified: (handle, bytes) => {
          const service = SERVICES.find((service) => handles[service]?.notify === handle)!;
          if (service === 'robot') stopwatch.said(bytes, chip.timeline.nowMs);
          this.tell(() => this.central === central && central.notify(service, bytes));
        },
        ended: (cause) =>
          this.tell(() => {
            if (this.central !== central) return;
            this.central = undefined;
            central.dropped(cause === 'silence' ? 'power' : cause);
          }),
      }),
    );
    if (!link) return undefined;
    this.central = central;
    return {
      write: (service, packet) => {
        const pair = handles[service];
        if (!pair || this.central !== central) return;
        // A host listens to a service before it writes to it, and to no other.
        if (!subscribed.has(service)) link.subscribe(pair.notify);
        subscribed.add(service);
        link.write(pair.write, Uint8Array.from(packet));
      },
      close: () => {
        if (this.central === central) this.central = undefined;
        link.end(ENDED_BY.central);
      },
    };
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.powerOff();
    this.isClosed = true;
    this.chip.processor.close();
  }

  private chipPin(pin: number): number {
    return this.facts.chipPins?.[pin] ?? pin;
  }

  private handlesOf(service: Service): { write: number; notify: number } | undefined {
    const attributes = this.chip.bluetooth?.attributes;
    const write = attributes?.handleOf(GATT[service].write);
    const notify = attributes?.handleOf(GATT[service].notify);
    return write && notify ? { write, notify } : undefined;
  }

  /** Does something to the chip from outside, at the clock's time. */
  private touch<T>(action: () => T): T {
    this.chip.timeline.advanceTo(this.options.clock.nowMs());
    const result = action();
    this.awaitTurn();
    return result;
  }

  private awaitTurn(): void {
    const { chip } = this;
    const { clock } = this.options;
    const dueMs = chip.isIdle ? chip.timeline.nextMs : chip.timeline.nowMs;
    this.cancelTurn?.();
    if (dueMs === Infinity) return;
    this.cancelTurn = clock.after(dueMs - clock.nowMs(), () => {
      this.cancelTurn = undefined;
      chip.timeline.advanceTo(dueMs);
      chip.runUntil(dueMs + LEAD_MS);
      this.awaitTurn();
    });
  }

  /** Runs the callback once the clock has caught up with the chip's own time. */
  private tell(callback: () => void): void {
    const { clock } = this.options;
    const cancel = clock.after(this.chip.timeline.nowMs - clock.nowMs(), () => {
      this.onTheirWay.delete(cancel);
      callback();
    });
    this.onTheirWay.add(cancel);
  }

  private showI2c({ scl, sda }: NonNullable<BoardFacts['i2c']>, device: I2cDevice): void {
    const [isSclHigh, isSdaHigh] = [scl, sda].map(
      (pin) => this.chip.outputOn(this.chipPin(pin))?.value !== 0,
    );
    if (isSclHigh === this.i2cLevels.isSclHigh && isSdaHigh === this.i2cLevels.isSdaHigh) return;
    this.i2cLevels = { isSclHigh, isSdaHigh };
    this.chip.setInput(this.chipPin(sda), !device(isSclHigh, isSdaHigh));
  }

  private showPins(onPin: PinObserver): void {
    for (const [pin, name] of this.pinNames) {
      const output = this.chip.outputOn(pin);
      const value = output?.value ?? 0;
      if (value === (this.outputs[pin]?.value ?? 0) && output?.freqHz === this.outputs[pin]?.freqHz) continue;
      this.outputs[pin] = output;
      this.tell(() => {
        this.shown[value ? 'add' : 'delete'](name);
        onPin(name, value, output?.freqHz);
      });
    }
  }
}
