import { FIRST_EVENT, Peripheral, type Wiring } from './peripheral.js';

const PORT_PINS = 32;
/** The second port's registers lie this far after the first's. */
const SECOND_PORT = 0x300;

/** What the chip drives a pin with: a level, or a duty cycle and its frequency. */
export interface Output {
  readonly value: number;
  readonly freqHz?: number;
}

/** A peripheral that can take a pin over from the GPIO. */
export interface PinDriver {
  outputOn(pin: number): Output | undefined;
}

const GPIO = { out: 0x504, set: 0x508, clear: 0x50c, in: 0x510, dir: 0x514, dirSet: 0x518, dirClear: 0x51c };
const FIRST_CONFIG = 0x700;
const CONFIG = { isOutput: 1, isDeaf: 2, pullShift: 2, isOpenDrain: 0x600, senseShift: 16 };
const PULL_UP = 3;
const SENSE = { high: 2, low: 3 };
export const LOW: Output = { value: 0 };
const HIGH: Output = { value: 1 };

/** One or two ports of 32 pins. On a chip with one, the second's pins lead nowhere. */
export class Gpio implements PinDriver {
  private readonly outs = [0, 0];
  private readonly configs = new Uint32Array(2 * PORT_PINS).fill(CONFIG.isDeaf);

  /** `inputs` holds the pins that something outside pulls high or low. */
  constructor(private readonly inputs: ReadonlyMap<number, boolean>) {}

  /** Whether some pin is at the level that it was set to sense. */
  get detects(): boolean {
    return this.configs.some((config, pin) => {
      const sense = (config >> CONFIG.senseShift) & 3;
      return sense >= SENSE.high && this.isHigh(pin) === (sense === SENSE.high);
    });
  }

  outputOn(pin: number): Output | undefined {
    const config = this.configs[pin];
    if (!(config & CONFIG.isOutput)) return undefined;
    if (!((this.outs[pin >> 5] >> pin) & 1)) return LOW;
    return (config & CONFIG.isOpenDrain) === CONFIG.isOpenDrain ? undefined : HIGH;
  }

  isHigh(pin: number): boolean {
    const output = this.outputOn(pin);
    if (output) return output === HIGH;
    return this.inputs.get(pin) ?? ((this.configs[pin] >> CONFIG.pullShift) & 3) === PULL_UP;
  }

  read(address: number): number {
    const { port, offset, configs } = this.portAt(address);
    if (offset >= FIRST_CONFIG) return configs[(offset - FIRST_CONFIG) / 4] ?? 0;
    if (offset < GPIO.in) return this.outs[port];
    const isSet = (config: number, bit: number) =>
      offset === GPIO.in
        ? !(config & CONFIG.isDeaf) && this.isHigh(port * PORT_PINS + bit)
        : config & CONFIG.isOutput;
    return configs.reduce((bits, config, bit) => (isSet(config, bit) ? bits | (1 << bit) : bits), 0);
  }

  write(address: number, value: number): void {
    const { port, offset, configs } = this.portAt(address);
    if (offset >= FIRST_CONFIG) configs[(offset - FIRST_CONFIG) / 4] = value;
    else if (offset === GPIO.out) this.outs[port] = value;
    else if (offset === GPIO.set) this.outs[port] |= value;
    else if (offset === GPIO.clear) this.outs[port] &= ~value;
    else if (offset >= GPIO.dir && offset <= GPIO.dirClear) {
      const before = this.read(address - offset + GPIO.dir);
      const dir = offset === GPIO.dir ? value : offset === GPIO.dirSet ? before | value : before & ~value;
      configs.forEach((config, bit) => (configs[bit] = (config & ~CONFIG.isOutput) | ((dir >> bit) & 1)));
    }
  }

  private portAt(address: number) {
    const port = Number(address >= SECOND_PORT + GPIO.out);
    const configs = this.configs.subarray(port * PORT_PINS, (port + 1) * PORT_PINS);
    return { port, offset: address - port * SECOND_PORT, configs };
  }
}

const GPIOTE = { portEvent: 0x17c, firstConfig: 0x510, channels: 8, eventMode: 1 };
const EDGE = { rising: 1, falling: 2 };

/** Turns changes of pins into interrupts, for `setWatch`. */
export class PinEvents extends Peripheral {
  private detected = false;
  private readonly levels: (boolean | undefined)[] = [];

  /** To be called whenever a pin, or its configuration, may have changed. */
  notice(gpio: Gpio): void {
    const { detects } = gpio;
    if (detects && !this.detected) this.raise(GPIOTE.portEvent);
    this.detected = detects;
    for (let channel = 0; channel < GPIOTE.channels; channel++) {
      const config = this.read(GPIOTE.firstConfig + 4 * channel);
      const level = (config & 3) === GPIOTE.eventMode ? gpio.isHigh((config >> 8) & 63) : undefined;
      const isWanted = (config >> 16) & (level ? EDGE.rising : EDGE.falling);
      if (level !== undefined && this.levels[channel] === !level && isWanted)
        this.raise(FIRST_EVENT + 4 * channel);
      this.levels[channel] = level;
    }
  }
}

const PWM = {
  stop: 0x004,
  start: 0x008,
  enable: 0x500,
  top: 0x508,
  prescaler: 0x50c,
  values: 0x520,
  firstPin: 0x560,
};
const PWM_CHANNELS = [0, 1, 2, 3];
const STARTS_HIGH = 0x8000;

/** PWM as Espruino uses it: counting up, with one value for each channel, which is read from RAM at the start. */
export class Pwm extends Peripheral implements PinDriver {
  private values?: number[];

  constructor(wiring: Wiring, id: number) {
    super(wiring, id);
    for (const channel of PWM_CHANNELS) this.registers.set(PWM.firstPin + 4 * channel, 0xffffffff);
  }

  outputOn(pin: number): Output | undefined {
    if (!this.values) return undefined;
    const channel = PWM_CHANNELS.findIndex((channel) => this.read(PWM.firstPin + 4 * channel) === pin);
    if (channel < 0) return undefined;
    const value = this.values[channel];
    const top = this.read(PWM.top) || 1;
    const share = Math.min(1, (value & ~STARTS_HIGH) / top);
    return {
      value: value & STARTS_HIGH ? share : 1 - share,
      freqHz: 16e6 / 2 ** this.read(PWM.prescaler) / top,
    };
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    if (offset === PWM.enable && !value) this.values = undefined;
  }

  protected override trigger(task: number): void {
    if (task === PWM.stop) this.values = undefined;
    else if (task !== PWM.start) super.trigger(task);
    else if (this.read(PWM.enable)) {
      this.values = PWM_CHANNELS.map((channel) =>
        this.wiring.memory.u16(this.read(PWM.values) + 2 * channel),
      );
    }
  }
}
