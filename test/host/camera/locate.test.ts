import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { locate } from '../../../host/camera/locate.js';
import { oriented, readPhoto } from '../../../host/camera/photo.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { InputError } from '../../../host/system/errors.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { publicData, publicDataTest } from '../../support/needs.js';
import { jpegOf, pngOf } from './scene/files.js';
import { randomScene } from './scene/score.js';
import { poseError, setupFor, SMALL } from './scene/setup.js';
import { glaring } from './scene/spoil.js';

const scene = randomScene(2, setupFor(3, SMALL.tableMm), { size: SMALL.size });
const table = { widthMm: SMALL.tableMm[0], heightMm: SMALL.tableMm[1] };
const config = (more = {}) => parseConfig(JSON.stringify({ table, robots: [], ...more }));

function saved(bytes, name = 'photo') {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

publicDataTest('markers.jpg')(
  "finds the six markers of OpenCV's photograph, within 2 px of its corners",
  async () => {
    const expected = JSON.parse(readFileSync(publicData('markers.json'), 'utf8')).markers.sort(
      (a, b) => a.id - b.id,
    );
    const { status, stdout } = await gatherbot(['locate', publicData('markers.jpg'), '--json']);
    const { markers, poses } = JSON.parse(stdout);
    expect([status, markers.map(({ id }) => id), poses]).toEqual([0, expected.map(({ id }) => id), []]);
    expected.forEach(({ corners }, m) =>
      corners.forEach(([x, y], i) => {
        const [foundX, foundY] = markers[m].corners[i];
        expect(Math.hypot(foundX - x, foundY - y)).toBeLessThan(2);
      }),
    );
  },
);

test("prints the table poses of the config's robots, and what is missing", async () => {
  const cwd = scratch();
  const robots = ['red', 'green', 'blue', 'absent'].map((name) => ({ name }));
  writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ table, robots }));
  const { status, stdout } = await gatherbot(
    ['locate', saved(jpegOf(scene.frame)), '--dictionary', '6x6_50'],
    { cwd },
  );
  const [xMm, yMm, headingDeg] = /^ +4 +(\S+) +(\S+) +(\S+) +red$/m.exec(stdout).slice(1).map(Number);
  const error = poseError({ xMm, yMm, headingDeg }, scene.poses[0]);
  expect([status, error.mm < 3, error.deg < 2]).toEqual([0, true, true]);
  expect(stdout).toContain('Not seen: absent.');
});

test('with no robot in the config, every marker but the corners is one', () => {
  const { poses, problems } = locate(scene.frame, config());
  expect([poses.map(({ id }) => id), problems]).toEqual([[4, 5, 6], []]);
  poses.forEach((pose, i) => expect(poseError(pose, scene.poses[i]).mm).toBeLessThan(3));
});

test('says why nothing was found', () => {
  const blank = { width: 50, height: 50, data: new Uint8Array(2500) };
  expect(locate(blank, config()).problems).toEqual([expect.stringMatching(/^No marker is in view/)]);
  expect(locate(oriented(scene.frame, 2), config()).problems).toEqual([expect.stringMatching(/mirrored/)]);
  expect(locate(scene.frame, config(), 'DICT_7X7_50').problems).toEqual([
    { text: expect.stringMatching(/DICT_6X6_1000 matches/), cause: 'other-dictionary' },
  ]);
});

test.each(['DICT_4X4_50', 'DICT_4X4_1000', 'DICT_ARUCO_ORIGINAL'])(
  'a mirrored table of %s is called mirrored, though some of its markers read',
  (dictionary) => {
    const { frame } = randomScene(2, { ...setupFor(5, SMALL.tableMm), dictionary }, { size: SMALL.size });
    expect(detectMarkers(oriented(frame, 2), dictionary)).not.toEqual([]);
    expect(locate(oriented(frame, 2), config(), dictionary)).toMatchObject({
      markers: [],
      problems: [expect.stringMatching(/mirrored/)],
    });
    const oneCornerHidden = glaring(frame, detectMarkers(frame, dictionary)[0].corners[0], 40, 999);
    expect(locate(oneCornerHidden, config(), dictionary).problems.join()).not.toMatch(/mirrored/);
  },
);

publicDataTest('faults').each([
  ['cloth-no-marker.png', 'DICT_4X4_50', [], [/^No marker is in view/]],
  ['cloth-no-marker.png', 'DICT_6X6_250', [], [/^No marker is in view/]],
  ['led-under-marker.png', 'DICT_6X6_250', [5], [/^No corner marker/]],
  ['mirrored-table.png', 'DICT_4X4_50', [], [/mirrored/]],
  ['mirrored-table.png', 'DICT_6X6_250', [], [/mirrored/, /DICT_4X4_1000 matches/]],
])('%s under %s holds the ids %j', (file, dictionary, ids, whys) => {
  const { markers, problems } = locate(readPhoto(publicData(`faults/${file}`)), config(), dictionary);
  expect(markers.map(({ id }) => id)).toEqual(ids);
  expect(problems.map((problem) => problem.text ?? problem)).toEqual(
    whys.map((why) => expect.stringMatching(why)),
  );
});

test.each([
  [1, 'abc def'],
  [2, 'cba fed'],
  [3, 'fed cba'],
  [4, 'def abc'],
  [5, 'ad be cf'],
  [6, 'da eb fc'],
  [7, 'fc eb da'],
  [8, 'cf be ad'],
])('EXIF orientation %i shows the rows "abc def" as "%s"', (orientation, shown) => {
  // Each letter is a block of one grey, which JPEG keeps.
  const data = new Uint8Array(24 * 16).map(
    (_, i) => 40 * (3 * Math.floor(i / 192) + Math.floor((i % 24) / 8)),
  );
  const photo = readPhoto(saved(jpegOf({ width: 24, height: 16, data }, orientation)));
  const letter = (x, y) => 'abcdef'[Math.round(photo.data[8 * y * photo.width + 8 * x] / 40)];
  const rows = Array.from({ length: photo.height / 8 }, (_, y) =>
    Array.from({ length: photo.width / 8 }, (_, x) => letter(x, y)).join(''),
  );
  expect(rows.join(' ')).toBe(shown);
});

test('what is transparent in a PNG is white', () => {
  const png = PNG.sync.write({ width: 2, height: 1, data: Buffer.from([0, 0, 0, 0, 0, 0, 0, 255]) });
  expect([...readPhoto(saved(png)).data]).toEqual([255, 0]);
});

const withSize = (png, sidePx) => {
  for (const at of [16, 20]) png.writeUInt32BE(sidePx, at);
  return png;
};

test.each([
  ['an empty file', () => '', /not a JPEG or PNG/],
  ['text', () => 'x,y\n1,2\n', /not a JPEG or PNG/],
  ['a GIF', () => 'GIF89a\x01\0\x01\0\0\0\0', /GIF format. Save it as JPEG or PNG/],
  ['half a PNG', () => pngOf(scene.frame).subarray(0, 9000), /damaged or cut short/],
  ['half a JPEG', () => jpegOf(scene.frame).subarray(0, 9000), /damaged or cut short/],
  ['a huge picture', () => withSize(pngOf(scene.frame), 60_000), /60000 x 60000 pixels, and the limit/],
])('refuses %s', (_, bytes, why) => {
  const path = saved(bytes());
  expect(() => readPhoto(path)).toThrow(InputError);
  expect(() => readPhoto(path)).toThrow(why);
});

test('an unknown dictionary is bad usage, and the known ones are listed', async () => {
  const { status, stderr } = await gatherbot(['locate', 'x.png', '--dictionary', 'DICT_9X9']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('DICT_6X6_250')]);
});
