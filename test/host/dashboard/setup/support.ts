// Drives the set-up screen as a user does, with boards behind Chromium's Bluetooth emulation.
import { expect, onTestFinished, vi } from 'vitest';
import { imageOf } from '../../../../host/boards/flash/image.js';
import { configuredSetup } from '../../../../host/camera/setup.js';
import { BOARDS } from '../../../../host/files/config/boards.js';
import { parseConfig } from '../../../../host/files/config/config.js';
import { filesOfImage, KEY, virtualBoard } from '../../../support/boards.js';
import { bluetoothPage, emulateBluetooth } from '../../../support/web-bluetooth.js';
import { browserCamera } from '../../camera/scene/browser-camera.js';
import { randomPoses, tableCards } from '../../camera/scene/cards.js';
import { randomRig } from '../../camera/scene/rig.js';
import { SMALL } from '../../camera/scene/setup.js';
import { webcam } from '../../camera/scene/webcam.js';
import { PAGE_URL, shoot } from '../web/support.js';

export const addressOf = (i) => `c4:7f:51:0a:a0:0${i + 1}`;
export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 20 });

export const HIDE =
  'Object.defineProperty(document, "hidden", { value: true, configurable: true }), document.dispatchEvent(new Event("visibilitychange"))';
export const SHOW = 'delete document.hidden, document.dispatchEvent(new Event("visibilitychange"))';

export const UNPLUG =
  'clearInterval(testCamera.streaming), delete testCamera.streaming, testCamera.tracks.at(-1).dispatchEvent(new Event("ended"))';

/** What a webcam sees of a config's robots, strewn over its table. */
export function pictureOf(configText) {
  const setup = configuredSetup(parseConfig(configText));
  return webcam(randomRig(4, setup, { size: SMALL.size }))(tableCards(setup, randomPoses(4, setup, 30)));
}

/** A config's text, for robots r0, r1 and so on. */
export const configOf = (count, rest = {}, own = () => ({})) =>
  JSON.stringify({
    ...rest,
    robots: Array.from({ length: count }, (_, i) => ({ name: `r${i}`, address: addressOf(i), ...own(i) })),
  });

/** Boards as `flash` leaves them. `optionsOf` gives further options for a robot's board. */
export const flashedBoards = (configText, optionsOf = () => ({}), key = KEY) =>
  Promise.all(
    parseConfig(configText).robots.map((robot) => {
      const { address, board: kind } = robot;
      return virtualBoard({
        kind,
        address,
        files: filesOfImage(imageOf(robot, key), address),
        ...optionsOf(robot),
      });
    }),
  );

/** Runs in the page. It counts the locks that are held, and drops them all when the page is hidden, as a browser does. */
function countWakeLocks() {
  const held = (globalThis.wakeLocks = new Set());
  document.addEventListener('visibilitychange', () => document.hidden && held.clear());
  WakeLock.prototype.request = async () => {
    const lock = { release: async () => void held.delete(lock) };
    held.add(lock);
    return lock;
  };
}

/** The page with its set-up open. `stored` is what an earlier visit left in the browser. */
export async function setupScreen(boards, { adapter, hasCamera, stored, kinds, addresses, viewport } = {}) {
  const page = await bluetoothPage({ reducedMotion: 'reduce', ...(viewport && { viewport }) });
  onTestFinished(({ task }) => task.result?.errors && shoot(page, `failed-${task.name.slice(0, 12)}`));
  const air = await emulateBluetooth(page, adapter);
  const camera = hasCamera && (await browserCamera(page, SMALL.size));
  await page.addInitScript(`if (globalThis.WakeLock) (${countWakeLocks})()`);
  const devices = boards.map((board, i) => {
    const { advertises, advertisesDigits } = BOARDS[kinds?.[i] ?? 'puckjs'];
    const address = addresses?.[i] ?? addressOf(i);
    return air.add(
      board,
      address,
      advertisesDigits ? `${advertises} ${address.slice(-5).replace(':', '')}` : advertises,
    );
  });
  await page.goto(`${PAGE_URL}#demon=round-robin`);
  if (stored) {
    await page.evaluate((text) => localStorage.setItem('gatherbot-fleet', text), JSON.stringify(stored));
    await page.reload();
  }
  const screen = page.locator('dialog.guide');
  const control = (label) => screen.locator('> :not(nav)').getByRole('button', { name: label, exact: true });
  const atRest = () => screen.locator('.task').waitFor({ state: 'detached', timeout: 240_000 });
  const user = {
    ...{ page, air, camera, devices, screen, control, atRest },
    show: () => page.getByRole('button', { name: 'Boards', exact: true }).click(),
    step: (title) => screen.getByRole('navigation').getByRole('button', { name: title }).click(),
    title: () =>
      screen
        .locator('h2')
        .innerText()
        .then((text) => text.split('\n').at(-1)),
    states: () => screen.locator('.roster .state').allInnerTexts(),
    message: () =>
      screen
        .locator('.message-bar .note:not(.task) > p')
        .allInnerTexts()
        .then((texts) => texts.join(' ')),
    stored: () => page.evaluate(() => JSON.parse(localStorage.getItem('gatherbot-fleet'))),
    config: async () => parseConfig((await user.stored()).configText),
    isAwake: () => page.evaluate('wakeLocks.size > 0'),
    async press(label) {
      await control(label).click();
      await atRest();
    },
    async fill(label, text) {
      const field = screen.getByLabel(label);
      await field.fill(String(text));
      await field.blur();
    },
    async choose(device, label = 'Add a board') {
      await air.choose(device, () => control(label).click());
      await atRest();
    },
    async connectAll() {
      await user.step('Add the boards');
      for (const device of devices) await user.choose(device);
    },
    async open(label, file, text) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), control(label).click()]);
      await chooser.setFiles({ name: file, mimeType: 'text/plain', buffer: Buffer.from(text) });
      await eventually(async () => expect(await user.message()).toContain(file));
      await atRest();
    },
    async run() {
      await user.step(/^Run/);
      await control('Run the boards').click();
      await screen.waitFor({ state: 'detached' });
    },
    async reload() {
      await air.reload();
      await user.show();
    },
  };
  await user.show();
  return user;
}

/** The same, with a fleet that is flashed and connected. */
export async function readyFleet(configText, { boardOf, stored, ...options } = {}) {
  const boards = await flashedBoards(configText, boardOf);
  const user = await setupScreen(boards, {
    ...options,
    stored: { configText, key: KEY, isKeySaved: true, ...stored },
  });
  await user.connectAll();
  return { ...user, boards };
}

/** Whether the whole of an element can be seen without scrolling, with nothing over its middle. */
export const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { top, left, bottom, right } = element.getBoundingClientRect();
    const isOnTop = [top + 2, bottom - 2].every((y) =>
      element.contains(document.elementFromPoint((left + right) / 2, y)),
    );
    return top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth && isOnTop;
  });
