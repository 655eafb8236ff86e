import { expect } from 'vitest';
import { DC_DRIVE, unwatchedClock } from '../../../support/boards.js';
import { axeFindings, browserTest } from '../../../support/browser.js';
import { SMALL } from '../../camera/scene/setup.js';
import { shoot } from '../web/support.js';
import { configOf, HIDE, isInSight, pictureOf, readyFleet, SHOW, UNPLUG } from './support.js';

const test = browserTest();
const [widthMm, heightMm] = SMALL.tableMm;
test('by ruler, Stop stays in sight, a hidden tab costs nothing at a question, and the figures reach the board', async () => {
  const pins = [];
  const user = await readyFleet(configOf(1, { defaults: DC_DRIVE }), {
    boardOf: () => ({ clock: unwatchedClock(5), onPin: (...write) => pins.push(write) }),
    stored: { hasWebcam: false },
    viewport: { width: 360, height: 640 },
  });
  const { page, screen, control } = user;
  const stop = screen.getByRole('button', { name: /^Stop/ });
  const click = (label) => control(label).click();
  const answer = async (question, value) => {
    await screen.getByRole('textbox', { name: question }).fill(value);
    await page.keyboard.press('Enter');
  };
  await user.step('Calibrate');

  for (const halt of [() => stop.click(), () => page.keyboard.press('Escape')]) {
    await click('Calibrate r0');
    await click('Go');
    await control('Forwards').waitFor();
    expect(await Promise.all([stop, screen.locator('.question')].map(isInSight))).toEqual([true, true]);
    await halt();
    await user.atRest();
    expect(await user.message()).toBe('Stopped. Nothing is saved.');
  }
  expect(pins.some(([pin, level]) => DC_DRIVE.pins.left.includes(pin) && level > 0)).toBe(true);

  // Hidden as the robot sets off, the page cannot steer.
  await click('Calibrate r0');
  await control('Go').waitFor();
  await page.evaluate(`document.querySelector('.question').requestSubmit(), ${HIDE}, ${SHOW}`);
  await user.atRest();
  expect(await user.message()).toMatch(/The page was hidden/);

  await click('Calibrate r0');
  for (const label of ['Go', 'Forwards', 'Go']) await click(label);
  await control('Backwards').waitFor();
  await shoot(page, 'ruler');
  expect(await axeFindings(page)).toEqual([]);
  await click('Backwards');
  for (const alongMm of ['410', '390']) {
    await click('Go');
    await answer(/How far along/, '4,100');
    await screen.getByText('with no thousands separator').waitFor();
    await page.evaluate(`${HIDE}, ${SHOW}`);
    expect(await user.isAwake()).toBe(true);
    await answer(/How far along/, alongMm);
    await answer(/to the left/, '-10');
  }
  await click('Go');
  await answer(/How many times/, '5');
  await answer(/How far past/, '20');
  await user.atRest();
  expect([await user.message(), await user.states()]).toEqual([
    'r0 is calibrated, and its board has the figures.',
    ['Calibrated'],
  ]);
  expect((await user.config()).robots[0].wheels.fullSpeedMmPerS.map(Math.sign)).toEqual([1, -1]);
});

test('the webcam works while it is scrolled away, and one that is unplugged is called that, in sight', async () => {
  const configText = configOf(3, { table: { widthMm, heightMm }, defaults: DC_DRIVE });
  const user = await readyFleet(configText, {
    boardOf: () => ({ clock: unwatchedClock() }),
    stored: { hasWebcam: false },
    hasCamera: true,
    viewport: { width: 900, height: 600 },
  });
  const { page, screen, camera, control } = user;
  const picture = pictureOf(configText);
  await user.step('Markers and camera');
  await screen.getByLabel('Track with the webcam').check();
  await user.reload();
  await user.connectAll();
  // With its Unix clock stopped no pose is too old, however slow the machine.
  await page.evaluate(`void (Date.now = () => ${Date.now()})`);
  await user.step('Markers and camera');
  await control('Start camera').click();
  await camera.stream(picture);
  await screen.getByText('Tracking 3 of 3 robots').waitFor();
  await shoot(page, 'aiming');

  await page.setViewportSize({ width: 900, height: 400 });
  await screen.locator('.guide-step').evaluate((step) => (step.scrollTop = 0));
  const { y } = await screen.locator('video').boundingBox();
  expect(y).toBeGreaterThan(400);
  const done = await page.evaluate('testCamera.done');
  await page.waitForFunction((before) => testCamera.done > before + 30, done);
  expect(await screen.locator('video').evaluate(({ paused }) => paused)).toBe(false);
  await page.setViewportSize({ width: 900, height: 600 });

  await page.evaluate('clearInterval(testCamera.streaming), delete testCamera.streaming');
  await user.step('Calibrate');
  await control('Calibrate r0').click();
  await screen.getByText('Start the camera and show it r0.').waitFor();
  const sights = [screen.locator('.camera-picture'), screen.getByRole('button', { name: /^Stop/ })];
  await control('Turn off').waitFor();
  expect(await Promise.all(sights.map(isInSight))).toEqual([true, true]);
  await shoot(page, 'measuring');
  // The camera is unplugged as the measuring begins.
  await page.evaluate(`new MutationObserver((_, observer) => {
    if (!document.querySelector('.task')?.textContent.includes('Measuring')) return;
    observer.disconnect(), ${UNPLUG};
  }).observe(document.body, { subtree: true, childList: true, characterData: true })`);
  await camera.stream(picture);
  await user.atRest();
  expect(await user.message()).toMatch(/^The camera's pictures stopped coming\. Check that it is plugged in/);
  expect(await isInSight(screen.getByRole('alert'))).toBe(true);
});
