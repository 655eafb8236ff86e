import type { DriveSpec } from '../../files/config/drive.js';
import { TAP_SPAN } from '../../boards/driver/stand-ins.js';
import { STEPS_PER_S } from '../../../shared/wire/drive.js';

/** One motor and its wheel, which knows nothing but the levels on its pins. */
export interface Motor {
  /** `input` counts the wheel's own pins from 0. */
  write(input: number, level: number, freqHz: number | undefined, nowMs: number): void;
  enable(isOn: boolean, nowMs: number): void;
  /** From now on the motor gets this share of its volts. */
  supply(share: number, nowMs: number): void;
  /** The travel of the rim since the last call. */
  takeTravelMm(nowMs: number): number;
  readonly powered: boolean;
  /** Whether the wheel will stay where it is until the next write. */
  readonly still: boolean;
}

/** The true figures of one wheel, which its firmware only has estimates of. */
interface TrueWheel {
  readonly fullSpeedMmPerS: number;
  readonly deadBand: number;
}

/** A rotor cannot follow a step that comes sooner than this after the last. */
const LEAST_STEP_MS = 3;

/** The direction of the field in quarter turns, by the pins' levels as bits; undefined with no such field. */
const FOUR_WIRE_FIELD: Record<number, number | undefined> = { 0b0011: 0, 0b0110: 1, 0b1100: 2, 0b1001: 3 };
const POLARITY_FIELD: Record<number, number | undefined> = { 0b11: 0, 0b10: 1, 0b00: 2, 0b01: 3 };

class Stepper implements Motor {
  #levels = 0;
  #enabled = false;
  #rotor = 0;
  #steps = 0;
  #supply = 1;
  #writtenAtMs = 0;
  #steppedAtMs = -Infinity;
  still = true;

  constructor(
    private readonly mmPerStep: number,
    private readonly fourWire: boolean,
  ) {}

  get powered(): boolean {
    return this.#enabled && (!this.fourWire || this.#levels !== 0);
  }

  write(input: number, level: number, _freqHz: number | undefined, nowMs: number): void {
    this.#change(nowMs);
    this.#levels = level > 0.5 ? this.#levels | (1 << input) : this.#levels & ~(1 << input);
  }

  enable(isOn: boolean, nowMs: number): void {
    this.#change(nowMs);
    this.#enabled = isOn;
  }

  /** A stepper that is short of volts is short of torque, and its wheel loses that share of its travel. */
  supply(share: number, nowMs: number): void {
    this.#follow(nowMs);
    this.#supply = share;
  }

  takeTravelMm(nowMs: number): number {
    this.#follow(nowMs);
    const travelMm = this.#steps * this.mmPerStep;
    this.#steps = 0;
    return travelMm;
  }

  #change(nowMs: number): void {
    this.#follow(nowMs);
    this.#writtenAtMs = nowMs;
    this.still = false;
  }

  /** Steps the rotor towards a field that has lasted. The patterns between the writes of one instant are ignored. */
  #follow(nowMs: number): void {
    if (this.still || nowMs === this.#writtenAtMs) return;
    this.still = true;
    const field = (this.fourWire ? FOUR_WIRE_FIELD : POLARITY_FIELD)[this.#levels];
    if (!this.#enabled || field === undefined) return;
    const quarters = (field - this.#rotor) & 3;
    if (quarters % 2 === 0 || this.#writtenAtMs - this.#steppedAtMs < LEAST_STEP_MS) return;
    this.#rotor = field;
    this.#steps += quarters === 1 ? this.#supply : -this.#supply;
    this.#steppedAtMs = this.#writtenAtMs;
  }
}

/** The time in which a geared motor makes up 63% of a change of speed. */
const LAG_MS = 50;
const STILL_MM_PER_S = 0.01;

/** A motor whose speed follows an output from -1 to 1, late and past a dead band. */
class Geared implements Motor {
  readonly #levels = [0, 0, 0];
  #freqHz: number | undefined;
  #enabled = false;
  #supply = 1;
  #speedMmPerS = 0;
  #travelMm = 0;
  #atMs = 0;

  constructor(
    private readonly wheel: TrueWheel,
    private readonly outputOf: (levels: number[], freqHz: number | undefined) => number,
  ) {}

  get powered(): boolean {
    return this.#enabled && this.#levels.some((level) => level > 0);
  }

  get still(): boolean {
    return Math.abs(this.#speedMmPerS) < STILL_MM_PER_S && this.#steadySpeed() === 0;
  }

  write(input: number, level: number, freqHz: number | undefined, nowMs: number): void {
    this.#run(nowMs);
    this.#levels[input] = Math.min(Math.max(level, 0), 1);
    this.#freqHz = freqHz;
  }

  enable(isOn: boolean, nowMs: number): void {
    this.#run(nowMs);
    this.#enabled = isOn;
  }

  supply(share: number, nowMs: number): void {
    this.#run(nowMs);
    this.#supply = share;
  }

  takeTravelMm(nowMs: number): number {
    this.#run(nowMs);
    const travelMm = this.#travelMm;
    this.#travelMm = 0;
    return travelMm;
  }

  #steadySpeed(): number {
    const { fullSpeedMmPerS, deadBand } = this.wheel;
    const output = this.#enabled ? this.outputOf(this.#levels, this.#freqHz) : 0;
    const share = (this.#supply * Math.min(Math.abs(output), 1) - deadBand) / (1 - deadBand);
    return share > 0 ? Math.sign(output) * share * fullSpeedMmPerS : 0;
  }

  #run(nowMs: number): void {
    const elapsedMs = nowMs - this.#atMs;
    if (elapsedMs === 0) return;
    this.#atMs = nowMs;
    const steady = this.#steadySpeed();
    const gap = this.#speedMmPerS - steady;
    const left = Math.exp(-elapsedMs / LAG_MS);
    this.#travelMm += (steady * elapsedMs + gap * LAG_MS * (1 - left)) / 1000;
    this.#speedMmPerS = steady + gap * left;
  }
}

/** A servo reads the width of a pulse, and lets go when there is none that it knows. */
function servoOutput([duty]: number[], freqHz: number | undefined): number {
  const pulseMs = freqHz ? (1000 * duty) / freqHz : 0;
  return pulseMs >= 0.5 && pulseMs <= 2.5 ? (pulseMs - 1.5) / 0.4 : 0;
}

/** As a DRV8835 in its PHASE/ENABLE mode, which runs backwards while PHASE is high. */
const phaseOutput = ([duty, phase]: number[]) => (phase > 0.5 ? -duty : duty);

/** As a TB6612 or an L298N, which drives only while its two inputs differ. */
const twoInputOutput = ([duty, first, second]: number[]) => duty * (Math.round(first) - Math.round(second));

export function createMotor(spec: DriveSpec, side: 'left' | 'right', wheel: TrueWheel): Motor {
  switch (spec.kind) {
    case 'stepper':
      return new Stepper(wheel.fullSpeedMmPerS / STEPS_PER_S, spec.pins[side].length === 4);
    case 'servo':
      return new Geared(wheel, (levels, freqHz) => (side === 'left' ? 1 : -1) * servoOutput(levels, freqHz));
    // A kit's motor board has an H-bridge too.
    case 'dc':
    case 'maqueen':
    case 'cutebot':
      return new Geared(wheel, (levels) => levels[0] - levels[1]);
    case 'pwm-dir':
      return new Geared(wheel, spec.pins[side].length === 2 ? phaseOutput : twoInputOutput);
    case 'driver':
      return new Geared(wheel, ([duty]) => duty && (duty - 0.5) / TAP_SPAN);
  }
}
