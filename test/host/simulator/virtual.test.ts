import { expect, onTestFinished, test } from 'vitest';
import { firmwareBundle } from '../../../host/boards/bundle.js';
import { HardwareError, InputError } from '../../../host/system/errors.js';
import { virtualFleet } from '../../../host/simulator/virtual.js';
import { sleep } from '../../../host/system/clock.js';
import { layoutOf, play } from './runs.js';
import { keyFiles } from '../../support/wired-board.js';
import { loadLayout } from '../../../host/files/layout/load.js';
import { complaintOf } from '../../support/fleet.js';

const ring = () => loadLayout('ring');
const afterRound = (round, act) => (event, execution) => event.round === round && act(execution);
const numbered = (count, at) => layoutOf(Array.from({ length: count }, (_, i) => at(i)));

test('each board boots the built bundle, and a seed repeats a run to the millisecond', async () => {
  const fleets = [1, 2].map(() => virtualFleet(ring(), { seed: 7, faults: { loss: 0.2, reboot: 0.01 } }));
  const [first, second] = [await play(fleets[0]), await play(fleets[1])];
  expect(first.end.outcome).toBe('gathered');
  for (const type of ['round', 'link']) expect(second.ofType(type)).toEqual(first.ofType(type));
  for (const board of fleets[0].boards) expect(board.files.get('.bootcde')).toBe(firmwareBundle('none'));
});

test('64 robots far from the origin gather through 5 links', async () => {
  const layout = numbered(64, (i) => [-1e9 + 360 * i, 1e9 - ((i * i * 37) % 23_000)]);
  const { end, ofType } = await play(virtualFleet(layout, { maxLinks: 5 }), { demon: 'fsync' });
  expect([end.outcome, ofType('dropped'), ofType('link')]).toEqual(['gathered', [], []]);
});

test('a robot that reboots is put back on its cell, and the rounds are as they would have been', async () => {
  const fleet = virtualFleet(ring());
  const onEvent = afterRound(1, () => fleet.boards.forEach((board) => fleet.radio.reboot(board)));
  const { rounds, ofType } = await play(fleet, { onEvent });
  expect(rounds).toEqual((await play(virtualFleet(ring()))).rounds);
  expect(ofType('link').filter(({ event }) => event === 'rebooted')).toHaveLength(fleet.boards.length);
});

test('a robot that falls silent is dropped, and the rest gather', async () => {
  const fleet = virtualFleet(ring());
  const { end, ofType } = await play(fleet, { onEvent: afterRound(1, () => fleet.boards[2].powerOff()) });
  expect(ofType('dropped')).toEqual([
    { type: 'dropped', robot: 2, cause: expect.stringMatching(/not answer/) },
  ]);
  expect([end.outcome, fleet.status()[2].link]).toEqual(['gathered', 'lost']);
});

test('a robot that is off from the start can leave the rest bivalent', async () => {
  const fleet = virtualFleet(numbered(5, (i) => [100 * (i % 2), 0]));
  fleet.radio.cut(4);
  expect((await play(fleet)).end.outcome).toBe('bivalent');
});

test('a dropped robot that answers again rejoins where it was last known', async () => {
  const fleet = virtualFleet(ring());
  onTestFinished(() => fleet.close());
  await fleet.open(() => {});
  fleet.boards[1].powerOff();
  await fleet.move([{ robot: 1, to: [1, 2] }]);
  await fleet.boards[1].powerOn();
  const changes = [];
  while (changes.length < 2) {
    changes.push(...(await fleet.census()).changes);
    await fleet.clock.drive(sleep(fleet.clock, 1000));
  }
  expect(changes).toMatchObject([{ type: 'dropped' }, { type: 'joined', robot: 1, at: ring().robots[1] }]);
  expect((await fleet.census()).positions).toEqual(ring().robots);
});

test('a robot that is put elsewhere while it reports stays put there', async () => {
  const fleet = virtualFleet(ring());
  onTestFinished(() => fleet.close());
  await fleet.open(() => {});
  fleet.clock.after(10, () => fleet.disturb(0, [7, 8], 'pushed'));
  for (const census of [await fleet.census(), await fleet.census()])
    expect(census.positions[0]).toEqual([7, 8]);
});

test('when nothing gets through, the error names the flag', async () => {
  const run = play(virtualFleet(ring(), { faults: { loss: 1 } }));
  await expect(run).rejects.toThrow(HardwareError);
  expect(await complaintOf(() => run)).toMatch(/No robot can be reached.*Lower --loss/s);
});

test('boards with another protocol version or another key are named, each with its fix', async () => {
  const fleet = virtualFleet(numbered(3, (i) => [i, i * i]));
  const firmware = firmwareBundle('none');
  fleet.boards[0].files.set('.bootcde', firmware.replace('E.toUint8Array(2,', 'E.toUint8Array(3,'));
  fleet.boards[2].files.set('gb.key', keyFiles('another')['gb.key']);
  expect(await complaintOf(() => play(fleet))).toMatch(
    /r0 .* speaks protocol 3, .*\n.*r2 .* another fleet key.*gatherbot flash again.*A lost key/s,
  );
});

test.each([
  ['throw new TypeError("no such tower")', 'TypeError: no such tower'],
  ['return', 'it returned undefined'],
  ['return [0.5, 0, -1]', 'it returned [0.5,0,-1]'],
  ['return [1, 1, 0]', 'it returned [1,1,0]'],
  ['return [0/0, 1e15, 1]', 'it returned [NaN,1000000000000000,1]'],
  ['return ["1", 1, 1]', 'it returned [1,1,1]\nThe view: {"xs":['],
])('a robogram that does `%s` ends the run with a clear error', async (body, message) => {
  const fleet = virtualFleet(ring(), { robogramCode: `function gatherR2() { ${body} }` });
  await expect(play(fleet)).rejects.toThrow(message);
});

test('a stop in the middle of a round ends the run', async () => {
  const fleet = virtualFleet(ring(), { faults: { loss: 0.5 } });
  const onEvent = afterRound(1, (execution) => fleet.clock.after(20, () => void execution.stop()));
  expect((await play(fleet, { onEvent })).end).toMatchObject({ outcome: 'stopped', rounds: 1 });
});

test('robots can be moved, added and removed during a run', async () => {
  const fleet = virtualFleet(ring());
  const added = ring().robots.length;
  const onEvent = afterRound(1, () => {
    fleet.edit({ type: 'add', at: [9, 9], name: 'new' });
    fleet.edit({ type: 'place', robot: added, at: [-40, 7] });
    fleet.edit({ type: 'remove', robot: 0 });
    expect(() => fleet.edit({ type: 'remove', robot: added + 1 })).toThrow(InputError);
    expect(() => fleet.edit({ type: 'place', robot: 1, at: [0.5, 0] })).toThrow(InputError);
  });
  const { end, rounds, ofType } = await play(fleet, { onEvent });
  expect(['joined', 'disturbance', 'dropped'].flatMap(ofType)).toMatchObject([
    { robot: added, name: 'new' },
    { robot: added, at: [-40, 7] },
    { robot: 0 },
  ]);
  expect(rounds.at(-1).positions[added]).toEqual(end.point);
});
