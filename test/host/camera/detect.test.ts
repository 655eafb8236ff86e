import { expect, test } from 'vitest';
import { markerCells } from '../../../host/camera/detect/codes.js';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { DICTIONARIES, DICTIONARY_NAMES } from '../../../host/files/config/dictionaries.js';
import { seededRandom } from '../../../host/model/random.js';
import { fleetCards, hand, randomPoses } from './scene/cards.js';
import { randomRig, trueCorners } from './scene/rig.js';
import { randomScene, score, summary } from './scene/score.js';
import { setupFor, SMALL } from './scene/setup.js';
import { SPOILERS } from './scene/spoil.js';
import { webcam } from './scene/webcam.js';

/** A sharp marker on white, with a margin of two cells. */
function drawn(cells, cellPx) {
  const side = (cells.length + 4) * cellPx;
  const cell = (px) => Math.floor(px / cellPx) - 2;
  const data = new Uint8Array(side * side).map(
    (_, i) => 255 * (cells[cell(i / side)]?.[cell(i % side)] ?? 1),
  );
  return { width: side, height: side, data };
}

const turnedClockwise = (cells) => cells.map((_, y) => cells.map((row) => row[y]).reverse());

test('rendered frames of the whole table: 99% found, no wrong id, 95% within 3 mm and 2 degrees', () => {
  const scenes = [1, 2, 5].map((seed) => randomScene(seed, setupFor(16)));
  const result = summary(scenes.map((scene) => score(scene, detectMarkers(scene.frame, 'DICT_6X6_250'))));
  expect(result.found).toBeGreaterThanOrEqual(0.99);
  expect(result.wrong).toBe(0);
  expect(result.within).toBeGreaterThanOrEqual(0.95);
  expect(result.cornerPx).toBeLessThan(0.2);
});

const small = randomScene(2, setupFor(6, SMALL.tableMm), { size: SMALL.size, blurPx: 0.7 });

test.each(['a third as bright', 'overexposed by 70%', 'strongly sharpened', 'smeared by 3 px'])(
  'a frame that is %s is still read',
  (how) => {
    const markers = detectMarkers(SPOILERS[how](small.frame), 'DICT_6X6_250');
    expect(summary([score(small, markers)])).toMatchObject({ found: 1, wrong: 0, within: 1 });
  },
);

test('markers are the ones that OpenCV draws', () => {
  const rows = (name, id) => markerCells(name, id).map((row) => row.join(''));
  // From OpenCV 4.12's generateImageMarker.
  expect(rows('DICT_4X4_50', 0)).toEqual(['000000', '010110', '001010', '000110', '000100', '000000']);
  expect(rows('DICT_5X5_100', 99)).toEqual([
    '0000000',
    '0001000',
    '0010010',
    '0000110',
    '0101110',
    '0111010',
    '0000000',
  ]);
});

test.each(DICTIONARY_NAMES)('the last marker of %s is read, with its own top left corner first', (name) => {
  // The very last of DICT_ARUCO_ORIGINAL is the same upside down.
  const id = Math.min(DICTIONARIES[name].size, 1000) - 1;
  const cells = markerCells(name, id);
  const [near, far] = [2 * 6 - 0.5, (2 + cells.length) * 6 - 0.5];
  const markers = detectMarkers(drawn(turnedClockwise(cells), 6), name);
  expect(markers.map((marker) => marker.id)).toEqual([id]);
  expect(markers[0].corners.flat()).toEqual(
    [far, near, far, far, near, far, near, near].map((px) => expect.closeTo(px, 0)),
  );
});

test('a marker from past the end of the dictionary, or with one wrong cell, is not taken for another', () => {
  for (let id = 50; id < 120; id++) {
    expect(detectMarkers(drawn(markerCells('DICT_4X4_250', id), 5), 'DICT_4X4_50')).toEqual([]);
  }
  for (let cell = 0; cell < 36; cell++) {
    const cells = markerCells('DICT_6X6_250', 7);
    cells[1 + Math.floor(cell / 6)][1 + (cell % 6)] ^= 1;
    expect(detectMarkers(drawn(cells, 5), 'DICT_6X6_250')).toEqual([]);
  }
});

test('a marker under a finger is found where it is, or not at all', () => {
  const setup = setupFor(6, SMALL.tableMm);
  const rig = randomRig(3, setup, { size: SMALL.size });
  const [film, random] = [webcam(rig), seededRandom(1)];
  const tally = { found: 0, lost: 0 };
  for (let seed = 0; seed < 12; seed++) {
    const poses = randomPoses(seed, setup);
    const fingers = poses.map((pose) =>
      hand(
        [0, 1].map((axis) => pose[axis] + 70 * (random() - 0.5)),
        9,
        51,
      ),
    );
    const markers = detectMarkers(film([...fleetCards(setup, poses), ...fingers]), setup.dictionary);
    for (const { id, corners } of markers) {
      const truth = trueCorners(rig, poses[id - 4], 50, setup.markerMm);
      corners.forEach(([x, y], i) => expect(Math.hypot(x - truth[i][0], y - truth[i][1])).toBeLessThan(1));
    }
    tally.found += markers.length;
    tally.lost += poses.length - markers.length;
  }
  expect(Math.min(tally.found, tally.lost)).toBeGreaterThan(10);
});

test.each([
  [1, 1],
  [4000, 1],
  [200, 200],
])('noise of %i x %i pixels holds no marker', (width, height) => {
  const random = seededRandom(1);
  const data = new Uint8Array(width * height).map(() => 256 * random());
  expect(detectMarkers({ width, height, data }, 'DICT_4X4_1000')).toEqual([]);
});

test('in a large picture a marker is found once, to the pixel', () => {
  const markers = detectMarkers(drawn(markerCells('DICT_6X6_250', 9), 130), 'DICT_6X6_250');
  expect(markers.map(({ id }) => id)).toEqual([9]);
  expect(markers[0].corners[2]).toEqual([expect.closeTo(1299.5, 0), expect.closeTo(1299.5, 0)]);
});
