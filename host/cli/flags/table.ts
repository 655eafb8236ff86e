import { type Command, InvalidArgumentError, Option } from 'commander';
import { CONFIG_FILE } from '../../files/config/config.js';
import { BODY_KINDS, DRIVER_FILE, type DriveName } from '../../files/config/drives.js';
import { RANGES } from '../../fleet/ranges.js';
import type { Mishap, SimulatedBodies, StartMode, Tracking } from '../../fleet/spec.js';
import { toRadians } from '../../model/geometry.js';
import { MISHAP_KINDS } from '../../simulator/table/mishap-kinds.js';
import { InputError } from '../../system/errors.js';
import type { Placement } from '../../table/drift.js';
import { realNumber, wholeNumber } from './parsers.js';

const TRACKERS = ['none', 'simulated', 'feed', 'camera'] as const;

/** What the flags below come to. Lengths are in millimetres, times in milliseconds. */
export interface TableFlags {
  readonly tracker?: Tracking['source'];
  readonly trackerPort?: number;
  readonly trackerNoise?: number;
  readonly odometryError?: number;
  readonly placementError?: Placement;
  readonly standing?: StartMode;
  readonly drive?: DriveName | 'hand';
  readonly table?: readonly [width: number, height: number];
  readonly robotDiameter?: number;
  readonly mismatch?: number;
  readonly trackerDelay?: number;
  readonly trackerLag?: number;
  readonly trackerFps?: number;
  readonly trackerDrop?: number;
  readonly mishap?: readonly Mishap[];
}

const SIMULATED_TRACKER_FLAGS = ['trackerDelay', 'trackerLag', 'trackerFps', 'trackerDrop'] as const;
const TABLE_FLAGS = [
  ...(['tracker', 'trackerPort', 'trackerNoise', 'odometryError', 'placementError', 'standing'] as const),
  ...(['drive', 'table', 'robotDiameter', 'mismatch', 'mishap'] as const),
  ...SIMULATED_TRACKER_FLAGS,
];

/** A flag that would do nothing is refused, so that nobody believes that it did something. */
export function refuseFlags(
  flags: TableFlags,
  reason: string,
  keys: readonly (keyof TableFlags)[] = TABLE_FLAGS,
): void {
  const key = keys.find((one) => flags[one] !== undefined);
  if (key)
    throw new InputError(`--${key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)} ${reason}`);
}

function tableSize(text: string): [number, number] {
  const sides = text.split(/[x×]/i);
  if (sides.length !== 2) throw new InvalidArgumentError('Give width and height in mm, such as 1500x1000.');
  const [width, height] = sides.map(realNumber(...RANGES.tableSideMm));
  return [width, height];
}

function placement(text: string): Placement {
  const parts = text.split(',');
  if (parts.length !== 2) throw new InvalidArgumentError('Give millimetres and degrees, such as 2,2.');
  const [mm, degrees] = parts.map(realNumber(0, 10));
  return { mm, rad: toRadians(degrees) };
}

function driveName(text: string): TableFlags['drive'] {
  if (BODY_KINDS.some((kind) => kind === text) || DRIVER_FILE.test(text)) return text as DriveName;
  throw new InvalidArgumentError(
    `Allowed choices are ${BODY_KINDS.join(', ')}, or the .ts or .js file of a driver.`,
  );
}

function mishaps(text: string, earlier: readonly Mishap[] = []): Mishap[] {
  const [, word, seconds, robot] = /^(\w+)@(\d{1,6}(?:\.\d+)?)(?::(.+))?$/s.exec(text) ?? [];
  const kind = MISHAP_KINDS.find((one) => one === word);
  if (kind) return [...earlier, { kind, atMs: 1000 * Number(seconds), robot }];
  throw new InvalidArgumentError(
    `Give one of ${MISHAP_KINDS.join(', ')} and a time in seconds, such as push@5 or die@2:Ada.`,
  );
}

export function addTableOptions(command: Command): Command {
  const tracker = new Option(
    '--tracker <source>',
    'where poses come from (default: simulated; on boards none)',
  );
  const standing = new Option(
    '--standing <where>',
    'real robots with no tracker are on their starts, or left where they stopped (default: ask)',
  );
  return command
    .optionsGroup('Robots with bodies:')
    .addOption(tracker.choices(TRACKERS))
    .option('--tracker-port <n>', 'the port of the tracker feed (default: 8417)', wholeNumber(0, 65535))
    .option(
      '--tracker-noise <mm>',
      "the tracker's standard deviation (default: 2)",
      realNumber(...RANGES.trackerNoiseMm),
    )
    .option(
      '--odometry-error <share>',
      'the wheel error to allow for with no tracker',
      realNumber(...RANGES.wheelError),
    )
    .option(
      '--placement-error <mm,deg>',
      'how well a hand sets a robot down, with no tracker (default: 2,2)',
      placement,
    )
    .addOption(standing.choices(['starts', 'left']))
    .optionsGroup('Simulated bodies:')
    .option(
      '--drive <kind>',
      `${BODY_KINDS.join(', ')} or a driver's file (default: dc; with no tracker stepper)`,
      driveName,
    )
    .option('--table <WxH>', 'in mm (default: 1500x1000, or what the layout needs)', tableSize)
    .option(
      '--robot-diameter <mm>',
      'default: 70; kits and by hand 130',
      realNumber(...RANGES.robotDiameterMm),
    )
    .option(
      '--mismatch <share>',
      'between the wheels (default: 0.03; steppers with no tracker 0.001)',
      realNumber(...RANGES.wheelError),
    )
    .option(
      '--tracker-delay <ms>',
      'how late its poses come, as their timestamps show (default: 100)',
      realNumber(...RANGES.trackerLatenessMs),
    )
    .option(
      '--tracker-lag <ms>',
      'further delay that the timestamps hide (default: 0)',
      realNumber(...RANGES.trackerLatenessMs),
    )
    .option('--tracker-fps <n>', 'its frames a second (default: 10)', realNumber(...RANGES.trackerFps))
    .option(
      '--tracker-drop <share>',
      'the share of its frames that are lost (default: 0)',
      realNumber(...RANGES.trackerDropShare),
    )
    .option('--mishap <kind@s[:robot]>', `${MISHAP_KINDS.join(', ')}; may be repeated`, mishaps);
}

function trackingFrom(flags: TableFlags, source: Tracking['source']): Tracking {
  const { trackerNoise: noiseMm, trackerPort: port, odometryError, placementError: placement } = flags;
  const { trackerDelay: delayMs, trackerLag: lagMs, trackerFps: rateHz, trackerDrop: dropShare } = flags;
  if (source === 'none') refuseFlags(flags, 'needs a tracker. Choose one with --tracker.', ['trackerNoise']);
  else
    refuseFlags(flags, 'is for runs with no tracker. Use --tracker none.', [
      'odometryError',
      'placementError',
      'standing',
    ]);
  if (source === 'none' || source === 'simulated')
    refuseFlags(flags, 'is for --tracker feed or camera.', ['trackerPort']);
  if (source === 'simulated') return { source, noiseMm, delayMs, lagMs, rateHz, dropShare };
  refuseFlags(flags, 'is for the simulated tracker.', SIMULATED_TRACKER_FLAGS);
  return source === 'none' ? { source, odometryError, placement } : { source, noiseMm, port };
}

export function simulatedBodiesFrom(flags: TableFlags): SimulatedBodies {
  const { drive, table: tableMm, robotDiameter: diameterMm, mismatch, mishap: mishaps = [] } = flags;
  refuseFlags(flags, 'is for real robots. Use --fleet ble.', ['standing']);
  if (drive === 'hand') refuseFlags(flags, 'is for robots on wheels.', ['mismatch', 'odometryError']);
  const tracking = trackingFrom(flags, flags.tracker ?? 'simulated');
  return { tracking, drive, tableMm, diameterMm, mismatch, mishaps };
}

/** Undefined if no flag speaks of bodies. */
export function realTrackingFrom(
  flags: TableFlags & { bodies?: boolean; config?: string },
): Tracking | undefined {
  if (!flags.bodies && TABLE_FLAGS.every((key) => flags[key] === undefined)) return undefined;
  refuseFlags(flags, `is for simulated bodies. For real ones, edit ${flags.config ?? CONFIG_FILE}.`, [
    'drive',
    'table',
    'robotDiameter',
  ]);
  refuseFlags(flags, 'is for simulated bodies. Use --fleet virtual.', ['mismatch', 'mishap']);
  if (flags.tracker === 'simulated')
    throw new InputError('Real robots need a real tracker. Use --tracker feed or camera.');
  return trackingFrom(flags, flags.tracker ?? 'none');
}
