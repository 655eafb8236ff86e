import { expect, test } from 'vitest';
import { distance } from '../../../host/model/geometry.js';
import { planTrips } from '../../../host/table/traffic/plan.js';
import { distanceToPath } from '../../../host/table/traffic/path.js';
import { ActiveTrip } from '../../../host/table/traffic/right-of-way.js';
import { Schedule, winnersOf } from '../../../host/table/traffic/schedule.js';
import { hasStrayed } from '../../../host/table/traffic/strays.js';
import { randomStart } from '../../support/table.js';

const tripOf = (robot, ...path) => ({ robot, path, radiusMm: 45 });
const orderOf = (trips) =>
  Schedule.of(trips, 5)
    .improved()
    .trips.map(({ robot }) => robot);

test('a trip goes ahead of one that would reach their crossing late, unless it would park in its way', () => {
  const late = tripOf(0, [0, 500], [1000, 500]);
  expect(orderOf([late, tripOf(1, [850, 380], [850, 1400])])).toEqual([1, 0]);
  expect(orderOf([late, tripOf(1, [850, 0], [850, 520])])).toEqual([0, 1]);
});

test('trips that are put in a quicker order are still safe one at a time', () => {
  let reordered = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const [spots, places] = [seed, seed + 100].map((one) => randomStart(one, 14, 14, { gapMm: 25 }));
    const robots = spots.map((at, robot) => ({ robot, at, isMovable: true, radiusAfter: () => 45 }));
    const table = { least: [0, 0], most: [1500, 1000] };
    const planned = planTrips(
      { table, diameterMm: 70, robots },
      places.map((at, robot) => ({ at, members: [robot] })),
    ).trips;
    const { trips } = Schedule.of(planned, 5).improved();
    expect(new Set(trips)).toEqual(new Set(planned));
    if (trips.some((trip, i) => trip !== planned[i])) reordered++;
    for (const { robot, path } of trips) {
      expect(distance(spots[robot], path[0])).toBe(0);
      const others = spots.filter((_, other) => other !== robot);
      expect(Math.min(...others.map((at) => distanceToPath(at, path))), `seed ${seed}`).toBeGreaterThan(89.8);
      spots[robot] = path.at(-1);
    }
  }
  expect(reordered).toBeGreaterThan(2);
});

test('a link is taken only for a trip that would else finish last, and never from one that is nearly over', () => {
  const holder = { urgency: 20, left: 20, hasLink: true };
  const other = { urgency: 60, left: 60, hasLink: true };
  const caller = (urgency) => ({ urgency, left: urgency, hasLink: false });
  expect(winnersOf([holder, other, caller(40)], 2, 120)).toContain(holder);
  expect(winnersOf([holder, other, caller(80)], 2, 160)).not.toContain(holder);
  expect(winnersOf([{ urgency: 3, left: 3, hasLink: true }, caller(70)], 1, 73)[0].hasLink).toBe(true);
});

test('a robot has strayed if it is beside its path, or too far behind to be where the plan has it', () => {
  const active = Object.assign(new ActiveTrip(tripOf(0, [0, 0], [300, 0])), {
    passedMm: 300,
    grantedMm: 300,
  });
  const strays = (at, aheadMm, trips = [active]) =>
    hasStrayed({ at, errorMm: 2, aheadMm }, 10, [0, 0], trips);
  expect([strays([270, 11], 30), strays([270, 13], 30), strays([270, 0], 0)]).toEqual([false, true, true]);
  expect([strays([11, 0], 0, []), strays([13, 0], 0, [])]).toEqual([false, true]);
});
