import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PDFDocument, StandardFonts } from 'pdf-lib';
import { expect, test } from 'vitest';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { greyAt } from '../../../host/camera/detect/picture.js';
import { readPhoto } from '../../../host/camera/photo.js';
import { centreOf } from '../../../host/model/geometry.js';
import { meanSide } from '../../../host/camera/plane.js';
import { lettering } from '../../../host/camera/print/lettering.js';
import { printMarkers } from '../../../host/camera/print/pdf.js';
import { configuredSetup } from '../../../host/camera/setup.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { programTest } from '../../support/needs.js';

const PX_A_MM = 4;
const rasterTest = programTest('pdftoppm');
const setupOf = (config) => configuredSetup(parseConfig(JSON.stringify(config)));

function rasterised(pdf) {
  const cwd = scratch();
  execFileSync('pdftoppm', ['-png', '-gray', '-r', String(25.4 * PX_A_MM), '-', 'page'], { cwd, input: pdf });
  return readdirSync(cwd)
    .sort()
    .map((name) => readPhoto(join(cwd, name)));
}

/** Poppler rounds filled shapes out to whole pixels, so sizes are good to a quarter of a millimetre or so. */
const sizes = (pages, dictionary) =>
  pages
    .flatMap((page) => detectMarkers(page, dictionary))
    .map(({ id, corners }) => [id, Math.round(meanSide(corners) / PX_A_MM)]);

rasterTest(
  'with no config, A4 pages hold six robots and four corners at their sizes, an arrow and a ruler',
  async () => {
    const cwd = scratch();
    const { stdout } = await gatherbot(['markers', '--out', 'm.pdf', '--json'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({
      outcome: 'written',
      pages: 3,
      markerMm: 44,
      cornerMarkerMm: 90,
    });
    const pages = rasterised(readFileSync(join(cwd, 'm.pdf')));
    const [page] = pages;
    expect([page.width, page.height].map((px) => Math.round(px / PX_A_MM))).toEqual([210, 297]);
    expect(sizes(pages, 'DICT_6X6_250')).toEqual([
      ...[4, 5, 6, 7, 8, 9].map((id) => [id, 44]),
      ...[0, 1, 2, 3].map((id) => [id, 90]),
    ]);

    // The arrow lies beyond the edge that the tracker takes for the front.
    const [{ corners }] = detectMarkers(page, 'DICT_6X6_250');
    const [centre, front] = [centreOf(corners), centreOf(corners.slice(0, 2))];
    expect(greyAt(page, ...centre.map((at, axis) => at + 1.4 * (front[axis] - at)))).toBe(0);

    // The ruler's ticks, 1 mm above its line.
    const row = [...page.data.subarray((297 - 22) * PX_A_MM * page.width).subarray(0, 116 * PX_A_MM)];
    const ticks = [...row.keys()].filter((x) => row[x] < 160 && row[x - 1] >= 160);
    expect([ticks.length, (ticks.at(-1) - ticks[0]) / PX_A_MM]).toEqual([101, expect.closeTo(100, 0)]);
  },
);

rasterTest(
  "Letter pages follow the config's ids, sizes and dictionary, whatever the names' script",
  async () => {
    const names = ['Zoë', 'Маша', 'ロボ', 'روبوت', '🐢', ') Tj \\ a name that is as long as can be'];
    const setup = setupOf({
      camera: { dictionary: 'DICT_4X4_50', markerMm: 30, cornerMarkerMm: 60 },
      robots: names.map((name, i) => ({ name, markerId: 40 + i })),
    });
    const pages = rasterised((await printMarkers(setup, 'letter')).pdf);
    expect([pages[0].width, pages[0].height].map((px) => px / PX_A_MM)).toEqual([216, 279.5]);
    expect(sizes(pages, 'DICT_4X4_50')).toEqual([
      ...names.map((_, i) => [40 + i, 30]),
      ...[0, 1, 2, 3].map((id) => [id, 60]),
    ]);
  },
);

test.each(['a4', 'letter'])('the largest markers fit %s, one to a page', async (paper) => {
  const setup = setupOf({ camera: { markerMm: 115, cornerMarkerMm: 115 }, robots: [{ name: 'big' }] });
  expect(await printMarkers(setup, paper)).toMatchObject({
    pages: 5,
    notes: [expect.stringMatching(/wider than the 70 mm robots/)],
  });
});

test('a name that no font has is left for the pen, and a broken font is passed over', async () => {
  const builtIn = await (await PDFDocument.create()).embedFont(StandardFonts.Helvetica);
  const folder = scratch();
  writeFileSync(join(folder, 'broken.ttf'), 'not a font');
  expect(lettering('Маша', builtIn, [folder])).toBeUndefined();
  expect(lettering('Zoe\u0308', builtIn, [folder]).widthEm).toBeGreaterThan(1);
});

test('an id that the dictionary lacks is refused', () => {
  const config = { camera: { dictionary: 'DICT_4X4_50' }, robots: [{ name: 'red', markerId: 60 }] };
  expect(() => setupOf(config)).toThrow(/red has marker 60, but DICT_4X4_50 ends at 49.*DICT_4X4_100/);
});

test('a file is not overwritten unasked', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'markers.pdf'), 'mine');
  const { status, stderr } = await gatherbot(['markers'], { cwd });
  expect([status, stderr, readFileSync(join(cwd, 'markers.pdf'), 'utf8')]).toEqual([
    2,
    expect.stringContaining('--force'),
    'mine',
  ]);
});

rasterTest('a board that is carried gets a card, on which it leaves the marker clear', async () => {
  const robots = [{ name: 'Ada', drive: 'hand' }, { name: 'Bo' }];
  const pages = rasterised((await printMarkers(setupOf({ robots }), 'letter')).pdf);
  expect(sizes(pages.slice(0, 2), 'DICT_6X6_250')).toEqual([
    [5, 44],
    [4, 44],
  ]);

  // The board lies 47 mm behind the marker's centre. It is drawn black, and wider than a Puck.js.
  const card = pages[1];
  const [x, y] = centreOf(detectMarkers(card, 'DICT_6X6_250')[0].corners);
  const isBoard = (i) => Math.hypot((i % card.width) - x, i / card.width - y - 47 * PX_A_MM) < 20 * PX_A_MM;
  const laden = { ...card, data: card.data.map((grey, i) => (isBoard(i) ? 0 : grey)) };
  expect(sizes([laden], 'DICT_6X6_250')).toEqual([[4, 44]]);

  await expect(printMarkers(setupOf({ robots, robotDiameterMm: 90 }), 'a4')).rejects.toThrow(/needs 130 mm/);
});
