// The motor boards of the micro:bit kits. Their own firmware is not public, so each model takes just what its maker's
// MakeCode extension sends, and ignores the rest.
import type { DriveKind } from '../../files/config/drives.js';
import { i2cSlave, type I2cTarget } from './i2c-slave.js';

/** A wheel, 0 for the left and 1 for the right, and its output from -1 to 1. */
type Command = readonly [side: number, output: number];

/** A body as a disc, whose centre lies ahead of the middle of the axle. */
export interface Outline {
  readonly diameterMm: number;
  readonly aheadMm: number;
}

interface Kit {
  readonly outline: Outline;
  decode(bytes: readonly number[]): Command | undefined;
}

export const KITS: Partial<Record<DriveKind, Kit>> = {
  // DFRobot/pxt-maqueen, maqueen.ts.
  maqueen: {
    outline: { diameterMm: 100, aheadMm: 15 },
    decode([register, way, speed, ...more]) {
      if (speed === undefined || more.length > 0 || (register !== 0 && register !== 2) || way > 1) return;
      return [register / 2, (way === 0 ? speed : -speed) / 255];
    },
  },
  // elecfreaks/pxt-cutebot, cutebot.ts.
  cutebot: {
    outline: { diameterMm: 100, aheadMm: 15 },
    decode([wheel, way, speed, ...padding]) {
      if (padding.length !== 1 || ![1, 2].includes(wheel) || ![1, 2].includes(way) || speed > 100) return;
      return [wheel - 1, (way === 2 ? speed : -speed) / 100];
    },
  },
};

/** It has a processor of its own, so its motors keep their speed whatever becomes of the micro:bit. */
export class MotorBoard implements I2cTarget {
  readonly address = 0x10;
  readonly onLines = i2cSlave(this);
  #isOn = true;

  constructor(
    private readonly kit: Kit,
    private readonly run: (...command: Command) => void,
  ) {}

  /** The kit's power switch. A micro:bit on USB runs without it. */
  get isOn(): boolean {
    return this.#isOn;
  }

  set isOn(isOn: boolean) {
    this.#isOn = isOn;
    if (!isOn) for (const side of [0, 1]) this.run(side, 0);
  }

  receive(bytes: readonly number[]): void {
    const command = this.kit.decode(bytes);
    if (command) this.run(...command);
  }
}
