import * as z from 'zod';
import { type DriveSettings, STEPS_PER_S } from '../../../shared/wire/drive.js';
import { type DriveKind, type DriveName, type DrivePins, DRIVES, kindOfDrive } from './drives.js';

export type Pair<T> = readonly [left: T, right: T];

/** A user's own motor driver. */
export interface UserDriver {
  /** As the user wrote it. */
  readonly file: string;
  /** The config from whose folder `file` is found. Without it, that is the current folder. */
  readonly namedIn?: string;
  /** The body of a function that returns the driver, once it has been compiled. */
  readonly code?: string;
  /** Whether it runs on stand-ins for its hardware, and moves a simulated body. */
  readonly isSimulated?: boolean;
}

/** One robot's wheels, with every default filled in. */
export interface DriveSpec {
  readonly kind: DriveKind;
  readonly pins: DrivePins;
  readonly trackMm: number;
  /** Each wheel's speed at full output. Negative for a wheel that then runs backwards. */
  readonly fullSpeedMmPerS: Pair<number>;
  /** The share of full output below which a wheel stands still. */
  readonly deadBand: Pair<number>;
  /** The speed on a straight leg. */
  readonly topSpeedMmPerS: number;
  readonly pwmHz?: number;
  readonly driver?: UserDriver;
}

const signedSize = (least: number, most: number) =>
  z.number().refine((value) => Math.abs(value) >= least && Math.abs(value) <= most, {
    error: `give a number from ${least} to ${most}, with a minus sign if the wheel runs backwards`,
  });

const pair = (item: z.ZodNumber, description: string) =>
  z.tuple([item, item]).describe(`[left, right]. ${description}`).optional();

export const calibrationSchema = z.strictObject({
  trackMm: z.number().min(20).max(500).describe('The distance between the wheels.').optional(),
  mmPerStep: pair(signedSize(0.01, 2), 'Steppers: travel in one full step, negative if backwards.'),
  fullSpeedMmPerS: pair(
    signedSize(20, 2000),
    'All but steppers: speed at full power, negative if backwards.',
  ),
  deadBand: pair(z.number().min(0).max(0.8), 'All but steppers: the share of full power that moves nothing.'),
  topSpeedMmPerS: z.number().min(5).max(80).describe('The speed on a straight leg.').optional(),
});
export type Calibration = z.infer<typeof calibrationSchema>;

/** At this speed a robot covers 8 mm between two ticks of its controller, which the safety margins assume. */
const TOP_SPEED_MM_PER_S = 80;

const NO_PINS: DrivePins = { left: [], right: [] };

export function driveSpec(
  name: DriveName,
  pins: DrivePins = DRIVES[kindOfDrive(name)].wiring?.usual ?? NO_PINS,
  calibration: Calibration = {},
): DriveSpec {
  const kind = kindOfDrive(name);
  const { fullSpeedMmPerS: full, deadBand, trackMm, pwmHz } = DRIVES[kind];
  const { mmPerStep, topSpeedMmPerS = TOP_SPEED_MM_PER_S } = calibration;
  const stepped = mmPerStep && ([mmPerStep[0] * STEPS_PER_S, mmPerStep[1] * STEPS_PER_S] as const);
  const fullSpeedMmPerS = stepped ?? calibration.fullSpeedMmPerS ?? [full, full];
  return {
    kind,
    pins,
    trackMm: calibration.trackMm ?? trackMm,
    fullSpeedMmPerS,
    deadBand: calibration.deadBand ?? [deadBand, deadBand],
    topSpeedMmPerS: Math.min(topSpeedMmPerS, ...fullSpeedMmPerS.map(Math.abs)),
    ...(pwmHz && { pwmHz }),
    ...(kind === 'driver' && { driver: { file: name } }),
  };
}

/** What is wrong with a drive's pins or calibration, as the key at fault and the fix. */
export function driveProblems(
  kind: DriveKind,
  pins: DrivePins,
  calibration: Calibration = {},
): { key: string[]; message: string }[] {
  const { wiring, calibrationOutputs } = DRIVES[kind];
  const counts = wiring?.counts ?? [0];
  const problems = (['left', 'right'] as const)
    .filter((side) => !counts.includes(pins[side].length))
    .map((side) => ({
      key: ['pins', side],
      message: `a ${kind} drive takes ${counts.join(' or ')} for each wheel, not ${pins[side].length}.`,
    }));
  if (problems.length === 0 && pins.left.length !== pins.right.length) {
    problems.push({ key: ['pins', 'right'], message: 'give both wheels the same number of pins.' });
  }
  if (pins.left.length === wiring?.needsEnableAt && pins.enable === undefined) {
    problems.push({
      key: ['pins', 'enable'],
      message: 'steppers on two pins each need an enable pin, which switches their coils off. Add one.',
    });
  }
  const isStepped = calibrationOutputs.length === 1;
  const foreign = isStepped ? (['fullSpeedMmPerS', 'deadBand'] as const) : (['mmPerStep'] as const);
  for (const key of foreign.filter((name) => calibration[name])) {
    problems.push({
      key: ['calibration', key],
      message: `a ${kind} drive has no such setting. Remove it, and calibrate the robot again.`,
    });
  }
  return problems;
}

/** The part of a board's settings that its drive reads. */
export function driveSettings(spec: DriveSpec): DriveSettings {
  const { left, right, enable } = spec.pins;
  return {
    pins: [...left, ...right],
    enable: enable === undefined ? [] : [enable],
    trackMm: spec.trackMm,
    topSpeedMmPerS: spec.topSpeedMmPerS,
    fullSpeedMmPerS: [...spec.fullSpeedMmPerS],
    deadBand: [...spec.deadBand],
    ...(spec.pwmHz && { pwmHz: spec.pwmHz }),
  };
}
