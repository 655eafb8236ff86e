import { Peripheral } from './peripheral.js';

const REGISTER = { enabled: 0x500, enable: 0x504, disable: 0x508, firstEvent: 0x510, firstTask: 0x514 };
const CHANNELS = 20;

/** The PPI, whose channels each pass one peripheral's event on to another's task, with no help from the CPU. */
export class Ppi extends Peripheral {
  private enabled = 0;

  override read(offset: number): number {
    return offset >= REGISTER.enabled && offset <= REGISTER.disable ? this.enabled : super.read(offset);
  }

  override write(offset: number, value: number): void {
    if (offset === REGISTER.enabled) this.enabled = value;
    else if (offset === REGISTER.enable) this.enabled |= value;
    else if (offset === REGISTER.disable) this.enabled &= ~value;
    else super.write(offset, value);
  }

  /** The addresses of the tasks that the event at this address starts. */
  tasksAfter(event: number): number[] {
    const tasks = [];
    for (let channel = 0; channel < CHANNELS && this.enabled >> channel; channel++) {
      if ((this.enabled >> channel) & 1 && this.read(REGISTER.firstEvent + 8 * channel) === event)
        tasks.push(this.read(REGISTER.firstTask + 8 * channel));
    }
    return tasks;
  }
}
