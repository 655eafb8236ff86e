import { expect, test } from 'vitest';
import * as drive from '../../../shared/wire/drive.js';
import { dataOf } from '../../../shared/wire/packet.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (text) => dataOf(Buffer.from(text, 'hex'));

test('a correction is four little-endian integers', () => {
  expect(hex(drive.encodeCorrection([1, -2, 0.5], 3))).toBe(
    '00100000' + '00e0ffff' + '00000800' + '00300000',
  );
  expect(drive.decodeCorrection(bytes('0010000000e0ffff0000080000300000'))).toEqual([1, -2, 0.5, 3]);
  expect(drive.decodeCorrection(dataOf(drive.encodeCorrection([0, 0, 0], -5)))).toEqual([0, 0, 0, 0]);
});

test('waypoints are quarters of a millimetre', () => {
  expect(hex(drive.encodeWaypoints([100.25, -drive.REACH_MM]))).toBe('9101' + '0480');
  const units = drive.decodeWaypoints(bytes('ffff91010480'), 2, Int16Array.of(28, 32));
  expect([...units].map((unit) => unit / drive.WAYPOINT_UNITS_PER_MM)).toEqual([
    7,
    8,
    100.25,
    -drive.REACH_MM,
  ]);
});

test('a spin is hundredths of full output, and ticks', () => {
  expect(hex(drive.encodeSpin([-0.35, 1, 255]))).toBe('dd64ff');
  expect(drive.decodeSpin(bytes('dd64ff'))).toEqual([-0.35, 1, 255]);
});

test('a report wraps its time and its count', () => {
  const report = drive.encodeReport([1, -2, 0.5], 65536 * 70000 + 0x1234 + 0.7, 258, drive.DRIVING);
  expect(hex(report)).toBe('0000803f' + '000000c0' + '0000003f' + '3412' + '02' + '05');
  expect(drive.decodeReport(dataOf(report))).toEqual({
    odometry: [1, -2, 0.5],
    timeMs: 0x1234,
    reached: 2,
    state: drive.DRIVING,
  });
});

test('a report that no drive sends is not read', () => {
  expect(drive.decodeReport(bytes('00'))).toBeUndefined();
  expect(drive.decodeReport(dataOf(drive.encodeReport([NaN, 0, 0], 0, 0, 0)))).toBeUndefined();
  expect(drive.decodeReport(dataOf(drive.encodeReport([0, 0, 0], 0, 0, 6)))).toBeUndefined();
});
