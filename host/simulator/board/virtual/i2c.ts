import type { I2cDevice } from '../board.js';

/** Nordic's codes for an address, and for data, that nobody acknowledged. */
const [ADDRESS_NACK, DATA_NACK] = [33281, 33282];

/** Espruino's `I2C1`, for writes. It clocks each bit out to the device, and throws as the nRF52's does. */
export function i2cMaster(device: I2cDevice = () => false) {
  let isSetUp = false;

  /** One pulse of the clock. Tells whether the device held SDA low during it. */
  function pulse(isSdaHigh: boolean): boolean {
    device(false, isSdaHigh);
    const isPulled = device(true, isSdaHigh);
    device(false, isSdaHigh);
    return isPulled;
  }

  function isAcknowledged(byte: number): boolean {
    for (let bit = 7; bit >= 0; bit--) pulse(((byte >> bit) & 1) === 1);
    return pulse(true);
  }

  /** Gives the index of the first byte that was not acknowledged, counting the address, or -1. */
  function send(address: number, data: readonly number[]): number {
    if (!isSetUp) return -1;
    device(true, false);
    device(false, false);
    const refused = [2 * address, ...data].findIndex((byte) => !isAcknowledged(byte));
    device(false, false);
    device(true, false);
    device(true, true);
    return refused;
  }

  return {
    send,
    setup: () => void (isSetUp = true),
    writeTo(address: number, data: readonly number[]): void {
      const refused = send(address, data);
      if (refused < 0) return;
      const message = `I2C Write Error ${refused === 0 ? ADDRESS_NACK : DATA_NACK}`;
      throw Object.assign(new Error(message), { name: 'InternalError' });
    },
  };
}
