// Espruino takes a pin's number wherever it takes a pin.
declare function digitalWrite(pins: number[], bits: number): void;
declare function analogWrite(pin: number, duty: number, options: { freq: number }): void;

/** For Espruino's own timer, from 2v29 on. The first pin gets the lowest bit of `value`. Times are in ms. */
interface TimerTask {
  type: 'SET';
  pin: number | Pin;
  pin2?: number;
  pin3?: number;
  pin4?: number;
  value?: number;
  time?: number;
  interval: number;
}

/** A task that calls the C function at `ptr`, in the timer's interrupt. */
interface NativeTask {
  type: 'EXEC';
  ptr: number;
  time: number;
  interval: number;
}

interface EspruinoModules {
  /** `after` is ignored: it is there to be evaluated just before the call. */
  timer: { add(task: TimerTask | NativeTask, after?: unknown): number; remove(id: number): void };
}
declare function peek32(address: number, after?: void): number;
declare function poke32(address: number, value: number): void;

interface I2C {
  setup(options: { scl: number; sda: number }): void;
}
declare const I2C1: I2C;
