// From boards in a box to a run, and what the radio and the browser may do on the way.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { World } from '../../../../host/simulator/physics/world.js';
import { realClock } from '../../../../host/system/clock.js';
import { findEspruino, findOnPath } from '../../../../host/system/programs.js';
import { startBluez } from '../../../support/bluez/bluez.js';
import { desktopBoard, KEY, virtualBoard } from '../../../support/boards.js';
import { axeFindings, browserTest } from '../../../support/browser.js';
import { CHROMIUM_NEEDED, findChromium } from '../../../support/chromium.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { testNeeding } from '../../../support/needs.js';
import { button, fromSaveMenu, gather, press, saved, says, shoot } from '../web/support.js';
import {
  addressOf,
  configOf,
  eventually,
  flashedBoards,
  HIDE,
  isInSight,
  readyFleet,
  setupScreen,
  SHOW,
} from './support.js';

const ADDRESSES = [0, 1, 2].map(addressOf);
const OTHER_KEY = '77'.repeat(32);
const test = browserTest();

testNeeding(
  findEspruino() && findChromium() && findOnPath('dbus-daemon'),
  `the desktop Espruino, dbus-daemon and ${CHROMIUM_NEEDED}`,
)(
  'three blank interpreters are added, flashed and gathered through a lost link, and the command takes them over',
  async () => {
    const boards = await Promise.all(ADDRESSES.map((address) => desktopBoard({ address })));
    const user = await setupScreen(boards, { viewport: { width: 1280, height: 500 } });
    const { page, air, devices, screen, control } = user;
    const cwd = scratch();
    await screen.getByRole('button', { name: /Boards alone/ }).click();
    await user.press('Next: Add the boards');
    await user.choose(undefined);
    for (const device of [...devices, devices[0]]) await user.choose(device);
    expect(await user.states()).toEqual(Array(3).fill('Not flashed yet'));

    await user.press('Next: Save the key');
    const key = (await saved(page, cwd, () => user.press('Save the key'), '.gatherbot/fleet.key')).trim();
    await user.press('Next: Flash');
    expect(await control('Flash').isDisabled()).toBe(true);
    await user.press('Back');
    await user.press('I have the file');
    await user.step(/^Run/);
    expect(await control('Run the boards').isDisabled()).toBe(true);
    await screen.getByText('Ada, Bo and Cy need flashing.').waitFor();

    await user.press('Go to “Flash”');
    expect(await user.isAwake()).toBe(false);
    await control('Flash').click();
    await screen.locator('progress[value]').waitFor();
    expect([await isInSight(screen.locator('.task')), await user.isAwake()]).toEqual([true, true]);
    await shoot(page, 'flashing');
    await user.atRest();
    expect([await user.states(), await user.isAwake()]).toEqual([Array(3).fill('Ready'), false]);
    expect(await axeFindings(page)).toEqual([]);

    // Chosen again in another order, each is known by what it says.
    await user.reload();
    expect(await user.title()).toBe('Add the boards');
    for (const device of devices.toReversed()) await user.choose(device);
    await user.step(/^Run/);
    const config = await saved(page, cwd, () => user.press('Save the config'));
    expect(JSON.parse(config).robots.map(({ address }) => address)).toEqual(ADDRESSES);

    await user.run();
    await says(page, 'Press Play');
    await page.evaluate(`${HIDE}, ${SHOW}`);
    expect(await user.isAwake()).toBe(true);
    devices[1].once('written', () => devices[1].drop());
    await gather(page);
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
    const traceFile = readdirSync(cwd).find((name) => name.endsWith('.jsonl'));
    expect((await command('replay', traceFile)).traces[0].outcome).toBe('gathered');
    expect((await command('flash')).robots.map(({ outcome }) => outcome)).toEqual(
      Array(3).fill('up-to-date'),
    );
    expect(await command('run', '--fleet', 'ble')).toMatchObject({ outcome: 'gathered', robots: 3 });
    expect(readFileSync(join(cwd, '.gatherbot/fleet.key'), 'utf8')).toBe(`${key}\n`);
  },
);

test("another fleet's board is kept out of the list, and its key does not lock out ours unasked", async () => {
  const configText = configOf(4);
  const [, , , listed, stranger] = await flashedBoards(configOf(5), undefined, OTHER_KEY);
  const boards = [...(await flashedBoards(configOf(3))), listed, stranger];
  const user = await setupScreen(boards, { stored: { configText, key: KEY, isKeySaved: true } });
  await user.connectAll();
  expect(await user.message()).toMatch(/a005 is locked with another fleet’s key, so it was not added/);
  expect(await user.states()).toEqual(['Ready', 'Ready', 'Ready', 'Has another fleet’s key']);
  expect(await user.screen.innerText()).not.toMatch(/Open (the|that) fleet\.key/);
  await shoot(user.page, 'other-key');

  await user.step('Save the key');
  await user.open('Open a key', 'theirs.key', OTHER_KEY);
  expect(await user.message()).toMatch(/r0, r1 and r2 obey the present key, and would be locked out/);
  await user.press('Keep my key');
  expect((await user.stored()).key).toBe(KEY);

  await user.step(/^Run/);
  expect(await user.control('Run the boards').isDisabled()).toBe(true);
  await user.press('Leave out r3');
  expect(await user.control('Run the boards').isDisabled()).toBe(false);
  await user.press('Take in r3');
  await user.step('Add the boards');
  await user.press('Remove r3');
  expect((await user.config()).robots).toHaveLength(3);
  await user.press('Undo');
  expect((await user.stored()).configText).toBe(configText);
  await user.press('Remove r3');
  await user.run();
  await gather(user.page);
});

test('a board that is off is named before a run begins, and the others can run without it', async () => {
  const user = await readyFleet(configOf(4));
  const { page, devices, screen, control } = user;
  devices[1].isInRange = false;
  await user.step(/^Run/);
  await user.press('Run the boards');
  expect(await user.message()).toBe('r1 does not answer. Switch it on, and bring it closer.');
  expect(await user.states()).toEqual(['Ready', 'Does not answer', 'Ready', 'Ready']);
  await shoot(page, 'off');
  await control('Run with the other 3 robots').click();
  await screen.waitFor({ state: 'detached' });
  await gather(page);

  // Starting again calls the roll too, and does not run two robots into the bivalent case.
  devices[2].isInRange = false;
  await page
    .getByRole('button', { name: /^Start again/ })
    .first()
    .click();
  await page.getByText('r2 does not answer. Switch it on').waitFor();
  expect(await page.locator('main').innerText()).not.toMatch(/two equal towers/i);
  await user.show();
  expect(await isInSight(screen.getByRole('button', { name: /^Stop/ }))).toBe(true);
  await user.press('End the run');
  await user.press('Leave out r2');
  await screen.getByText('A run takes 3 robots or more, and this one would have 2.').waitFor();
  expect(await control('Run the boards').isDisabled()).toBe(true);
});

test('a board that the browser has forgotten asks for a click, before a run and during one', async () => {
  const user = await readyFleet(configOf(4));
  const { page, air, devices } = user;
  await user.step(/^Run/);
  devices[0].heardMs = -Infinity;
  await user.press('Run the boards');
  expect(await user.message()).toBe('The browser has forgotten r0. Press Connect, and choose it again.');
  expect(await user.screen.innerText()).not.toMatch(/batter/i);
  await user.choose(devices[0], 'Connect r0');
  await user.run();
  await says(page, 'Press Play');

  await devices[3].drop();
  devices[3].heardMs = -Infinity;
  await page.getByText('The browser has forgotten r3.').waitFor();
  await shoot(page, 'forgotten');
  await air.choose(devices[3], () => press(page, 'Connect r3'));
  await eventually(() => expect(devices[3].link).toBeDefined());
  await button(page, 'Connect r3').waitFor({ state: 'detached' });
  await gather(page);
});

test('boards with no link are called before the browser would forget them, in the set-up and in a paused run', async () => {
  const user = await readyFleet(configOf(3, { maxLinks: 2 }));
  const { page, air, devices } = user;
  async function outlast() {
    air.skip(100_000);
    const sinceMs = devices[0].air.nowMs();
    await eventually(() =>
      expect(devices.filter(({ link, heardMs }) => !link && heardMs < sinceMs)).toEqual([]),
    );
    air.skip(100_000);
  }
  await outlast();
  await user.run();
  await says(page, 'Press Play');
  await outlast();
  await gather(page);
  expect(await fromSaveMenu(page, scratch(), /^Trace/)).not.toContain('"type":"dropped"');
});

test('every board keeps a link during a run, unless the config sets a limit', async () => {
  const user = await readyFleet(configOf(6));
  await user.run();
  await says(user.page, 'Press Play');
  expect(user.devices.filter(({ link }) => link)).toHaveLength(6);
});

/** Flashes a board whose link drops in the middle, during a write that it has not answered. */
async function cutFlash({ failsStalled }) {
  const board = await virtualBoard({ address: addressOf(0) });
  const user = await setupScreen([board], {
    stored: { configText: configOf(1), key: KEY, isKeySaved: true },
  });
  const device = Object.assign(user.devices[0], { failsStalled });
  await user.connectAll();
  await user.step(/^Flash/);
  let writes = 0;
  device.on('written', () => {
    if (++writes !== 100) return;
    device.fault = 'stalled-writes';
    setTimeout(() => device.drop().then(() => (device.fault = undefined)), 100);
  });
  await user.press('Flash');
  expect(await user.states()).toEqual(['Not flashed']);
  return user;
}

test("if an unanswered write hangs the browser's Bluetooth, the page says so, and blames no board", async () => {
  const user = await cutFlash({ failsStalled: false });
  await user.control('Reload').waitFor();
  await user.press('Flash');
  expect([await user.message(), await user.states()]).toEqual([
    expect.stringMatching(/^The browser’s Bluetooth has stopped answering, until this page is reloaded/),
    ['Not flashed'],
  ]);
  await user.reload();
  await user.connectAll();
  expect(await user.states()).toEqual(['Not flashed yet']);
});

test('a link that drops during an unanswered write fails one flash, and the next works', async () => {
  const user = await cutFlash({ failsStalled: true });
  await user.press('Flash');
  expect(await user.states()).toEqual(['Ready']);
  await user.step(/^Run/);
  expect(await user.control('Run the boards').isDisabled()).toBe(true);
});

test('hiding the page halts motors and keeps the links, and Play then goes on', async () => {
  const starts = [
    [200, 200],
    [500, 200],
    [200, 400],
  ];
  const configText = configOf(
    3,
    { defaults: { drive: 'servo', pins: { left: ['D30'], right: ['D31'] } } },
    (i) => ({
      start: { xMm: starts[i][0], yMm: starts[i][1], headingDeg: 180 },
    }),
  );
  const world = new World({ clock: realClock(), seed: 1, tableMm: [1500, 1000], robotDiameterMm: 70 });
  const boards = await flashedBoards(configText, ({ wheels, start }) => {
    const body = world.add(wheels, start, { mismatch: 0 });
    return { onPin: (...write) => body.write(...write) };
  });
  const user = await setupScreen(boards);
  const { page, devices } = user;
  await user.open('Open a config', 'flash.config.json', configText);
  await user.connectAll();
  expect(await user.states()).toEqual(Array(3).fill('Locked'));
  await user.press('Unlock r0');
  await user.open('Open a key', 'fleet.key', `\ufeff${KEY.toUpperCase()}\r\n`);
  await user.run();
  await says(page, 'Press Play');
  await page.getByLabel('Speed').selectOption('16');

  const isDriving = () => world.bodies.some((body) => body.powered);
  const stopFromSetup = async () => {
    await user.show();
    await user.screen.getByRole('button', { name: /^Stop/ }).click();
    await user.press('Close');
  };
  for (const leave of [
    () => page.evaluate(`${HIDE}, delete document.hidden`),
    () => page.evaluate('document.dispatchEvent(new Event("freeze"))'),
    stopFromSetup,
  ]) {
    await press(page, 'Play');
    await eventually(() => expect(isDriving()).toBe(true));
    await leave();
    await button(page, 'Play').waitFor();
    await eventually(() => expect(isDriving()).toBe(false));
    expect(devices.map(({ link }) => Boolean(link))).toEqual([true, true, true]);
  }
  await press(page, 'Play');
  await says(page, 'They met');
  expect(world.verdict()).toMatchObject({ contacts: 0, offTable: 0 });
});
