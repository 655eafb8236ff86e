// Motors with no feedback, whose travel is taken to be the speed that they were asked for, over time.
import type { Spin } from '../../shared/wire/drive.js';
import type { Motors, Outputs } from './motors.js';
import { deadBand } from './wheels.js';

let write: (left: number, right: number) => void;
/** The speeds that were last asked for, as shares of full speed. */
export let leftShare = 0;
export let rightShare = 0;
let countedAtS = 0;

function start(): void {
  leftShare = rightShare = 0;
}

function set(left: number, right: number): void {
  write(left, right);
  const leftBand = deadBand[0];
  const rightBand = deadBand[1];
  leftShare = (left - E.clip(left, -leftBand, leftBand)) / (1 - leftBand);
  rightShare = (right - E.clip(right, -rightBand, rightBand)) / (1 - rightBand);
}

function turned(): number[] {
  const elapsedS = getTime() - countedAtS;
  countedAtS += elapsedS;
  return [leftShare * elapsedS, rightShare * elapsedS];
}

function spin(asked: Spin, ticks: number): Outputs | undefined {
  return ticks < asked[2] ? asked : undefined;
}

/** The caller drives the pins low, which is enough to stop these motors. */
function stop(): void {}

export function pwmMotors(writeOutputs: typeof write): Motors {
  write = writeOutputs;
  return { start, set, stop, turned, spin };
}
