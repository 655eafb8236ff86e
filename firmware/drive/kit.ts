// A micro:bit kit's motor board, which takes one I2C write a wheel, and keeps that speed until the next.
import type { Driver } from './driver.js';

const ADDRESS = 0x10;

/** The bytes for a wheel, 0 for the left and 1 for the right. */
type Encode = (side: number, isBackwards: boolean, speed: number) => number[];

let encode: Encode;
let fullSpeed: number;
/** Speeds are whole numbers. What rounding leaves over goes into the next, so that their mean is what was asked. */
const leftOver = [0, 0];

function write(side: number, output: number): void {
  const wanted = output && Math.abs(output) * fullSpeed + leftOver[side];
  const speed = E.clip(Math.round(wanted), 0, fullSpeed);
  leftOver[side] = wanted - speed;
  I2C1.writeTo(ADDRESS, encode(side, output < 0, speed));
}

/** Espruino's software I2C cannot drive D20, and would not notice a motor board that is switched off. */
function setup(): void {
  I2C1.setup({ scl: 19, sda: 20 });
}

function set(left: number, right: number): void {
  write(0, left);
  write(1, right);
}

function stop(): void {
  write(0, 0);
  write(1, 0);
}

export function kitDriver(mostSpeed: number, encodeWheel: Encode): Driver {
  fullSpeed = mostSpeed;
  encode = encodeWheel;
  return { setup, set, stop };
}
