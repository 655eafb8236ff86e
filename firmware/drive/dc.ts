import { pins } from './wheels.js';

/**
 * Each motor takes two inputs of an H-bridge. The bridge brakes between pulses, which keeps speed nearly linear in
 * output.
 */
export function writeDc(left: number, right: number): void {
  const carrier = { freq: 20000 };
  // analogWrite takes anything over 1 as 1. A digitalWrite here would stop the timer that all four share.
  analogWrite(pins[0], 1 + left, carrier);
  analogWrite(pins[1], 1 - left, carrier);
  analogWrite(pins[2], 1 + right, carrier);
  analogWrite(pins[3], 1 - right, carrier);
}
