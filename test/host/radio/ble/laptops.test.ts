// The real noble on imitations of macOS and Windows, in virtual time.
import { expect, onTestFinished, test, vi } from 'vitest';
import { BoardFleet } from '../../../../host/boards/board-fleet.js';
import { checkBoard } from '../../../../host/boards/doctor/board.js';
import { flashBoard } from '../../../../host/boards/flash/flash.js';
import { inTurns } from '../../../../host/boards/flash/connection.js';
import { openBleRadio } from '../../../../host/radio/ble/radio.js';
import { LinkPool } from '../../../../host/radio/link/pool.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { filesOfImage, imageFor, jobFor, KEY, virtualBoard } from '../../../support/boards.js';
import { Mac } from '../../../support/native/mac.js';
import { Windows } from '../../../support/native/windows.js';
import { releasedFiles } from '../../../support/released.js';
import { withFix } from '../../../../host/cli/output.js';
import { complaintOf } from '../../../support/fleet.js';

const image = imageFor();
const BOTH = [
  ['macOS', Mac],
  ['Windows', Windows],
];

/** A computer with `count` flashed boards in range. `said` is what the user is told. */
async function laptop(System, count, options) {
  const clock = new VirtualClock();
  const computer = new System(clock, options);
  vi.stubEnv('NOBLE_BINDINGS', computer.bindings);
  const said = [];
  const say = (text) => said.push(text);
  const add = async (files, keys) => computer.add(await virtualBoard({ clock, files }), keys);
  while (computer.devices.length < count) await add(filesOfImage(image, computer.nextAddress));
  const radio = await clock.drive(openBleRadio(clock, computer.noble(), { say }));
  onTestFinished(async () => {
    await clock.drive(radio.close());
    expect([computer.misuses, computer.links]).toEqual([[], 0]);
  });
  const context = { radio, clock, pool: new LinkPool(5, clock, say) };
  const flash = ({ address }) => flashBoard(context, jobFor(image, address));
  return {
    ...context,
    computer,
    devices: computer.devices,
    said,
    add,
    flash: (device) => clock.drive(flash(device)),
    flashAll: async () =>
      (await clock.drive(inTurns(computer.devices, 5, flash))).map(({ outcome }) => outcome),
    doctor: ({ address }) => clock.drive(checkBoard(context, { name: 'ada', address }, image)),
    async fleet(devices = computer.devices) {
      const addresses = devices.map(({ address }) => address);
      const layout = { robots: addresses.map((_, x) => [x, 0]), names: addresses, cellMm: 1 };
      const fleet = new BoardFleet({ kind: 'ble', layout, addresses, radio, clock, key: KEY, maxLinks: 5 });
      onTestFinished(() => Promise.all(fleet.links.map((link) => clock.drive(link.close()))).then(() => {}));
      await fleet.open(({ text }) => text && say(text));
      return fleet;
    },
  };
}

const moveAll = (fleet, y) => fleet.move(fleet.names.map((_, robot) => ({ robot, to: [robot, y] })));
const droppedFrom = (fleet) => [...fleet.names.keys()].filter((robot) => fleet.isDropped(robot));

test.each(BOTH)(
  '%s: a scan lists boards whose packets lack the name, beside a nameless device',
  async (_, System) => {
    const { computer, radio, clock, add } = await laptop(System, 1);
    computer.add(undefined, { name: null });
    await add({}, { name: null });
    const sightings = await clock.drive(radio.scan(1000));
    expect(sightings.map(({ name, board }) => [name, board])).toEqual([
      ['Puck.js a001', 'puckjs'],
      ['', undefined],
    ]);
    for (const { rssiDbm } of sightings) expect(rssiDbm).toBeLessThan(0);
  },
);

test('macOS: the answer to its question is waited for, and the user is told once', async () => {
  expect((await laptop(Mac, 0, { answerMs: 90_000 })).said).toEqual([
    expect.stringMatching(/permission.*Allow/),
  ]);
});

test('macOS: a refusal and no answer each give the setting, and a granted permission says nothing', async () => {
  const fix = expect.stringContaining('Privacy & Security');
  const refusing = laptop(Mac, 0, { answerMs: 20_000, answer: 'unauthorized' });
  await expect(refusing).rejects.toMatchObject({ problem: 'denied', fix });
  await expect(laptop(Mac, 0, { answerMs: 1e9 })).rejects.toMatchObject({ problem: 'unanswered', fix });
  expect((await laptop(Mac, 0)).said).toEqual([]);
});

test('macOS: a board of the first release, remembered as new, gets the cure, which works', async () => {
  const { computer, add, flash, doctor, fleet } = await laptop(Mac, 0);
  const device = await add(releasedFiles(), { remembered: ['repl'] });
  const cure = /Bluetooth off and on/;
  expect(withFix((await flash(device)).fix)).toMatch(cure);
  expect(withFix((await doctor(device))[0].fix)).toMatch(cure);
  expect(await complaintOf(fleet)).toMatch(cure);
  computer.switchOffAndOn();
  expect(await flash(device)).toMatchObject({ outcome: 'flashed', identity: device.address });
});

test("macOS: a config's address finds its board by name, and never a namesake", async () => {
  const { add, flash, fleet } = await laptop(Mac, 0);
  const [blank, stranger, own, other] = [1, 2, 3, 4].map((byte) => `c4:00:00:0${byte}:5c:1e`);
  const untouched = await add({}, { address: blank });
  await add(filesOfImage(image, stranger), { address: stranger });
  const wanted = await add(filesOfImage(image, own), { address: own });
  expect(await flash(wanted)).toMatchObject({ outcome: 'up-to-date', identity: own });
  expect(untouched.board.files.size).toBe(0);

  untouched.isOn = false;
  const { links } = await fleet([await add(filesOfImage(image, other), { address: other }), wanted]);
  expect(links.map(({ hello }) => hello.identity)).toEqual([other, own]);
});

test('Windows: links that take 7 s each, in a queue, and fail at first, all work', async () => {
  const { devices, flashAll, fleet, said } = await laptop(Windows, 5);
  for (const device of devices) Object.assign(device, { linkMs: 7000, failures: 1 });
  expect(await flashAll()).toEqual(Array(5).fill('up-to-date'));
  for (const device of devices) device.failures = 1;
  const running = await fleet();
  devices[2].board.powerOff();
  await devices[2].board.powerOn();
  devices[2].failures = 1;
  await moveAll(running, 1);
  expect([droppedFrom(running), said]).toEqual([[], []]);
});

test.each(BOTH)('%s: nine boards take turns on three links, and that is said once', async (_, System) => {
  const { flashAll, fleet, said } = await laptop(System, 9, { maxLinks: 3 });
  expect(await flashAll()).toEqual(Array(9).fill('up-to-date'));
  said.length = 0;
  const running = await fleet();
  for (const y of [1, 2, 3]) await moveAll(running, y);
  expect((await running.census()).positions).toEqual(running.names.map((_, x) => [x, 3]));
  expect([droppedFrom(running), said]).toEqual([[], [expect.stringContaining('only 3 links')]]);
});
