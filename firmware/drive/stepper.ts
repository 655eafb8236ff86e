// Full steps with two coils on: on four pins a motor, or on two that set the coils' polarities. Espruino's own timer
// takes them, in its interrupt: four repeating tasks a motor, one for each phase. The interpreter only sets the rate.
import { type Spin, STEPS_PER_S, TICK_MS } from '../../shared/wire/drive.js';
import type { Motors, Outputs } from './motors.js';
import { pins } from './wheels.js';

const STEPS_PER_TICK = (STEPS_PER_S * TICK_MS) / 1000;
/** The ramp: from one tick to the next, no motor gains more than this share of full speed. */
const MOST_GAIN = 0.5;
/**
 * A task that is added ahead of all others puts Espruino's timer out by the wait that it cuts short. So an idle
 * task repeats this often, and no other is added with less notice.
 */
const BEAT_MS = 1.5;
/** That, and the time that the interpreter takes to get to the first task. */
const NOTICE_S = 0.003;
/** The nRF52's register of output levels. `digitalRead` cannot see a pin that is an output. */
const GPIO_OUT = 0x50000504;
/** The levels of a motor's pins in each phase, a hexadecimal digit each, with its first pin as the lowest bit. */
const FOUR_WIRE_LEVELS = 0x9c63;
const TWO_WIRE_LEVELS = 0x1023;

interface Wheel {
  /** The index of its first pin. */
  pin: number;
  /** The steps that it has taken. Modulo 4 this is its phase. */
  step: number;
  /** By the clock, in steps, at `time`. The next step is due when this is half a step from `step`. */
  at: number;
  time: number;
  /** Steps a second. */
  rate: number;
  /** The timer's tasks. */
  ids?: number[];
  /** `step` when `turned` last told of it. */
  told: number;
  /** Where a spin ends. */
  goal?: number;
}

let left: Wheel;
let right: Wheel;
let levels: number;
let beat: number;

function levelsOf(wheel: Wheel): number {
  return ((levels >> ((wheel.step & 3) << 2)) & 15) << wheel.pin;
}

/** The clock gives the count to within a step, and the first two pins, of which one changes at a step, the rest. */
function count(wheel: Wheel): void {
  const out = peek32(GPIO_OUT);
  const nowS = getTime();
  const at = wheel.at + wheel.rate * (nowS - wheel.time);
  const first = (out >> pins[wheel.pin]) & 1;
  const second = (out >> pins[wheel.pin + 1]) & 1;
  const phase = second ? 1 - first : 2 + first;
  const step = phase + 4 * Math.floor((at - phase + 2) / 4);
  wheel.step = step;
  wheel.at = E.clip(at, step - 0.5, step + 0.5);
  wheel.time = nowS;
}

/** Espruino 2v29 frees the place of a task that sets pins only when it is removed a second time. */
function remove(ids: number[]): void {
  ids.concat(ids).forEach(require('timer').remove);
}

function halt(wheel: Wheel): void {
  if (wheel.rate) {
    remove(wheel.ids!);
    count(wheel);
    wheel.rate = 0;
    wheel.ids = undefined;
  }
}

/** The motor takes no step from the halt until the first task is added, so all else comes before or after. */
function turnAt(wheel: Wheel, rate: number): void {
  const before = wheel.rate;
  if (!rate) halt(wheel);
  else if (rate !== before) {
    const add = require('timer').add;
    const now = getTime;
    const way = rate > 0 ? 1 : -1;
    const stepS = way / rate;
    const own = pins.slice(wheel.pin, wheel.pin + pins.length / 2);
    const task: TimerTask = { type: 'SET', pin: own[0], pin2: own[1], interval: 4000 * stepS };
    if (own.length > 2) {
      task.pin3 = own[2];
      task.pin4 = own[3];
    }
    const ids = [];
    halt(wheel);
    let step = wheel.step;
    // After a start or a turn about, the rotor gets a whole step's time to settle.
    let dueS = rate * before > 0 ? wheel.time + (0.5 - way * (wheel.at - step)) * stepS : now() + stepS;
    dueS = Math.max(dueS, now() + NOTICE_S);
    for (let i = 0; i < 4; i++) {
      task.value = (levels >> (((step += way) & 3) << 2)) & 15;
      // Each task is timed from the moment that it is added.
      task.time = 1000 * (dueS - now());
      ids[i] = add(task);
      dueS += stepS;
    }
    wheel.ids = ids;
    wheel.at = step + way / 2;
    wheel.time = dueS;
    wheel.rate = rate;
  }
}

/** The share of `output` that the ramp allows. */
function allowed(wheel: Wheel, output: number): number {
  const along = (output < 0 ? -wheel.rate : wheel.rate) / STEPS_PER_S;
  return (Math.max(along, 0) + MOST_GAIN) / Math.abs(output);
}

/** The coils take hold of the rotors where they were left. */
function start(): void {
  levels = pins.length > 4 ? FOUR_WIRE_LEVELS : TWO_WIRE_LEVELS;
  // The button's pin is an input, so setting it does nothing.
  beat = require('timer').add({ type: 'SET', pin: BTN1, time: BEAT_MS, interval: BEAT_MS });
  left = left || { pin: 0, step: 0, told: 0, at: 0, time: 0, rate: 0 };
  right = right || { pin: pins.length / 2, step: 0, told: 0, at: 0, time: 0, rate: 0 };
  digitalWrite(pins.slice().reverse(), levelsOf(left) | levelsOf(right));
}

function set(leftOutput: number, rightOutput: number): void {
  // Both are held back alike, so the curve stays the same.
  const full = STEPS_PER_S * Math.min(1, allowed(left, leftOutput), allowed(right, rightOutput));
  turnAt(left, Math.round(leftOutput * full));
  turnAt(right, Math.round(rightOutput * full));
}

function stop(): void {
  halt(left);
  halt(right);
  remove([beat]);
}

function turnedS(wheel: Wheel): number {
  if (wheel.rate) count(wheel);
  const steps = wheel.step - wheel.told;
  wheel.told = wheel.step;
  return steps / STEPS_PER_S;
}

/** It closes in on the exact count, which calibration relies on, by half at each tick so as not to pass it. */
function spinOutput(wheel: Wheel, output: number, asked: Spin, ticks: number): number {
  if (!ticks) wheel.goal = wheel.step + Math.round(output * asked[2] * STEPS_PER_TICK);
  const most = Math.abs(output);
  return E.clip((wheel.goal! - wheel.step) / (2 * STEPS_PER_TICK), -most, most);
}

function spin(asked: Spin, ticks: number): Outputs | undefined {
  const outputs = [spinOutput(left, asked[0], asked, ticks), spinOutput(right, asked[1], asked, ticks)];
  // A wheel that is still turning may take one more step.
  return outputs[0] || outputs[1] || left.rate || right.rate || ticks < asked[2] ? outputs : undefined;
}

function turned(): number[] {
  return [turnedS(left), turnedS(right)];
}

export const stepperMotors: Motors = { start, set, stop, turned, spin };
