// The rate of each stepper: the ramp, and spins of an exact count.
import { type Spin, STEPS_PER_S, TICK_MS } from '../../../shared/wire/drive.js';
import { timerModule } from '../../hardware-watchdog.js';
import type { Motors, Outputs } from '../motors.js';
import { byInterpreter } from './by-interpreter.js';
import { byTimer } from './by-timer.js';
import { left, type StepGenerator, right, type Rotor, energiseCoils } from './rotors.js';

const STEPS_PER_TICK = (STEPS_PER_S * TICK_MS) / 1000;
/** The ramp: from one tick to the next, no motor gains more than this share of full speed. */
const MOST_GAIN = 0.5;

let generator: StepGenerator;
let isStarted = false;

/** The share of `output` that the ramp allows. */
function allowed(rotor: Rotor, output: number): number {
  const along = (output < 0 ? -rotor.rate : rotor.rate) / STEPS_PER_S;
  return (Math.max(along, 0) + MOST_GAIN) / Math.abs(output);
}

function start(): void {
  energiseCoils();
  generator = generator || (timerModule() ? byTimer : byInterpreter());
  isStarted = true;
  generator.start();
}

function set(leftOutput: number, rightOutput: number): void {
  // Both are held back alike, so the curve stays the same.
  const full = STEPS_PER_S * Math.min(1, allowed(left, leftOutput), allowed(right, rightOutput));
  generator.turnAt(left, Math.round(leftOutput * full));
  generator.turnAt(right, Math.round(rightOutput * full));
}

function stop(): void {
  if (!isStarted) return;
  isStarted = false;
  generator.turnAt(left, 0);
  generator.turnAt(right, 0);
  generator.stop();
}

function turnedS(rotor: Rotor): number {
  if (rotor.rate) generator.count(rotor);
  const steps = rotor.step - rotor.reportedStep;
  rotor.reportedStep = rotor.step;
  return steps / STEPS_PER_S;
}

/** A spin must end on the exact step, for calibration. Each tick covers half of what is left, so as not to pass it. */
function spinOutput(rotor: Rotor, output: number, asked: Spin, ticks: number): number {
  if (!ticks) rotor.goal = rotor.step + Math.round(output * asked[2] * STEPS_PER_TICK);
  const most = Math.abs(output);
  return E.clip((rotor.goal! - rotor.step) / (2 * STEPS_PER_TICK), -most, most);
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
