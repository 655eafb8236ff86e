import CRC32 from 'crc-32';
import { describe, expect, test as anyTest } from 'vitest';
import { gatherR2 } from '../../shared/gatherR2.js';
import {
  decodeAnswer,
  decodeCell,
  decodeWelcome,
  encodeCell,
  encodeView,
} from '../../shared/wire/messages.js';
import { dataOf } from '../../shared/wire/packet.js';
import * as protocol from '../../shared/wire/protocol.js';
import { requestExchange } from '../../host/radio/link/exchanges.js';
import { seededRandom, shuffled } from '../../host/model/random.js';
import { sleep } from '../../host/system/clock.js';
import { VirtualClock } from '../../host/system/virtual-clock.js';
import { flood } from '../support/firmware-memory.js';
import { EACH_BOARD, switchOn, virtualBoard } from '../support/each-board.js';
import { uniformView } from '../support/views.js';
import { flashedFiles, Wire } from '../support/wired-board.js';

const { FAULT, LONG, LOOK, MISSING, MOVE, PROOF, REFUSED, REPLY, REPORT, STOP } = protocol;

/** Answers with the number of times that it has run. */
const COUNTER = 'var runs=0;function gatherR2(){return [++runs,0,1]}';
const TINY_VIEW = encodeView({ xs: [0], ys: [0], counts: [3], cell2: 1 });

/** The longest kind of view. */
const withHeights = (view) => ({ ...view, counts: view.counts.map(() => 2) });

const cellIn = ({ body }) => decodeCell(dataOf(body));
const answerIn = ({ body }) => decodeAnswer(dataOf(body));

describe.each(EACH_BOARD)('on %s', (_, test, createBoard) => {
  async function connect({ robogramCode = undefined, onPin = undefined, logsIn = true } = {}) {
    const files = flashedFiles({ robogramCode });
    const board = await switchOn(createBoard({ files, onPin }));
    const wire = new Wire(board);
    const welcome = logsIn && decodeWelcome(dataOf(await wire.logIn()));
    return { board, wire, files, welcome };
  }

  async function reconnect(board, wire) {
    wire.close();
    const next = new Wire(board);
    await next.logIn();
    return next;
  }

  test('the welcome tells what the board runs, and a reboot changes its boot id', async () => {
    const { board, files, welcome } = await connect();
    const [firmwareCrc, settingsCrc] = Object.values(files).map((text) => CRC32.bstr(text) >>> 0);
    expect(welcome).toMatchObject({ firmwareCrc, settingsCrc, supplyVolts: 3 });
    board.powerOff();
    await board.powerOn();
    expect(decodeWelcome(dataOf(await new Wire(board).logIn())).bootId).not.toBe(welcome.bootId);
  });

  test('a move sets the cell that it reports, and a late copy of an earlier one does not', async () => {
    const { wire } = await connect();
    expect(cellIn(await wire.ask(MOVE, encodeCell([5, 5])))).toEqual([5, 5]);
    await wire.ask(MOVE, encodeCell([-1e9, 1e9]));
    wire.send(MOVE, wire.seq - 1, encodeCell([5, 5]));
    expect(cellIn(await wire.ask(REPORT))).toEqual([-1e9, 1e9]);
  });

  test('a repeated request gets the same reply and does not run again, even over a reconnect', async () => {
    const { board, wire } = await connect({ robogramCode: COUNTER });
    const first = await wire.ask(LOOK, TINY_VIEW);
    const again = await reconnect(board, wire);
    again.send(LOOK, wire.seq, TINY_VIEW);
    expect(await again.next()).toEqual(first);
    expect(answerIn(await again.ask(LOOK, TINY_VIEW))).toEqual([2, 0, 1]);
  });

  test('a move that a stop has overtaken never runs', async () => {
    const { wire } = await connect();
    const overtaken = wire.nextSeq();
    await wire.ask(STOP);
    wire.send(MOVE, overtaken, encodeCell([5, 5]));
    expect(cellIn(await wire.ask(REPORT))).toEqual([0, 0]);
  });

  test('a view of 64 towers arrives in any order, and the board asks for what it lacks', async () => {
    const { wire } = await connect();
    const random = seededRandom(2);
    const view = withHeights(uniformView(random, 64));
    const packets = requestExchange(wire.nextSeq(), LOOK, encodeView(view)).packets();
    const [last, [withheld]] = [packets.pop(), packets.splice(17, 1)];
    for (const packet of [...shuffled(random, [...packets, ...packets]), last]) wire.raw(packet);
    expect(await wire.next()).toMatchObject({ type: MISSING, body: Uint8Array.of(0, 0, 2) });
    for (const packet of [withheld, last]) wire.raw(packet);
    expect(answerIn(await wire.next())).toEqual(gatherR2(view.xs, view.ys, view.counts, view.cell2));
  });

  test('views of every size arrive whole, wherever their last part ends', async () => {
    const robogramCode = 'function gatherR2(xs,ys,counts){var n=xs.length-1;return [xs[n],ys[n],counts[n]]}';
    const { wire } = await connect({ robogramCode });
    for (let towers = 1; towers <= 19; towers++) {
      const xs = Array.from({ length: towers }, (_, i) => 1000 * towers + i);
      const view = { xs, ys: xs.map((x) => -x), counts: xs.map(() => towers + 1), cell2: 1 };
      for (const packet of requestExchange(wire.nextSeq(), LOOK, encodeView(view)).packets())
        wire.raw(packet);
      expect(answerIn(await wire.next())).toEqual([xs.at(-1), -xs.at(-1), towers + 1]);
    }
  });

  test("parts left by one host never complete another's view", async () => {
    const { board, wire } = await connect();
    const packets = requestExchange(
      wire.nextSeq(),
      LOOK,
      encodeView(withHeights(uniformView(seededRandom(2), 64))),
    ).packets();
    const last = packets.pop();
    for (const packet of packets) wire.raw(packet);
    const other = await reconnect(board, wire);
    other.raw(last);
    expect(await other.next()).toMatchObject({ type: MISSING, body: Uint8Array.of(0xff, 0xff, 0x0f) });
  });

  test('answers keep all 48 + 48 + 32 bits', async () => {
    const answer = [1 - 2 ** 47, 2 ** 47 - 1, 2 ** 32 - 1];
    const { wire } = await connect({ robogramCode: `function gatherR2(){return [${answer}]}` });
    expect(answerIn(await wire.ask(LOOK, TINY_VIEW))).toEqual(answer);
  });

  test("a user's robogram gets plain arrays", async () => {
    const robogramCode = 'function gatherR2(){return [[].filter.call(arguments,Array.isArray).length,0,1]}';
    const { wire } = await connect({ robogramCode });
    expect(answerIn(await wire.ask(LOOK, TINY_VIEW))).toEqual([3, 0, 1]);
  });

  test('malformed packets with a right sequence number move nothing, and the board goes on', async () => {
    const { wire } = await connect();
    const types = [0x15, LONG, LOOK, MOVE, 0x20, 0x3f, 0x40, 0x5f, 0x60, 0x74, 0x75, 0xff];
    for (const type of types) {
      for (const length of [0, 1, 3, 9, 16]) wire.send(type, wire.seq + 1, new Uint8Array(length).fill(0xff));
      wire.seq += 1;
      wire.send(REPORT, wire.nextSeq());
      expect(cellIn(await wire.nextOf(REPLY))).toEqual([0, 0]);
    }
  });

  test("a robogram's exception comes back in pieces, one to each repeat", async () => {
    const { wire } = await connect({ robogramCode: 'function gatherR2(){throw new Error("no way to go")}' });
    const first = await wire.ask(LOOK, TINY_VIEW);
    wire.send(LOOK, wire.seq, TINY_VIEW);
    const pieces = [first, await wire.next()].map(({ type, body: [index, count, ...codes] }) => [
      ...[type, index, count],
      String.fromCharCode(...codes),
    ]);
    expect(pieces).toEqual([
      [FAULT, 0, 2, 'Error: no way '],
      [FAULT, 1, 2, 'to go'],
    ]);
  });

  test('the LEDs show looking, staying and moving, and a stop puts them out', async () => {
    const lit = [];
    const levels = {};
    const onPin = (pin, level) => {
      levels[pin] = level;
      if (level) lit.push(pin);
    };
    const { wire } = await connect({ onPin });
    await wire.ask(LOOK, TINY_VIEW);
    await wire.ask(MOVE, encodeCell([1, 1]));
    await wire.ask(STOP);
    expect(lit).toEqual(['LED3', 'LED1', 'LED2']);
    expect(levels).toEqual({ LED1: 0, LED2: 0, LED3: 0 });
  });

  test('a wrong key is refused and dropped, with no second guess', async () => {
    const { wire } = await connect({ logsIn: false });
    for (const proof of [await wire.proof('00'.repeat(32)), await wire.proof()]) wire.send(PROOF, 0, proof);
    await wire.until(() => wire.isDropped);
    expect(wire.packets.map(({ type }) => type)).toEqual([REFUSED]);
  });

  test('a recorded handshake and the requests after it are worth nothing on another connection', async () => {
    const { board, wire } = await connect();
    const proof = await wire.proof();
    wire.close();
    const replay = new Wire(board);
    replay.send(MOVE, wire.seq + 1, encodeCell([5, 5]));
    replay.send(PROOF, 0, proof);
    replay.send(MOVE, wire.seq + 1, encodeCell([5, 5]));
    await replay.until(() => replay.isDropped);
    expect(replay.packets.map(({ type }) => type)).toEqual([REFUSED]);
    expect(cellIn(await (await reconnect(board, replay)).ask(REPORT))).toEqual([0, 0]);
  });

  test('the REPL opens to the holder of the key, and its password dies with the connection', async () => {
    const { board, wire } = await connect();
    const password = await wire.unlock();
    expect(await wire.evaluate('6*7')).toBe(42);
    const later = await reconnect(board, wire);
    later.type(`${password}\nprint(6*7)\n`);
    await later.until(() => later.printed.match(/Invalid password/g)?.length === 2);
    expect(later.printed).not.toContain('42');
  });

  test('with the button held at power-up, or with no key, the REPL is open', async () => {
    const { board } = await connect();
    board.powerOff();
    await board.powerOn({ buttonHeld: true });
    const files = flashedFiles();
    const unset = await switchOn(createBoard({ files: { ...files, 'gatherbot.json': '{"dr' } }));
    delete files['gb.key'];
    for (const open of [board, unset, await switchOn(createBoard({ files }))]) {
      expect(open.offers('robot')).toBe(false);
      expect(await new Wire(open).evaluate('6*7')).toBe(42);
    }
  });
});

anyTest('a stranger is dropped after 10 s, and the holder of the key is not', async () => {
  const clock = new VirtualClock();
  const board = await switchOn(virtualBoard({ files: flashedFiles(), clock }));
  const stranger = new Wire(board);
  await clock.drive(sleep(clock, 9999));
  await stranger.challenge();
  await clock.drive(sleep(clock, 2));
  expect(stranger.isDropped).toBe(true);

  const owner = new Wire(board);
  await owner.logIn();
  await clock.drive(sleep(clock, 60_000));
  expect(owner.isDropped).toBe(false);
});

anyTest('100,000 random packets move nothing and throw nothing', async () => {
  const clock = new VirtualClock();
  const board = await switchOn(virtualBoard({ files: flashedFiles(), clock }));
  const { hasMoved } = await clock.drive(flood(board, 100_000, () => {}));
  expect({ hasMoved, errors: board.errors }).toEqual({ hasMoved: false, errors: [] });
});
