import { expect, test } from 'vitest';
import { boxOf, depthIn, distance, pointFrom } from '../../../../host/model/geometry.js';
import { gaussian, seededRandom } from '../../../../host/model/random.js';
import { Guard } from '../../../../host/table/guard/guard.js';
import { Odometer } from '../../../../host/table/guard/odometer.js';
import { reachMm, rollToCloseMm } from '../../../../host/table/guard/reach.js';

const HALF_TRACK_MM = 28;
const FLOOR = { table: boxOf([400, 300]), diameterMm: 70 };

function rolled([x, y, headingRad], leftMm, rightMm) {
  const turnRad = (rightMm - leftMm) / (2 * HALF_TRACK_MM);
  return [...pointFrom([x, y], (leftMm + rightMm) / 2, headingRad + turnRad / 2), headingRad + turnRad];
}

test('no way of turning the wheels gets further than the reach, and the best way gets as far', () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 60; trial++) {
    const [offRad, stepMm] = [(random() * Math.PI) / 2, 0.02 + 0.6 * random()];
    let bestMm = 0;
    for (let turning = 0; turning <= 100; turning++) {
      let pose = [0, 0, -offRad];
      const wobble = turning % 5 === 4 ? random() : 0;
      for (let step = 0; step < 100; step++)
        pose = rolled(pose, step < turning ? -stepMm : stepMm * (1 - wobble), stepMm);
      bestMm = Math.max(bestMm, pose[0]);
    }
    expect(bestMm).toBeLessThanOrEqual(reachMm(100 * stepMm, offRad, HALF_TRACK_MM) + 1e-9);
    expect(rollToCloseMm(bestMm, offRad, HALF_TRACK_MM) / (100 * stepMm)).toBeCloseTo(1, 2);
    expect(rollToCloseMm(bestMm, offRad, HALF_TRACK_MM)).toBeLessThanOrEqual(100 * stepMm + 1e-9);
  }
});

/**
 * Four robots that obey nothing but their limits, and steer at the nearest robot or edge. Their wheels go 20% further
 * than they count, and a third of all frames, reports and limits are lost. Gives the least gap and the least travel.
 */
function rampage(seed, { lagTicks = 0, swapAtTick = Infinity, isGuarded = true }) {
  const random = seededRandom(seed);
  let nowMs = 0;
  const robots = [
    [60, 60],
    [170, 90],
    [330, 200],
    [120, 220],
  ].map((at) => ({
    wheels: {
      odometer: new Odometer(HALF_TRACK_MM, 0.08),
      moving: true,
      unaccounted: false,
      speed: { share: 1 },
      renewLimit() {},
    },
    isRemoved: false,
    pose: [...at, 7 * random()],
    odometry: [0, 0, 0],
    rolledMm: 0,
    limitMm: 0,
  }));
  robots.forEach(({ wheels }) => wheels.odometer.hear([0, 0, 0], 0));
  const guard = new Guard(FLOOR, robots, { nowMs: () => nowMs }, 2);
  const frames = [];
  let leastGapMm = Infinity;
  for (let tick = 0; tick < 150; tick++, nowMs += 100) {
    const poses = robots.map(({ pose }) => pose.map((part, i) => part + [2, 2, 0.03][i] * gaussian(random)));
    frames.push(tick < swapAtTick ? poses : [poses[2], poses[1], poses[0], poses[3]]);
    if (tick === lagTicks + 1 || (tick > lagTicks && random() > 0.3))
      guard.see(frames[tick - 1 - lagTicks], nowMs - 100, 100 * lagTicks);
    robots.forEach((robot, i) => {
      if (random() > 0.3) robot.wheels.odometer.hear(robot.odometry, nowMs);
      const limitMm = isGuarded ? guard.limitMm(i) : Infinity;
      if (random() > 0.3) robot.limitMm = limitMm;
      const [x, y, headingRad] = robot.pose;
      const aim = i === 0 ? [x, -100] : robots[i === 1 ? 3 : 1].pose;
      const offMm = HALF_TRACK_MM * Math.atan(Math.tan(Math.atan2(aim[1] - y, aim[0] - x) - headingRad));
      const strideMm = Math.max(0, Math.min(8, robot.limitMm - robot.rolledMm));
      const turnMm = Math.max(-strideMm, Math.min(strideMm, offMm));
      const way = Math.sign((aim[0] - x) * Math.cos(headingRad) + (aim[1] - y) * Math.sin(headingRad));
      const driveMm = way * (strideMm - Math.abs(turnMm));
      robot.pose = rolled(robot.pose, 1.2 * (driveMm - turnMm), 1.2 * (driveMm + turnMm));
      robot.rolledMm += strideMm;
      robot.odometry = [robot.rolledMm, 0, 0];
    });
    for (const [i, { pose }] of robots.entries()) {
      const gapsMm = robots.slice(0, i).map((other) => distance(pose, other.pose) - 70);
      leastGapMm = Math.min(leastGapMm, depthIn(pose, FLOOR.table) - 35, ...gapsMm);
    }
  }
  return {
    leastGapMm,
    leastRolledMm: Math.min(...robots.map(({ rolledMm }) => rolledMm)),
    jumps: guard.jumps,
  };
}

test.each([{}, { lagTicks: 4 }, { swapAtTick: 3 }])(
  'robots that steer at each other and at the edge get near, and never touch (%j)',
  (options) => {
    for (let seed = 1; seed <= 20; seed++) {
      const { leastGapMm, leastRolledMm, jumps } = rampage(seed, options);
      expect(leastGapMm, `seed ${seed}`).toBeGreaterThan(0);
      expect(leastGapMm).toBeLessThan(15);
      expect(jumps).toBe(options.swapAtTick ? 2 : 0);
      if (!options.swapAtTick) expect(leastRolledMm).toBeGreaterThan(10);
    }
    expect(rampage(1, { ...options, isGuarded: false }).leastGapMm).toBeLessThan(-30);
  },
);
