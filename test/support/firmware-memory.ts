// Measures the firmware's memory on the real interpreter, for the tests and the benchmark.
import * as drive from '../../shared/wire/drive.js';
import { decodeCell, encodeCell, encodeView } from '../../shared/wire/messages.js';
import { dataOf } from '../../shared/wire/packet.js';
import { FAULT, LOOK, MOVE, PACKET_BYTES, REPLY, REPORT, STOP } from '../../shared/wire/protocol.js';
import { SETTINGS_FILE } from '../../shared/wire/settings.js';
import { DesktopBoard } from '../../host/simulator/board/desktop/board.js';
import { requestExchange } from '../../host/radio/link/exchanges.js';
import { randomInt, seededRandom } from '../../host/model/random.js';
import { Wire } from './wired-board.js';

/** Random packets to a connection. */
const BURST = 500;

async function perform(wire, type, body = new Uint8Array(0)) {
  for (const packet of requestExchange(wire.nextSeq(), type, body).packets()) wire.raw(packet);
  const reply = await wire.nextOf(REPLY, FAULT);
  if (reply.type === FAULT) throw new Error(`The board failed: ${Buffer.from(reply.body.subarray(2))}...`);
  return dataOf(reply.body);
}

/** What one activation sends a board. */
export async function playRound(wire, view) {
  await perform(wire, LOOK, encodeView(view));
  await perform(wire, MOVE, encodeCell([view.xs[1], view.ys[1]]));
  await perform(wire, REPORT);
}

/** Drives a few millimetres, so that the drive holds whatever it keeps between routes. */
async function driveAndPark(wire) {
  const correction = drive.encodeCorrection([0.1, 0.1, 0.1]);
  await perform(wire, drive.FOLLOW, Uint8Array.of(...correction, ...drive.encodeWaypoints([4, 1])));
  while (drive.decodeReport(dataOf((await wire.nextOf(drive.REPORT)).body)).state !== drive.ARRIVED) {
    wire.send(drive.CORRECTION, wire.seq, correction);
  }
}

export async function withBoard(files, use) {
  const board = new DesktopBoard({ files });
  try {
    await board.powerOn();
    return await use(board);
  } finally {
    await board.close();
  }
}

/** Gives `use` a connection with the REPL open. */
export function withOpenBoard(files, use) {
  return withBoard(files, async (board) => {
    const wire = new Wire(board);
    await wire.logIn();
    await wire.unlock();
    return use(wire);
  });
}

let blank;

/** What the interpreter and its stand-in for NRF use with no firmware. The other figures leave it out. */
export function blankBlocks() {
  return (blank ??= withBoard({}, (board) => new Wire(board).evaluate('process.memory().usage')));
}

/** Blocks in use after a collection, always from the same state: at cell 0,0, with the lights off. */
export async function restingBlocks(wire) {
  await perform(wire, MOVE, encodeCell([0, 0]));
  await perform(wire, STOP);
  return (await wire.evaluate('process.memory().usage')) - (await blankBlocks());
}

/**
 * Whether the rounds never need more than `blocks`. Ballast takes up the rest of the interpreter's memory,
 * which grows only when a collection has freed nothing, so even the briefest peak shows.
 */
export async function fitsIn(blocks, files, views) {
  const allowed = blocks + (await blankBlocks());
  return withOpenBoard(files, async (wire) => {
    if (JSON.parse(files[SETTINGS_FILE]).drive) await driveAndPark(wire);
    const { total, usage } = await wire.evaluate('process.memory()');
    if (usage > allowed) return false;
    // A small whole number in an array takes exactly one block.
    await wire.evaluate(`(function(n){for(global.ballast=[];n--;)ballast.push(0)})(${total - allowed})`);
    for (const view of views) await playRound(wire, view);
    return (await wire.evaluate('process.memory().total')) === total;
  });
}

/** Sends packets of random lengths and bytes, and waits until the board has read them or has hung up. */
async function sendNoise(wire, count, random) {
  for (let sent = 0; sent < count; sent++) {
    const length = randomInt(random, 0, PACKET_BYTES);
    wire.raw(Uint8Array.from({ length }, () => randomInt(random, 0, 255)));
  }
  await wire.challenge().catch(() => {});
}

/**
 * Puts a board on a cell, floods it with noise, half from strangers and half on a link that has proved the key,
 * and tells whether it has moved. `beforeAndAfter` measures it with the REPL open.
 */
export async function flood(board, packets, beforeAndAfter) {
  const random = seededRandom(1, 'noise');
  const withConnection = async (use, logsIn = true) => {
    const wire = new Wire(board);
    if (logsIn) await wire.logIn();
    const result = await use(wire);
    wire.close();
    return result;
  };
  const measure = (wire) => wire.unlock().then(() => beforeAndAfter(wire));
  const before = await withConnection(measure);
  await withConnection((wire) => perform(wire, MOVE, encodeCell([12, -34])));
  for (let burst = 0; burst * BURST < packets; burst++) {
    await withConnection((wire) => sendNoise(wire, BURST, random), burst % 2 === 1);
  }
  const cell = await withConnection(async (wire) => decodeCell(await perform(wire, REPORT)));
  return { before, after: await withConnection(measure), hasMoved: String(cell) !== '12,-34' };
}
