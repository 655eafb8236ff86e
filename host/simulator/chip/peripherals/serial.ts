import { Peripheral } from './peripheral.js';
import type { Output, PinDriver } from './pins.js';

const TASK = { stopReceiving: 0x004, startSending: 0x008, stopSending: 0x00c };
const EVENT = { byteSent: 0x11c, bufferSent: 0x120, receiverStopped: 0x144, senderStopped: 0x158 };
const REGISTER = { enable: 0x500, sendPin: 0x50c, byte: 0x51c, baudRate: 0x524, bufferLength: 0x548 };
const WITH_DMA = 8;
const BITS_PER_BYTE = 10;

/** The serial console, with nothing at its other end. It holds its sending pin high; the bits are not modelled. */
export class Serial extends Peripheral implements PinDriver {
  private readonly sent = this.wiring.alarm(() =>
    this.raise(this.usesDma ? EVENT.bufferSent : EVENT.byteSent),
  );

  private get usesDma(): boolean {
    return this.read(REGISTER.enable) === WITH_DMA;
  }

  outputOn(pin: number): Output | undefined {
    return this.read(REGISTER.enable) && this.read(REGISTER.sendPin) === pin ? { value: 1 } : undefined;
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    if (offset === REGISTER.byte) this.send(1);
  }

  protected override trigger(task: number): void {
    if (task === TASK.startSending && this.usesDma) this.send(this.read(REGISTER.bufferLength));
    if (task === TASK.stopReceiving) this.raise(EVENT.receiverStopped);
    if (task === TASK.stopSending) this.raise(EVENT.senderStopped);
  }

  private send(bytes: number): void {
    const bitsPerMs = (this.read(REGISTER.baudRate) / 2 ** 32) * 16_000;
    this.sent.set(this.wiring.nowMs() + (bytes * BITS_PER_BYTE) / bitsPerMs);
  }
}
