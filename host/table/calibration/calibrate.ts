import { STEPS_PER_S, TICK_MS } from '../../../shared/wire/drive.js';
import type { Problem } from '../../system/problem.js';
import { GatherbotError } from '../../system/errors.js';
import { type Calibration, calibrationSchema, type DriveSpec, type Pair } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';
import type { Wheels } from '../drive/wheels.js';

export type Side = 'left' | 'right';

/** Runs the wheels once. With -1 it runs them the other way, which brings the robot back. */
export type Manoeuvre = (way?: 1 | -1) => Promise<void>;

export interface Arc {
  readonly lengthMm: number;
  /** The change of heading, anticlockwise. */
  readonly turnRad: number;
}

/** Measures how the robot moves: a user with a ruler, or a tracker. Each method runs the manoeuvre it is given. */
export interface Gauge {
  /** How far to drive in a straight run. A longer run makes a ruler's error count for less. */
  readonly runMm: number;
  /** With only this wheel driven, whether it rolls forwards (1) or backwards (-1). */
  direction(side: Side, manoeuvre: Manoeuvre): Promise<1 | -1>;
  straight(manoeuvre: Manoeuvre): Promise<Arc>;
  /** The whole angle of an anticlockwise turn on the spot. */
  turnRad(manoeuvre: Manoeuvre): Promise<number>;
}

const SPIN_TURNS = 5;
const DIRECTION_MM = 30;
const MOST_TICKS = 255;

const EARLY_ENDS: Record<'button' | 'fault' | 'halted', Problem> = {
  button: "The robot's button stopped it.",
  fault: { text: "The robot's firmware has no drive, or has failed.", cause: 'not-flashed' },
  halted: 'The link to the robot broke. Move the computer closer, and try again.',
};

export const wheelIsDead = (side: Side) =>
  new GatherbotError(
    `The ${side} wheel did not turn. Check the motors' battery, and that the robot is switched on. If you wired it, ` +
      `check the common ground and pins.${side}. If the other wheel turned, swap left and right and flash again.`,
  );

/** Measures a robot with raw outputs, so the calibration that is on its board does not matter. */
export async function calibrate(wheels: Wheels, gauge: Gauge): Promise<Calibration> {
  const { spec } = wheels;
  const outputs = DRIVES[spec.kind].calibrationOutputs;
  const strongest = outputs[outputs.length - 1];

  const nudgeS = secondsFor(DIRECTION_MM, expectedSpeed(spec, strongest));
  const signs: Pair<number> = [
    await gauge.direction('left', manoeuvre(wheels, [strongest, 0], nudgeS)),
    await gauge.direction('right', manoeuvre(wheels, [0, strongest], nudgeS)),
  ];

  const runs: Run[] = [];
  for (const output of outputs) {
    const seconds = secondsFor(gauge.runMm, expectedSpeed(spec, output));
    const arc = await gauge.straight(manoeuvre(wheels, [signs[0] * output, signs[1] * output], seconds));
    runs.push({ output, mmPerS: arc.lengthMm / seconds, radPerS: arc.turnRad / seconds });
  }

  const { mmPerS } = runs[runs.length - 1];
  const spinS = secondsFor(SPIN_TURNS * Math.PI * spec.trackMm, mmPerS);
  const spinRad = await gauge.turnRad(
    manoeuvre(wheels, [-signs[0] * strongest, signs[1] * strongest], spinS),
  );
  return plausible(fit(runs, signs, (2 * mmPerS * spinS) / spinRad));
}

/** The speeds measured in a straight run, with both wheels driven forwards at one output. */
interface Run {
  readonly output: number;
  readonly mmPerS: number;
  readonly radPerS: number;
}

function expectedSpeed({ fullSpeedMmPerS, deadBand }: DriveSpec, output: number): number {
  const share = (output - deadBand[0]) / (1 - deadBand[0]);
  return Math.abs(fullSpeedMmPerS[0]) * Math.max(share, output / 3);
}

/** The time to drive a distance, rounded up to whole ticks of the firmware. */
function secondsFor(distanceMm: number, mmPerS: number): number {
  return (Math.min(Math.ceil((1000 * distanceMm) / mmPerS / TICK_MS), MOST_TICKS) * TICK_MS) / 1000;
}

function manoeuvre(wheels: Wheels, [left, right]: Pair<number>, seconds: number): Manoeuvre {
  return async (way = 1) => {
    const ending = await wheels.spin([way * left, way * right, Math.round((1000 * seconds) / TICK_MS)]);
    if (ending === 'arrived') return;
    const failure = ending === 'fault' && (await wheels.driverFailure());
    if (failure)
      throw new GatherbotError(
        `The robot cannot drive: ${failure.finding}.`,
        failure.fix,
        'Nothing is saved.',
      );
    throw new GatherbotError(EARLY_ENDS[ending], 'Nothing is saved.');
  };
}

function fit(runs: readonly Run[], signs: Pair<number>, trackMm: number): Calibration {
  const both = (of: (side: 0 | 1) => number): [number, number] => [significant(of(0)), significant(of(1))];
  const speed = (run: Run, side: 0 | 1) => run.mmPerS + ((side ? 1 : -1) * run.radPerS * trackMm) / 2;
  const [slow, fast] = runs;
  if (!fast) {
    return {
      trackMm: significant(trackMm),
      mmPerStep: both((side) => (signs[side] * speed(slow, side)) / STEPS_PER_S),
    };
  }
  // The line through a wheel's two speeds is at rest at its dead band, and at full speed at 1.
  const slope = (side: 0 | 1) => (speed(fast, side) - speed(slow, side)) / (fast.output - slow.output);
  const band = (side: 0 | 1) => Math.max(0, fast.output - speed(fast, side) / slope(side));
  return {
    trackMm: significant(trackMm),
    fullSpeedMmPerS: both(
      (side) => (signs[side] * speed(fast, side) * (1 - band(side))) / (fast.output - band(side)),
    ),
    deadBand: both(band),
  };
}

const significant = (value: number) => Number(value.toPrecision(5));

function plausible(calibration: Calibration): Calibration {
  if (calibrationSchema.safeParse(calibration).success) return calibration;
  throw new GatherbotError(
    `The measurements give ${JSON.stringify(calibration)}, which fits no robot. Nothing is saved. ` +
      'Check that lengths are in millimetres and that no wheel slipped, and calibrate again.',
  );
}
