import { RAM_START } from '../memory.js';
import { Peripheral, type Wiring } from './peripheral.js';
import { LOW, type Output, type PinDriver } from './pins.js';

const TASK = { startReading: 0x000, startWriting: 0x008, stop: 0x014, suspend: 0x01c, resume: 0x020 };
const EVENT = { stopped: 0x104, received: 0x108, sent: 0x11c, error: 0x124 };
const REGISTER = {
  shortcuts: 0x200,
  errors: 0x4c4,
  enable: 0x500,
  sclPin: 0x508,
  sdaPin: 0x50c,
  received: 0x518,
  toSend: 0x51c,
  frequency: 0x524,
  pointer: 0x544,
  bytes: 0x548,
  isList: 0x550,
  address: 0x588,
};
const NOT_ACKNOWLEDGED = { address: 2, data: 4 };
const STOP_AFTER_BYTE = 2;
const STOP_AFTER_LAST_SENT = 1 << 9;
/** SPI shares these registers, and is enabled by another number. */
const AS_I2C = 5;
const WITH_DMA = 6;
const BITS_PER_BYTE = 9;

/** The pins, as the bus master meets them. */
interface Lines {
  changed(): void;
  isHigh(pin: number): boolean;
}

/**
 * TWI, the chip's I2C master, and for writes also TWIM, which is the same with DMA. It only ever pulls a line low. A byte
 * takes its true time, but all of its edges come at the end of that, so a device cannot stretch the clock.
 */
export class I2cMaster extends Peripheral implements PinDriver {
  private isSclLow = false;
  private isSdaLow = false;
  private isReading = false;
  private hasFailed = false;
  /** What is still to go over the bus, a byte's time each. */
  private readonly steps: (() => void)[] = [];
  private readonly stepDone = this.wiring.alarm(() => {
    this.steps[0]();
    this.steps.shift();
    if (this.steps.length > 0) this.awaitStep();
  });

  constructor(
    wiring: Wiring,
    id: number,
    private readonly lines: Lines,
  ) {
    super(wiring, id);
  }

  outputOn(pin: number): Output | undefined {
    const isScl = this.isSclLow && pin === this.read(REGISTER.sclPin);
    return isScl || (this.isSdaLow && pin === this.read(REGISTER.sdaPin)) ? LOW : undefined;
  }

  override write(offset: number, value: number): void {
    super.write(offset, offset === REGISTER.errors ? this.read(offset) & ~value : value);
    if (offset === REGISTER.toSend) this.queue(() => this.sendData(value));
  }

  protected override trigger(task: number): void {
    const mode = this.read(REGISTER.enable);
    if (mode === WITH_DMA && task === TASK.startWriting) this.writeFromMemory();
    else if (mode !== AS_I2C && !(mode === WITH_DMA && task === TASK.stop)) super.trigger(task);
    else if (task === TASK.stop) this.queue(() => this.stop());
    else if (task === TASK.startWriting) this.queue(() => this.start(false));
    else if (task === TASK.startReading) this.queue(() => this.start(true));
    else if (task === TASK.resume && this.isReading) this.queue(() => this.receive());
  }

  /** After a byte that is not acknowledged, the bus is held until the program stops it. */
  private writeFromMemory(): void {
    const [pointer, bytes] = [this.read(REGISTER.pointer), this.read(REGISTER.bytes)];
    if (pointer < RAM_START || this.steps.length > 0)
      return this.wiring.unmodelled('an I2C write from outside RAM, or during another');
    if (this.read(REGISTER.isList)) this.registers.set(REGISTER.pointer, pointer + bytes);
    this.queue(() => this.start(false));
    for (let i = 0; i < bytes; i++) this.queue(() => this.sendData(this.wiring.memory.u8(pointer + i)));
    if (this.read(REGISTER.shortcuts) & STOP_AFTER_LAST_SENT) this.queue(() => this.hasFailed || this.stop());
  }

  private queue(step: () => void): void {
    if (this.steps.push(step) === 1) this.awaitStep();
  }

  private awaitStep(): void {
    const bitsPerMs = (this.read(REGISTER.frequency) / 2 ** 32) * 16_000;
    this.stepDone.set(this.wiring.nowMs() + BITS_PER_BYTE / bitsPerMs);
  }

  private start(isReading: boolean): void {
    this.setSda(true);
    this.setScl(true);
    this.setSda(false);
    this.setScl(false);
    this.hasFailed = false;
    this.send(2 * this.read(REGISTER.address) + Number(isReading), NOT_ACKNOWLEDGED.address);
    this.isReading = isReading && !this.hasFailed;
    if (this.isReading) this.queue(() => this.receive());
  }

  private stop(): void {
    this.isReading = false;
    this.setSda(false);
    this.setScl(true);
    this.setSda(true);
    this.raise(EVENT.stopped);
  }

  private sendData(byte: number): void {
    if (this.hasFailed) return;
    this.send(byte, NOT_ACKNOWLEDGED.data);
    this.raise(EVENT.sent);
  }

  private send(byte: number, error: number): void {
    for (let bit = 7; bit >= 0; bit--) this.clock(((byte >> bit) & 1) === 1);
    if (!this.clock(true)) return;
    this.hasFailed = true;
    this.registers.set(REGISTER.errors, error);
    this.raise(EVENT.error);
  }

  private receive(): void {
    const isLast = (this.read(REGISTER.shortcuts) & STOP_AFTER_BYTE) !== 0;
    let byte = 0;
    for (let bit = 0; bit < 8; bit++) byte = 2 * byte + Number(this.clock(true));
    this.clock(isLast);
    this.registers.set(REGISTER.received, byte);
    this.raise(EVENT.received);
    if (isLast) this.stop();
  }

  /** One pulse of the clock. Gives the level of the data line during it. */
  private clock(isHigh: boolean): boolean {
    this.setSda(isHigh);
    this.setScl(true);
    const level = isHigh && this.lines.isHigh(this.read(REGISTER.sdaPin));
    this.setScl(false);
    return level;
  }

  private setScl(isHigh: boolean): void {
    this.isSclLow = !isHigh;
    this.lines.changed();
  }

  private setSda(isHigh: boolean): void {
    this.isSdaLow = !isHigh;
    this.lines.changed();
  }
}
