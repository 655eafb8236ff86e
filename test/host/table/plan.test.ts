import { expect, test } from 'vitest';
import { seededRandom } from '../../../host/model/random.js';
import { depthIn, distanceToPath, ringAround, stretchOf } from '../../../host/table/geometry.js';
import { planTrips } from '../../../host/table/traffic/plan.js';
import { Passage } from '../../../host/table/traffic/right-of-way.js';
import { clusterRatio, randomStart } from '../../support/table.js';
import { distance } from '../../../host/model/spectrum.js';

const TABLE = { least: [0, 0], most: [1500, 1000] };
const RADIUS_MM = 45;
const PITCH_MM = 2 * RADIUS_MM;

const everyone = (spots) => [...spots.keys()];
const moved = ({ trips }) => [...new Set(trips.map(({ robot }) => robot))];

/** Plans, and checks that each trip in turn keeps its margins, or loses none of those that it started without. */
function planned(spots, gatherings, { dead = [], radiusAfter = () => RADIUS_MM } = {}) {
  const pieces = spots.map((at, robot) => ({ robot, at, isMovable: !dead.includes(robot), radiusAfter }));
  const plan = planTrips({ table: TABLE, diameterMm: 70, pieces }, gatherings);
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

test('whatever their speeds, robots that take only what is clear never meet, and all arrive', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const random = seededRandom(seed);
    const spots = randomStart(seed, 8, 14, 21);
    const members = everyone(spots).slice(3);
    const passages = planned(spots, [{ at: spots[0], members }]).trips.map((trip) => new Passage(trip));
    const speeds = passages.map(() => 1 + 40 * random() ** 2);
    const trueMm = passages.map(() => 0);
    let [leastMm, mostMoving] = [Infinity, 0];
    while (!passages.every(({ isOver }) => isOver)) {
      const before = [...trueMm];
      passages.forEach((passage, i) => {
        if (passage.isOver) return;
        passage.grantedMm = passage.clearMm(passages.slice(0, i));
        if (passage.grantedMm === 0) return;
        const { robot, path } = passage.trip;
        trueMm[i] = Math.min(passage.grantedMm, trueMm[i] + speeds[i]);
        [spots[robot]] = stretchOf(path, trueMm[i]);
        if (random() < 0.5) passage.pass(spots[robot]);
        passage.isOver = trueMm[i] === passage.lengthMm;
        leastMm = Math.min(
          leastMm,
          ...spots.map((at, j) => (j === robot ? Infinity : distance(at, spots[robot]))),
        );
      });
      const moving = trueMm.filter((mm, i) => mm > before[i]).length;
      expect(moving, `seed ${seed}`).toBeGreaterThan(0);
      mostMoving = Math.max(mostMoving, moving);
    }
    expect(leastMm, `seed ${seed}`).toBeGreaterThan(PITCH_MM - 0.01);
    expect(mostMoving, `seed ${seed}`).toBeGreaterThan(1);
  }
});
