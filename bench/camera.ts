// The camera's accuracy on rendered frames, its speed in Node and in the page, and the loop closed at full size.
// Usage: npm run bench:camera [-- FRAMES [RUNS]]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import aruco from 'js-aruco2';
import { detectMarkers } from '../host/camera/detect/detect.js';
import { serveCameraPage } from '../host/camera/serve.js';
import { LARGEST_DICTIONARIES } from '../host/files/config/dictionaries.js';
import { realClock, sleep } from '../host/system/clock.js';
import { openTrackerFeed } from '../host/table/tracker/feed.js';
import { CLOTHS, onCloth } from '../test/host/camera/scene/cloths.js';
import { closedLoop } from '../test/host/camera/scene/closed-loop.js';
import { fileAsCamera, y4mOf } from '../test/host/camera/scene/files.js';
import { randomScene, score, summary } from '../test/host/camera/scene/score.js';
import { setupFor } from '../test/host/camera/scene/setup.js';
import { SPOILERS, sharpened, striped } from '../test/host/camera/scene/spoil.js';
import { overLed, texture, TEXTURES } from '../test/host/camera/scene/textures.js';
import { CHROMIUM_NEEDED, findChromium, launchChromium } from '../test/support/chromium.js';

const [frames = 50, runs = 3] = process.argv.slice(2).map(Number);
const setup = setupFor(16);
const scenes = Array.from({ length: frames }, (_, i) => randomScene(i + 1, setup));
const OPENCV = '@techstark/opencv-js';
const STREAM_MS = 10_000;

const ours = (frame) => detectMarkers(frame, setup.dictionary);
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const percent = (share) => `${(100 * share).toFixed(2)}%`;

function check(isMet, target) {
  console.log(`${isMet ? 'met' : 'MISSED'}: ${target}`);
  if (!isMet) process.exitCode = 1;
}

let library;

function plainJsAruco2({ width, height, data }) {
  const rgba = new Uint8ClampedArray(new Uint32Array(data).map((grey) => grey * 0x010101).buffer);
  // The first use of our own detector has given js-aruco2 the dictionary.
  library ??= new aruco.AR.Detector({ dictionaryName: setup.dictionary, maxHammingDistance: 5 });
  const markers = library.detect({ width, height, data: rgba });
  return markers.map(({ id, corners }) => ({ id, corners: corners.map(({ x, y }) => [x, y]) }));
}

/** OpenCV.js is too large to be a dependency, so it is measured only where it has been installed. */
async function openCv() {
  let cv;
  try {
    cv = createRequire(import.meta.url)(OPENCV);
  } catch {
    console.log(`To compare with OpenCV.js too: npm install --no-save ${OPENCV}@4.12.0-release.1`);
    return {};
  }
  await new Promise((resolve) => (cv.onRuntimeInitialized = () => resolve()));
  const parameters = new cv.aruco_DetectorParameters();
  parameters.cornerRefinementMethod = cv.CORNER_REFINE_SUBPIX;
  const dictionary = cv.getPredefinedDictionary(cv[setup.dictionary]);
  const detector = new cv.aruco_ArucoDetector(
    dictionary,
    parameters,
    new cv.aruco_RefineParameters(10, 3, true),
  );
  const [image, quads, ids] = [new cv.Mat(720, 1280, cv.CV_8UC1), new cv.MatVector(), new cv.Mat()];
  const cornersOf = ({ data32F }) => [0, 2, 4, 6].map((at) => [data32F[at], data32F[at + 1]]);
  return {
    'OpenCV.js'({ data }) {
      image.data.set(data);
      detector.detectMarkers(image, quads, ids);
      return [...ids.data32S]
        .map((id, i) => ({ id, corners: cornersOf(quads.get(i)) }))
        .sort((a, b) => a.id - b.id);
    },
  };
}

function measure(detect) {
  const timesMs = [];
  const scores = scenes.map((scene) => {
    const startMs = performance.now();
    const markers = detect(scene.frame);
    timesMs.push(performance.now() - startMs);
    return score(scene, markers);
  });
  return { scores, timesMs };
}

async function compareDetectors(others) {
  const detectors = Object.entries({
    gatherbot: ours,
    'js-aruco2 alone': (frame) => plainJsAruco2(frame).sort((a, b) => a.id - b.id),
    ...others,
  }).map(([name, detect]) => ({ name, ...measure(detect) }));
  console.log(
    `${frames} frames of 1280 x 720, 16 robots, each from another camera. Errors are 95th percentiles.`,
  );
  const rows = detectors.map(({ name, scores, timesMs }) => {
    const { found, wrong, cornerPx, within, mm, deg } = summary(scores);
    const [px, atMm, atDeg, ms] = [cornerPx, mm, deg, median(timesMs)].map((value) =>
      Number(value.toFixed(2)),
    );
    return [
      name,
      { found: percent(found), wrong, px, 'within 3 mm, 2 deg': percent(within), mm: atMm, deg: atDeg, ms },
    ];
  });
  console.table(Object.fromEntries(rows));
  const { found, wrong, within } = summary(detectors[0].scores);
  check(
    found >= 0.99 && wrong === 0 && within >= 0.95,
    '99% found, no wrong id, 95% within 3 mm and 2 degrees',
  );
}

function worsePictures(byOpenCv) {
  const some = scenes.slice(0, 8);
  const crisp = some.map((_, i) => randomScene(i + 1, setup, { blurPx: 0.4 }));
  const blinds = (widthPx, share, edgePx) => (frame, i) =>
    striped(frame, { widthPx, share, edgePx, angleDeg: 26 * i });
  const kinds = [
    ...Object.entries(SPOILERS).map(([how, spoil]) => [how, some, spoil]),
    ['sharpened, with only 0.4 px of blur', crisp, (frame) => sharpened(frame, 2, 2)],
    ['45 px stripes at 70% grey', some, blinds(45, 0.7)],
    ['45 px stripes at 50% grey', some, blinds(45, 0.5, 2)],
    ['20 px stripes at 50% grey', some, blinds(20, 0.5)],
    ['30 px stripes at 35% grey', some, blinds(30, 0.35, 3)],
  ];
  console.log(
    `\nThe first ${some.length} of those frames, made worse. mm is the 95th percentile of the poses given.`,
  );
  const rows = kinds.map(([how, sources, spoil]) => {
    const pictures = sources.map(({ frame }, i) => spoil(frame, i));
    const scoresOf = (detect) => sources.map((scene, i) => score(scene, detect(pictures[i])));
    const given = scoresOf(ours).map((each) => ({
      ...each,
      errors: each.errors.filter(({ mm }) => mm < Infinity),
    }));
    const { found, wrong, mm } = summary(given);
    const openCvFound = byOpenCv && summary(scoresOf(byOpenCv)).found;
    if (how.includes('stripes'))
      check(mm <= 2 && !(found < openCvFound), `${how}: within 2 mm, and no fewer than OpenCV`);
    return [
      how,
      { found: percent(found), wrong, mm: Number(mm?.toFixed(2)), OpenCV: byOpenCv && percent(openCvFound) },
    ];
  });
  console.table(Object.fromEntries(rows));
}

/** Each cloth's time is held against the bare table's, frame by frame, so that a busy machine slows both. */
function backgrounds() {
  const [scene] = scenes;
  const cpuMs = (frame) => {
    const before = process.cpuUsage();
    ours(frame);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  };
  console.log('\nThe first frame on cloths of 4 to 30 px, straight and turned:');
  const rows = Object.keys(CLOTHS).map((name) => {
    const cloths = [4, 14, 20, 30].map((sizePx, i) => onCloth(scene, name, sizePx, 30 * (i % 2)));
    const { found, wrong } = summary(cloths.map((frame) => score(scene, ours(frame))));
    const ratios = cloths.map((frame) => median([1, 2, 3].map(() => cpuMs(frame) / cpuMs(scene.frame))));
    return [name, { found: percent(found), wrong, 'worst cost': Number(Math.max(...ratios).toFixed(1)) }];
  });
  console.table(Object.fromEntries(rows));
  check(
    rows.every(([, row]) => row['worst cost'] <= 3),
    'any background within 3 times the cost of a bare table',
  );
}

function texturesAndLeds() {
  let [pictures, falseIds] = [0, 0];
  for (const name of Object.keys(TEXTURES)) {
    for (let seed = 1000; seed < 1000 + 4 * frames; seed++, pictures++) {
      const picture = texture(name, seed);
      for (const dictionary of LARGEST_DICTIONARIES) falseIds += detectMarkers(picture, dictionary).length;
    }
  }
  console.log(`\n${falseIds} ids in ${pictures} textures of 320 x 240, under every family of dictionaries.`);
  check(falseIds === 0, 'no id on a texture');
  const leds = [80, 400].flatMap((levels) =>
    [0, 0.25].flatMap((leak) => [0.6, 1.2].map((glowCells) => ({ levels, leak, glowCells }))),
  );
  const ids = Array.from({ length: 4 * frames }, (_, id) => id);
  const read = ids.map((id) => ours(overLed(setup.dictionary, id % 250, id, leds[id % leds.length]).picture));
  const found = read.filter(([marker], id) => marker?.id === id % 250).length;
  console.log(
    `Over an LED, ${found} of ${ids.length} markers are found, and ${read.flat().length - found} misread.`,
  );
  check(found >= 0.9 * ids.length && read.flat().length === found, '90% found over an LED, and none misread');
}

/** Counts the frames that reach the host with all 16 poses, from a camera that offers 30 a second. */
async function pageSpeed(browser) {
  const clock = realClock();
  const feed = await openTrackerFeed({ names: setup.robots.map(({ name }) => name), clock, port: 0 });
  const server = await serveCameraPage({ feedUrl: feed.url, setup });
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.getByRole('button', { name: 'Start camera' }).click();
  await page.getByText('Tracking 16 of 16').waitFor();
  const agesMs = [];
  feed.listen({
    onFrame: ({ capturedAtMs, poses }) => poses.every(Boolean) && agesMs.push(clock.nowMs() - capturedAtMs),
  });
  await sleep(clock, STREAM_MS);
  const rate = (1000 * agesMs.length) / STREAM_MS;
  console.log(
    `\nIn the page: ${rate} frames a second, a median ${median(agesMs)?.toFixed(0)} ms from capture to host.`,
  );
  check(rate >= 10, '10 frames a second with 16 robots');
  await Promise.all([page.close(), server.close(), feed.close()]);
}

async function closeTheLoop(browser) {
  console.log('\nSix robots with 3% wheel mismatch, seen only through the page:');
  let good = 0;
  for (let seed = 1; seed <= runs; seed++) {
    const page = await browser.newPage();
    const { outcome, timeMs, contacts, offTable, leastGapMm } = await closedLoop(page, {
      setup: setupFor(6),
      seed,
    });
    await page.close();
    const gap = `least gap ${leastGapMm.toFixed(0)} mm`;
    console.log(
      `  seed ${seed}: ${outcome} in ${(timeMs / 1000).toFixed(0)} s, ${contacts} contacts, ${offTable} off the table, ${gap}`,
    );
    if (outcome === 'gathered' && contacts + offTable === 0) good++;
  }
  check(good === runs, 'every run gathers with no contact');
}

const others = await openCv();
await compareDetectors(others);
worsePictures(others['OpenCV.js']);
backgrounds();
texturesAndLeds();
if (findChromium()) {
  const folder = mkdtempSync(join(tmpdir(), 'gatherbot-'));
  const video = join(folder, 'table.y4m');
  writeFileSync(video, y4mOf(scenes[0].frame));
  const browser = await launchChromium(fileAsCamera(video));
  try {
    await pageSpeed(browser);
    if (runs > 0) await closeTheLoop(browser);
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
} else console.log(`Skipping the page's figures, which need ${CHROMIUM_NEEDED}.`);
