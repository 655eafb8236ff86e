// A PWM pin and one or two direction pins a wheel, in that order.
import type { DriveSettings } from '../../shared/wire/drive.js';
import { pins } from './wheels.js';

let carrier: { freq: number };

export function takeFrequency(settings: unknown): void {
  carrier = { freq: (settings as DriveSettings).pwmHz! };
}

function writeWheel(first: number, output: number): void {
  // The last pin takes the lowest bit, so it is high for backwards. Of two pins, the other is high for forwards.
  digitalWrite(pins.slice(first + 1, first + pins.length / 2), output < 0 ? 1 : 2);
  analogWrite(pins[first], Math.abs(output), carrier);
}

export function writePwmDir(left: number, right: number): void {
  writeWheel(0, left);
  writeWheel(pins.length / 2, right);
}
