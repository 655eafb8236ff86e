// An adapter that gives no reason: a board that is off fails just as one does for which there is no link.
import { expect, test } from 'vitest';
import { BoardFleet } from '../../../../host/boards/board-fleet.js';
import { inTurns, withConnection } from '../../../../host/boards/flash/connection.js';
import { LinkPool } from '../../../../host/radio/link/pool.js';
import { SimulatedRadio } from '../../../../host/simulator/radio/simulated.js';
import { sleep } from '../../../../host/system/clock.js';
import { HardwareError } from '../../../../host/system/errors.js';
import { VirtualClock } from '../../../../host/system/virtual-clock.js';
import { filesOfImage, imageFor, KEY, virtualBoard } from '../../../support/boards.js';

const MAX_LINKS = 5;

function contextOf({ links, off = [], failMs, connect }) {
  const clock = new VirtualClock();
  const context = { clock, links, off, said: [], open: 0, mostOpen: 0 };
  context.pool = new LinkPool(MAX_LINKS, clock, (text) => context.said.push(text));
  context.radio = {
    async connect(address) {
      if (context.off.includes(Number(address)) || context.open >= context.links) {
        await sleep(clock, failMs);
        throw new HardwareError('connecting failed');
      }
      context.mostOpen = Math.max(context.mostOpen, ++context.open);
      await sleep(clock, 900);
      let close;
      const closed = new Promise((resolve) => (close = resolve));
      const connection = (await connect?.(address)) ?? { closed, close: async () => close() };
      void connection.closed.then(() => context.open--);
      return connection;
    },
  };
  return context;
}

/** Gives the boards that could not be reached. */
async function tourOf(context, boards, workMs = 20_000) {
  const attend = (board) =>
    withConnection(context, String(board), () => sleep(context.clock, workMs)).catch(() => board);
  const results = await context.clock.drive(inTurns([...Array(boards).keys()], MAX_LINKS, attend));
  return results.filter((board) => board !== undefined);
}

test('whatever the limit and whoever is off, just those fail, and no wrong limit is named', async () => {
  for (const failMs of [5, 8000])
    for (const links of [1, 2, 3, 4, 5])
      for (const off of [[], [0], [4], [1, 2], [0, 3, 8], [...Array(9).keys()]]) {
        const context = contextOf({ links, off, failMs });
        const label = JSON.stringify({ failMs, links, off });
        expect(await tourOf(context, 9), label).toEqual(off);
        const named = context.said.map((text) => Number(/only (\d)/.exec(text)[1]));
        if (links === MAX_LINKS) expect([context.pool.size, named], label).toEqual([MAX_LINKS, []]);
        else if (off.length === 0 || named.length > 0) expect(named, label).toEqual([links]);
      }
});

test('links that come free are used again', async () => {
  const context = contextOf({ links: 2, failMs: 5 });
  await tourOf(context, 9);
  context.links = MAX_LINKS;
  await tourOf(context, 60);
  expect([context.mostOpen, context.said.length]).toEqual([MAX_LINKS, 1]);
});

test.each([5, 8000])(
  'in a run only the robot that is off is dropped, and it joins again (%i ms)',
  async (failMs) => {
    const context = contextOf({
      links: 3,
      off: [1],
      failMs,
      connect: (address) => simulated.connect(address),
    });
    const { clock, radio } = context;
    const addresses = [...Array(7).keys()].map(String);
    const files = filesOfImage(imageFor());
    const boards = await Promise.all(addresses.map(() => virtualBoard({ clock, files })));
    const simulated = new SimulatedRadio(boards, { clock, random: Math.random });
    const layout = { robots: addresses.map((_, x) => [x, 0]), names: addresses, cellMm: 1 };
    const fleet = new BoardFleet({
      kind: 'ble',
      layout,
      addresses,
      radio,
      clock,
      key: KEY,
      maxLinks: MAX_LINKS,
    });
    await fleet.open(({ text }) => text && context.said.push(text));
    const changes = [];
    for (let round = 0; round < 6; round++) {
      if (round === 3) context.off = [];
      changes.push(...(await fleet.census()).changes);
      await fleet.move(addresses.map((_, robot) => ({ robot, to: [robot, round] })));
      await clock.drive(sleep(clock, 30_000));
    }
    expect(changes.map(({ type, robot }) => `${type} ${robot}`)).toEqual(['dropped 1', 'joined 1']);
    expect(context.said).toEqual([expect.stringContaining('only 3 links')]);
  },
);
