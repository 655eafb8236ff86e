import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { findEspruino, findOnPath } from '../../../../host/system/programs.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import {
  filesOfImage,
  imageFor,
  DC_DRIVE,
  desktopBoard,
  KEY,
  unwatchedClock,
  virtualBoard,
} from '../../../support/boards.js';
import { axeFindings, browserTest } from '../../../support/browser.js';
import { CHROMIUM_NEEDED, findChromium } from '../../../support/chromium.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { testNeeding } from '../../../support/needs.js';
import { bluetoothPage, emulateBluetooth } from '../../../support/web-bluetooth.js';
import { button, fromSaveMenu, PAGE_URL, press, saved, says, shoot } from './support.js';
import { imageOf } from '../../../../host/boards/flash/image.js';
import { parseConfig } from '../../../../host/files/config/config.js';
import { World } from '../../../../host/simulator/physics/world.js';
import { realClock } from '../../../../host/system/clock.js';
import { configuredSetup } from '../../../../host/camera/setup.js';
import { browserCamera } from '../../camera/scene/browser-camera.js';
import { randomPoses, tableCards } from '../../camera/scene/cards.js';
import { randomRig } from '../../camera/scene/rig.js';
import { SMALL } from '../../camera/scene/setup.js';
import { webcam } from '../../camera/scene/webcam.js';

const ADDRESSES = [1, 2, 3].map((n) => `c4:7f:51:0a:a0:0${n}`);
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });

async function boardSetup(boards, { adapter = undefined, hasCamera = false } = {}) {
  const page = await bluetoothPage({ reducedMotion: 'reduce' });
  const air = await emulateBluetooth(page, adapter);
  const camera = hasCamera && (await browserCamera(page, SMALL.size));
  const devices = boards.map((board, i) => air.add(board, ADDRESSES[i]));
  await page.goto(`${PAGE_URL}#demon=round-robin`);
  await press(page, 'Boards');
  const atRest = () =>
    page.locator('dialog .news[role=status]:empty').waitFor({ state: 'attached', timeout: 240_000 });
  return {
    page,
    air,
    camera,
    devices,
    standings: () => page.locator('.boards > li > p').allTextContents(),
    problem: () => page.locator('dialog .news[role=alert]').textContent(),
    async choose(device, name = 'Add a board') {
      await air.choose(device, () => press(page, name));
      await atRest();
    },
    async open(what, name, text) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, what)]);
      await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
      await atRest();
    },
    async flash() {
      await press(page, 'Flash');
      await page.locator('progress').first().waitFor();
      await atRest();
    },
  };
}

testNeeding(
  findEspruino() && findChromium() && findOnPath('dbus-daemon'),
  `the desktop Espruino, dbus-daemon and ${CHROMIUM_NEEDED}`,
)(
  'three blank interpreters are added, flashed and gathered through a lost link, and the command takes them over',
  async () => {
    const boards = await Promise.all(ADDRESSES.map((address) => desktopBoard({ address })));
    const { page, air, devices, choose, flash, standings, problem } = await boardSetup(boards);
    const cwd = scratch();
    await choose(undefined);
    for (const device of [...devices, devices[0]]) await choose(device);
    expect([await problem(), await standings()]).toEqual(['', Array(3).fill('Not flashed yet.')]);

    expect(await button(page, 'Flash').isDisabled()).toBe(true);
    const key = (await saved(page, cwd, () => press(page, 'Save the key'), '.gatherbot/fleet.key')).trim();
    expect(await button(page, 'Flash').isDisabled()).toBe(true);
    await press(page, 'I have the file');
    await flash();
    expect(await standings()).toEqual(Array(3).fill(expect.stringMatching(/Up to date|ms at worst/)));
    expect(await axeFindings(page)).toEqual([]);
    await shoot(page, 'boards');

    // Chosen again in another order, each is known by what it says.
    await air.reload();
    await press(page, 'Boards');
    expect(await button(page, 'Run the boards').isDisabled()).toBe(true);
    for (const device of devices.toReversed()) await choose(device);
    const config = await saved(page, cwd, () => press(page, 'Save the config'));
    expect(JSON.parse(config).robots.map(({ address }) => address)).toEqual(ADDRESSES);

    await press(page, 'Run the boards');
    await page.getByText('ble fleet').waitFor({ state: 'attached' });
    await says(page, 'Press Play');
    await page.getByLabel('Speed').selectOption('16');
    devices[1].once('written', () => devices[1].drop());
    await press(page, 'Play');
    await says(page, 'They met');
    await shoot(page, 'boards-gathered');
    const trace = await fromSaveMenu(page, cwd, /^Trace/);
    expect(trace).toMatch(/"type":"link".*"event":"lost".*"event":"reconnected"/s);
    expect(trace).not.toContain('"type":"dropped"');
    const exported = await fromSaveMenu(page, cwd, /^Page/);
    expect(trace + exported + config + page.url()).not.toContain(key.slice(0, 16));
    await page.goto('about:blank');
    await air.dropAll();

    const bluez = await startBluez();
    for (const board of boards) bluez.add(board);
    const command = async (...args) =>
      JSON.parse((await gatherbot([...args, '--json'], { cwd, env: bluez.env })).stdout);
    expect((await command('replay', 'gatherbot.jsonl')).traces[0].outcome).toBe('gathered');
    expect((await command('flash')).robots.map(({ outcome }) => outcome)).toEqual(
      Array(3).fill('up-to-date'),
    );
    expect(await command('run', '--fleet', 'ble')).toMatchObject({ outcome: 'gathered', robots: 3 });
    expect(readFileSync(join(cwd, '.gatherbot/fleet.key'), 'utf8')).toBe(`${key}\n`);
  },
);

const test = browserTest();

test('with no adapter, a damaged key or a wrong config, it says why and keeps what it had', async () => {
  const { page, open, problem } = await boardSetup([], { adapter: 'absent' });
  await press(page, 'Add a board');
  await page.getByText('no Bluetooth adapter').waitFor();
  await open('Open a config', 'flash.config.json', '{"robots": [{"name": "<i>ada"}]}');
  await page.locator('.boards').getByText('<i>ada').waitFor();
  await open('Open a config', 'other.json', '{"robots": [{"nmae": "bo"}]}');
  await expect.poll(problem).toMatch(/other\.json.*"name"/s);
  await open('Open a key', 'fleet.key', KEY.slice(2));
  await expect.poll(problem).toMatch(/fleet\.key is damaged/);
  expect(await page.locator('.boards > li').count()).toBe(1);
});

test('hiding the page halts motors and keeps the links, and Play then goes on', async () => {
  const starts = [
    [200, 200],
    [500, 200],
    [200, 400],
  ];
  const robots = starts.map(([xMm, yMm], i) => ({
    name: `r${i}`,
    address: ADDRESSES[i],
    start: { xMm, yMm, headingDeg: 180 },
  }));
  const configText = JSON.stringify({
    defaults: { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } },
    robots,
  });
  const world = new World({ clock: realClock(), seed: 1, tableMm: [1500, 1000], robotDiameterMm: 70 });
  const boards = await Promise.all(
    parseConfig(configText).robots.map((robot) => {
      const body = world.add(robot.wheels, robot.start, { mismatch: 0 });
      const files = filesOfImage(imageOf(robot, KEY), robot.address);
      return virtualBoard({ files, address: robot.address, onPin: (...write) => body.write(...write) });
    }),
  );
  const { page, devices, choose, open, standings } = await boardSetup(boards);
  await choose(devices[0]);
  expect(await standings()).toEqual([expect.stringMatching(/Open the fleet\.key/)]);
  await open('Open a config', 'flash.config.json', configText);
  await open('Open a key', 'fleet.key', `\ufeff${KEY.toUpperCase()}\r\n`);
  await choose(devices[2], 'Connect r1');
  await choose(devices[1]);
  await press(page, 'Run the boards');
  await page.getByText('ble fleet').waitFor({ state: 'attached' });
  await says(page, 'Press Play');
  await page.getByLabel('Speed').selectOption('16');

  const isDriving = () => world.bodies.some((body) => body.powered);
  for (const leave of [
    'Object.defineProperty(document, "hidden", { value: true, configurable: true }), document.dispatchEvent(new Event("visibilitychange"))',
    'document.dispatchEvent(new Event("freeze"))',
  ]) {
    await press(page, 'Play');
    await eventually(() => expect(isDriving()).toBe(true));
    await page.evaluate(`${leave}, delete document.hidden`);
    await button(page, 'Play').waitFor();
    await eventually(() => expect(isDriving()).toBe(false));
    expect(devices.map(({ link }) => Boolean(link))).toEqual([true, true, true]);
  }
  await press(page, 'Play');
  await says(page, 'They met');
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
});

test('robots on wheels are calibrated by ruler or by webcam, and the webcam gives a run its start', async () => {
  const [widthMm, heightMm] = SMALL.tableMm;
  const robots = ADDRESSES.map((address, i) => ({ name: `r${i}`, address, ...DC_DRIVE }));
  const configText = JSON.stringify({ table: { widthMm, heightMm }, robots });
  const pins = [];
  const boards = await Promise.all(
    ADDRESSES.map((address) =>
      virtualBoard({
        files: filesOfImage(imageFor(DC_DRIVE), address),
        address,
        clock: unwatchedClock(),
        onPin: (...write) => pins.push(write),
      }),
    ),
  );
  const { page, camera, devices, choose, open, problem } = await boardSetup(boards, { hasCamera: true });
  await open('Open a config', 'flash.config.json', configText);
  await open('Open a key', 'fleet.key', KEY);
  for (const device of devices) await choose(device);
  const dialog = page.locator('dialog');

  await press(page, 'Calibrate r0');
  await dialog.getByLabel(/The left wheel will turn/).press('Enter');
  await dialog.getByLabel(/Did it roll/).waitFor();
  expect(pins.some(([pin, level]) => DC_DRIVE.pins.left.includes(pin) && level > 0)).toBe(true);
  expect(await axeFindings(page)).toEqual([]);
  await dialog.getByRole('button', { name: 'Stop' }).click();
  await expect.poll(problem, { timeout: 60_000 }).toBe('Stopped. Nothing is saved.');

  // With its Unix clock stopped no pose is too old, however slow the machine.
  await page.evaluate(`void (Date.now = () => ${Date.now()})`);
  await dialog.getByLabel('Track with the webcam').check();
  await press(page, 'Calibrate r0');
  await press(page, 'Start camera');
  const setup = configuredSetup(parseConfig(configText));
  await camera.stream(
    webcam(randomRig(4, setup, { size: SMALL.size }))(tableCards(setup, randomPoses(4, setup, 30))),
  );
  await dialog.getByText('Tracking 3 of 3 robots').waitFor();
  await shoot(page, 'calibration');
  // The picture never changes, and on a busy machine it also comes too seldom.
  await expect.poll(problem, { timeout: 90_000 }).toMatch(/left wheel did not turn|lost sight of the robot/);

  await press(page, 'Run the boards');
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  await says(page, 'Press Play');
  await shoot(page, 'camera');
});
