// Nordic's SoftDevice is closed, and drives a radio that is not modelled. This answers the calls that Espruino makes.
import { type Random, randomInt } from '../../../model/random.js';
import { hex } from '../memory.js';
import type { Rtc } from '../peripherals/counters.js';
import type { Wiring } from '../peripherals/peripheral.js';
import type { Processor } from '../processor.js';
import { Bluetooth, EVENT_IRQ } from './bluetooth.js';
import { accepted, type Calls, ERROR } from './calls.js';
import { FlashWriter } from './flash.js';

const EVENT_PRIORITY = 6;
const FLASH_DONE = 2;
const RANDOM_POOL_BYTES = 64;
/** In quarters of a degree. */
const ROOM_TEMPERATURE = 84;
const FIRST_BLUETOOTH_CALL = 0x60;

export class SoftDevice {
  /** Absent while the SoftDevice is disabled. */
  bluetooth?: Bluetooth;
  readonly flash: FlashWriter;
  private readonly events: number[] = [];
  private readonly calls: Calls;

  constructor(
    private readonly wiring: Wiring,
    processor: Processor,
    rtc0: Rtc,
    random: Random,
  ) {
    const { memory, interrupts } = wiring;
    this.flash = new FlashWriter(
      wiring,
      random,
      (untilMs) => processor.stall(untilMs),
      () => {
        this.events.push(FLASH_DONE);
        interrupts.pend(EVENT_IRQ);
      },
    );
    this.calls = {
      ...this.flash.calls,
      // Enable, disable, ask which.
      0x10: () => {
        if (this.bluetooth) return ERROR.invalidState;
        this.bluetooth = new Bluetooth(wiring);
        interrupts.setPriority(EVENT_IRQ, EVENT_PRIORITY);
        rtc0.restart(0, true);
      },
      0x11: () => this.stopBluetooth(),
      0x12: (out) => memory.set(out, [Number(this.bluetooth !== undefined)]),
      // Random bytes: how many there are, and take some.
      0x2f: (out) => memory.set(out, [RANDOM_POOL_BYTES]),
      0x30: (out, length) =>
        memory.set(
          out,
          Array.from({ length: length & 0xff }, () => randomInt(random, 0, 255)),
        ),
      // The register that passes a word to the bootloader, and the power supply's mode.
      0x3a: accepted,
      0x3b: accepted,
      0x3c: (_index, out) => memory.setU32(out, 0),
      0x3d: accepted,
      0x3e: () => processor.sleep(),
      // Take an event, read the thermometer.
      0x48: (out) => (this.events.length > 0 ? memory.setU32(out, this.events.shift()!) : ERROR.notFound),
      0x49: (out) => memory.setU32(out, ROOM_TEMPERATURE),
    };
  }

  /** Answers a call. A call that is not modelled is reported, and fails. */
  call(number: number, a: number, b: number, c: number, d: number): number {
    const call = this.calls[number] ?? this.bluetooth?.calls[number];
    if (call) return call(a, b, c, d) ?? 0;
    if (!this.bluetooth && number >= FIRST_BLUETOOTH_CALL) return ERROR.notEnabled;
    this.wiring.unmodelled(`SVC ${hex(number)}`);
    return ERROR.notSupported;
  }

  stopBluetooth(): void {
    this.bluetooth?.link?.fallSilent();
    this.bluetooth = undefined;
  }
}
