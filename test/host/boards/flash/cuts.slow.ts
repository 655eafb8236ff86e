// Updates on the real interpreter, with its own Storage, console and boot.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { exitStatusOf, flashBoard } from '../../../../host/boards/flash/flash.js';
import { stalePart } from '../../../../host/boards/flash/image.js';
import { inTurns, withRetries, withConnection } from '../../../../host/boards/flash/connection.js';
import { LinkError } from '../../../../host/radio/link/error.js';
import { openSession } from '../../../../host/radio/link/session.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { realClock, sleep } from '../../../../host/system/clock.js';
import { decodeAnswer, decodeCell, encodeCell, encodeView } from '../../../../shared/wire/messages.js';
import { LOOK, MOVE } from '../../../../shared/wire/protocol.js';
import {
  DC_DRIVE,
  desktopBoard,
  evaluateOn,
  filesOfImage,
  imageFor,
  jobFor,
  KEY,
  tapped,
} from '../../../support/boards.js';
import { espruinoTest } from '../../../support/needs.js';
import { releasedFiles } from '../../../support/released.js';

const test = espruinoTest();

/** An upload mostly waits for the radio. */
const AT_ONCE = 5;
/** Starts each command. */
const QUIET = 0x10;

const IMAGES = {
  old: imageFor({ ...DC_DRIVE, calibration: { trackMm: 70 } }, { release: 1 }),
  new: imageFor(DC_DRIVE),
};

async function bench(files) {
  const clock = realClock();
  const motorsDriven = [];
  const onPin = (pin, value) => value > 0 && pin.startsWith('D') && motorsDriven.push(pin);
  const board = await desktopBoard({ files, onPin });
  return { board, motorsDriven, clock, radio: new SimulatedRadio([board], { clock, random: Math.random }) };
}

/** Flashes, and cuts after `packets` packets of command number `command`. Gives the commands that were begun. */
async function flashWithCut({ board, radio, clock }, { command, packets = 0, cause }) {
  const commands = [];
  let packetsSent = 0;
  const cutting = tapped(radio, async (packet, send, connection) => {
    if (packet[0] === QUIET) commands.push('');
    if (commands.length - 1 !== command || packetsSent++ < packets) {
      if (commands.length > 0) commands[commands.length - 1] += packet;
      return send(packet);
    }
    // What was sent before the cut arrives.
    await sleep(clock, 20);
    if (cause === 'power') board.powerOff();
    await connection.close();
    throw new LinkError('lost');
  });
  const result = await flashBoard({ radio: cutting, clock }, jobFor(IMAGES.new));
  await board.powerOn();
  return { result, commands };
}

/** Which image the board runs, proved by its hello and by a right answer to a view. */
function runningImage(context) {
  const examine = async (connection) => {
    const session = await openSession(connection, { key: KEY, clock: context.clock, allowsProtocol1: true });
    if (session.hello.version === 1) {
      // Its views are encoded otherwise.
      expect(decodeCell(await session.request(MOVE, encodeCell([3, 4])))).toEqual([3, 4]);
      return 'released';
    }
    const view = { xs: [0, 30], ys: [0, 40], counts: [1, 2], cell2: 1 };
    const [nx, ny, den] = decodeAnswer(await session.request(LOOK, encodeView(view)));
    expect([nx / den, ny / den]).toEqual([30, 40]);
    return Object.keys(IMAGES).find((name) => !stalePart(session.hello, IMAGES[name]));
  };
  // It may be rebooting.
  return withRetries(
    context.clock,
    () => withConnection(context, '0', examine),
    () => false,
  );
}

test('an update cut at every chunk boundary fails, and leaves the old firmware or the new', async () => {
  const { result, commands } = await flashWithCut(await bench(filesOfImage(IMAGES.old)), {});
  expect(result.outcome).toBe('flashed');
  expect(commands.length).toBeGreaterThan(IMAGES.new.firmware.content.length / 480);
  const switchOver = commands.findIndex((command) => command.includes('write(".bootcde"'));

  const cuts = [
    ...[...commands.keys()].map((command) => ({ command, cause: 'link' })),
    // From the third command on a lost link makes the board reboot, much as a loss of power does.
    ...[0, 1, 2, 12, switchOver, switchOver + 1].map((command) => ({ command, cause: 'power' })),
    { command: switchOver, packets: 15, cause: 'link' },
  ];
  await inTurns(cuts, AT_ONCE, async (cut) => {
    const context = await bench(filesOfImage(IMAGES.old));
    const status = exitStatusOf([(await flashWithCut(context, cut)).result]);
    expect({
      cut,
      status,
      runs: await runningImage(context).catch(String),
      motorsDriven: context.motorsDriven,
    }).toEqual({
      cut,
      status: 1,
      runs: cut.command > switchOver ? 'new' : 'old',
      motorsDriven: [],
    });
    await context.board.close();
  });
});

test('a board can be flashed again after a cut, even one in the middle of a line of its first flash', async () => {
  const cases = [
    [undefined, { command: 0, packets: 3, cause: 'link' }],
    [undefined, { command: 12, packets: 9, cause: 'power' }],
    [filesOfImage(IMAGES.old), { command: 1, packets: 5, cause: 'link' }],
    [filesOfImage(IMAGES.old), { command: 12, cause: 'link' }],
  ];
  await inTurns(cases, AT_ONCE, async ([files, cut]) => {
    const context = await bench(files);
    expect((await flashWithCut(context, cut)).result.outcome).toBe('failed');
    await sleep(context.clock, 300);
    const { outcome, error } = await flashBoard(context, jobFor(IMAGES.new));
    expect({ cut, outcome, error }).toEqual({ cut, outcome: 'flashed' });
    expect(context.motorsDriven).toEqual([]);
  });
});

test("in a board's 40,960 bytes of Storage, the old firmware survives the compaction that moves it", async () => {
  const blank = await bench();
  const freeBytes = await evaluateOn(blank, 'require("Storage").getFree()');
  await blank.board.close();
  const earlier = { 'gb.1': 'x'.repeat(12_000), 'gb.2': 'x'.repeat(12_000) };
  const files = { rest: 'x'.repeat(freeBytes - 40_960), ...earlier, ...filesOfImage(IMAGES.old) };
  const context = await bench(files);

  // The new firmware fits only in the room of the earlier ones.
  const writing = `write("${IMAGES.new.firmware.name}"`;
  const whole = await flashWithCut(await bench(files), {});
  const firstChunk = whole.commands.findIndex((command) => command.includes(writing));
  const { commands } = await flashWithCut(context, { command: firstChunk + 1, cause: 'power' });
  expect(commands.at(-2)).toContain(writing);
  expect(await runningImage(context)).toBe('old');
  expect(await flashBoard(context, jobFor(IMAGES.new))).toMatchObject({ outcome: 'flashed' });
});

test('cut at any step, a board of the first release runs that, or the new firmware with no trace of the fleet key', async () => {
  const holdsKey = ({ board }) =>
    readFileSync(join(board.folder, 'espruino.flash')).includes(KEY.slice(16, 48));
  const whole = await bench(releasedFiles('dc'));
  expect(holdsKey(whole)).toBe(true);
  const { result, commands } = await flashWithCut(whole, {});
  expect([result.outcome, holdsKey(whole)]).toEqual(['flashed', false]);
  const switchOver = commands.findIndex((command) => command.includes('write(".bootcde"'));

  const cuts = [...commands.keys()].flatMap((command) => [
    { command, cause: 'link' },
    ...(command < 3 || command >= switchOver ? [{ command, cause: 'power' }] : []),
  ]);
  await inTurns(cuts, AT_ONCE, async (cut) => {
    const context = await bench(releasedFiles('dc'));
    expect((await flashWithCut(context, cut)).result.outcome).toBe('failed');
    const isNew = cut.command > switchOver;
    expect({ cut, runs: await runningImage(context).catch(String), holdsKey: holdsKey(context) }).toEqual({
      cut,
      runs: isNew ? 'new' : 'released',
      holdsKey: !isNew,
    });
    // The chunks of the firmware are all alike.
    if (cut.command % 10 === 0 || !commands[cut.command].includes(`write("${IMAGES.new.firmware.name}"`)) {
      const { outcome } = await flashBoard(context, jobFor(IMAGES.new));
      expect({ cut, outcome, holdsKey: holdsKey(context) }).toEqual({
        cut,
        outcome: isNew ? 'up-to-date' : 'flashed',
        holdsKey: false,
      });
    }
    expect(context.motorsDriven).toEqual([]);
    await context.board.close();
  });
});
