// Motors behind a driver: a kit's or a user's own. Any of its calls may throw. None of that may break off a boot or a
// rest, so the exception is kept, and thrown again where the host hears of it.
import { CHECK, GEARED_LAG_MS } from '../../shared/wire/drive.js';
import type { CreateDrive, Drive } from '../drive-port.js';
import { driveWith } from './drive.js';
import type { Motors } from './motors.js';
import { leftShare, pwmMotors, rightShare } from './pwm.js';
import { fullSpeedMmPerS } from './wheels.js';

export interface Driver {
  setup(): void;
  /** Each from -1 to 1. */
  set(left: number, right: number): void;
  stop(): void;
  /** The encoders' count since boot: left, then right. */
  travelMm?(): readonly number[];
}

/** A stop that fails may have left a motor running, so it is tried this many times more. */
const MOST_RETRIES = 5;
const RETRY_MS = 20;

/** Keeps the speeds that were asked for, and writes nothing. */
const asked = pwmMotors(() => {});

let load: () => Driver;
/** Undefined until its `setup` has returned. */
let driver: Driver | undefined;
/** What the latest attempt to stop threw, if anything. */
let stopFailure = '';
/** What was thrown on the move, until the next start or check. */
let moveFailure = '';
let retry: number | undefined;
/** By the encoders, in seconds at full speed. */
let counted = [0, 0];

function cancelRetry(): void {
  if (retry) clearTimeout(retry);
  retry = undefined;
}

function tryToStop(retries: number): void {
  let method = 'setup';
  stopFailure = '';
  retry = undefined;
  try {
    if (!driver) {
      const loaded = load();
      loaded.setup();
      driver = loaded;
    }
    method = 'stop';
    driver.stop();
  } catch (error) {
    stopFailure = method + '(): ' + error;
    if (driver && retries) retry = setTimeout(tryToStop, RETRY_MS, retries - 1);
  }
}

function stop(): void {
  cancelRetry();
  tryToStop(MOST_RETRIES);
}

/**
 * Where the wheels would come to rest if they were stopped now. So odometry runs as far ahead of the wheels as it does
 * with no encoders, and includes what they roll after a stop.
 */
function readEncoders(): number[] {
  try {
    const mm = driver!.travelMm!();
    if (!isFinite(mm[0] * mm[1])) throw new Error('it must return two numbers');
    return [
      mm[0] / fullSpeedMmPerS[0] + leftShare * (GEARED_LAG_MS / 1000),
      mm[1] / fullSpeedMmPerS[1] + rightShare * (GEARED_LAG_MS / 1000),
    ];
  } catch (error) {
    moveFailure = 'travelMm(): ' + error;
    return counted;
  }
}

/** What the wheels turned at rest, as when the robot was pushed, does not count. */
function start(): void {
  cancelRetry();
  moveFailure = '';
  asked.start();
  if (driver && driver.travelMm) counted = readEncoders();
}

function set(left: number, right: number): void {
  if (stopFailure || moveFailure) throw stopFailure || moveFailure;
  try {
    driver!.set(E.clip(left, -1, 1), E.clip(right, -1, 1));
  } catch (error) {
    throw (moveFailure = 'set(): ' + error);
  }
  asked.set(left, right);
}

function turned(): number[] {
  if (!driver || !driver.travelMm) return asked.turned();
  const before = counted;
  counted = readEncoders();
  return [counted[0] - before[0], counted[1] - before[1]];
}

/** Replies with nothing if the driver works now. Otherwise the fault's text tells what it threw. */
function onCheck(): void {
  const failure = moveFailure;
  moveFailure = '';
  stop();
  if (failure || stopFailure) throw failure || stopFailure;
}

const motors: Motors = { start, set, stop, turned, spin: asked.spin };

function createDrive(settings: unknown): Drive {
  const drive = driveWith(motors)(settings);
  drive.handlers[CHECK] = onCheck;
  return drive;
}

/** `loadDriver` runs the code outside the driver's functions, which may throw too. */
export function driveBy(loadDriver: () => Driver): CreateDrive {
  load = loadDriver;
  return createDrive;
}
