import { expect } from 'vitest';
import { virtualBoard } from '../../../support/boards.js';
import { axeFindings, browserTest } from '../../../support/browser.js';
import { shoot } from '../web/support.js';
import { addressOf, isInSight, setupScreen } from './support.js';

const test = browserTest();
const NAMES = ['Ada', 'Bo', 'Cy', 'Dee', 'Ève', 'Маша', 'ロボ', 'Wolfgang Amadeus the Second'];
const SIZES = [
  [360, 640],
  [1280, 720],
  [1920, 1080],
];

test('with eight built robots, every step passes axe, and fits a phone, a laptop and a projector', async () => {
  const boards = await Promise.all(NAMES.map((_, i) => virtualBoard({ address: addressOf(i) })));
  const { page, screen, devices, step, choose, title } = await setupScreen(boards);
  await shoot(page, 'first');
  await screen.getByRole('button', { name: /Built robots/ }).click();
  await step('Add the boards');
  for (const [i, device] of devices.entries()) {
    await choose(device);
    await screen.getByRole('textbox').last().fill(NAMES[i]);
    await page.keyboard.press('Enter');
  }
  const steps = screen.getByRole('navigation').getByRole('button');
  expect(await steps.count()).toBe(9);
  for (const [i, button] of (await steps.all()).entries()) {
    await button.click();
    if ((await title()) === 'Markers and camera') await screen.getByLabel('Track with the webcam').check();
    for (const [width, height] of SIZES) {
      await page.setViewportSize({ width, height });
      await shoot(page, `step-${width}-${i}`);
      const overflow = await screen
        .locator('.guide-step')
        .evaluate((step) => step.scrollWidth - step.clientWidth);
      expect([await title(), width, overflow]).toEqual([await title(), width, 0]);
      for (const control of await screen.locator('nav button, .guide-bar button, .guide-foot button').all())
        expect(await isInSight(control), `${await control.innerText()} at ${width}`).toBe(true);
      // Colours are checked in one theme on the phone, and in the other on the laptop.
      await page.evaluate(
        (theme) => (document.documentElement.dataset.theme = theme),
        width < 400 ? 'dark' : 'light',
      );
      if (width < 1900) expect(await axeFindings(page)).toEqual([]);
      await page.evaluate(() => (document.documentElement.dataset.theme = 'light'));
    }
  }
});
