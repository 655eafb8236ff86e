import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as messages from '../../shared/wire/messages.js';
import { dataOf, decodePacket, encodePacket, seqAhead } from '../../shared/wire/packet.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const digits = (spaced) => spaced.replaceAll(' ', '');

test('a packet is its type, 24 bits of sequence number and its body', () => {
  const bytes = encodePacket(0x14, 0xabcdef, [1, 2]);
  expect(hex(bytes)).toBe(digits('14 efcdab 0102'));
  expect(decodePacket(bytes)).toEqual({ type: 0x14, seq: 0xabcdef, body: Uint8Array.of(1, 2) });
  expect([3, 21].map((length) => decodePacket(new Uint8Array(length)))).toEqual([undefined, undefined]);
});

test('sequence numbers wrap', () => {
  expect([seqAhead(1, 0xffffff), seqAhead(5, 5), seqAhead(4, 5)]).toEqual([2, 0, 0xffffff]);
});

test('each message has the documented bytes', () => {
  const view = { xs: [0, -2], ys: [0, 32767], counts: [1, 63], cell2: 65535 };
  expect(hex(messages.encodeView(view))).toBe(digits('ffff 0000 feff 0000 ff7f 01 3f 02'));
  expect(hex(messages.encodeView({ ...view, counts: [1, 1] }))).toBe(digits('ffff 0000 feff 0000 ff7f 02'));
  expect(hex(messages.encodeAnswer([-1, 2 ** 40 + 5, 2 ** 32 - 1]))).toBe(
    digits('ffffffffffff 050000000001 ffffffff'),
  );
  expect(hex(messages.encodeCell([1e9, -1e9]))).toBe(digits('00ca9a3b 003665c4'));
  const welcome = { bootId: 1, firmwareCrc: 0xdeadbeef, settingsCrc: 3, supplyVolts: 3.3, bootFileCount: 2 };
  expect(hex(messages.encodeWelcome(welcome))).toBe(digits('01000000 efbeadde 03000000 ff a5 02'));
  expect(messages.decodeWelcome(dataOf(messages.encodeWelcome(welcome)))).toEqual(welcome);
});

test('views and answers survive the wire over their whole range', () => {
  const coordinate = fc.integer({ min: -32767, max: 32767 });
  const tower = fc.tuple(coordinate, coordinate, fc.integer({ min: 1, max: 64 }));
  const numerator = fc.bigInt({ min: 1n - 2n ** 47n, max: 2n ** 47n - 1n }).map(Number);
  const answers = fc.tuple(numerator, numerator, fc.bigInt({ min: 1n, max: 2n ** 32n - 1n }).map(Number));
  const towers = fc.array(tower, { minLength: 1, maxLength: 64, size: 'max' });
  const property = fc.property(
    towers,
    fc.nat(65535),
    answers,
    fc.boolean(),
    (rows, cell2, answer, isLevel) => {
      const [xs, ys, counts] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
      if (isLevel) counts.fill(1);
      const view = { xs, ys, counts, cell2 };
      const decoded = messages.decodeView(dataOf(messages.encodeView(view)));
      expect([[...decoded.xs], [...decoded.ys], [...decoded.counts], decoded.cell2]).toEqual([
        xs,
        ys,
        counts,
        cell2,
      ]);
      expect(messages.decodeAnswer(dataOf(messages.encodeAnswer(answer)))).toEqual(answer);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  { xs: [32768] },
  { ys: [0.5] },
  { cell2: 65536 },
  { counts: [0] },
  { xs: Array(65).fill(0), ys: Array(65).fill(0), counts: Array(65).fill(1) },
])('a view that the wire would change is refused (%#)', (change) => {
  expect(() => messages.encodeView({ xs: [0], ys: [0], counts: [1], cell2: 1, ...change })).toThrow(
    RangeError,
  );
});

test('a body of the wrong length, or an answer over zero, decodes to nothing', () => {
  const zeros = (length) => dataOf(new Uint8Array(length));
  for (const length of [0, 2, 8, 327]) expect(messages.decodeView(zeros(length))).toBeUndefined();
  const claiming = (towers, length) => dataOf(new Uint8Array(length).fill(towers));
  for (const [towers, length] of [
    [2, 10],
    [2, 12],
    [2, 14],
    [65, 263],
    [65, 328],
    [255, 1],
  ]) {
    expect(messages.decodeView(claiming(towers, length))).toBeUndefined();
  }
  for (const length of [15, 16]) expect(messages.decodeAnswer(zeros(length))).toBeUndefined();
  expect(messages.decodeCell(zeros(7))).toBeUndefined();
  expect(messages.decodeWelcome(zeros(13))).toBeUndefined();
});
