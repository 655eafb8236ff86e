import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { flashBoard } from '../../host/boards/flash/flash.js';
import { checkBoard } from '../../host/boards/doctor/board.js';
import { sha256Code, supplemented } from '../../host/boards/supplements.js';
import { RobotLink } from '../../host/radio/link/link.js';
import { LinkPool } from '../../host/radio/link/pool.js';
import { SimulatedRadio } from '../../host/simulator/radio/simulated.js';
import { sleep } from '../../host/system/clock.js';
import { VirtualClock } from '../../host/system/virtual-clock.js';
import { encodeCell } from '../../shared/wire/messages.js';
import { MOVE, STOP } from '../../shared/wire/protocol.js';
import { evaluateOn, filesOfImage, imageFor, jobFor, KEY, virtualBoard } from '../support/boards.js';

const ADDRESS = 'c4:7f:51:0a:5c:1e';

async function boardInRange(options = {}) {
  const clock = new VirtualClock();
  const board = await virtualBoard({ clock, address: ADDRESS, ...options });
  const context = { clock, radio: new SimulatedRadio([board], { clock, random: () => 0.5 }) };
  return { clock, board, context };
}

const flashedMicrobit = () =>
  boardInRange({ kind: 'microbit2', files: filesOfImage(imageFor({ board: 'microbit2' }), ADDRESS) });

const rowsOf = (picture) =>
  [0, 1, 2, 3, 4]
    .map((row) => [0, 1, 2, 3, 4].map((x) => '.#'[(picture >> (5 * row + x)) & 1]).join(''))
    .join(' ');

test("the firmware's SHA-256 equals Node's at every length up to three blocks, asked once or twice", async () => {
  const { clock, context } = await boardInRange({ kind: 'microbit2', files: { '.bootcde': sha256Code() } });
  const message = (length) => Uint8Array.from({ length }, (_, i) => 37 * i + length);
  const hash = `length=>btoa(require("crypto").SHA256((${message})(length)))`.replace(/\s+/g, ' ');
  const lengths = [...Array(192).keys(), 191, 189, 0];
  const digests = await clock.drive(evaluateOn(context, `[${lengths}].map(${hash})`));
  expect(digests).toEqual(
    lengths.map((length) => createHash('sha256').update(message(length)).digest('base64')),
  );
});

test('a micro:bit advertises its digits, and spells them at boot and at a press of B', async () => {
  const { clock, board } = await flashedMicrobit();
  expect(board.chosenName).toBe('Espruino MICROBIT2 5c1e');
  for (let times = 0; times < 2; times++) {
    const seen = [];
    for (let ms = 0; ms < 5000; ms += 50) {
      await clock.drive(sleep(clock, 50));
      if (board.picture !== seen.at(-1)) seen.push(board.picture);
    }
    expect(seen.filter(Boolean).map(rowsOf)).toEqual([
      '.###. .#... .###. ...#. .###.',
      '..##. .#... .#... .#... ..##.',
      '..#.. .##.. ..#.. ..#.. .###.',
      '.###. .#... .##.. .#... .###.',
    ]);
    expect(seen.at(-1)).toBe(0);
    board.pressButton('BTN2');
  }
  expect(board.errors).toEqual([]);
});

test('a micro:bit shows a move as an arrow, in place of its digits, until it is stopped', async () => {
  const { clock, board, context } = await flashedMicrobit();
  const link = new RobotLink('0', { ...context, key: KEY, pool: new LinkPool(1, clock), patienceMs: 5000 });
  await clock.drive(link.request(MOVE, encodeCell([1, 2])));
  await clock.drive(sleep(clock, 900));
  expect(rowsOf(board.picture)).toBe('..#.. .###. #.#.# ..#.. ..#..');
  await clock.drive(link.request(STOP));
  expect(board.picture).toBe(0);
});

test('a Puck.js with no crypto is given its own, and is then up to date for flash and for doctor', async () => {
  const { clock, board, context } = await boardInRange();
  await clock.drive(evaluateOn(context, 'delete require("crypto").SHA256'));
  const image = imageFor();
  expect((await clock.drive(flashBoard(context, jobFor(image)))).outcome).toBe('flashed');
  expect(board.files.has(image.withoutCrypto.firmware.name)).toBe(true);
  expect((await clock.drive(flashBoard(context, jobFor(image)))).outcome).toBe('up-to-date');
  const checks = await clock.drive(checkBoard(context, { name: 'ada', address: '0' }, image));
  expect(checks.filter(({ status }) => status !== 'ok')).toEqual([]);
});

test("a firmware that fits only without a board's supplements is refused for that board", () => {
  expect(supplemented('x'.repeat(15_000), 'puckjs')).toHaveLength(15_000);
  expect(() => supplemented('x'.repeat(15_000), 'microbit2')).toThrow(
    /for micro:bit V2 would take \d+ bytes/,
  );
});
