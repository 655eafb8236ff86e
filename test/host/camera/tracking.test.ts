// These give the tracker each marker's true corners, so that a test can play many frames.
import { describe, expect, test } from 'vitest';
import { Tracking } from '../../../host/camera/track/tracking.js';
import { cornerCards } from './scene/cards.js';
import { optics, randomRig, trueCorners } from './scene/rig.js';
import { poseError, setupFor } from './scene/setup.js';

const POSES = [
  [200, 200, 0.5],
  [1350, 300, -2],
  [700, 850, 3],
];
const ELSEWHERE = [900, 500, 1];

/** `real` is what is on the table, and `told` is what the tracker is told differently. */
function scenario({ real = setupFor(3), told = {}, surveyed, ...fixed } = {}) {
  const rig = randomRig(7, real, fixed);
  const tracking = new Tracking({ ...real, ...told }, rig.size, undefined, surveyed);
  let timeMs = 0;
  const corners = cornerCards(real).map(({ pose, heightMm }, id) => ({
    id,
    pose,
    heightMm,
    sideMm: real.cornerMarkerMm,
  }));
  const robot = (i, pose = POSES[i]) => ({
    id: 4 + i,
    pose,
    heightMm: real.robots[i].markerHeightMm,
    sideMm: real.markerMm,
  });
  const all = [...corners, robot(0), robot(1), robot(2)];
  /** The reports of some frames, 100 ms apart. */
  const play = (things, frames = 1, camera = rig) => {
    const markers = things
      .map(({ id, pose, heightMm, sideMm }) => ({ id, corners: trueCorners(camera, pose, heightMm, sideMm) }))
      .sort((a, b) => a.id - b.id);
    return Array.from({ length: frames }, () => tracking.see(markers, (timeMs += 100)));
  };
  const settle = (things = all, camera = rig) => play(things, 5, camera).at(-1);
  const without = (...ids) => all.filter(({ id }) => !ids.includes(id));
  return { tracking, rig, corners, robot, all, play, settle, without };
}

const names = ({ robots }) => robots.map(({ name }) => name).join(' ');
const worstMm = ({ robots }, poses = POSES) =>
  Math.max(...robots.map((robot) => poseError(robot, poses[robot.name.slice(1)]).mm));
const said = ({ problems }) => problems.join(' ');
const shifted = (thing, byMm) => ({ ...thing, pose: [thing.pose[0] + byMm, ...thing.pose.slice(1)] });
const atHeights = (...heights) => {
  const setup = setupFor(3);
  return { ...setup, robots: setup.robots.map((robot, i) => ({ ...robot, markerHeightMm: heights[i] })) };
};

describe('the mapping', () => {
  test.each([
    ['straight down', { tiltDeg: 0 }],
    ['tilted 40 degrees', { tiltDeg: 40 }],
    ['on its side', { rollDeg: 90 }],
    ['through a wide lens', { diagonalViewDeg: 90, radial: [-0.2, 0.04] }],
    ['through a long lens', { diagonalViewDeg: 35, tiltDeg: 0 }],
    ['with robots of different heights', { real: atHeights(0, 60, 150) }],
    ['with raised corners', { real: { ...setupFor(3), cornerMarkerHeightMm: 50 } }],
  ])('holds %s', (_, options) => {
    const report = scenario(options).settle();
    expect([names(report), said(report)]).toEqual(['r0 r1 r2', '']);
    expect(worstMm(report)).toBeLessThan(2.5);
  });

  test('tells where the camera is', () => {
    const { settle, rig } = scenario({ tiltDeg: 15 });
    expect(settle().camera).toEqual({
      heightMm: expect.closeTo(optics(rig).eye[2], -2),
      tiltDeg: expect.closeTo(15, -0.3),
    });
  });

  test('learns the height of the lens from robots that are set down later', () => {
    const { settle, corners } = scenario({ diagonalViewDeg: 40, tiltDeg: 0 });
    expect(said(settle(corners))).toBe('Not seen: r0, r1, r2.');
    expect(worstMm(settle())).toBeLessThan(2);
  });

  test('takes a measured lens height over what wrongly sized markers suggest', () => {
    const options = { tiltDeg: 0, told: { markerMm: 43.5 } };
    const guessed = scenario(options);
    const lensHeightMm = optics(guessed.rig).eye[2];
    const measured = scenario({ ...options, told: { ...options.told, lensHeightMm } });
    expect(worstMm(guessed.settle())).toBeGreaterThan(5);
    expect(worstMm(measured.settle())).toBeLessThan(2);
  });

  test('bears a page that the printer shrank, and says so', () => {
    const { settle } = scenario({ told: { markerMm: 44 / 0.95, cornerMarkerMm: 90 / 0.95 } });
    expect(worstMm(settle())).toBeLessThan(2);
    expect(said(settle())).toMatch(/95% of their size/);
  });

  test.each([30, 70, 110])('allows for markers that are %i mm up and said to be 50, and says so', (upMm) => {
    const report = scenario({ real: atHeights(upMm, upMm, upMm), told: setupFor(3), tiltDeg: 15 }).settle();
    expect(names(report)).toBe('r0 r1 r2');
    expect(worstMm(report)).toBeLessThan(2);
    expect(said(report)).toMatch(
      `markerHeightMm is 50, but the marker seems about ${upMm} mm up on r0, r1, r2.`,
    );
  });

  test('names the one robot whose marker is at another height', () => {
    const report = scenario({ real: atHeights(50, 70, 50), told: setupFor(3), tiltDeg: 15 }).settle();
    expect(said(report)).toMatch(/^markerHeightMm is 50, but the marker seems about (65|70) mm up on r1\./);
  });

  test('under a measured lens, warns of a wrong marker height', () => {
    const options = { real: atHeights(70, 70, 70), tiltDeg: 0 };
    const lensHeightMm = optics(scenario(options).rig).eye[2];
    const report = scenario({ ...options, told: { ...setupFor(3), lensHeightMm } }).settle();
    expect(said(report)).toMatch(/markerHeightMm is 50, .* on r0, r1, r2/);
  });

  test('starts from an earlier survey with a corner under glare, unless the camera has moved', () => {
    const earlier = scenario();
    earlier.settle();
    const surveyed = JSON.parse(JSON.stringify(earlier.tracking.surveyed));
    const report = scenario({ surveyed }).settle(earlier.without(2));
    expect([names(report), said(report)]).toEqual(['r0 r1 r2', 'Corner marker not seen: 2 (far right).']);
    expect(worstMm(report)).toBeLessThan(2);
    const slid = { ...earlier.rig, aimMm: [760, 500] };
    expect(names(scenario({ surveyed }).settle(earlier.without(2), slid))).toBe('');
    expect(worstMm(scenario({ surveyed }).settle(earlier.all, slid))).toBeLessThan(2);
  });

  test('bears a corner laid 5 mm out', () => {
    const { settle, without, corners } = scenario();
    const report = settle([...without(2), shifted(corners[2], 5)]);
    expect(names(report)).toBe('r0 r1 r2');
    expect(worstMm(report)).toBeLessThan(5);
  });

  test.each([
    [[0, 3, 2, 1], /run clockwise/],
    [[0, 2, 1, 3], /out of order/],
    [[1, 2, 3, 0], /do not make a rectangle of 1500 x 1000 mm/],
  ])('is refused with the corners in the order %j', (ids, why) => {
    const { settle, all } = scenario();
    const report = settle(all.map((thing) => ({ ...thing, id: ids[thing.id] ?? thing.id })));
    expect([names(report), said(report)]).toEqual(['', expect.stringMatching(why)]);
  });

  test.each([[[1200, 800]], [[1500, 900]]])('is refused if the table is not %j', (tableMm) => {
    const report = scenario({ told: { tableMm } }).settle();
    expect([names(report), said(report)]).toEqual(['', expect.stringMatching(/do not make a rectangle/)]);
  });

  test('waits for a missing corner, and names it', () => {
    const { settle, without } = scenario();
    expect(settle(without(2))).toMatchObject({
      robots: [],
      problems: [expect.stringMatching(/2 \(far right\)/), expect.anything()],
    });
  });
});

describe('once tracking', () => {
  const tracking = () => {
    const playing = scenario();
    playing.settle();
    return playing;
  };

  test('a moving robot is followed in every frame', () => {
    const { play, without, robot } = tracking();
    for (let x = 200; x < 1200; x += 40) {
      const [report] = play([...without(4), robot(0, [x, 200, 0])]);
      expect(report.robots[0]).toMatchObject({ name: 'r0', xMm: expect.closeTo(x, -0.6) });
    }
  });

  test('a robot under a hand is left out, not guessed, and is back at once', () => {
    const { play, without, all } = tracking();
    for (const report of play(without(5), 20))
      expect([names(report), said(report)]).toEqual(['r0 r2', 'Not seen: r1.']);
    expect(names(play(all)[0])).toBe('r0 r1 r2');
  });

  test('two corners may be covered, but not three', () => {
    const { play, without, all } = tracking();
    expect(names(play(without(0, 1))[0])).toBe('r0 r1 r2');
    expect(names(play(without(0, 1, 2))[0])).toBe('');
    expect(names(play(all)[0])).toBe('r0 r1 r2');
  });

  test('a camera that shakes and comes back needs no corner that is under glare', () => {
    const { rig, play, settle, without } = tracking();
    expect(names(play(without(2), 1, { ...rig, aimMm: [760, 500] })[0])).toBe('');
    expect(names(settle(without(2)))).toBe('r0 r1 r2');
  });

  test('an unknown marker is named and changes nothing', () => {
    const { play, all, robot } = tracking();
    const [[before], after] = [play(all), play([...all, { ...robot(0, ELSEWHERE), id: 77 }], 9).at(-1)];
    expect(after.robots).toEqual(before.robots);
    expect(said(after)).toMatch(/Ignored.*77/);
  });

  test('a repeated id gives no pose, nor does the spare while a hand covers the robot', () => {
    const { play, all, without, robot } = tracking();
    const spare = robot(0, ELSEWHERE);
    const [both] = play([...all, spare]);
    expect([names(both), said(both)]).toEqual([
      'r1 r2',
      expect.stringMatching(/Marker 4 \(r0\) is in view more than once/),
    ]);
    for (const report of play([...without(4), spare], 100)) expect(names(report)).toBe('r1 r2');
    expect(worstMm(play(all)[0])).toBeLessThan(2);
    expect(names(play(all)[0])).toBe('r0 r1 r2');
  });

  test('a repeated corner is not used', () => {
    const { play, all, corners } = tracking();
    const report = play([...all, shifted(corners[0], 400)], 9).at(-1);
    expect([names(report), said(report)]).toEqual(['r0 r1 r2', expect.stringMatching(/more than once/)]);
    expect(worstMm(report)).toBeLessThan(2);
  });

  test('a robot that turns up elsewhere is believed only when it has stayed there', () => {
    const { play, without, robot } = tracking();
    const reports = play([...without(4), robot(0, ELSEWHERE)], 5);
    expect(reports.map(names)).toEqual([...Array(4).fill('r1 r2'), 'r0 r1 r2']);
  });

  test('a lifted robot gives no pose', () => {
    const { play, without, robot } = tracking();
    const [report] = play([...without(5), { ...robot(1), heightMm: 200 }]);
    expect([names(report), said(report)]).toEqual(['r0 r2', expect.stringMatching(/^Lifted.*r1/)]);
  });

  test('one corner that is pushed is reported, and moves no robot', () => {
    const { play, all, without, corners } = tracking();
    const [[before], after] = [play(all), play([...without(1), shifted(corners[1], 30)], 9).at(-1)];
    expect(after.robots).toEqual(before.robots);
    expect(said(after)).toMatch(/1 \(near right\) has moved/);
  });

  test.each([
    ['slid', (rig, by) => ({ aimMm: [750 + 8 * by, 500] })],
    ['rolled', (rig, by) => ({ rollDeg: rig.rollDeg + by })],
    ['tilted', (rig, by) => ({ tiltDeg: rig.tiltDeg + 2 * by })],
    ['raised', (rig, by) => ({ distanceMm: rig.distanceMm + 20 * by })],
  ])('a camera that is %s, by however little, moves no robot, and tracking resumes', (_, change) => {
    for (const by of [0.1, 0.2, 0.3, 0.5, 1, 4]) {
      const { rig, play, all } = tracking();
      const reports = play(all, 6, { ...rig, ...change(rig, by) });
      for (const report of reports) expect(worstMm(report)).toBeLessThan(5);
      if (by >= 1)
        expect([names(reports[0]), said(reports[0])]).toEqual(['', expect.stringMatching(/has moved/)]);
      expect(names(reports.at(-1))).toBe('r0 r1 r2');
    }
  });
});

test('of two copies seen from the start, the one left is believed only after three seconds', () => {
  const { play, settle, all, without, robot } = scenario();
  const spare = robot(0, ELSEWHERE);
  settle([...all, spare]);
  for (const report of play([...without(4), spare], 20)) expect(names(report)).toBe('r1 r2');
  play([...all, spare]);
  expect(play(all, 30).map(names).slice(-2)).toEqual(['r1 r2', 'r0 r1 r2']);
});
