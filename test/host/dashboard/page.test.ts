import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { exportTrace } from '../../../host/cli/commands/export.js';
import { axeFindings, browserTest, sharedBrowser } from '../../support/browser.js';
import { scratch } from '../../support/cli.js';
import { dashboardOf, HTML_NAME, MINIMAL_TRACE, traceOf } from './support.js';

const test = browserTest();
const newPage = sharedBrowser();

const says = (page, text) => page.locator('.run-view > .caption').getByText(text).first().waitFor();
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const robot = (page, index) => page.locator(`[data-robot="${index}"]`);
const labelOf = (page, index) => robot(page, index).getAttribute('aria-label');
const openFile = (page, name, text) =>
  page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

async function visit(layout, flags = {}, context = {}) {
  // Without a GPU, animation is most of a test's work, so only the tests that ask for it have it.
  const opening = newPage({ reducedMotion: 'reduce', ...context });
  const [dashboard, page] = await Promise.all([dashboardOf(layout, flags), opening]);
  await page.goto(dashboard.url);
  await says(page, /Press Play|You are the demon/);
  return { page, dashboard, session: dashboard.session };
}

async function centreOf(page, index) {
  const { x, y, width, height } = await robot(page, index).locator('.body').boundingBox();
  return [x + width / 2, y + height / 2];
}

test('runs to Gathered, and shows why, what a robot saw and the fleet, with no axe finding', async () => {
  const { page, session } = await visit('ring', {}, { reducedMotion: 'no-preference' });
  expect(page.url()).not.toContain('token');
  expect(await page.locator('.scene .on-sec').count()).toBe(7);
  await page.getByLabel('Speed').selectOption('16');
  await press(page, 'Play');
  await says(page, 'They met at (750, 500) mm');
  expect(await page.locator('.scene .height').textContent()).toBe('×8');
  expect(await page.locator('.phase.visited text').allTextContents()).toEqual(['Majority', 'Gc', 'Gd']);
  expect(await page.locator('.monitors .check').count()).toBe(8);
  expect(await axeFindings(page)).toEqual([]);

  await page.getByLabel('Dark colours').click();
  await page.getByLabel('Rounds played').fill('0');
  const { activated, answers, moves } = session.runs.current.log.recording.snapshots[0].played;
  await robot(page, moves[0].robot).click();
  await page.getByText('The numbers').click();
  const eyes = await page.locator('.eyes').textContent();
  expect(eyes).toContain(`answer = [${answers[activated.indexOf(moves[0].robot)].join(', ')}]`);
  expect(eyes).toContain('On the table(750, 500) mm');
  expect(await page.locator('.view .robot').count()).toBe(8);
  expect(await axeFindings(page)).toEqual([]);

  await page.getByRole('tab', { name: 'Fleet' }).click();
  expect(await page.locator('.fleet tbody tr').first().textContent()).toMatch(/^Adaconnected\d+%\w+\d+ ms$/);
  expect(await axeFindings(page)).toEqual([]);
});

test('a robot that is dragged in the middle of a run is a disturbance, and all still gather', async () => {
  const { page, session } = await visit('ring', { demon: 'round-robin' });
  // The last robot is the last to be activated, which leaves seven slow rounds in which to catch it.
  await page.getByLabel('Speed').selectOption('0.5');
  const [x, y] = await centreOf(page, 7);
  await press(page, 'Play');
  await says(page, /sleep/);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 90, y + 40, { steps: 2 });
  await page.mouse.up();
  await page.getByLabel('Speed').selectOption('16');
  await says(page, 'They met');
  const disturbed = session.runs.current.log.recording.snapshots.findIndex(
    ({ changes }) => changes.length > 0,
  );
  expect(disturbed).toBeGreaterThan(0);
  const [change] = session.runs.current.log.recording.snapshots[disturbed].changes;
  expect(change).toMatchObject({ type: 'disturbance', robot: 7 });
  expect(change.at[0]).toBeLessThan(session.layout.robots[7][0] - 100);
});

test('the user is the demon, by touch on a tablet and then by keyboard', async () => {
  const tablet = { viewport: { width: 768, height: 1024 }, hasTouch: true, colorScheme: 'dark' };
  const { page, session } = await visit('line', { demon: 'you' }, tablet);
  await page.getByLabel('Speed').selectOption('16');
  await robot(page, 0).tap();
  expect(await axeFindings(page)).toEqual([]);
  await press(page, 'Activate 1');
  await says(page, 'Majority');
  await robot(page, 2).press('Enter');
  await page.keyboard.press('n');
  await says(page, 'Gathered');
  expect(session.runs.current.log.recording.snapshots.map(({ played }) => played?.activated)).toEqual([
    [0],
    [2],
    undefined,
  ]);

  await page.locator('.monitors').scrollIntoViewIfNeeded();
  expect((await page.getByRole('button', { name: 'Stop' }).boundingBox()).y).toBeGreaterThan(0);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(768);
});

test('Stop halts robots with bodies, from its key and from its button', async () => {
  const { page, session } = await visit('line', { bodies: true, drive: 'stepper', demon: 'fsync' });
  await page.getByLabel('Speed').selectOption('0.5');
  for (const stop of [() => page.getByLabel('Seed').press('Escape'), () => press(page, 'Stop')]) {
    await press(page, 'Play');
    await says(page, 'Ada and Cy move');
    await stop();
    await says(page, 'Stopped');
    expect(session.runs.current.log.recording.end).toBeUndefined();
    await expect
      .poll(() => session.runs.current.fleet.world.bodies.some((body) => body.powered), { timeout: 90_000 })
      .toBe(false);
    await press(page, 'Start again');
    await says(page, 'Press Play');
  }
});

test('a reload finds the run where it was, and a page without the token is told what to do', async () => {
  const { page, dashboard } = await visit('square', { demon: 'round-robin' });
  await page.getByLabel('Speed').selectOption('16');
  await page.getByLabel('Step one round').click();
  await says(page, 'Round 2');
  const before = await labelOf(page, 0);
  await page.reload();
  await says(page, 'Round 2');
  expect(await labelOf(page, 0)).toBe(before);
  await page.keyboard.press('Space');
  await says(page, 'Gathered');

  await page.evaluate('localStorage.clear()');
  await page.goto(dashboard.url.split('#')[0]);
  await page.getByText('no valid token').waitFor();
  expect(await robot(page, 0).count()).toBe(0);
});

test('a bivalent layout is explained, mended by keyboard and saved, and an HTML name stays text', async () => {
  const { page } = await visit('line');
  const robots = [0, 0, 400, 400].map((x, nth) => ({ name: nth === 1 ? HTML_NAME : `r${nth}`, x, y: 0 }));
  await openFile(page, '<i>tie.json', JSON.stringify({ robots }));
  await page.getByText('Why no rule can gather').waitFor();
  expect(await page.locator('.scene .name').textContent()).toContain('</script><img');
  expect(await axeFindings(page)).toEqual([]);
  await robot(page, 3).press('Shift+ArrowUp');
  await says(page, 'Press Play');
  await page.getByRole('tab', { name: 'Fleet' }).click();
  expect(await page.locator('.fleet tbody th').nth(1).textContent()).toBe(HTML_NAME);
  expect(await page.locator('img, i').count()).toBe(0);

  await press(page, 'Save');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Starting layout').click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('r3,400,1\n');
});

test('a dropped trace is scrubbed by round and by time, and traces outside the theorem open too', async () => {
  const { page } = await visit('line', { fleet: 'ideal' }, { reducedMotion: 'no-preference' });
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], 'minimal.jsonl'));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }, MINIMAL_TRACE);
  await says(page, 'Scalene, clean');
  const [[targetX], [startX]] = [await centreOf(page, 0), await centreOf(page, 1)];
  await page.getByLabel('Rounds played').press('ArrowRight');
  await says(page, 'r2 moves');
  expect(await labelOf(page, 1)).toBe('r1 at (0, 0) mm');
  await page.getByLabel('Scrub by').selectOption('time');
  await page.getByLabel('Time', { exact: true }).fill('1400');
  await says(page, 'r1 moves');
  const [onTheWayX] = await centreOf(page, 1);
  expect(Math.min(onTheWayX - targetX, startX - onTheWayX)).toBeGreaterThan(50);

  const departures = { async: true, byzantine: [0], crashes: [[1, 1]] };
  await openFile(page, 'faults.jsonl', await traceOf('ring', { departures, maxRounds: 20 }));
  await says(page, /Outside the theorem.*Byzantine.*crash.*ASYNC/);
  expect(await page.locator('.scene .name').allTextContents()).toEqual(['Byzantine', 'crashed']);
  const idle = { robogram: () => [0, 0, 1], departures: { robogram: HTML_NAME }, maxRounds: 2 };
  await openFile(page, 'idle.jsonl', await traceOf('ring', idle));
  await says(page, HTML_NAME);
  expect(await page.locator('.sec').count()).toBe(0);
  await page.getByLabel('Close the replay').click();
  await says(page, 'Press Play');
});

test('an export plays from disk with no request, and its figure is well-formed', async () => {
  const folder = scratch();
  const [trace, html, svg] = ['jsonl', 'html', 'svg'].map((kind) => join(folder, `run.${kind}`));
  writeFileSync(trace, await traceOf('line', { names: [HTML_NAME, '<!--', "$&$'"] }));
  await Promise.all([exportTrace(trace, html), exportTrace(trace, svg)]);
  const page = await newPage({ offline: true });
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(html).href);
  expect(await page.locator('.scene .robot title').allTextContents()).toEqual([HTML_NAME, '<!--', "$&$'"]);
  await page.getByLabel('Speed').selectOption('16');
  await press(page, 'Play');
  await says(page, 'Gathered');
  expect(requests).toEqual([pathToFileURL(html).href]);
  expect(await page.title()).toBe('run – gatherbot');

  await page.goto(pathToFileURL(svg).href);
  expect(await page.locator('parsererror, script, img').count()).toBe(0);
  expect(await page.getByText('(c) Gathered').count()).toBe(1);
});
