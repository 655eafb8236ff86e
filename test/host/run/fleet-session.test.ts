import { expect, onTestFinished, test } from 'vitest';
import { generateLayout } from '../../../host/files/layout/generate.js';
import { replayEvents } from '../../../host/files/trace/replay.js';
import { checkLayoutSource, tourOf } from '../../../host/run/fleet-session.js';
import { fleetOfFlags } from '../../support/fleet.js';
import { gatherOnce, openShow } from '../../support/session.js';
import { layoutOf } from '../../support/table.js';

test('the tour is every phase that so many robots can form', () => {
  const { phases, skipped } = tourOf({ robots: 4 });
  expect(phases).toEqual(['Maj', 'Dd', 'Ec', 'Ed', 'Id', 'Sd', 'Gc']);
  expect(skipped.map(({ layout }) => layout)).toEqual(['Dc', 'Ic', 'Sc', 'Gd']);
});

test.each([{ fleet: 'ideal', bodies: false }, { bodies: false }, {}])(
  'one fleet is arranged and gathered twice, and each record stands alone: %o',
  async (flags) => {
    const { show, fleet } = await openShow({ ...flags, robots: 3 });
    onTestFinished(() => fleet.close());
    for (const phase of ['Ic', 'Maj']) {
      await show.arrange(phase, 7);
      const { events, ...end } = await gatherOnce(show);
      expect(end).toMatchObject({ phase, outcome: 'gathered', rounds: 1 });
      expect(events[0].robots.toSorted()).toEqual(
        generateLayout(phase, show.constraints, 7).robots.toSorted(),
      );
      expect(events.find(({ type }) => type === 'poses')?.timeMs).toBe(fleet.bodies ? 0 : undefined);
      await expect(replayEvents(events.values())).resolves.toBeDefined();
    }
  },
);

test('a robot that was dropped is missing from every later gathering', async () => {
  const { show, fleet } = await openShow({ bodies: false, robots: 6 });
  onTestFinished(() => fleet.close());
  fleet.drop(2, 'its button was pressed');
  await show.arrange('Sc');
  const { events, phase } = await gatherOnce(show);
  expect([phase, events[1]]).toEqual(['Sc', { type: 'dropped', robot: 2, cause: 'its button was pressed' }]);
  await expect(show.arrange(generateLayout('Sc', { robots: 6 }))).rejects.toThrow(/lost r2.*6 robots.*has 5/);
});

test.each([
  [[35, 200], /r0.*against the table's edge/],
  [[200, 965], /r0.*against the table's edge/],
  [[550, 350], /r1.*against r0/],
])('a simulated start at %j, where the first turn would touch, is refused', async (at, reason) => {
  const layout = layoutOf([at, [600, 400], [900, 200]]);
  await expect(fleetOfFlags({ bodies: true, table: [1500, 1000], layout })).rejects.toThrow(reason);
});

test('two robots with a robogram of their own tour random layouts, since they form no phase', () => {
  const constraints = { robots: 2, hasOwnRobogram: true };
  expect(tourOf(constraints)).toEqual({ phases: ['random'], skipped: [] });
  expect(() => checkLayoutSource('Dc', constraints, 1)).toThrow(/2 robots cannot form Dc.*Use random/);
  expect(() => tourOf({ robots: 2 })).toThrow(/--robogram midpoint/);
});

test('a layout that would fit under one body is refused with the cure', () => {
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
  expect(() => checkLayoutSource(layout, { tableMm: [1500, 1000], diameterMm: 70 }, 1)).toThrow(
    /5 mm across.*--fit/,
  );
});
