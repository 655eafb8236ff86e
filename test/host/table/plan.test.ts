import { expect, test } from 'vitest';
import { seededRandom } from '../../../host/model/random.js';
import { depthIn, distance, ringAround } from '../../../host/model/geometry.js';
import { distanceToPath, stretchOf } from '../../../host/table/traffic/path.js';
import { planArrangement } from '../../../host/table/traffic/arrange.js';
import { standingPlaces } from '../../../host/table/traffic/berths.js';
import { planTrips } from '../../../host/table/traffic/plan.js';
import { ActiveTrip } from '../../../host/table/traffic/right-of-way.js';
import { clusterRatio, randomStart } from '../../support/table.js';

const TABLE = { least: [0, 0], most: [1500, 1000] };
const RADIUS_MM = 45;
const PITCH_MM = 2 * RADIUS_MM;

const everyone = (spots) => [...spots.keys()];
const moved = ({ trips }) => [...new Set(trips.map(({ robot }) => robot))];

/** Plans, and checks that each trip in turn keeps its margins, or loses none of those that it started without. */
function planned(spots, goals, { dead = [], radiusAfter = () => RADIUS_MM, planner = planTrips } = {}) {
  const robots = spots.map((at, robot) => ({ robot, at, isMovable: !dead.includes(robot), radiusAfter }));
  const plan = planner({ table: TABLE, diameterMm: 70, robots }, goals);
  const ends = [...spots];
  for (const { robot, path } of plan.trips) {
    expect(path[0]).toEqual(ends[robot]);
    const losses = ends
      .filter((_, other) => other !== robot)
      .map((at) => Math.min(PITCH_MM, distance(at, path[0])) - distanceToPath(at, path));
    expect(Math.max(...losses)).toBeLessThan(0.2);
    expect(Math.min(...path.slice(1).map((at) => depthIn(at, TABLE)))).toBeGreaterThanOrEqual(RADIUS_MM);
    ends[robot] = path.at(-1);
  }
  return { ...plan, ends };
}

test.each([
  ['in the open', [700, 450]],
  ['at an edge', [750, 40]],
  ['in a corner', [40, 960]],
  ['off the table', [1600, 500]],
])('a tower %s is packed like a honeycomb', (_, at) => {
  for (let seed = 1; seed <= 12; seed++) {
    const spots = randomStart(seed, 3, 16);
    const { stranded, ends } = planned(spots, [{ at, members: everyone(spots) }]);
    expect(stranded, `seed ${seed}`).toEqual([]);
    expect(clusterRatio(ends, PITCH_MM), `seed ${seed}`).toBeLessThan(1.5);
    expect(Math.min(...ends.map((end) => distance(end, at))), `seed ${seed}`).toBeLessThan(2.5 * PITCH_MM);
  }
});

test('two towers that are closer than a body each get their own robots', () => {
  const spots = randomStart(3, 10, 10);
  const towers = [
    { at: [700, 500], members: [0, 1, 2, 3, 4] },
    { at: [740, 500], members: [5, 6, 7, 8, 9] },
  ];
  const { stranded, ends } = planned(spots, towers);
  expect(stranded).toEqual([]);
  expect(Math.max(...ends.map((end) => distance(end, [720, 500])))).toBeLessThan(3 * PITCH_MM);
});

const BOX = [[300, 300], ...ringAround([300, 300], 75, 6)];

test('a robot that is boxed in has others moved aside, and not the dead ones', () => {
  const plan = planned(BOX, [{ at: [1200, 300], members: [0] }], { dead: [1, 2, 6] });
  expect(plan.ends[0]).toEqual([1200, 300]);
  expect(moved(plan).length).toBeGreaterThan(1);
  expect(moved(plan).filter((robot) => [1, 2, 6].includes(robot))).toEqual([]);
});

test('a robot that dead ones wall in is stranded, and nobody moves', () => {
  const plan = planned(BOX, [{ at: [1200, 300], members: [0] }], { dead: [1, 2, 3, 4, 5, 6] });
  expect(plan).toMatchObject({ trips: [], stranded: [0] });
});

test('a tower forms around a dead robot on its cell', () => {
  const spots = [[700, 500], ...ringAround([700, 500], 400, 4)];
  const { ends } = planned(spots, [{ at: [700, 500], members: [1, 2, 3, 4] }], { dead: [0] });
  expect(ends.map((end) => Math.round(distance(end, [700, 500])))).toEqual([0, 92, 92, 92, 92]);
});

test('robots in their berths stay there', () => {
  const spots = randomStart(5, 12, 12);
  const towers = [{ at: [700, 500], members: everyone(spots) }];
  expect(planned(planned(spots, towers).ends, towers).trips).toEqual([]);
});

test('a margin that grows with the distance is kept at the berth', () => {
  const spots = ringAround([700, 500], 400, 2);
  const radiusAfter = (lengthMm) => RADIUS_MM + lengthMm / 20;
  const { ends } = planned(spots, [{ at: [700, 500], members: [0, 1] }], { radiusAfter });
  expect(distance(ends[0], ends[1])).toBeGreaterThan(radiusAfter(400) + radiusAfter(250));
});

/** Drives trips at random speeds, each as far as is clear. Gives how near two centres came, and the most that moved at once. */
function driven(starts, trips, seed) {
  const [spots, random] = [[...starts], seededRandom(seed)];
  const activeTrips = trips.map((trip) => new ActiveTrip(trip));
  const speeds = activeTrips.map(() => 1 + 40 * random() ** 2);
  const trueMm = activeTrips.map(() => 0);
  let [leastMm, mostMoving] = [Infinity, 0];
  while (!activeTrips.every(({ isOver }) => isOver)) {
    const before = [...trueMm];
    activeTrips.forEach((active, i) => {
      if (active.isOver) return;
      active.grantedMm = active.clearMm(activeTrips.slice(0, i));
      if (active.grantedMm === 0) return;
      const { robot, path } = active.trip;
      trueMm[i] = Math.min(active.grantedMm, trueMm[i] + speeds[i]);
      [spots[robot]] = stretchOf(path, trueMm[i]);
      if (random() < 0.5) active.pass(spots[robot]);
      active.isOver = trueMm[i] === active.lengthMm;
      leastMm = Math.min(
        leastMm,
        ...spots.map((at, j) => (j === robot ? Infinity : distance(at, spots[robot]))),
      );
    });
    const moving = trueMm.filter((mm, i) => mm > before[i]).length;
    expect(moving, `seed ${seed}`).toBeGreaterThan(0);
    mostMoving = Math.max(mostMoving, moving);
  }
  return { leastMm, mostMoving };
}

test('whatever their speeds, robots that take only what is clear never meet, and all arrive', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const spots = randomStart(seed, 8, 14, { gapMm: 21 });
    const { trips } = planned(spots, [{ at: spots[0], members: everyone(spots).slice(3) }]);
    const { leastMm, mostMoving } = driven(spots, trips, seed);
    expect(leastMm, `seed ${seed}`).toBeGreaterThan(PITCH_MM - 0.01);
    expect(mostMoving, `seed ${seed}`).toBeGreaterThan(1);
  }
});

test('a trip that starts inside the lane of an earlier one still keeps its whole margin from that robot', () => {
  const tripOf = (robot, ...path) => new ActiveTrip({ robot, path, radiusMm: RADIUS_MM });
  const earlier = Object.assign(tripOf(0, [0, 0], [600, 0]), { passedMm: 300 });
  const later = tripOf(1, [0, 30], [400, 30]);
  const granted = stretchOf(later.trip.path, 0, later.clearMm([earlier]));
  expect(distanceToPath([300, 0], granted)).toBeCloseTo(PITCH_MM + 0.5, 0);
});

test('a robot for which turning is slow leaves along its axis, and turns further out', () => {
  const firstLegOf = (turnMmPerRad) => {
    const axis = { angleRad: 0, turnMmPerRad };
    const robots = [{ robot: 0, at: [500, 500], isMovable: true, axis, radiusAfter: () => RADIUS_MM }];
    return planArrangement({ table: TABLE, diameterMm: 70, robots }, [[600, 900]]).trips[0].path[1];
  };
  expect(firstLegOf(10)).toEqual([600, 900]);
  expect(firstLegOf(200)).toEqual([expect.closeTo(560, -2), expect.closeTo(500)]);
});

const arranged = (spots, places, options) => planned(spots, places, { ...options, planner: planArrangement });
const clusterAt = (at, count) => standingPlaces(Array(count).fill(at), RADIUS_MM, TABLE);

test('arranging matches robots to the places nearest them, and leaves those that are there', () => {
  const spots = randomStart(4, 6, 6, { gapMm: 200 });
  const places = spots.map(([x, y], i) => (i === 0 ? [x + 50, y] : [x, y])).reverse();
  const plan = arranged(spots, places);
  expect(moved(plan)).toEqual([0]);
  expect(everyone(spots).map((robot) => plan.spotOf.get(robot))).toEqual([5, 4, 3, 2, 1, 0]);
});

test('a cluster in a corner is taken apart, into a closed ring with robots inside it', () => {
  const places = [...ringAround([750, 500], 240, 16), ...ringAround([750, 500], 70, 4)];
  const { stranded, ends, spotOf } = arranged(clusterAt([40, 40], 20), places);
  expect(stranded).toEqual([]);
  expect(Math.max(...ends.map((at, robot) => distance(at, places[spotOf.get(robot)])))).toBeLessThan(8);
});

test('a robot is let in through a ring that stands already, which then closes again', () => {
  const ring = ringAround([750, 500], 180, 12);
  const places = [...ring, [750, 500]];
  const { stranded, ends, spotOf } = arranged([...ring, [100, 100]], places);
  expect(stranded).toEqual([]);
  expect(Math.max(...ends.map((at, robot) => distance(at, places[spotOf.get(robot)])))).toBeLessThan(8);
});

test('towers are built round their cells, and a place that a dead robot covers is taken beside it', () => {
  const cells = [
    [300, 300],
    [1200, 700],
    [800, 200],
  ];
  const places = [...Array(7).fill(cells[0]), ...Array(7).fill(cells[1]), cells[2]];
  const spots = [...clusterAt([700, 750], 15), [810, 200]];
  const { stranded, ends, spotOf } = arranged(spots, places, { dead: [15] });
  expect([stranded, ends[15]]).toEqual([[], [810, 200]]);
  for (const [robot, spot] of spotOf)
    expect(distance(ends[robot], places[spot])).toBeLessThan(1.1 * PITCH_MM);
});

test('robots that leave a cluster at any speeds keep their margins, though some make two trips', () => {
  const spots = clusterAt([600, 450], 20);
  let repeated = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const places = [...clusterAt([300 + 60 * seed, 300], 10), ...clusterAt([900, 300 + 60 * seed], 10)];
    const plan = arranged(spots, places);
    repeated += plan.trips.length - moved(plan).length;
    expect(driven(spots, plan.trips, seed).leastMm, `seed ${seed}`).toBeGreaterThan(PITCH_MM - 2);
  }
  expect(repeated).toBeGreaterThan(0);
});
