// Every kind of drive. A new one needs an entry here, its firmware, and its model in host/simulator/physics/.
import { GEARED_LAG_MS, STEPS_PER_S } from '../../../shared/wire/drive.js';
import type { BoardKind } from './boards.js';

export interface DrivePins {
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** High while the motors run. Steppers on two pins each need it, or their coils could not be switched off. */
  readonly enable?: number;
}

interface Wiring {
  /** How many pins a wheel may have. */
  readonly counts: readonly number[];
  /** For Puck.js, clear of D29, which starts its serial console if high at boot. Simulated bodies are wired so. */
  readonly usual: DrivePins;
  /** The standard pins of docs/guides/build-a-robot.md, on the boards where they are not the usual ones. */
  readonly onBoards?: Readonly<Partial<Record<BoardKind, DrivePins>>>;
  /** What each of a wheel's pins is wired to, in order. */
  readonly roles: readonly string[];
  /** With this many pins a wheel, only an enable pin can switch the motors off. */
  readonly needsEnableAt?: number;
}

export interface DriveDescription {
  /** What a form calls it, and the hardware that it stands for. */
  readonly title: string;
  readonly hardware: string;
  /** The module that boots a board with this drive, from the root of the package. */
  readonly firmware: string;
  /** Absent if the config gives no pins. */
  readonly wiring?: Wiring;
  /** The only board that it fits, if there is one. */
  readonly board?: BoardKind;
  /** The usual frequency of its PWM. Absent if the config cannot set one. */
  readonly pwmHz?: number;
  /** What a user should do when its driver throws. Absent if it has no driver, and only writes to pins. */
  readonly ifItThrows?: string;
  /** The sizes that hold until a robot is calibrated. `diameterMm` is of the circle that a turn on the spot sweeps. */
  readonly diameterMm: number;
  readonly trackMm: number;
  readonly fullSpeedMmPerS: number;
  readonly deadBand: number;
  /** How far a robot's centre strays from its route with a tracker, at most. `npm run bench:drive` measures it. */
  readonly trackingMm: number;
  /** The share by which calibrated wheels may still be wrong. */
  readonly usualError: number;
  /** A motor is this far behind what it was asked, and so behind its odometry. */
  readonly lagMs: number;
  /** The standard deviation of a wheel's slip over a metre. */
  readonly slipMm: number;
  /**
   * The outputs that calibration measures at. One gives the travel of a step. Two, which span the speeds in use and
   * clear any likely dead band, give a full speed and a dead band.
   */
  readonly calibrationOutputs: readonly number[];
  /** The straight run that a ruler measures. */
  readonly rulerRunMm: number;
}

/** The robots of docs/guides/build-a-robot.md, on 32 mm wheels. */
const HOME_BUILT = { diameterMm: 70, trackMm: 56 };

/** Geared motors jerk, vary with load and battery, and curve too much for a long run by a ruler. */
const GEARED = { trackingMm: 10, usualError: 0.03, lagMs: GEARED_LAG_MS, slipMm: 2, rulerRunMm: 400 };

/** Small DC motors, as on the home-built robot. Nothing better is known of those behind a user's driver. */
const DC = { ...HOME_BUILT, ...GEARED, fullSpeedMmPerS: 170, deadBand: 0.2, calibrationOutputs: [0.4, 0.6] };

/** The MDBT42Q's data sheet allows only slow signals on D22 to D30. */
const FAST_PINS = { mdbt42q: { left: [14, 15], right: [16, 17] } };

/** The kits' sizes and speeds are estimates. Their axles lie behind their centres, so they sweep a wide circle. */
const KIT = {
  ...GEARED,
  board: 'microbit2',
  diameterMm: 130,
  ifItThrows: 'Switch the kit on, check its batteries, and push the micro:bit fully into its slot.',
} as const;

const DESCRIPTIONS = {
  stepper: {
    ...HOME_BUILT,
    title: 'Steppers',
    hardware: 'Such as the 28BYJ-48, on two DRV8835 or a ULN2803.',
    firmware: 'firmware/drive/stepper.main.ts',
    wiring: {
      counts: [4, 2],
      usual: { left: [1, 2], right: [30, 31], enable: 28 },
      onBoards: { mdbt42q: { left: [14, 15, 16, 17], right: [28, 29, 30, 31] } },
      roles: ['input 1', 'input 2', 'input 3', 'input 4'],
      needsEnableAt: 2,
    },
    fullSpeedMmPerS: 0.196 * STEPS_PER_S,
    deadBand: 0,
    trackingMm: 6,
    usualError: 0.001,
    lagMs: 0,
    slipMm: 0.1,
    calibrationOutputs: [1],
    // An error of 0.1% takes a long run to see.
    rulerRunMm: 800,
  },
  servo: {
    ...HOME_BUILT,
    ...GEARED,
    title: 'Servos',
    hardware: 'Continuous servos, such as the FS90R.',
    firmware: 'firmware/drive/servo.main.ts',
    wiring: { counts: [1], usual: { left: [30], right: [31] }, roles: ['signal'] },
    fullSpeedMmPerS: 160,
    deadBand: 0.1,
    calibrationOutputs: [0.35, 0.6],
  },
  dc: {
    ...DC,
    title: 'DC motors, two inputs each',
    hardware: 'Such as on a DRV8833. A driver that has a PWM input would run at full speed with this choice.',
    firmware: 'firmware/drive/dc.main.ts',
    wiring: {
      counts: [2],
      usual: { left: [1, 2], right: [30, 31] },
      onBoards: FAST_PINS,
      roles: ['input 1', 'input 2'],
    },
  },
  'pwm-dir': {
    ...DC,
    title: 'DC motors, PWM and direction',
    hardware: 'Such as on a TB6612, an L298N, or a DRV8835 in its PHASE/ENABLE mode.',
    firmware: 'firmware/drive/pwm-dir.main.ts',
    wiring: {
      counts: [2, 3],
      usual: { left: [1, 2], right: [30, 31] },
      onBoards: FAST_PINS,
      roles: ['PWM', 'direction', 'direction 2'],
    },
    pwmHz: 20_000,
  },
  maqueen: {
    ...KIT,
    title: 'Maqueen',
    hardware: 'DFRobot’s Maqueen, or the Maqueen Plus V2.',
    firmware: 'firmware/drive/maqueen.main.ts',
    trackMm: 70,
    fullSpeedMmPerS: 300,
    deadBand: 0.2,
    trackingMm: 12,
    usualError: 0.05,
    calibrationOutputs: [0.35, 0.5],
  },
  cutebot: {
    ...KIT,
    title: 'Cutebot',
    hardware: 'Elecfreaks’ Cutebot.',
    firmware: 'firmware/drive/cutebot.main.ts',
    trackMm: 75,
    fullSpeedMmPerS: 530,
    deadBand: 0.25,
    trackingMm: 15,
    usualError: 0.1,
    calibrationOutputs: [0.35, 0.43],
  },
  // A user's own, which is named by its file.
  driver: {
    ...DC,
    title: 'Your own driver',
    hardware: 'Any other motors, behind a module that you write.',
    firmware: 'firmware/drive/driver.main.ts',
    ifItThrows:
      'Check that its hardware is switched on and wired as it expects. If you change it, flash again.',
  },
} satisfies Record<string, DriveDescription>;

export type DriveKind = keyof typeof DESCRIPTIONS;
export const DRIVES: Record<DriveKind, DriveDescription> = DESCRIPTIONS;
/** Those that go by their own name. */
export const DRIVE_KINDS = (Object.keys(DRIVES) as DriveKind[]).filter((kind) => kind !== 'driver');

/** What a user calls a drive: its kind, or the file of a driver. */
export type DriveName = DriveKind | `${string}.${string}`;
export const DRIVER_FILE = /^.*[^/\\](?<!\.d)\.m?[jt]s$/;
export const kindOfDrive = (name: DriveName): DriveKind =>
  DRIVER_FILE.test(name) ? 'driver' : (name as DriveKind);

/** What moves a body: its wheels, or a person's `hand`, which has no wheels to describe. card.ts has its sizes. */
export type BodyKind = DriveKind | 'hand';
export const BODY_KINDS: readonly BodyKind[] = [...DRIVE_KINDS, 'hand'];

/** A board's firmware is that of its body, or that of a board with none. */
export type FirmwareKind = BodyKind | 'none';
export const FIRMWARE_KINDS: readonly FirmwareKind[] = ['none', ...BODY_KINDS];

export const firmwareEntryOf = (kind: FirmwareKind): string =>
  kind === 'none' ? 'firmware/main.ts' : kind === 'hand' ? 'firmware/hand.main.ts' : DRIVES[kind].firmware;
