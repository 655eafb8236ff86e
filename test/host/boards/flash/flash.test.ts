import { expect, test, vi } from 'vitest';
import { exitStatusOf, flashBoard } from '../../../../host/boards/flash/flash.js';
import { imageOf } from '../../../../host/boards/flash/image.js';
import { withConnection } from '../../../../host/boards/flash/connection.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { sleep } from '../../../../host/system/clock.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import {
  DC_DRIVE,
  evaluateOn,
  filesOfImage,
  imageFor,
  jobFor,
  KEY,
  tapped,
  virtualBoard,
} from '../../../support/boards.js';

/** One virtual board in virtual time. `sent` is all that its console was sent by the last flash. */
async function bench({ files, alter = (packet) => packet } = {}) {
  const clock = new VirtualClock();
  const board = await virtualBoard({ clock, files });
  const state = { board, sent: '' };
  const radio = tapped(new SimulatedRadio([board], { clock, random: Math.random }), (packet, send) => {
    state.sent += packet;
    return send(alter(packet, state.sent));
  });
  const context = { radio, clock };
  return Object.assign(state, {
    context,
    evaluate: (expression) => clock.drive(evaluateOn(context, expression)),
    flash(image, onProgress) {
      state.sent = '';
      return clock.drive(flashBoard(context, jobFor(image), onProgress));
    },
  });
}

test('a new board gets the image byte for byte, with progress, and locks its console', async () => {
  const { board, flash, evaluate } = await bench({ files: { '.varimg': 'saved', 'notes.txt': 'mine' } });
  const image = imageFor();
  const bytes = image.firmware.content.length + image.settings.content.length;
  const progress = [];
  expect(await flash(image, (sent, total) => progress.push(sent / total))).toMatchObject({
    outcome: 'flashed',
    sentBytes: bytes,
  });
  expect(Object.fromEntries(board.files)).toEqual({
    ...filesOfImage(image),
    'gb.key': expect.any(String),
    'notes.txt': 'mine',
  });
  expect(progress.length).toBeGreaterThan(5);
  expect([progress[0], progress.at(-1)]).toEqual([0, 1]);
  await expect(evaluate('1')).rejects.toThrow('its console is locked');
});

test('every byte that a robogram can hold arrives as it is', async () => {
  const { board, flash } = await bench();
  const awkward =
    String.fromCharCode(...Array(128).keys())
      .replace(/[*/]/g, '')
      .repeat(8) + '>> > load()\n';
  const image = imageFor({}, { release: `1/*${awkward}*/` });
  expect((await flash(image)).outcome).toBe('flashed');
  expect(board.files.get(image.firmware.name)).toBe(image.firmware.content);
});

test('the espruino package leaves no global and logs nothing', async () => {
  const { flash } = await bench();
  const spies = ['log', 'warn', 'error'].map((method) => vi.spyOn(console, method));
  const globals = Object.getOwnPropertyNames(globalThis);
  expect((await flash(imageFor())).outcome).toBe('flashed');
  expect(Object.getOwnPropertyNames(globalThis)).toEqual(globals);
  expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
  vi.restoreAllMocks();
});

test('a board that is up to date is left alone', async () => {
  const state = await bench({ files: filesOfImage(imageFor()) });
  expect((await state.flash(imageFor())).outcome).toBe('up-to-date');
  // The handshake, and no command.
  expect(state.sent).toMatch(/^(\/\/#\S+\n){4}$/);
});

test('a new calibration sends the settings alone, and the board keeps its key', async () => {
  const state = await bench();
  expect(await state.flash(imageFor(DC_DRIVE))).toMatchObject({ isKeyNew: true });
  const keyFile = state.board.files.get('gb.key');
  expect(state.sent).toContain(btoa(keyFile));
  expect(state.sent).not.toContain(KEY.slice(0, 8));
  const calibrated = imageFor({ ...DC_DRIVE, calibration: { trackMm: 61.25 } });
  expect(await state.flash(calibrated)).toMatchObject({
    outcome: 'flashed',
    sentBytes: calibrated.settings.content.length,
    isKeyNew: false,
  });
  expect(state.board.files.get('gb.key')).toBe(keyFile);
  expect(state.sent).not.toContain(btoa(keyFile).slice(0, 8));
});

test('a board with another key is refused until it is started with its button held', async () => {
  const files = filesOfImage(imageFor({}, { key: 'ee'.repeat(32) }));
  const { board, flash } = await bench({ files });
  expect(await flash(imageFor())).toMatchObject({
    error: 'it holds another fleet key',
    fix: { cause: 'other-key' },
  });
  expect(Object.fromEntries(board.files)).toEqual(files);
  board.powerOff();
  await board.powerOn({ buttonHeld: true });
  expect((await flash(imageFor())).outcome).toBe('flashed');
  expect([...board.files.values()].join()).not.toContain(files['gb.key']);
});

test.each([
  ['process.env.BOARD = "MDBT42Q"', /it is MDBT42Q, and the config says Puck\.js/],
  ['process.env.VERSION = "1v99"', /it runs Espruino 1v99/],
  ['process.env.VERSION = "2v04"', /it runs Espruino 2v04/],
])('nothing is written to a board where %s', async (change, error) => {
  const { board, flash, evaluate } = await bench();
  await evaluate(change);
  expect((await flash(imageFor())).error).toMatch(error);
  expect(board.files.size).toBe(0);
});

test('a full Storage is named, and the files in it stay', async () => {
  const { board, flash } = await bench({ files: { 'log.csv': 'x'.repeat(38_000) } });
  expect((await flash(imageFor())).error).toBe('its Storage is full');
  expect(board.files.get('log.csv')).toHaveLength(38_000);
});

test('a byte that changes on the way fails the CRC, and the old firmware stays', async () => {
  const old = imageFor({}, { release: 1 });
  let isSpoilt = false;
  const alter = (packet, sent) => {
    // Well inside a chunk's literal, and after no backslash.
    const command = sent.slice(sent.lastIndexOf('\x10'), -packet.length);
    const isInLiteral = command.length > 200 && command.length < 400 && !command.endsWith('\\');
    if (isSpoilt || sent.length < 3000 || !isInLiteral || !/^[a-z]\W[a-z]\W/.test(packet.toString()))
      return packet;
    isSpoilt = true;
    return Buffer.from(packet).fill(packet[0] === 65 ? 66 : 65, 0, 1);
  };
  const { flash } = await bench({ files: filesOfImage(old), alter });
  expect((await flash(imageFor())).error).toMatch(/CRC read back/);
  expect((await flash(old)).outcome).toBe('up-to-date');
});

test('firmware that is stored but never says hello is a failure, and can be flashed over', async () => {
  const { flash } = await bench();
  const broken = imageOf({ board: 'puckjs', drive: 'none' }, KEY, 'throw new Error("at boot");');
  expect((await flash(broken)).error).toMatch(/stored but did not say hello/);
  expect((await flash(imageFor())).outcome).toBe('flashed');
});

test('firmware that has decayed in Storage is not started, and is flashed again', async () => {
  const image = imageFor();
  const files = { ...filesOfImage(image), [image.firmware.name]: `${image.firmware.content} ` };
  const { board, flash } = await bench({ files });
  expect(board.offers('robot')).toBe(false);
  expect((await flash(image)).outcome).toBe('flashed');
});

test('a board that loses its link in mid-update locks itself again', async () => {
  const { context, flash, evaluate } = await bench({ files: filesOfImage(imageFor({}, { release: 1 })) });
  const { connect } = context.radio;
  let link;
  context.radio.connect = async (address) => (link = await connect(address));
  expect((await flash(imageFor(), (sent) => sent > 0 && link.close())).error).toBe('the connection was lost');
  await context.clock.drive(sleep(context.clock, 100));
  await expect(evaluate('1')).rejects.toThrow('its console is locked');
  expect(
    await context.clock.drive(withConnection(context, '0', async (connection) => connection.offers('robot'))),
  ).toBe(true);
});

test('the exit status is 3 only if no board could be reached', async () => {
  const { board, flash } = await bench();
  const flashed = await flash(imageFor());
  board.powerOff();
  const unreachable = await flash(imageFor());
  expect(unreachable).toMatchObject({ outcome: 'unreachable', fix: { cause: 'board-unreachable' } });
  expect([[flashed], [flashed, unreachable], [unreachable]].map(exitStatusOf)).toEqual([0, 1, 3]);
});
