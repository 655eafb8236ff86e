import * as z from 'zod';
import { type DriveSettings, STEPS_PER_S } from '../../../shared/wire/drive.js';

export const DRIVE_KINDS = ['stepper', 'servo', 'dc'] as const;
export type DriveKind = (typeof DRIVE_KINDS)[number];

export type Pair<T> = readonly [left: T, right: T];

export interface DrivePins {
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** High while the motors run. Steppers on two pins each need it, or their coils could not be switched off. */
  readonly enable?: number;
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
  fullSpeedMmPerS: pair(signedSize(20, 2000), 'Servos and DC: speed at full power, negative if backwards.'),
  deadBand: pair(z.number().min(0).max(0.8), 'Servos and DC: the share of full power that moves nothing.'),
  topSpeedMmPerS: z.number().min(5).max(80).describe('The speed on a straight leg.').optional(),
});
export type Calibration = z.infer<typeof calibrationSchema>;

/** The defaults describe the robots of docs/guides/build-a-robot.md, on 32 mm wheels. */
const DEFAULTS = {
  stepper: { fullSpeedMmPerS: 0.196 * STEPS_PER_S, deadBand: 0 },
  servo: { fullSpeedMmPerS: 160, deadBand: 0.1 },
  dc: { fullSpeedMmPerS: 170, deadBand: 0.2 },
};
const DEFAULT_TRACK_MM = 56;
/** At this speed a robot covers 8 mm between two ticks of its controller, which the safety margins assume. */
const TOP_SPEED_MM_PER_S = 80;

/** The wiring for Puck.js, clear of D29, which starts its serial console if high at boot. */
const DEFAULT_PINS: Record<DriveKind, DrivePins> = {
  stepper: { left: [1, 2], right: [30, 31], enable: 28 },
  servo: { left: [30], right: [31] },
  dc: { left: [1, 2], right: [30, 31] },
};

export function driveSpec(
  kind: DriveKind,
  pins: DrivePins = DEFAULT_PINS[kind],
  calibration: Calibration = {},
): DriveSpec {
  const { fullSpeedMmPerS: full, deadBand } = DEFAULTS[kind];
  const { mmPerStep, topSpeedMmPerS = TOP_SPEED_MM_PER_S } = calibration;
  const stepped = mmPerStep && ([mmPerStep[0] * STEPS_PER_S, mmPerStep[1] * STEPS_PER_S] as const);
  const fullSpeedMmPerS = stepped ?? calibration.fullSpeedMmPerS ?? [full, full];
  return {
    kind,
    pins,
    trackMm: calibration.trackMm ?? DEFAULT_TRACK_MM,
    fullSpeedMmPerS,
    deadBand: calibration.deadBand ?? [deadBand, deadBand],
    topSpeedMmPerS: Math.min(topSpeedMmPerS, ...fullSpeedMmPerS.map(Math.abs)),
  };
}

/** What is wrong with a drive's pins or calibration, as the key at fault and the fix. */
export function driveProblems(
  kind: DriveKind,
  pins: DrivePins,
  calibration: Calibration = {},
): { key: string[]; message: string }[] {
  const counts = { stepper: [4, 2], servo: [1], dc: [2] }[kind];
  const problems = (['left', 'right'] as const)
    .filter((side) => !counts.includes(pins[side].length))
    .map((side) => ({
      key: ['pins', side],
      message: `a ${kind} drive takes ${counts.join(' or ')} for each wheel, not ${pins[side].length}.`,
    }));
  if (problems.length === 0 && pins.left.length !== pins.right.length) {
    problems.push({ key: ['pins', 'right'], message: 'give both wheels the same number of pins.' });
  }
  if (kind === 'stepper' && pins.left.length === 2 && pins.enable === undefined) {
    problems.push({
      key: ['pins', 'enable'],
      message: 'steppers on two pins each need an enable pin, which switches their coils off. Add one.',
    });
  }
  const foreign = kind === 'stepper' ? (['fullSpeedMmPerS', 'deadBand'] as const) : (['mmPerStep'] as const);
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
  };
}
