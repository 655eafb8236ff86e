// A micro:bit kit's motor board, which takes one I2C write a wheel, and keeps that speed until the next.
//
// A reset cannot stop such a board in time, since a micro:bit may wait 4 s before it runs any code. So I2C1 is switched
// to DMA, and sends from a list: two speeds, then stops. Unless new speeds come first, a hardware timer has it send the
// next four of the list, with no help from the processor. Wherever the interpreter halts, the last two are stops.
import { setWatchdogTimeout } from '../hardware-watchdog.js';
import type { Driver } from './driver.js';

const ADDRESS = 0x10;
/** The longest that the wheels run on one `set`: three ticks. */
const RUN_ON_MS = 300;
/** The watchdog need only bring a crashed board back, so it can wait out the start that follows an update. */
const WATCHDOG_S = 8;
/** A write takes two or three polls, unless the motor board holds the clock low. */
const MOST_POLLS = 30;

// The registers of I2C1, which with DMA is the nRF52's TWIM1.
const TWIM = 0x40004000;
const START_TX = 0x008;
const STOP_TX = 0x014;
const HAS_STOPPED = 0x104;
const HAS_FAILED = 0x124;
const ENABLE = 0x500;
const TX_POINTER = 0x544;
const TX_BYTES = 0x548;
const TX_IS_LIST = 0x550;
const TARGET = 0x588;
const WITH_DMA = 6;
const STOP_AFTER_LAST_BYTE = 1 << 9;

// TIMER3, which Espruino does not use.
const TIMER = 0x4001a000;
const START = 0x000;
const STOP = 0x004;
const CLEAR = 0x00c;
const FIRST_COMPARED = 0x140;
const PRESCALER = 0x510;
const FIRST_COMPARE = 0x540;
const STOP_AFTER_FOURTH = 1 << 11;
const SLOWEST = 9;
const COUNTS_PER_MS = 32;
/** The offset of SHORTS, in either peripheral. */
const SHORTCUTS = 0x200;

// The PPI, whose channels each pass an event on to a task.
const ENABLE_CHANNELS = 0x4001f504;
const FIRST_CHANNEL = 0x4001f510;

/** The bytes for a wheel, 0 for the left and 1 for the right. */
type Encode = (side: number, isBackwards: boolean, speed: number) => number[];

let encode: Encode;
let fullSpeed: number;
/** Speeds are whole numbers. What rounding leaves over goes into the next, so that their mean is what was asked. */
const leftOver = [0, 0];
/** Espruino keeps an array this long in one piece, as DMA needs. */
const list = new Uint8Array(40);

/** Puts a write into the list, whose even places are for the left wheel. Gives its length. */
function put(place: number, output: number): number {
  const side = place & 1;
  const wanted = output && Math.abs(output) * fullSpeed + leftOver[side];
  const speed = E.clip(Math.round(wanted), 0, fullSpeed);
  const bytes = encode(side, output < 0, speed);
  leftOver[side] = wanted - speed;
  list.set(bytes, place * bytes.length);
  return bytes.length;
}

function toBus(register: number, value: number): void {
  poke32(TWIM + register, value);
}

function toTimer(register: number, value: number): void {
  poke32(TIMER + register, value);
}

function setup(): void {
  // Espruino's software I2C cannot drive D20, and would not notice a motor board that is switched off.
  I2C1.setup({ scl: 19, sda: 20 });
  toBus(ENABLE, 0);
  toBus(TARGET, ADDRESS);
  toBus(TX_IS_LIST, 1);
  toBus(SHORTCUTS, STOP_AFTER_LAST_BYTE);
  toBus(ENABLE, WITH_DMA);
  toTimer(PRESCALER, SLOWEST);
  toTimer(SHORTCUTS, STOP_AFTER_FOURTH);
  for (let i = 0; i < 4; i++) {
    toBus(TX_BYTES, put(2 + i, 0));
    toTimer(FIRST_COMPARE + 4 * i, (RUN_ON_MS + 4 * i) * COUNTS_PER_MS);
    poke32(FIRST_CHANNEL + 8 * i, TIMER + FIRST_COMPARED + 4 * i);
    poke32(FIRST_CHANNEL + 4 + 8 * i, TWIM + START_TX);
  }
  poke32(ENABLE_CHANNELS, 0b1111);
}

function sendNext(): void {
  let polls = MOST_POLLS;
  toBus(HAS_STOPPED, 0);
  toBus(HAS_FAILED, 0);
  toBus(START_TX, 1);
  while (!peek32(TWIM + HAS_STOPPED) && --polls);
  if (!polls || peek32(TWIM + HAS_FAILED)) {
    toBus(STOP_TX, 1);
    throw 'no answer on I2C';
  }
}

function set(left: number, right: number): void {
  put(0, left);
  put(1, right);
  toBus(TX_POINTER, E.getAddressOf(list, true));
  toTimer(CLEAR, 1);
  toTimer(START, 1);
  sendNext();
  sendNext();
}

function stop(): void {
  set(0, 0);
  toTimer(STOP, 1);
}

export function kitDriver(mostSpeed: number, encodeWheel: Encode): Driver {
  fullSpeed = mostSpeed;
  encode = encodeWheel;
  setWatchdogTimeout(WATCHDOG_S);
  return { setup, set, stop };
}
