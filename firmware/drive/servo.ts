import { pins } from './wheels.js';

// Shares of a 20 ms frame: a pulse of 1.5 ms stands still, and 0.4 ms either way is full output.
const NEUTRAL = 0.075;
const SPAN = 0.02;

export function writeServos(left: number, right: number): void {
  const frame = { freq: 50 };
  // The two servos face opposite ways.
  analogWrite(pins[0], NEUTRAL + SPAN * left, frame);
  analogWrite(pins[1], NEUTRAL - SPAN * right, frame);
}
