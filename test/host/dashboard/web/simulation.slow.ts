import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { axeFindings, browserTest, sharedBrowser } from '../../../support/browser.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { fromSaveMenu, gather, PAGE_URL, press, says, shoot } from './support.js';

const test = browserTest();
const newPage = sharedBrowser();

/** The command also counts the time that connecting takes. */
const roundsIn = (trace) =>
  trace.match(/^\{"type":"round".*/gm).map((line) => ({ ...JSON.parse(line), timeMs: 0 }));

async function visit(url, context = {}) {
  const page = await newPage({ reducedMotion: 'reduce', ...context });
  await page.goto(url);
  await says(page, 'Press Play');
  return page;
}

test('from disk it gathers off its thread with no request, as the command does, and saves what replays', async () => {
  const cwd = scratch();
  const { bytes } = JSON.parse((await gatherbot(['page', '--out', 'class.html', '--json'], { cwd })).stdout);
  expect(bytes).toBeLessThan(1_500_000);
  const page = await newPage({ reducedMotion: 'reduce' });
  const requests = [];
  page.on('request', (request) => request.url().startsWith('blob:') || requests.push(request.url()));
  const url = pathToFileURL(join(cwd, 'class.html')).href;
  await page.goto(url);
  await says(page, 'Press Play');
  expect([await page.getByLabel('Layout').inputValue(), page.workers().length]).toEqual(['ring', 1]);
  expect(await axeFindings(page)).toEqual([]);
  await gather(page);

  const trace = await fromSaveMenu(page, cwd, /^Trace/);
  await gatherbot(['run', '--trace', 'command.jsonl'], { cwd });
  expect(roundsIn(trace)).toEqual(roundsIn(readFileSync(join(cwd, 'command.jsonl'), 'utf8')));
  expect((await gatherbot(['replay', 'ring-random-seed1.jsonl'], { cwd })).stdout).toMatch(
    /no difference in 4 rounds; gathered/,
  );
  expect(await fromSaveMenu(page, cwd, /^Figure/)).toContain('<svg');
  await fromSaveMenu(page, cwd, /^Page/);
  await page.locator('.actions > input[type=file]').setInputFiles(join(cwd, 'command.jsonl'));
  await page.getByText('Replay of').waitFor();
  expect(requests).toEqual([url]);

  await page.goto(pathToFileURL(join(cwd, 'ring-random-seed1.html')).href);
  await page.getByText('Replay of ring-random-seed1').waitFor();
  expect(await page.title()).toBe('ring-random-seed1 – gatherbot');
});

test('on a static host a link gives the layout, demon, seed and bodies, with the rounds of the command', async () => {
  const server = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end(readFileSync(new URL(PAGE_URL))),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const page = await visit(
    `http://127.0.0.1:${server.address().port}/class/#layout=scalene&demon=adversary&seed=7&bodies=1`,
  );
  await gather(page);
  const cwd = scratch();
  const trace = await fromSaveMenu(page, cwd, /^Trace/);
  await gatherbot('run scalene --demon adversary --seed 7 --bodies --trace command.jsonl'.split(' '), {
    cwd,
  });
  expect(roundsIn(trace)).toEqual(roundsIn(readFileSync(join(cwd, 'command.jsonl'), 'utf8')));
  expect(trace).toContain('"truth"');
  expect((await gatherbot(['replay', 'scalene-adversary-seed7.jsonl'], { cwd })).status).toBe(0);
});

test('a link carries a layout of your own, and a bad link says what is wrong', async () => {
  const page = await visit(PAGE_URL);
  const buffer = Buffer.from('name,x,y\n<b>Zoë,100,100\nb,900,200\nc,400,800\n');
  await page
    .locator('.actions > input[type=file]')
    .setInputFiles({ name: 'mine.csv', mimeType: 'text/csv', buffer });
  await page.locator('[data-robot="3"]').waitFor({ state: 'detached' });
  await page.getByLabel('Demon').selectOption('fsync');
  await expect
    .poll(async () => (await press(page, 'More'), await press(page, 'Copy a link'), page.url()), {
      timeout: 30_000,
    })
    .toContain('demon=fsync');
  const other = await visit(page.url());
  expect(await other.locator('[data-robot="0"]').getAttribute('aria-label')).toContain('<b>Zoë');
  expect(await other.getByLabel('Demon').inputValue()).toBe('fsync');

  for (const [hash, problem] of [
    ['#seed=-1', /seed must be a whole number/],
    ['#layout=nowhere', /no file or example called "nowhere"/],
  ]) {
    await other.goto(PAGE_URL + hash);
    await other.getByText(problem).waitFor();
    await says(other, 'Press Play');
  }
});

test('with no workers and no Web Bluetooth it still simulates, and names the browsers that have it', async () => {
  const page = await newPage({ reducedMotion: 'reduce' });
  await page.addInitScript('delete globalThis.Worker; delete Navigator.prototype.bluetooth');
  await page.goto(`${PAGE_URL}#layout=square&demon=you`);
  await says(page, 'You are the demon');
  await page.locator('[data-robot="0"]').click();
  await page.keyboard.press('n');
  await page.getByText('1 / 1').waitFor();
  await press(page, 'Boards');
  await press(page, 'Files and JSON');
  expect(await page.locator('dialog').textContent()).toMatch(
    /Chrome, Edge and Opera.*own robogram, check, sweep and the chip fleet/,
  );
  expect(await axeFindings(page)).toEqual([]);
});

test('the tour goes from one phase to the next by itself', async () => {
  const page = await visit(PAGE_URL);
  await page.getByLabel('Speed').selectOption('16');
  const entries = await page.evaluate('history.length');
  await page.getByRole('button', { name: 'Tour' }).click();
  const shown = new Set();
  await expect
    .poll(async () => shown.add(await page.getByLabel('Layout').inputValue()).size, {
      timeout: 90_000,
      interval: 50,
    })
    .toBeGreaterThan(3);
  expect(await page.evaluate('history.length')).toBe(entries + 1);
});

test.for([
  ['phone', 360, 640],
  ['chromebook', 1366, 657],
  ['projector', 1920, 1080],
])('on a %s the table and every control are in sight', async ([name, width, height]) => {
  const page = await visit(PAGE_URL, { viewport: { width, height } });
  await shoot(page, name);
  const outside = await page.evaluate(() =>
    [...document.querySelectorAll('.top-bar :is(button, select, input)')]
      .filter((control) => control.checkVisibility() && control.getBoundingClientRect().right > innerWidth)
      .map((control) => control.outerHTML),
  );
  expect(outside).toEqual([]);
  expect((await page.locator('.scene').first().boundingBox()).height).toBeGreaterThanOrEqual(240);
});

test('with bodies the top bar keeps to one row at 1280 x 720', async () => {
  const page = await visit(`${PAGE_URL}#bodies=1`, { viewport: { width: 1280, height: 720 } });
  const topOf = async (name) => (await page.getByRole('button', { name }).first().boundingBox()).y;
  expect(await topOf('Stop')).toBeCloseTo(await topOf('Arrange'), -1);
});
