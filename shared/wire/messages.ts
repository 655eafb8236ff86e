// The bodies of requests and replies, little-endian. A decoder gives undefined for a malformed body.
import { blank, bytesOf } from './packet.js';

const MAX_TOWERS = 64;
const CELL2_BYTES = 2;
const PLACE_BYTES = 4;

interface WireView<Column = number[]> {
  readonly xs: Column;
  readonly ys: Column;
  readonly counts: Column;
  readonly cell2: number;
}

/**
 * A view is sent as `cell2`, the xs, the ys, the heights and the number of towers, so that a board unpacks each
 * column without a loop. Heights are left out if all are 1, as they are in the views with the most towers.
 */
export function encodeView({ xs, ys, counts, cell2 }: WireView): Uint8Array {
  const towers = xs.length;
  const fits = (values: number[], least: number, most: number) =>
    values.every((value) => value % 1 === 0 && value >= least && value <= most);
  if (
    !fits([towers], 1, MAX_TOWERS) ||
    !fits(xs.concat(ys), -0x7fff, 0x7fff) ||
    !fits(counts, 1, 0xff) ||
    !fits([cell2], 0, 0xffff)
  ) {
    throw new RangeError('A view holds 1 to 64 towers, on whole numbers up to 32,767 from the robot.');
  }
  const heights = counts.some((height) => height > 1) ? counts : [];
  const data = blank(CELL2_BYTES + PLACE_BYTES * towers + heights.length + 1);
  data.setUint16(0, cell2, true);
  xs.concat(ys).forEach((value, i) => data.setInt16(CELL2_BYTES + 2 * i, value, true));
  bytesOf(data).set(heights.concat(towers), CELL2_BYTES + PLACE_BYTES * towers);
  return bytesOf(data);
}

/** The columns share the body's memory. As plain arrays, 64 towers would take a board 200 blocks. */
export function decodeView(data: DataView): WireView<ArrayLike<number>> | undefined {
  const { buffer, byteLength } = data;
  const towers = byteLength && data.getUint8(byteLength - 1);
  const heightsAt = CELL2_BYTES + PLACE_BYTES * towers;
  const heights = byteLength - 1 - heightsAt;
  return towers && towers <= MAX_TOWERS && (!heights || heights === towers)
    ? {
        xs: new Int16Array(buffer, CELL2_BYTES, towers),
        ys: new Int16Array(buffer, CELL2_BYTES + 2 * towers, towers),
        counts: heights ? new Uint8Array(buffer, heightsAt, towers) : new Uint8Array(towers).fill(1),
        cell2: data.getUint16(0, true),
      }
    : undefined;
}

export type WireAnswer = readonly [nx: number, ny: number, den: number];

const ANSWER_BYTES = 16;

/** An answer is 48 + 48 + 32 bits, written as eight int16s in one native copy. Each keeps the low bits of its number. */
export function encodeAnswer(answer: WireAnswer): Uint8Array {
  const x = Math.floor(answer[0] / 0x10000);
  const y = Math.floor(answer[1] / 0x10000);
  const words = [answer[0], x, x >> 16, answer[1], y, y >> 16, answer[2], answer[2] >>> 16];
  return new Uint8Array(new Int16Array(words).buffer);
}

export function decodeAnswer(data: DataView): WireAnswer | undefined {
  if (data.byteLength !== ANSWER_BYTES) return undefined;
  const int48 = (at: number) => data.getInt32(at + 2, true) * 0x10000 + data.getUint16(at, true);
  const den = data.getUint32(12, true);
  return den ? [int48(0), int48(6), den] : undefined;
}

/** A table cell. */
export type WireCell = readonly [x: number, y: number];

const CELL_BYTES = 8;

export function encodeCell(cell: WireCell): Uint8Array {
  const data = blank(CELL_BYTES);
  data.setInt32(0, cell[0], true);
  data.setInt32(4, cell[1], true);
  return bytesOf(data);
}

export function decodeCell(data: DataView): WireCell | undefined {
  return data.byteLength === CELL_BYTES ? [data.getInt32(0, true), data.getInt32(4, true)] : undefined;
}

/** The body of the WELCOME packet, which a board sends to a host that has proved the key. */
export interface Welcome {
  /** Random, and new at every boot. */
  readonly bootId: number;
  readonly firmwareCrc: number;
  readonly settingsCrc: number;
  /** Absent on a board with no battery gauge. */
  readonly batteryPercent?: number;
  /** The chip's supply voltage, in steps of 20 mV. */
  readonly supplyVolts: number;
  /** How many boot files of other programs the board has. Earlier firmware does not tell. */
  readonly bootFileCount?: number;
}

/** Without the last field, which not every firmware sends. */
const WELCOME_BYTES = 14;
const NO_GAUGE = 0xff;
const STEPS_PER_VOLT = 50;

export function encodeWelcome(welcome: Welcome): Uint8Array {
  const data = blank(WELCOME_BYTES + 1);
  data.setUint32(0, welcome.bootId, true);
  data.setUint32(4, welcome.firmwareCrc, true);
  data.setUint32(8, welcome.settingsCrc, true);
  data.setUint8(12, welcome.batteryPercent === undefined ? NO_GAUGE : welcome.batteryPercent);
  data.setUint8(13, Math.round(welcome.supplyVolts * STEPS_PER_VOLT));
  data.setUint8(14, welcome.bootFileCount!);
  return bytesOf(data);
}

/** A later version may add fields at the end. */
export function decodeWelcome(data: DataView): Welcome | undefined {
  if (data.byteLength < WELCOME_BYTES) return undefined;
  const gauge = data.getUint8(12);
  return {
    bootId: data.getUint32(0, true),
    firmwareCrc: data.getUint32(4, true),
    settingsCrc: data.getUint32(8, true),
    batteryPercent: gauge === NO_GAUGE ? undefined : gauge,
    supplyVolts: data.getUint8(13) / STEPS_PER_VOLT,
    bootFileCount: data.byteLength > WELCOME_BYTES ? data.getUint8(14) : undefined,
  };
}

/** A fault's text travels in pieces, each after two bytes: its index and the number of pieces. */
export const FAULT_PIECE_CHARS = 14;

/** The faults of a request that the interpreter broke off. Each fits one piece. */
export const OUT_OF_STACK = 'out of stack';
export const OUT_OF_MEMORY = 'out of memory';
