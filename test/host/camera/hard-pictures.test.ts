import { describe, expect, test } from 'vitest';
import { markerCells } from '../../../host/camera/detect/codes.js';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { readPhoto } from '../../../host/camera/photo.js';
import { Tracking } from '../../../host/camera/track/tracking.js';
import { publicData, publicDataTest } from '../../support/needs.js';
import { CLOTHS, onCloth } from './scene/cloths.js';
import { randomScene, score, summary } from './scene/score.js';
import { poseError, setupFor, SMALL } from './scene/setup.js';
import { glaring, sharpened, striped } from './scene/spoil.js';
import { overLed, texture, TEXTURES } from './scene/textures.js';

const setup = setupFor(6, SMALL.tableMm);
const scene = randomScene(2, setup, { size: SMALL.size, blurPx: 0.7 });
const detect = (frame) => detectMarkers(frame, 'DICT_6X6_250');
const upTo = (count) => [...Array(count).keys()];

function expectAllFound(source, frame) {
  const result = summary([score(source, detect(frame))]);
  expect(result).toMatchObject({ found: 1, wrong: 0 });
  expect(result.mm).toBeLessThan(2);
}

test.each([2, 3, 6, 7])('every marker is found on a sheet with no blur and cells of %i px', (cellPx) => {
  const [side, first] = [52 * cellPx, 30 * cellPx];
  const markers = upTo(25).map((i) => markerCells('DICT_6X6_250', first + i));
  const data = new Uint8Array(side * side).map((_, at) => {
    const [x, y] = [at % side, at / side].map((px) => Math.floor(px / cellPx) - 2);
    const marker = x >= 0 && y >= 0 ? markers[5 * Math.floor(y / 10) + Math.floor(x / 10)] : [];
    return 30 + 200 * (marker[y % 10]?.[x % 10] ?? 1);
  });
  expect(detect({ width: side, height: side, data }).map(({ id }) => id - first)).toEqual(upTo(25));
});

describe('a crisp frame', () => {
  const crisp = randomScene(1, setup, { size: SMALL.size, blurPx: 0.3 });
  test.each([
    [2, 2],
    [3, 1],
    [1, 3],
  ])('sharpened by %i over %i px is read', (amount, reachPx) => {
    expectAllFound(crisp, sharpened(crisp.frame, amount, reachPx));
  });
});

test.each([
  { widthPx: 45, angleDeg: 35, share: 0.7 },
  { widthPx: 30, angleDeg: 0, share: 0.5 },
  { widthPx: 18, angleDeg: 110, share: 0.55, edgePx: 3 },
  { widthPx: 9, angleDeg: 60, share: 0.7 },
])('under the shadows of blinds, %j, poses are within 2 mm', (blinds) => {
  expectAllFound(scene, striped(scene.frame, blinds));
});

test.each(Object.keys(CLOTHS))('a cloth of %s hides no marker, and passes for none', (name) => {
  expectAllFound(scene, onCloth(scene, name, 14));
  const bare = onCloth({ ...scene, truth: [] }, name, 23, 20);
  for (const dictionary of ['DICT_4X4_50', 'DICT_6X6_1000'])
    expect(detectMarkers(bare, dictionary)).toEqual([]);
});

test.each(Object.keys(TEXTURES))('no speck of %s passes for a marker', (name) => {
  for (const seed of upTo(5)) expect(detectMarkers(texture(name, seed), 'DICT_4X4_1000')).toEqual([]);
});

test.each([
  ['DICT_6X6_250', { levels: 80, leak: 0, glowCells: 0.6 }],
  ['DICT_6X6_250', { levels: 400, leak: 0.25, glowCells: 0.6 }],
  ['DICT_6X6_250', { levels: 200, leak: 0.1, glowCells: 1.2, paper: 40 }],
  ['DICT_6X6_250', { levels: 200, leak: 1, glowCells: 0.6, paper: 40 }],
  ['DICT_4X4_50', { levels: 80, leak: 0.25, glowCells: 0.6 }],
])('a marker of %s over an LED of %j is found to a pixel', (dictionary, led) => {
  for (const seed of upTo(4)) {
    const { picture, corners } = overLed(dictionary, 4 + seed, seed, led);
    const near = corners.map((corner) => corner.map((px) => expect.closeTo(px, -0.3)));
    expect(detectMarkers(picture, dictionary)).toEqual([{ id: 4 + seed, corners: near }]);
  }
});

test('an LED that washes cells out makes no other id of a marker', () => {
  for (const seed of upTo(20)) {
    const { picture } = overLed('DICT_4X4_50', seed, seed, {
      levels: 200,
      leak: 1,
      glowCells: 0.6,
      paper: 40,
    });
    expect(detectMarkers(picture, 'DICT_4X4_50').filter(({ id }) => id !== seed)).toEqual([]);
  }
});

test('glare that grows on a corner marker until it is lost neither stops nor moves a robot', () => {
  const tracking = new Tracking(setup, SMALL.size, 1);
  tracking.see(detect(scene.frame), 0);
  const reports = [60, 120, 255].map((levels, i) =>
    tracking.see(detect(glaring(scene.frame, scene.truth[2][0], 25, levels)), 100 * (i + 1)),
  );
  for (const { robots } of reports) {
    expect(robots.map((robot, i) => poseError(robot, scene.poses[i]).mm < 2)).toEqual(Array(6).fill(true));
  }
  expect(reports.at(-1).problems).toEqual(['Corner marker not seen: 2 (far right).']);
});

test('a survey under glare on a corner marker is within 2 mm', () => {
  expectAllFound(scene, glaring(scene.frame, scene.truth[1][0], 30, 100));
});

publicDataTest('pictures').each([
  ['sharp-sheet.png', 250],
  ['sharpened.png', 20],
  ['blinds.png', 20],
  ['checked-cloth.png', 20],
  ['photo-with-stripes.png', 17],
  ['chessboard.png', 17],
])('%s holds the first %i ids and no other', (file, count) => {
  expect(detect(readPhoto(publicData(`pictures/${file}`))).map(({ id }) => id)).toEqual(upTo(count));
});
