// The host's messages, and every reason to switch the motors off. State lives in modules throughout the drive: on a
// board closures cost blocks, and those made for each route would be garbage.
import {
  ARRIVED,
  BUTTON,
  CORRECTION,
  CORRECTION_BYTES,
  decodeCorrection,
  decodeSpin,
  type DriveSettings,
  DRIVING,
  encodeReport,
  EXTEND,
  FAULT,
  FOLLOW,
  HALT,
  HALTED,
  PAUSED,
  REPORT,
  SPIN,
  type Spin,
  TICK_MS,
  WATCHDOG_MS,
} from '../../shared/wire/drive.js';
import { BY_BUTTON, type CreateDrive, type Drive } from '../drive-port.js';
import { allowSlowLook, armWatchdog, kick } from '../hardware-watchdog.js';
import { notify } from '../requests.js';
import type { Motors } from './motors.js';
import { advance, correct, headingRad, xMm, yMm } from './odometry.js';
import { ahead, resetReached, dropRoute, extendRoute, reached, steer } from './route.js';
import { enable, configureWheels, pins } from './wheels.js';

/** WATCHDOG_MS allows for a tick this long. Those of steppers can take twice that. */
const SHORT_TICK_MS = 45;
/** The time that the board needs to read a host message. */
const READING_MS = 30;
/** A host message counts as lost if the packets queued behind it take this long to read. */
const BACKLOG_S = 0.04;
/** More packets than this with no host message among them are a flood, under which the watchdog may come late. */
const MOST_PACKETS = 12;

let motors: Motors;
let state = HALTED;
/** The spin that is under way, if the robot is not following a route. */
let spin: Spin | undefined;
let spunTicks = 0;
let odometryAtS = 0;
/** When the latest packet was read. */
let heardAtS = 0;
/** The number of packets that have been read on the move since the last host message. */
let packets = 0;
/** When the watchdog is due. */
let watchdogAtS = 0;
let longestTickMs = 0;
/** How long the motors last took to stop: tens of milliseconds for a motor board. */
let stoppingMs = 0;
let ticker = 0;
let watchdog = 0;

function updateOdometry(): void {
  advance(motors.turned());
  odometryAtS = getTime();
}

function report(): Uint8Array {
  const timeS = state === DRIVING ? odometryAtS : getTime();
  return encodeReport([xMm, yMm, headingRad], timeS * 1000, reached, state);
}

function stopMotors(reason: number): void {
  const wasDriving = state === DRIVING;
  const startS = getTime();
  // The motors come first, so that nothing that throws can leave one on.
  motors.stop();
  digitalWrite(enable, 0);
  digitalWrite(pins, 0);
  stoppingMs = Math.min(1000 * (getTime() - startS), TICK_MS);
  state = reason;
  spin = undefined;
  if (reason !== PAUSED) dropRoute();
  if (wasDriving) {
    clearInterval(ticker);
    clearTimeout(watchdog);
    updateOdometry();
  }
}

function tick(): void {
  const startS = getTime();
  // The watchdog cannot interrupt a tick, so no tick begins that might end after the watchdog is due.
  if (startS + longestTickMs / 1000 > watchdogAtS) return pause();
  updateOdometry();
  const outputs = spin ? motors.spin(spin, spunTicks++) : steer();
  if (outputs) motors.set(outputs[0], outputs[1]);
  else stopMotors(ARRIVED);
  notify(REPORT, report());
  const tookMs = 1000 * (getTime() - startS);
  longestTickMs = E.clip(tookMs, longestTickMs, TICK_MS);
  // Espruino runs due timers before it reads packets. Delay the next tick, so that a waiting host message is read first.
  if (tookMs > SHORT_TICK_MS && state === DRIVING) {
    clearInterval(ticker);
    ticker = setTimeout(startTicks, Math.max(TICK_MS - tookMs, READING_MS));
  }
}

function startTicks(): void {
  ticker = setInterval(tick, TICK_MS);
  tick();
}

/** Only a route can be resumed: a spin is measured, and one with a gap in it is no use. */
function pause(): void {
  stopMotors(ahead.length ? PAUSED : HALTED);
}

/**
 * A host message came at `cameAtS`. The motors may run for WATCHDOG_MS from then, or less if long ticks may have
 * delayed it or they are slow to stop.
 */
function keepDriving(cameAtS: number): void {
  // Packets pile up behind a message only while it waits to be read, and nothing tells for how long that was.
  if (heardAtS - cameAtS > BACKLOG_S) {
    if (state !== DRIVING) pause();
    return;
  }
  const runMs = Math.min(WATCHDOG_MS, WATCHDOG_MS + SHORT_TICK_MS - longestTickMs - stoppingMs);
  watchdogAtS = cameAtS + runMs / 1000;
  packets = 0;
  if (state === DRIVING) clearTimeout(watchdog);
  watchdog = setTimeout(pause, 1000 * (watchdogAtS - getTime()));
  if (state !== DRIVING) {
    state = DRIVING;
    armWatchdog();
    motors.start();
    digitalWrite(enable, 1);
    startTicks();
  }
}

function checkWatchdog(): void {
  kick();
  heardAtS = getTime();
  if (state === DRIVING && (heardAtS > watchdogAtS || ++packets > MOST_PACKETS)) pause();
}

/** The button or a fault stays the reason until the host starts the robot again. */
function stop(cause?: number): void {
  stopMotors(cause ? (cause === BY_BUTTON ? BUTTON : FAULT) : state < ARRIVED ? state : HALTED);
  // Every look begins with a stop.
  allowSlowLook();
}

function onFollow(body: DataView, cameAtS: number): Uint8Array {
  stopMotors(HALTED);
  correct(decodeCorrection(body));
  resetReached();
  extendRoute(body, CORRECTION_BYTES);
  keepDriving(cameAtS);
  return report();
}

function onExtend(body: DataView, cameAtS: number): Uint8Array {
  if (state >= ARRIVED) {
    extendRoute(body, 0);
    keepDriving(cameAtS);
  }
  return report();
}

function onSpin(body: DataView, cameAtS: number): Uint8Array {
  stopMotors(HALTED);
  spin = decodeSpin(body);
  spunTicks = 0;
  resetReached();
  keepDriving(cameAtS);
  return report();
}

function onHalt(): Uint8Array {
  stop();
  return report();
}

function onCorrection(body: DataView, cameAtS: number): void {
  correct(decodeCorrection(body));
  // A robot at rest answers, in case the report of its stop was lost.
  if (state > ARRIVED) keepDriving(cameAtS);
  else notify(REPORT, report());
}

function createDrive(settings: unknown): Drive {
  configureWheels(settings as DriveSettings);
  stop();
  const handlers: Drive['handlers'] = {};
  handlers[FOLLOW] = onFollow;
  handlers[EXTEND] = onExtend;
  handlers[SPIN] = onSpin;
  handlers[HALT] = onHalt;
  handlers[CORRECTION] = onCorrection;
  return { handlers, stop, checkWatchdog };
}

export function driveWith(chosen: Motors): CreateDrive {
  motors = chosen;
  return createDrive;
}
