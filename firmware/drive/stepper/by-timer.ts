// Espruino's own timer takes the steps, in its interrupt: four repeating tasks a motor, one for each phase. The
// interpreter only sets the rate.
import { pins } from '../wheels.js';
import { levels, type StepGenerator, type Rotor } from './rotors.js';

/**
 * A task that is added ahead of all others puts Espruino's timer out by the wait that it cuts short. So an idle
 * task repeats this often, and no other is added with less notice.
 */
const IDLE_TASK_MS = 1.5;
/** The least notice for a task: the idle task's period, and the time that the interpreter takes to add the task. */
const NOTICE_S = 0.003;
/** The nRF52's register of output levels. `digitalRead` cannot see a pin that is an output. */
const GPIO_OUT = 0x50000504;
/**
 * Espruino edits its queue of tasks with the timer's interrupt on, and now and then loses or doubles a task. So each
 * edit goes between two writes to the NVIC. The first is the edit's last argument, so that every name has been looked
 * up by then: the other motor waits while the interrupt is off.
 */
const IRQ_ON = 0xe000e100;
/** The offset from IRQ_ON to the register that switches an interrupt off. */
const TO_OFF = 0x80;
const TIMER1 = 1 << 9;

/**
 * Espruino's timer runs on an RC oscillator, which may be 6% off `getTime`: over a step in each tick. TIMER4 runs on
 * the same oscillator, and so tells by how much.
 */
const CLOCK = 0x4001b000;
const START = 0x000;
const STOP = 0x004;
const CLEAR = 0x00c;
const CAPTURE = 0x040;
const WIDTH = 0x508;
const PRESCALER = 0x510;
const CAPTURED = 0x540;
const BITS_32 = 3;
const SLOWEST = 9;
const COUNTS_PER_S = 31250;

let idleTask: number;
/** For each of `pins`, its bit in GPIO_OUT. */
let bits: number[];

/** Moves `rotor.time` by what the timer has gained on `getTime` since the last call. */
function allowForSkew(rotor: Rotor): void {
  const leadS = peek32(CLOCK + CAPTURED, poke32(CLOCK + CAPTURE, 1)) / COUNTS_PER_S - getTime();
  rotor.time += rotor.leadS - leadS;
  rotor.leadS = leadS;
}

/** Updates `rotor.step`. The clock gives it to within a step, and the levels of the motor's first two pins settle it. */
function count(rotor: Rotor): void {
  const out = peek32(GPIO_OUT);
  const nowS = getTime();
  const at = rotor.at + rotor.rate * (nowS - rotor.time);
  const first = (out >> bits[rotor.pin]) & 1;
  const second = (out >> bits[rotor.pin + 1]) & 1;
  const phase = second ? 1 - first : 2 + first;
  const step = phase + 4 * Math.floor((at - phase + 2) / 4);
  rotor.step = step;
  rotor.at = E.clip(at, step - 0.5, step + 0.5);
  rotor.time = nowS;
}

function remove(ids: number[]): void {
  const removeOne = require('timer').remove;
  const poke = poke32;
  const on = IRQ_ON;
  ids.forEach(removeOne, poke(on + TO_OFF, TIMER1));
  poke(on, TIMER1);
  // Espruino 2v29 frees the place of a task that sets pins only when it is removed a second time.
  ids.forEach(removeOne);
}

function halt(rotor: Rotor): void {
  if (rotor.rate) {
    remove(rotor.ids!);
    count(rotor);
    rotor.rate = 0;
    delete rotor.ids;
  }
}

/** The motor takes no step from the halt until the first task is added, so all else comes before or after. */
function turnAt(rotor: Rotor, rate: number): void {
  const before = rotor.rate;
  if (rate === before) return;
  allowForSkew(rotor);
  if (!rate) halt(rotor);
  else {
    const add = require('timer').add;
    const now = getTime;
    const poke = poke32;
    const on = IRQ_ON;
    const way = rate > 0 ? 1 : -1;
    const stepS = way / rate;
    const own = pins.slice(rotor.pin, rotor.pin + pins.length / 2);
    const task: TimerTask = { type: 'SET', pin: own[0], pin2: own[1], interval: 4000 * stepS };
    if (own.length > 2) {
      task.pin3 = own[2];
      task.pin4 = own[3];
    }
    const ids = [];
    halt(rotor);
    let step = rotor.step;
    // After a start or a reversal, the rotor gets a whole step's time to settle.
    let dueS = rate * before > 0 ? rotor.time + (0.5 - way * (rotor.at - step)) * stepS : now() + stepS;
    dueS = Math.max(dueS, now() + NOTICE_S);
    for (let i = 0; i < 4; i++) {
      task.value = (levels >> (((step += way) & 3) << 2)) & 15;
      // Each task is timed from the moment that it is added.
      task.time = 1000 * (dueS - now());
      ids[i] = add(task, poke(on + TO_OFF, TIMER1));
      poke(on, TIMER1);
      dueS += stepS;
    }
    rotor.ids = ids;
    rotor.at = step + way / 2;
    rotor.time = dueS;
    rotor.rate = rate;
  }
}

function update(rotor: Rotor): void {
  allowForSkew(rotor);
  count(rotor);
}

function start(): void {
  bits = global.PORT_PINS ? pins.map((pin) => global.PORT_PINS![pin]) : pins;
  poke32(CLOCK + WIDTH, BITS_32);
  poke32(CLOCK + PRESCALER, SLOWEST);
  poke32(CLOCK + CLEAR, 1);
  poke32(CLOCK + START, 1);
  // The button's pin is an input, so setting it does nothing.
  idleTask = require('timer').add({ type: 'SET', pin: BTN1, time: IDLE_TASK_MS, interval: IDLE_TASK_MS });
}

function stop(): void {
  remove([idleTask]);
  poke32(CLOCK + STOP, 1);
}

export const byTimer: StepGenerator = { start, turnAt, count: update, stop };
