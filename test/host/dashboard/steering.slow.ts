import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, vi } from 'vitest';
import { exportTrace } from '../../../host/cli/commands/export.js';
import { loadExample } from '../../../host/files/layout/index.js';
import { STEPPER, track } from '../../support/real-boards.js';
import { axeFindings, browserTest, sharedBrowser } from '../../support/browser.js';
import { scratch } from '../../support/cli.js';
import { boardsIn, dashboardOf, HTML_NAME, realDashboardOf, traceOf } from './support.js';

const test = browserTest();
const newPage = sharedBrowser();
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

const says = (page, text) => page.locator('.run-view > .caption').getByText(text).first().waitFor();
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const robot = (page, index) => page.locator(`[data-robot="${index}"]`);

/** With SCREENSHOTS=folder, what each test saw is kept to be looked at. */
async function look(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) mkdirSync(folder, { recursive: true });
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
  expect(await axeFindings(page)).toEqual([]);
}

async function visit({ url }, context = {}) {
  const page = await newPage({ reducedMotion: 'reduce', ...context });
  await page.goto(url);
  return page;
}

test('on a phone the table comes first, live and in an export', async () => {
  const folder = scratch();
  const [trace, html] = ['jsonl', 'html'].map((kind) => join(folder, `run.${kind}`));
  writeFileSync(trace, await traceOf('ring'));
  await exportTrace(trace, html);
  const { url } = await dashboardOf('ring', { demon: 'you', bodies: true });
  const page = await newPage(PHONE);
  for (const [name, address] of Object.entries({ live: url, export: pathToFileURL(html).href })) {
    await page.goto(address);
    await robot(page, 0).waitFor();
    await look(page, `phone-${name}`);
    const [table, play] = await Promise.all(
      ['.table', '.play'].map((part) => page.locator(part).boundingBox()),
    );
    expect(table.y).toBeLessThan(64);
    expect(table.height).toBeGreaterThanOrEqual(240);
    expect(play.y + play.height).toBeLessThan(640);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  }
});

test('the demon sees the whole legend, goes back with a clicker and chooses differently', async () => {
  const dashboard = await dashboardOf('ring', { demon: 'you', fleet: 'ideal' });
  const page = await visit(dashboard);
  await says(page, 'You are the demon');
  await page.getByLabel('Speed').selectOption('16');
  const [legend, rule] = await Promise.all(
    ['.legend', '.rule'].map((part) => page.locator(part).boundingBox()),
  );
  await look(page, 'demon');
  expect(legend.y + legend.height).toBeLessThanOrEqual(rule.y + rule.height);
  expect(await page.locator('.rule ol').evaluate((ol) => ol.scrollHeight - ol.clientHeight)).toBe(0);

  await page.getByLabel('Layout').selectOption('line');
  await says(page, 'Diameter');
  await robot(page, 0).click();
  await page.getByLabel('Layout').press('PageDown');
  await says(page, 'Majority');
  await page.getByLabel('Layout').press('PageUp');
  await says(page, 'play this round differently');
  await press(page, 'All');
  await look(page, 'branch');
  await press(page, 'Activate 3');
  await says(page, 'After 1 round');

  await page.getByLabel('Layout').selectOption('bivalent');
  await page.getByText('Why no rule can gather').waitFor();
  await robot(page, 3).press('ArrowUp');
  await says(page, 'You are the demon');
  await page.keyboard.press('Control+z');
  await page.getByText('Why no rule can gather').waitFor();
  expect(dashboard.session.layout.robots).toEqual(loadExample('bivalent').robots);
});

test('Esc closes a menu first, then stops, and a dragged place is arranged and played', async () => {
  const dashboard = await dashboardOf('line', { bodies: true, demon: 'fsync' });
  const { session } = dashboard;
  const page = await visit(dashboard);
  await says(page, 'Press Play');
  await page.getByLabel('Speed').selectOption('0.5');
  await press(page, 'Play');
  await press(page, 'Save');
  await page.keyboard.press('Escape');
  await page.locator('#saves').waitFor({ state: 'hidden' });
  await page.getByLabel('Speed').selectOption('1');
  await expect.poll(() => session.state.speed).toBe(1);
  expect(session.state).toMatchObject({ isPlaying: true, isStopped: false });
  await page.keyboard.press('Escape');
  await says(page, 'Every robot is halted');
  await look(page, 'stopped');

  await page.getByLabel('Layout').selectOption('Sc');
  await says(page, 'Press Arrange');
  const before = session.state.places;
  const { x, y, width, height } = await page.locator('[data-place="1"]').boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 12, y + height / 2, { steps: 2 });
  await page.mouse.up();
  await says(page, 'Sc, edited');
  const { places } = session.state;
  expect(places[1][0]).toBeGreaterThan(before[1][0]);
  await look(page, 'places');
  expect((await page.locator('.top-bar').boundingBox()).height).toBeLessThan(64);
  await press(page, 'Arrange');
  await says(page, 'The robots go to');
  await look(page, 'arranging');
  await page.getByLabel('Speed').selectOption('16');
  await says(page, 'Press Play');
  expect(session.runs.current.log.recording.header.robots.toSorted()).toEqual(places.toSorted());
  await press(page, 'Play');
  await says(page, 'They met');
  await look(page, 'gathered');
});

test('the page asks where real robots on odometry stand, and takes the answer', async () => {
  const boards = await boardsIn('square', STEPPER);
  const first = await realDashboardOf(boards, 'Gc');
  await vi.waitUntil(() => first.session.state.stage === 'ready', { timeout: 60_000 });
  const { places } = first.session.state;
  await first.session.runs.fleetSession.arrange(first.session.layout);
  await first.close();

  const dashboard = await realDashboardOf(boards);
  const page = await visit(dashboard);
  await page.getByText('The robots last stopped away from their starts').waitFor();
  await look(page, 'question');
  await press(page, 'Nobody has moved them');
  await says(page, 'press Play');
  expect(dashboard.session.runs.fleetSession.positions.toSorted()).toEqual(places.toSorted());
});

test('real robots: Esc halts under a menu, and a covered one is named', async () => {
  const boards = await boardsIn('square', STEPPER);
  const { clock, world } = boards;
  clock.speed = 4;
  const dashboard = await realDashboardOf(boards, undefined, {
    demon: 'fsync',
    tracker: 'feed',
    trackerPort: 0,
  });
  let covered = -1;
  await track({ fleet: dashboard.session.runs.current.fleet, clock }, () =>
    world.poses().map((pose, robot) => robot !== covered && pose),
  );
  const page = await visit(dashboard);
  await says(page, 'press Play');

  // Slowly, or on a busy machine the robots would have gathered before the key is pressed.
  clock.speed = 0.25;
  await press(page, 'Play');
  await press(page, 'Save');
  await page.keyboard.press('Escape');
  await says(page, 'Every robot is halted');
  clock.speed = 4;
  expect(await page.locator('#saves').isVisible()).toBe(false);
  covered = 0;
  await press(page, 'Play');
  await press(page, 'Go on without Ada');
  clock.speed = 16;
  await says(page, 'Only 3 of 4 robots gathered, without Ada.');
  await look(page, 'partial');
  expect(await page.locator('.badge.good').count()).toBe(0);
});

test('a robogram is loaded again when it changes, its errors are shown, and two robots run it', async () => {
  const robogram = join(scratch(), 'mine.ts');
  const write = (body) =>
    writeFileSync(robogram, `export default (xs: number[], ys: number[]) => {\n${body}\n};\n`);
  write('return [0, 0];');
  const page = await visit(await dashboardOf('bivalent', { fleet: 'ideal', demon: 'fsync', robogram }));
  await says(page, 'Press Play');
  expect(await robot(page, 0).getAttribute('aria-label')).toBe('Ada at (400, 500) mm');

  write('return [0, ;');
  await says(page, 'Cannot start');
  await says(page, /mine\.ts:2/);
  await look(page, 'robogram-error');
  write('throw new Error("not yet");');
  await says(page, 'Press Play');
  await press(page, 'Play');
  await says(page, /mine\.ts:2.*not yet/);
  await look(page, 'robogram-throws');

  write('return [(xs[0] + (xs[1] ?? 0)) / 2, (ys[0] + (ys[1] ?? 0)) / 2];');
  await page.getByLabel('Ada at (400, 500) mm, would go to (750, 500)').waitFor();
  for (const [index, name] of [
    [3, 'Di'],
    [1, 'Bo'],
  ]) {
    await robot(page, index).press('Delete');
    await page.getByLabel(`${name} at`).waitFor({ state: 'detached' });
  }
  await says(page, 'Press Play');
  await look(page, 'two-robots');
  await page.getByLabel('Speed').selectOption('16');
  await press(page, 'Play');
  await says(page, 'They met at (750, 500)');
});

test('ui opens a trace, in which no two trails look alike', async () => {
  const trace = join(scratch(), 'run.jsonl');
  writeFileSync(trace, await traceOf('ring'));
  const page = await visit(await dashboardOf(trace, { fleet: 'ideal' }));
  await page.getByText('Replay of run.jsonl').waitFor();
  await page.keyboard.press('ArrowRight');
  await says(page, 'Round 2');
  await page.getByLabel('Rounds played').press('End');
  await says(page, 'They met');
  const inks = await page
    .locator('.scene .trail')
    .evaluateAll((trails) =>
      trails.map((trail) => trail.ownerDocument.defaultView.getComputedStyle(trail).stroke),
    );
  expect(new Set(inks).size).toBe(8);
  await look(page, 'trails');
});

test("the browser's own decoder plays the GIF, from the start to the tower", async () => {
  const folder = scratch();
  const [trace, gif] = ['jsonl', 'gif'].map((kind) => join(folder, `run.${kind}`));
  writeFileSync(trace, await traceOf('line', { names: [HTML_NAME, 'Жук', 'nul\0'] }));
  await exportTrace(trace, gif);
  const page = await newPage();
  await page.goto(pathToFileURL(gif).href);
  const seen = await page.evaluate(`(async () => {
    const data = Uint8Array.from(atob('${readFileSync(gif, 'base64')}'), (char) => char.charCodeAt(0));
    const decoder = new ImageDecoder({ data, type: 'image/gif' });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const { frameCount, repetitionCount } = decoder.tracks.selectedTrack;
    const canvas = new OffscreenCanvas(800, 600).getContext('2d');
    const inked = [];
    for (const frameIndex of [0, frameCount - 1]) {
      canvas.drawImage((await decoder.decode({ frameIndex })).image, 0, 0);
      inked.push([162, 400, 638].map((x) => canvas.getImageData(x, 329, 1, 1).data[2] < 100));
    }
    return { frameCount, loops: repetitionCount === Infinity, inked };
  })()`);
  expect(seen).toEqual({
    frameCount: 20,
    loops: true,
    inked: [
      [true, true, true],
      [false, true, false],
    ],
  });
});
