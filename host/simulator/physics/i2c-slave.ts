import type { I2cDevice } from '../board/board.js';

/** What sits behind an I2C address, and takes writes. */
export interface I2cTarget {
  readonly address: number;
  /** Without power it acknowledges nothing. */
  readonly isOn: boolean;
  /** Takes the bytes of one write, at its stop condition. */
  receive(bytes: readonly number[]): void;
}

/** Decodes the two lines of an I2C bus, edge by edge. It acknowledges writes to the target, and no reads. */
export function i2cSlave(target: I2cTarget): I2cDevice {
  let [wasSclHigh, wasSdaHigh, isAcknowledging] = [true, true, false];
  /** The address and the data so far. Undefined while the bus is idle, or another device is spoken to. */
  let bytes: number[] | undefined;
  let [byte, bits] = [0, 0];

  /** SDA moves while SCL is high only to start or to stop. A write that is not stopped is lost. */
  function onCondition(isStop: boolean): void {
    const data = isStop && target.isOn ? bytes?.slice(1) : undefined;
    bytes = isStop ? undefined : [];
    [byte, bits, isAcknowledging] = [0, 0, false];
    if (data?.length) target.receive(data);
  }

  function onClockFall(): void {
    if (isAcknowledging) [byte, bits, isAcknowledging] = [0, 0, false];
    else if (bytes && bits === 8) {
      bytes.push(byte);
      isAcknowledging = target.isOn && bytes[0] === 2 * target.address;
      if (!isAcknowledging) bytes = undefined;
    }
  }

  return (isSclHigh, isSdaHigh) => {
    const [hasClockMoved, hasDataMoved] = [isSclHigh !== wasSclHigh, isSdaHigh !== wasSdaHigh];
    [wasSclHigh, wasSdaHigh] = [isSclHigh, isSdaHigh];
    if (!hasClockMoved && isSclHigh && hasDataMoved) onCondition(isSdaHigh);
    else if (hasClockMoved && !isSclHigh) onClockFall();
    else if (hasClockMoved && bits < 8) [byte, bits] = [2 * byte + Number(isSdaHigh), bits + 1];
    return isAcknowledging;
  };
}
