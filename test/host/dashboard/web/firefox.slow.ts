import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { gatherbot, scratch } from '../../../support/cli.js';
import { firefoxTab, firefoxTest } from '../../../support/firefox.js';
import { PAGE_URL } from './support.js';

const test = firefoxTest();
const ARROW_UP = '\uE013';

test('in Firefox the page edits, reloads, and gathers points and bodies as the command does', async () => {
  const tab = await firefoxTab();
  const says = (text) =>
    expect
      .poll(() => tab.evaluate('document.querySelector(".run-view")?.textContent ?? ""'), {
        timeout: 120_000,
      })
      .toContain(text);
  const hasInAddress = (text) =>
    expect.poll(() => tab.evaluate('location.hash'), { timeout: 60_000 }).toContain(text);
  const hurry = () =>
    tab.evaluate(
      `((list) => ((list.value = 16), list.dispatchEvent(new Event('change'))))(document.querySelector('[aria-label=Speed]'))`,
    );

  for (const [hash, flags] of [
    ['#seed=7', 'ring --seed 7'],
    ['#layout=scalene&demon=fsync&bodies=1', 'scalene --demon fsync --bodies'],
  ]) {
    const { stdout } = await gatherbot(['run', ...flags.split(' '), '--json'], { cwd: scratch() });
    const { rounds, point } = JSON.parse(stdout);
    await tab.goto(PAGE_URL + hash);
    await says('Press Play');
    await hurry();
    await tab.click('.play');
    await says(`They met at (${point.join(', ')}) mm`);
    await says(`After ${rounds} round`);
  }
  if (process.env.SCREENSHOTS)
    writeFileSync(join(process.env.SCREENSHOTS, 'firefox.png'), await tab.screenshot());

  await tab.goto(`${PAGE_URL}#layout=square&demon=you`);
  await says('You are the demon');
  await tab.click('[data-robot="0"] .body');
  await tab.press('n');
  await says('1 / 1');
  await tab.press(ARROW_UP);
  await hasInAddress('steps=a0_m0.');
  await tab.reload();
  await says('Ada was disturbed');

  // Firefox's lists and buttons have their own ideas about letters and Space.
  await tab.goto(`${PAGE_URL}#layout=line`);
  await says('Press Play');
  await tab.evaluate('document.querySelector(".setup select").focus()');
  await tab.press('b');
  await hurry();
  await tab.click('.stop');
  await says('The run waits');
  await tab.press(' ');
  await says('They met at (750, 500) mm');
  await hasInAddress('layout=line&');
});
