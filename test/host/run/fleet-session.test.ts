import { expect, onTestFinished, test } from 'vitest';
import { generateLayout } from '../../../host/files/layout/generate.js';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { checkedLayout } from '../../../host/run/layouts.js';
import { phasesFor, tour } from '../../../host/run/tour.js';
import { complaintOf, fleetOfFlags } from '../../support/fleet.js';
import { gatherOnce, openSession } from '../../support/session.js';
import { layoutOf } from '../../support/table.js';

const namesOf = (layouts) => layouts.map(({ name }) => name);

test('the tour is every phase that so many robots can form', () => {
  const { layouts, skipped } = phasesFor({ robots: 4 }, 1);
  expect(namesOf(layouts)).toEqual(['Maj', 'Dd', 'Ec', 'Ed', 'Id', 'Sd', 'Gc']);
  expect(namesOf(skipped)).toEqual(['Dc', 'Ic', 'Sc', 'Gd']);
});

test('a tour skips the phases that the remaining robots cannot form, and ends if they can form none', async () => {
  const { session, fleet } = await openSession({ bodies: false, robots: 5 });
  onTestFinished(() => fleet.close());
  fleet.drop(2, 'its button was pressed');
  async function skippedOf(names, laps) {
    const [layouts, skipped] = [names.map((name) => ({ name, source: name })), []];
    for (const { name, arrange } of tour(session, layouts, { firstSeed: 1, laps }))
      if (typeof (await arrange()) !== 'number') skipped.push(name);
    return skipped;
  }
  expect(await skippedOf(['Gd', 'Maj'], 2)).toEqual(['Gd', 'Gd']);
  expect(await skippedOf(['Gd', 'Dc'], Infinity)).toEqual(['Gd', 'Dc']);
});

test.each([{ fleet: 'ideal', bodies: false }, { bodies: false }, {}])(
  'one fleet is arranged and gathered twice, and each record stands alone: %o',
  async (flags) => {
    const { session, fleet } = await openSession({ ...flags, robots: 3 });
    onTestFinished(() => fleet.close());
    for (const phase of ['Ic', 'Maj']) {
      await session.arrange(phase, 7);
      const { events, ...end } = await gatherOnce(session);
      expect(end).toMatchObject({ phase, outcome: 'gathered', rounds: 1 });
      expect(events[0].robots.toSorted()).toEqual(
        generateLayout(phase, session.constraints, 7).robots.toSorted(),
      );
      expect(events.find(({ type }) => type === 'poses')?.timeMs).toBe(fleet.bodies ? 0 : undefined);
      await expect(replayEvents(events.values())).resolves.toBeDefined();
    }
  },
);

test('a robot that was dropped is missing from every later gathering', async () => {
  const { session, fleet } = await openSession({ bodies: false, robots: 6 });
  onTestFinished(() => fleet.close());
  fleet.drop(2, 'its button was pressed');
  await session.arrange('Sc');
  const { events, phase } = await gatherOnce(session);
  expect([phase, events[1]]).toEqual(['Sc', { type: 'dropped', robot: 2, cause: 'its button was pressed' }]);
  await expect(session.arrange(generateLayout('Sc', { robots: 6 }))).rejects.toThrow(
    /lost r2.*6 robots.*has 5/,
  );
});

test.each([
  [[35, 200], /r0.*against the table's edge/],
  [[200, 965], /r0.*against the table's edge/],
  [[550, 350], /r1.*against r0/],
])('a simulated start at %j, where the first turn would touch, is refused', async (at, reason) => {
  const layout = layoutOf([at, [600, 400], [900, 200]]);
  await expect(fleetOfFlags({ bodies: true, table: [1500, 1000], layout })).rejects.toThrow(reason);
});

test('two robots with a robogram of their own tour random layouts, since they form no phase', async () => {
  const constraints = { robots: 2, hasOwnRobogram: true };
  expect(phasesFor(constraints, 1)).toMatchObject({ layouts: [{ name: 'random' }], skipped: [] });
  expect(() => checkedLayout('Dc', constraints, 1)).toThrow(/2 robots cannot form Dc.*Use random/);
  expect(await complaintOf(() => phasesFor({ robots: 2 }, 1))).toMatch(/--robogram midpoint/);
});

test('a layout that would fit under one body is refused with the cure', async () => {
  const layout = {
    robots: [
      [0, 0],
      [3, 4],
      [1, 0],
    ],
    names: ['a', 'b', 'c'],
    cellMm: 1,
    notes: [],
  };
  expect(
    await complaintOf(() => checkedLayout(layout, { tableMm: [1500, 1000], diameterMm: 70 }, 1)),
  ).toMatch(/5 mm across.*--fit/);
});
