// The drive's messages, for both ends. docs/internals/drive.md has the layouts as tables.

/** What a board's drive is told about its own wheels. Pairs are left, then right. */
export interface DriveSettings {
  /** The left wheel's pins, then the right wheel's. */
  pins: number[];
  /** The pin that enables the motor driver, if there is one. */
  enable: number[];
  trackMm: number;
  topSpeedMmPerS: number;
  fullSpeedMmPerS: number[];
  deadBand: number[];
  /** Only for a drive whose frequency can be set. */
  pwmHz?: number;
}

/** A stepper's full speed. A 28BYJ-48 keeps most of its torque up to here. */
export const STEPS_PER_S = 200;
/** A geared motor is about this far behind what it was asked. */
export const GEARED_LAG_MS = 45;
/** The controller steers, and reports, this often. */
export const TICK_MS = 100;
/**
 * The motors stop this long after the last host message. Of the promised 500 ms that leaves 130 for the message to
 * arrive, wait for a running tick and be read, and for the motors to be switched off.
 */
export const WATCHDOG_MS = 370;
/** The host sends a correction this often, so that the watchdog outlasts three that are lost. */
export const CORRECTION_MS = 90;
/** This many waypoints and a correction fit one request. */
export const MOST_WAYPOINTS = 64;

// Requests. Each is answered with a report.
export const FOLLOW = 0x20;
export const EXTEND = 0x21;
export const HALT = 0x22;
export const SPIN = 0x23;
/** Only a drive with a driver knows it. The reply is empty, or a fault that tells what the driver threw. */
export const CHECK = 0x24;
// Notes, which are not acknowledged.
export const CORRECTION = 0x40;
export const REPORT = 0x41;

// What a drive is doing. The first three are why it was stopped, and only FOLLOW or SPIN starts it again.
export const HALTED = 0;
export const BUTTON = 1;
export const FAULT = 2;
export const ARRIVED = 3;
/** The watchdog has switched the motors off. The next correction resumes the route. */
export const PAUSED = 4;
export const DRIVING = 5;

/**
 * Turns a pose by odometry about the origin, then shifts it, which gives the pose on the table. `limitMm` is how far the
 * faster wheel may roll from the start of the route.
 */
export type Correction = readonly [shiftXMm: number, shiftYMm: number, turnRad: number, limitMm: number];

interface Report {
  /** By odometry alone, from where the board booted. The heading counts whole turns. */
  readonly odometry: readonly [xMm: number, yMm: number, headingRad: number];
  /** The board's time, modulo 2^16. */
  readonly timeMs: number;
  /** The waypoints of this route that it has passed, modulo 2^8. */
  readonly reached: number;
  readonly state: number;
}

// The board is sent integers alone, so no message can put a NaN into its controller.
const SHIFT_UNITS_PER_MM = 4096;
const TURN_UNITS_PER_RAD = 1048576;
export const WAYPOINT_UNITS_PER_MM = 4;
const OUTPUT_UNITS = 100;
export const CORRECTION_BYTES = 16;
/** The limit of a route that has none. No route is this long. */
const NO_LIMIT_MM = 1e6;
/** No coordinate of a waypoint is larger. */
export const REACH_MM = 8191;

function message(length: number, fill: (view: DataView) => void): Uint8Array {
  const bytes = new Uint8Array(length);
  fill(new DataView(bytes.buffer));
  return bytes;
}

export function encodeCorrection(correction: readonly number[], limitMm = NO_LIMIT_MM): Uint8Array {
  return message(CORRECTION_BYTES, (view) => {
    view.setInt32(0, Math.round(correction[0] * SHIFT_UNITS_PER_MM), true);
    view.setInt32(4, Math.round(correction[1] * SHIFT_UNITS_PER_MM), true);
    view.setInt32(8, Math.round((correction[2] % (2 * Math.PI)) * TURN_UNITS_PER_RAD), true);
    view.setUint32(12, Math.max(0, limitMm) * SHIFT_UNITS_PER_MM, true);
  });
}

export function decodeCorrection(body: DataView): Correction {
  if (body.byteLength < CORRECTION_BYTES) throw new Error('short correction');
  return [
    body.getInt32(0, true) / SHIFT_UNITS_PER_MM,
    body.getInt32(4, true) / SHIFT_UNITS_PER_MM,
    body.getInt32(8, true) / TURN_UNITS_PER_RAD,
    body.getUint32(12, true) / SHIFT_UNITS_PER_MM,
  ];
}

/** `coordinatesMm` is x, y, x, y and so on. */
export function encodeWaypoints(coordinatesMm: readonly number[]): Uint8Array {
  return message(2 * coordinatesMm.length, (view) => {
    coordinatesMm.forEach((mm, i) => view.setInt16(2 * i, Math.round(mm * WAYPOINT_UNITS_PER_MM), true));
  });
}

/**
 * Appends the waypoints from byte `at` on to `ahead`, as x, y, x, y in the wire's units. `body` must start its buffer.
 */
export function decodeWaypoints(body: DataView, at: number, ahead: Int16Array): Int16Array {
  const added = (body.byteLength - at) / 2;
  const length = ahead.length + added;
  if (added % 2 || length > 2 * MOST_WAYPOINTS) throw new Error('bad waypoints');
  const all = new Int16Array(length);
  all.set(ahead);
  if (added) all.set(new Int16Array(body.buffer, at, added), ahead.length);
  return all;
}

/** Raw outputs from -1 to 1, in hundredths, held for up to 255 ticks. */
export type Spin = readonly [left: number, right: number, ticks: number];

export function encodeSpin(spin: Spin): Uint8Array {
  return new Uint8Array([Math.round(spin[0] * OUTPUT_UNITS), Math.round(spin[1] * OUTPUT_UNITS), spin[2]]);
}

export function decodeSpin(body: DataView): Spin {
  const left = body.getInt8(0) / OUTPUT_UNITS;
  const right = body.getInt8(1) / OUTPUT_UNITS;
  if (body.byteLength !== 3 || left * left > 1 || right * right > 1) throw new Error('bad spin');
  return [left, right, body.getUint8(2)];
}

const REPORT_BYTES = 16;

export function encodeReport(
  odometry: readonly number[],
  timeMs: number,
  reached: number,
  state: number,
): Uint8Array {
  const bytes = new Uint8Array(REPORT_BYTES);
  // Both boards and every desktop are little-endian, and one native copy is far quicker than three calls.
  new Float32Array(bytes.buffer).set(odometry);
  const wrappedMs = timeMs % 65536;
  bytes.set([wrappedMs, wrappedMs >> 8, reached, state], 12);
  return bytes;
}

/** Undefined for anything that no drive sends. */
export function decodeReport(body: DataView): Report | undefined {
  if (body.byteLength !== REPORT_BYTES) return undefined;
  const odometry = [body.getFloat32(0, true), body.getFloat32(4, true), body.getFloat32(8, true)] as const;
  const state = body.getUint8(15);
  if (state > DRIVING || !odometry.every(isFinite)) return undefined;
  return { odometry, timeMs: body.getUint16(12, true), reached: body.getUint8(14), state };
}
