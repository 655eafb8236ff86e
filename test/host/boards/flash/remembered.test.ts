// A computer that keeps the list of services that a board had when it first met it.
import { expect, test } from 'vitest';
import { decodeAnswer, encodeView } from '../../../../shared/wire/messages.js';
import { LOOK } from '../../../../shared/wire/protocol.js';
import { gatherR2 } from '../../../../shared/gatherR2.js';
import { BoardFleet } from '../../../../host/boards/board-fleet.js';
import { checkBoard } from '../../../../host/boards/doctor/board.js';
import { seededRandom } from '../../../../host/model/random.js';
import { DC_DRIVE, filesOfImage, imageFor, KEY } from '../../../support/boards.js';
import { releasedFiles } from '../../../support/released.js';
import { uniformView } from '../../../support/views.js';
import { ADDRESSES, benchOf } from './bench.js';
import { withFix } from '../../../../host/cli/output.js';
import { complaintOf } from '../../../support/fleet.js';

const [address] = ADDRESSES;
const CURE = /Bluetooth off and on/;

const doctor = (bench) => bench.clock.drive(checkBoard(bench, { name: 'ada', address }, imageFor()));

function fleetOn({ radio, clock }) {
  const layout = { robots: [[3, 4]], names: ['ada'], cellMm: 1 };
  return new BoardFleet({ kind: 'ble', layout, addresses: [address], radio, clock, key: KEY });
}

test('a new board is flashed, examined, run and updated over the UART alone', async () => {
  const bench = Object.assign(await benchOf({}), { remembered: ['repl'] });
  expect(await doctor(bench)).toMatchObject([{ finding: 'It has no gatherbot firmware.' }]);
  expect([(await bench.flash()).outcome, (await bench.flash()).outcome]).toEqual(['flashed', 'up-to-date']);
  expect(await doctor(bench)).toMatchObject([
    { subject: 'firmware', status: 'ok' },
    { subject: 'services', status: 'warning', fix: expect.stringMatching(CURE) },
    { subject: 'battery', status: 'ok' },
    { subject: 'round trip', status: 'ok' },
  ]);

  const view = uniformView(seededRandom(2), 64);
  const answer = await bench.open(address, (session) => session.request(LOOK, encodeView(view)));
  expect(decodeAnswer(answer)).toEqual(gatherR2(view.xs, view.ys, view.counts, view.cell2));
  expect(await bench.flash(address, imageFor(DC_DRIVE))).toMatchObject({
    outcome: 'flashed',
    isKeyNew: false,
  });

  const fleet = fleetOn(bench);
  await fleet.open(() => {});
  expect(await fleet.census()).toEqual({ positions: [[3, 4]], changes: [] });
  await fleet.close();
  expect(bench.boards[0].errors).toEqual([]);
});

test('a board of the first release has no such way, so flash, doctor and a run give the cure, which works', async () => {
  const bench = Object.assign(await benchOf(releasedFiles()), { remembered: ['repl'] });
  expect(withFix((await bench.flash()).fix)).toMatch(CURE);
  expect(withFix((await doctor(bench))[0].fix)).toMatch(CURE);
  expect(await complaintOf(() => fleetOn(bench).open(() => {}))).toMatch(CURE);
  bench.remembered = undefined;
  expect((await bench.flash()).outcome).toBe('flashed');
});

test('a board that was started with its button held is flashed, though the computer still lists the service', async () => {
  const bench = Object.assign(await benchOf(filesOfImage(imageFor({}, { key: 'ee'.repeat(32) }))), {
    remembered: ['repl', 'robot'],
  });
  bench.boards[0].powerOff();
  await bench.boards[0].powerOn({ buttonHeld: true });
  expect((await bench.flash()).outcome).toBe('flashed');
});
