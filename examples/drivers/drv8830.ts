// A driver for two DRV8830 chips on I2C, one a wheel, with a Puck.js or an MDBT42Q. It has not run on hardware.
// Name it in flash.config.json as "drive": "./drv8830.ts". docs/guides/your-own-driver.md tells the rest.

declare const D30: unknown;
declare const D31: unknown;
declare const I2C1: {
  setup(options: { scl: unknown; sda: unknown }): void;
  writeTo(address: number, bytes: number[]): void;
};

/** Each chip's address is set by its pins A0 and A1. */
const LEFT = 0x60;
const RIGHT = 0x62;

/** The register that holds a voltage in its upper six bits, and what the bridge does in the lower two. */
const CONTROL = 0;
const FORWARDS = 1;
const BACKWARDS = 2;
const BRAKE = 3;
/** Voltages go in steps of 80 mV. The chip knows none below the first of these. */
const LEAST_STEP = 6;
const MOST_STEP = 63;

function run(address: number, output: number): void {
  const step = Math.round(Math.abs(output) * MOST_STEP);
  const way = output < 0 ? BACKWARDS : FORWARDS;
  I2C1.writeTo(address, [CONTROL, step < LEAST_STEP ? BRAKE : (step << 2) | way]);
}

export default {
  setup() {
    I2C1.setup({ scl: D30, sda: D31 });
  },

  set(left: number, right: number) {
    run(LEFT, left);
    run(RIGHT, right);
  },

  stop() {
    run(LEFT, 0);
    run(RIGHT, 0);
  },
};
