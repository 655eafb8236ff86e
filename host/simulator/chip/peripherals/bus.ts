import { Rtc, Timer, type Watchdog } from './counters.js';
import { I2cMaster } from './i2c.js';
import { Peripheral, type Wiring } from './peripheral.js';
import { Gpio, type Output, type PinDriver, PinEvents, Pwm } from './pins.js';
import { Ppi } from './ppi.js';
import { Serial } from './serial.js';

const ID = { power: 0, serial: 2, nfc: 5, pinEvents: 6, adc: 7, rtc0: 11, watchdog: 16, rtc1: 17, flash: 30 };
const PPI_ID = 31;
const TIMER_IDS = [9, 10, 26, 27];
const I2C_IDS = [3, 4];
const PWM_IDS = [28, 33, 34];
const GPIO_START = 0x50000000;
const RESET_REASONS = 0x400;
const FLASH_IS_READY = 0x400;

const ADC = { sample: 0x004, result: 0x62c };
/** A supply of 3 V, in 14 bits of 3.6 V. */
const ADC_READING = 13_653;

class Adc extends Peripheral {
  protected override trigger(task: number): void {
    if (task === ADC.sample) this.wiring.memory.setU16(this.read(ADC.result), ADC_READING);
    super.trigger(task);
  }
}

type Device = Pick<Peripheral, 'read' | 'write'>;

/** The state of the peripherals that outlasts a reset. */
export interface RetainedState {
  readonly watchdog: Watchdog;
  readonly inputs: ReadonlyMap<number, boolean>;
  /** The bits of RESETREAS. */
  resetReasons: number;
  pinsChanged(): void;
}

/** The peripherals, each at its address. */
export class Bus {
  readonly rtc0: Rtc;
  private readonly gpio: Gpio;
  private readonly pinEvents: PinEvents;
  private readonly ppi: Ppi;
  /** The peripherals that can drive a pin. The first in this list that drives one has it. */
  private readonly drivers: (Device & PinDriver)[];
  private readonly devices = new Map<number, Device>();

  constructor(
    private readonly wiring: Wiring,
    private readonly retained: RetainedState,
  ) {
    const add = <D extends Device>(id: number, device: D) => (this.devices.set(id, device), device);
    // The two clocks start, and stop, at once.
    add(ID.power, new Peripheral(wiring, ID.power, { 0: [0x100], 4: [], 8: [0x104], 12: [] }));
    // The NFC peripheral never senses a field.
    add(ID.nfc, new Peripheral(wiring, ID.nfc, { 0: [], 4: [], 8: [] }));
    add(ID.adc, new Adc(wiring, ID.adc, { 0: [0x100], 4: [0x104], 8: [0x114], 12: [0x110] }));
    add(ID.flash, new Peripheral(wiring, ID.flash)).write(FLASH_IS_READY, 1);
    add(ID.watchdog, retained.watchdog);
    add(ID.rtc1, new Rtc(wiring, ID.rtc1));
    for (const id of TIMER_IDS) add(id, new Timer(wiring, id));
    this.ppi = add(PPI_ID, new Ppi(wiring, PPI_ID));
    this.rtc0 = add(ID.rtc0, new Rtc(wiring, ID.rtc0));
    this.pinEvents = add(ID.pinEvents, new PinEvents(wiring, ID.pinEvents));
    this.gpio = new Gpio(retained.inputs);
    const pwms = PWM_IDS.map((id) => add(id, new Pwm(wiring, id)));
    const lines = { changed: () => retained.pinsChanged(), isHigh: (pin: number) => this.gpio.isHigh(pin) };
    const masters = I2C_IDS.map((id) => add(id, new I2cMaster(wiring, id, lines)));
    this.drivers = [...pwms, ...masters, add(ID.serial, new Serial(wiring, ID.serial)), this.gpio];
  }

  read(address: number): number {
    const device = this.deviceAt(address);
    const offset = address & 0xfff;
    if (offset === RESET_REASONS && device === this.devices.get(ID.power)) return this.retained.resetReasons;
    return device.read(offset);
  }

  write(address: number, value: number): void {
    const device = this.deviceAt(address);
    const offset = address & 0xfff;
    if (offset === RESET_REASONS && device === this.devices.get(ID.power))
      this.retained.resetReasons &= ~value;
    else device.write(offset, value);
    if (device === this.gpio || device === this.pinEvents) this.noticeInputs();
    if ((this.drivers as Device[]).includes(device)) this.retained.pinsChanged();
  }

  signal(event: number): void {
    for (const task of this.ppi.tasksAfter(event)) this.write(task, 1);
  }

  noticeInputs(): void {
    this.pinEvents.notice(this.gpio);
  }

  /** Undefined while the pin floats. */
  outputOn(pin: number): Output | undefined {
    for (const driver of this.drivers) {
      const output = driver.outputOn(pin);
      if (output) return output;
    }
    return undefined;
  }

  /** A peripheral that is not modelled keeps what is written to it, and reports any task that it is given. */
  private deviceAt(address: number): Device {
    if (address >= GPIO_START) return this.gpio;
    const id = (address >> 12) & 0x3f;
    if (!this.devices.has(id)) this.devices.set(id, new Peripheral(this.wiring, id));
    return this.devices.get(id)!;
  }
}
