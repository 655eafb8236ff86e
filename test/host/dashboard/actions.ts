// What a user does on the dashboard or the web page, for the browser tests of both.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { press } from './web/support.js';

export const PATIENT = { timeout: 60_000 };

export const robot = (page, index) => page.locator(`[data-robot="${index}"]`);

/** Such as "Ada at (400, 500) mm", for each robot. */
export const standing = (page) =>
  page
    .locator('[data-robot]')
    .evaluateAll((robots) => robots.map((one) => one.getAttribute('aria-label').split(' mm')[0]));

export const yours = (page) => page.locator('optgroup[label=Yours] option').allTextContents();

export const choose = (page, label, value) => page.getByLabel(label).selectOption(value);

/** Waits until the table shows the last of this many rounds. */
export const hasPlayed = (page, rounds) => page.getByText(`${rounds} / ${rounds}`, { exact: true }).waitFor();

export async function centreOf(page, index) {
  const { x, y, width, height } = await robot(page, index).locator('.body').boundingBox();
  return [x + width / 2, y + height / 2];
}

export async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
}

/** Moves a robot with an arrow key, and waits until it is drawn there. */
export async function nudge(page, index, key = 'ArrowUp') {
  const before = (await standing(page))[index];
  await robot(page, index).press(key);
  await expect.poll(async () => (await standing(page))[index] ?? before, PATIENT).not.toBe(before);
}

/** As the demon, plays round `round` with the robots of these numbers. */
export async function activate(page, robots, round) {
  for (const index of robots) await page.locator('.picks button').nth(index).click();
  await press(page, `Activate ${robots.length}`);
  await hasPlayed(page, round);
}

export const openFile = (page, name, text) =>
  page
    .locator('.actions > input[type=file]')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

export const eventsIn = (trace) =>
  trace
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return readFileSync(await download.path(), 'utf8');
}

export async function savedTrace(page) {
  await press(page, 'Save');
  return downloaded(page, () => page.getByRole('button', { name: /^Trace/ }).click());
}

/** The controls and robots in sight that something else lies over. */
export const covered = (page, selector = 'button, select, .scene .body') =>
  page.evaluate((selector) => {
    const overlays = [...document.querySelectorAll('.toast, .fleet-notice p, .table-hint, :popover-open')];
    return [...document.querySelectorAll(selector)]
      .filter((part) => part.checkVisibility())
      .filter((part) =>
        overlays.some((overlay) => {
          const [p, q] = [part, overlay].map((one) => one.getBoundingClientRect());
          const isOver = p.left < q.right && q.left < p.right && p.top < q.bottom && q.top < p.bottom;
          return isOver && !overlay.contains(part);
        }),
      )
      .map((part) => part.outerHTML);
  }, selector);
