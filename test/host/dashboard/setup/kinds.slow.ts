// Boards that are carried by hand, and micro:bits in kits, from the box to a run.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { detectMarkers } from '../../../../host/camera/detect/detect.js';
import { readPhoto } from '../../../../host/camera/photo.js';
import { meanSide } from '../../../../host/camera/plane.js';
import { driveSpec } from '../../../../host/files/config/drive.js';
import { World } from '../../../../host/simulator/physics/world.js';
import { realClock } from '../../../../host/system/clock.js';
import { findOnPath } from '../../../../host/system/programs.js';
import { KEY, virtualBoard } from '../../../support/boards.js';
import { browserTest } from '../../../support/browser.js';
import { CHROMIUM_NEEDED, findChromium } from '../../../support/chromium.js';
import { scratch } from '../../../support/cli.js';
import { testNeeding } from '../../../support/needs.js';
import { SMALL } from '../../camera/scene/setup.js';
import { gather, press, says, shoot } from '../web/support.js';
import {
  addressOf,
  configOf,
  flashedBoards,
  isInSight,
  pictureOf,
  readyFleet,
  setupScreen,
  UNPLUG,
} from './support.js';

const test = browserTest();
const PX_A_MM = 4;

/** All that the page says, in its text and in its titles and labels. */
const wordsOn = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('#app, dialog')]
      .flatMap((root) => [
        root.innerText,
        ...[...root.querySelectorAll('details')].map(({ textContent }) => textContent),
        ...[...root.querySelectorAll('[title], [aria-label]')].flatMap(({ title, ariaLabel }) => [
          title,
          ariaLabel,
        ]),
      ])
      .join('\n'),
  );

test('cards are set up and gathered by their buttons, and nothing speaks of motors or driving', async () => {
  const boards = await flashedBoards(configOf(3, { defaults: { drive: 'hand' } }));
  const user = await setupScreen(boards, {
    stored: { configText: '{"robots": []}', key: KEY, isKeySaved: true },
  });
  const { page, screen } = user;
  const heard = [];
  const listen = async () => heard.push(await wordsOn(page));
  await screen.getByRole('button', { name: /Carried by hand/ }).click();
  await user.connectAll();
  await user.step('The table');
  await screen.getByLabel('Track with the webcam').uncheck();
  await user.fill('Card size', 90);
  expect(await user.message()).toMatch(/a card needs 130 mm/);
  await user.press('Shuffle the starts');
  const titles = [];
  for (const step of await screen.locator('nav li button').all()) {
    await step.click();
    titles.push(await user.title());
    heard.push(await screen.innerText());
    await shoot(page, `hand-${titles.length}`);
  }
  expect(titles).not.toContain('Calibrate');

  await user.run();
  await says(page, 'Play');
  await listen();
  await press(page, 'Play');
  await says(page, 'Carry');
  await listen();
  await shoot(page, 'hand-run');
  await page.getByRole('button', { name: /^Stop/ }).click();
  await says(page, 'Stopped');
  await listen();
  const hands = setInterval(() => boards.forEach((board) => board.pressButton()), 300);
  await gather(page).finally(() => clearInterval(hands));
  await listen();
  await page.getByRole('combobox', { name: /^Layout/ }).selectOption('random');
  await says(page, 'Press Arrange');
  await listen();
  await press(page, 'Arrange');
  await says(page, 'Arranging');
  await listen();
  expect(heard.join('\n').match(/.*(motor|driv(e|ing)|docs\/).*/gi)).toBeNull();
});

test('cards are found by the webcam, and at 900 px a webcam that is unplugged is told of above the fold', async () => {
  const [widthMm, heightMm] = SMALL.tableMm;
  const configText = configOf(3, {
    table: { widthMm, heightMm },
    robotDiameterMm: 70,
    defaults: { drive: 'hand' },
  });
  const { page, camera, run } = await readyFleet(configText, {
    hasCamera: true,
    viewport: { width: 900, height: 700 },
  });
  // With its Unix clock stopped no pose is too old, however slow the machine.
  await page.evaluate(`void (Date.now = () => ${Date.now()})`);
  await run();
  await press(page, 'Start camera');
  await camera.stream(pictureOf(configText));
  await says(page, 'Play');
  await page.evaluate(`scrollTo(0, 0), ${UNPLUG}`);
  const notices = page.getByText('The camera was disconnected');
  await notices.nth(1).waitFor();
  expect(await Promise.all((await notices.all()).map(isInSight))).toEqual([true, false]);
  await shoot(page, 'unplugged');
});

test('micro:bits of one name are told apart and flashed for their kit, whose switch is asked for', async () => {
  const world = new World({ clock: realClock(), seed: 1, tableMm: [1500, 1000], robotDiameterMm: 130 });
  let isSwitchedOn = false;
  const boards = await Promise.all(
    [0, 1].map((i) => {
      const { motorBoard } = world.add(driveSpec('cutebot'), [300 + 400 * i, 300, 0], { mismatch: 0 });
      const i2cDevice = (...levels) => (i === 0 || isSwitchedOn) && motorBoard.onLines(...levels);
      return virtualBoard({ kind: 'microbit2', address: addressOf(i), i2cDevice });
    }),
  );
  const user = await setupScreen(boards, {
    kinds: ['microbit2', 'microbit2'],
    stored: { configText: '{"robots": []}', key: KEY, isKeySaved: true },
  });
  const { page, air, screen } = user;
  await screen.getByRole('button', { name: /A kit/ }).click();
  await screen.getByLabel('Kind').selectOption('cutebot');
  await shoot(page, 'kit');
  await user.connectAll();
  await user.choose(air.add(await virtualBoard({ address: addressOf(2) }), addressOf(2)));
  expect(await user.message()).toBe('A Cutebot takes a micro:bit V2, and that board is a Puck.js.');
  expect((await user.config()).robots.map(({ name, board, drive }) => [name, board, drive])).toEqual([
    ['Ada', 'microbit2', 'cutebot'],
    ['Bo', 'microbit2', 'cutebot'],
  ]);

  await user.step(/^Flash/);
  await user.press('Flash');
  expect(await user.states()).toEqual(['Ready', 'Its motors do not answer']);
  await screen.getByText(/Switch the kit on/).waitFor();
  await shoot(page, 'kit-flashed');
  isSwitchedOn = true;
  await user.press('Check Bo');
  expect(await user.states()).toEqual(['Ready', 'Ready']);

  await user.step('Calibrate');
  await screen.getByLabel('Track with the webcam').uncheck();
  await user.control('Calibrate Bo').click();
  await user.control('Go').click();
  await user.control('Forwards').waitFor();
  expect(world.bodies.map(({ pose }) => pose[2] !== 0)).toEqual([false, true]);
});

test('kits decide in a run of the page, and do not set off on a long way without the webcam', async () => {
  const configText = configOf(3, { defaults: { board: 'microbit2', drive: 'maqueen' } }, (i) => ({
    start: { xMm: [350, 1150, 650][i], yMm: [300, 350, 750][i] },
  }));
  const world = new World({ clock: realClock(), seed: 1, tableMm: [1500, 1000], robotDiameterMm: 130 });
  const { page, run } = await readyFleet(configText, {
    kinds: Array(3).fill('microbit2'),
    boardOf({ wheels, start }) {
      const { motorBoard } = world.add(wheels, start, { mismatch: 0 });
      return { i2cDevice: (...levels) => motorBoard.onLines(...levels) };
    },
  });
  await run();
  await says(page, 'Press Play');
  await press(page, 'Play');
  await says(page, /By odometry alone r0 could be \d+ mm off.*track them with a webcam/s);
  expect(world.bodies.filter((body) => body.powered)).toEqual([]);
});

testNeeding(findChromium() && findOnPath('pdftoppm'), `pdftoppm and ${CHROMIUM_NEEDED}`)(
  'the page prints the markers true to size, on either paper, and nothing else',
  async () => {
    const configText = configOf(3, { defaults: { board: 'microbit2' } }, (i) => ({
      drive: i ? 'maqueen' : 'hand',
    }));
    const user = await setupScreen([], { stored: { configText } });
    const { page, screen } = user;
    await user.step('Markers and camera');
    await page.evaluate('void (print = () => (globalThis.hasPrinted = true))');
    await user.press('Print 4 sheets');
    expect(await page.evaluate('hasPrinted')).toBe(true);
    await page.evaluate('document.documentElement.dataset.theme = "dark"');
    for (const [paper, sizeMm] of Object.entries({ a4: [210, 297], letter: [216, 279] })) {
      await screen.getByLabel('Paper').selectOption(paper);
      const cwd = scratch();
      const input = await page.pdf({ preferCSSPageSize: true, printBackground: true });
      execFileSync('pdftoppm', ['-png', '-gray', '-r', String(25.4 * PX_A_MM), '-', 'page'], { cwd, input });
      const sheets = readdirSync(cwd)
        .sort()
        .map((name) => readPhoto(join(cwd, name)));
      expect([sheets[0].width, sheets[0].height].map((px) => Math.floor(px / PX_A_MM + 0.25))).toEqual(
        sizeMm,
      );
      const found = sheets.map((sheet) =>
        detectMarkers(sheet, 'DICT_6X6_250').map(
          ({ id, corners }) => `${id}: ${Math.round(meanSide(corners) / PX_A_MM)}`,
        ),
      );
      expect(found).toEqual([['5: 44', '6: 44'], ['4: 44'], ['0: 90', '1: 90'], ['2: 90', '3: 90']]);
    }
  },
);
