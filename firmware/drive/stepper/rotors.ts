// Full steps with two coils on: on four pins a motor, or on two that set the coils' polarities.
import { pins } from '../wheels.js';

/** The levels of a motor's pins in each phase, a hexadecimal digit each, with its first pin as the lowest bit. */
const FOUR_WIRE_LEVELS = 0x9c63;
const TWO_WIRE_LEVELS = 0x1023;

export interface Rotor {
  /** The index of its first pin. */
  pin: number;
  /** The steps that it has taken. Modulo 4 this is its phase. */
  step: number;
  /**
   * The rotor's position by the clock, in steps, at `time`. The next step is due when this is half a step from `step`.
   */
  at: number;
  time: number;
  /** How far the steps' timer was ahead of `getTime` when that was last allowed for. */
  leadS: number;
  /** Steps a second. */
  rate: number;
  /** The timer's tasks. */
  ids?: number[];
  /** The value of `step` at the last call of `turned`. */
  reportedStep: number;
  /** The step at which a spin ends. */
  goal?: number;
}

/** Steps the motors at the rates that it is given. */
export interface StepGenerator {
  start(): void;
  turnAt(rotor: Rotor, rate: number): void;
  /** Brings `step` up to date, for a rotor that is turning. */
  count(rotor: Rotor): void;
  /** Called once both rotors are at rest. */
  stop(): void;
}

export let left: Rotor;
export let right: Rotor;
export let levels: number;

function levelsOf(rotor: Rotor): number {
  return ((levels >> ((rotor.step & 3) << 2)) & 15) << rotor.pin;
}

/** Powers the coils in the phase in which each rotor was left. */
export function energiseCoils(): void {
  levels = pins.length > 4 ? FOUR_WIRE_LEVELS : TWO_WIRE_LEVELS;
  left = left || { pin: 0, step: 0, reportedStep: 0, at: 0, time: 0, leadS: 0, rate: 0 };
  right = right || { pin: pins.length / 2, step: 0, reportedStep: 0, at: 0, time: 0, leadS: 0, rate: 0 };
  digitalWrite(pins.slice().reverse(), levelsOf(left) | levelsOf(right));
}
