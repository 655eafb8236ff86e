// Keys, updates and the UART on the boards' real images.
import { expect } from 'vitest';
import { gatherR2 } from '../../../../shared/gatherR2.js';
import { FIRMWARE_BUDGET_BYTES, firmwareBundle } from '../../../../host/boards/bundle.js';
import { withRetries, withConnection } from '../../../../host/boards/flash/connection.js';
import { seededRandom } from '../../../../host/model/random.js';
import { openSession } from '../../../../host/radio/link/session.js';
import { bytesOfText, textOf } from '../../../../host/system/bytes.js';
import { sleep } from '../../../../host/system/clock.js';
import { LinkError } from '../../../../host/radio/link/error.js';
import { tapped } from '../../../support/boards.js';
import { blankChip, chipTest, flashedChip, testEachChip } from '../../../support/chip.js';
import { RELEASED_BOARDS, releasedFiles, storeOnChip } from '../../../support/released.js';
import { uniformView } from '../../../support/views.js';

/** Starts each command. */
const QUIET = 0x10;
const BOOT_MS = 1000;

/** Anywhere in flash, erased files included. */
const holdsKey = (rig) => Buffer.from(rig.snapshot()).includes(rig.key.slice(16, 48));

/** A board that the first release has flashed twice, so that an erased file holds the key too. */
async function releasedChip(kind) {
  const rig = await blankChip(kind);
  await rig.evaluate(
    `require("Storage").write("gb.0",'{"key":"${rig.key}"}'),require("Storage").erase("gb.0")`,
  );
  await storeOnChip(rig, releasedFiles());
  await rig.wait(BOOT_MS);
  return rig;
}

function tap({ radio }, onWrite) {
  radio.connect = tapped({ connect: radio.connect.bind(radio) }, onWrite).connect;
}

/** Flashes, and gives each command with all of flash as it was before it: what a power cut there would leave. */
async function recordUpdate(kind) {
  const rig = await releasedChip(kind);
  const steps = [];
  tap(rig, (packet, send) => {
    if (packet[0] === QUIET) steps.push({ command: '', flash: rig.snapshot() });
    if (steps.length > 0) steps.at(-1).command += packet;
    return send(packet);
  });
  expect(await rig.flash()).toMatchObject({ outcome: 'flashed', isKeyNew: true });
  expect(holdsKey(rig)).toBe(false);
  return steps;
}

const updates = {};
const stepsOfUpdate = (kind) => (updates[kind] ??= recordUpdate(kind));

async function protocolOf(rig) {
  const { key, clock } = rig;
  const hear = async (connection) =>
    (await openSession(connection, { key, clock, allowsProtocol1: true })).hello.version;
  await rig.wait(BOOT_MS);
  return clock.drive(
    withRetries(
      clock,
      () => withConnection(rig, '0', hear),
      () => false,
    ),
  );
}

for (const kind of RELEASED_BOARDS)
  chipTest(kind)(
    `${kind}: cut at any step, the first release stays, or has gone with every trace of the fleet key`,
    async () => {
      const steps = await stepsOfUpdate(kind);
      const switchOver = steps.findIndex(({ command }) => command.includes('write(".bootcde"'));

      // The last command comes while Storage is being compacted, which has tests of its own.
      for (const [step, { command, flash }] of steps.slice(0, -1).entries()) {
        // The firmware's chunks are all alike, so one board tries them all.
        if (kind === 'puckjs' && /write\("gb\.\w{8}"/.test(command) && step % 10) continue;
        const rig = await blankChip(kind, { flash });
        const isNew = step > switchOver;
        expect({ step, protocol: await protocolOf(rig), holdsKey: holdsKey(rig) }).toEqual({
          step,
          protocol: isNew ? 2 : 1,
          holdsKey: !isNew,
        });
        if (step === switchOver)
          expect([(await rig.flash()).outcome, holdsKey(rig)]).toEqual(['flashed', false]);
        await rig.close();
      }
    },
  );

chipTest('mdbt42q')(
  'a link that is lost as the update begins, or during the wipe, leaves the board locked',
  async () => {
    const steps = await stepsOfUpdate('mdbt42q');
    for (const step of [0, 1, 2, steps.length - 1]) {
      const rig = await blankChip('mdbt42q', { flash: steps[0].flash });
      let begun = 0;
      tap(rig, async (packet, send, connection) => {
        if (packet[0] !== QUIET || begun++ !== step) return send(packet);
        await connection.close();
        throw new LinkError('lost');
      });
      await rig.wait(BOOT_MS);
      expect((await rig.flash()).error).toBe('the connection was lost');
      const isNew = step > 2;
      expect({ step, protocol: await protocolOf(rig), holdsKey: holdsKey(rig) }).toEqual({
        step,
        protocol: isNew ? 2 : 1,
        holdsKey: !isNew,
      });
    }
  },
);

chipTest('mdbt42q')(
  'after a power cut in the middle of the wipe, a flash leaves no trace of the fleet key',
  async () => {
    const steps = await stepsOfUpdate('mdbt42q');
    const { flash } = steps.at(-2);
    for (const erasures of [1, 3]) {
      const rig = await blankChip('mdbt42q', { flash });
      expect(holdsKey(rig)).toBe(true);
      // Erasing a page takes 85 ms, and nothing else in flash takes 50.
      for (let busyMs = 0; busyMs < 85 * erasures - 35; await rig.wait(5))
        busyMs += rig.board.chip.isWritingFlash ? 5 : 0;
      rig.board.powerOff();
      await rig.board.powerOn();
      await rig.wait(3 * BOOT_MS);
      const { error } = await rig.flash();
      expect({ erasures, error, holdsKey: holdsKey(rig) }).toEqual({ erasures, holdsKey: false });
    }
  },
);

testEachChip('the UART carries a view of 64 towers, and nothing typed on it runs', async (kind) => {
  const rig = await flashedChip(kind);
  const connect = rig.radio.connect.bind(rig.radio);
  rig.radio.connect = async (address) =>
    Object.assign(await connect(address), { offers: (service) => service === 'repl' });

  let printed = '';
  const stranger = async (connection) => {
    await connection.listen('repl', (bytes) => (printed += textOf(bytes)));
    const noise = textOf(Uint8Array.from({ length: 20 }, (_, i) => 13 * i + 1));
    for (const text of [
      '\x03\x03\n',
      'print(6*7)\n',
      '\x10reset()\n',
      '#\n#=\n#!\n',
      '#',
      noise,
      noise,
      noise,
      '\n',
    ]) {
      await connection.write('repl', bytesOfText(text));
    }
    await sleep(rig.clock, 500);
  };
  await rig.wait(BOOT_MS);
  await rig.clock.drive(withConnection(rig, '0', stranger));
  expect(printed).toMatch(/^(Invalid password\r\n)+$/);

  rig.board.restartFigures();
  await rig.clock.drive(rig.link.hold());
  expect(rig.board.figures.leastFreeStackBytes).toBeGreaterThanOrEqual(2500);
  const view = uniformView(seededRandom(2), 64);
  expect((await rig.look(view)).answer).toEqual(gatherR2(view.xs, view.ys, view.counts, view.cell2));
  expect(rig.incidents).toEqual([]);
});

chipTest('mdbt42q')(
  'the largest firmware is flashed into a crowded Storage and over its like, and never overflows the input queue',
  async () => {
    const rig = await blankChip('mdbt42q');
    let printed = '';
    const connect = rig.radio.connect.bind(rig.radio);
    rig.radio.connect = async (address) => {
      const connection = await connect(address);
      const listen = connection.listen.bind(connection);
      connection.listen = (service, onPacket) =>
        listen(service, (bytes) => ((printed += textOf(bytes)), onPacket(bytes)));
      return connection;
    };
    const codeOf = (filler) => `function gatherR2(){return [0,0,1,"${filler}"]}`;
    const room = FIRMWARE_BUDGET_BYTES - firmwareBundle('none', codeOf('')).length;
    // It fits only once Storage has been compacted.
    await rig.evaluate('require("Storage").write("gb.0","x",0,32000)');
    expect((await rig.flash({ robogramCode: codeOf('x'.repeat(room)) })).outcome).toBe('flashed');
    expect(printed).not.toContain('FIFO_FULL');
    expect(printed.match(/Compacting/g)).toHaveLength(2);
    for (const filler of ['y', 'z'])
      expect((await rig.flash({ robogramCode: codeOf(filler.repeat(room)) })).outcome).toBe('flashed');
  },
);
