// The dashboard and the web page in front of a class.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { COMMAND_ENV } from '../../../host/cli/env.js';
import { launchDashboard } from '../../../host/dashboard/launch.js';
import { stillsOf } from '../../../host/export/animation.js';
import { openTrace } from '../../../host/export/open-trace.js';
import { axeFindings, browserTest, sharedBrowser } from '../../support/browser.js';
import { gatherbot, scratch } from '../../support/cli.js';
import {
  activate,
  centreOf,
  choose,
  covered,
  downloaded,
  drag,
  eventsIn,
  hasPlayed,
  openFile,
  PATIENT,
  robot,
  savedTrace,
} from './actions.js';
import { dashboardOf, MINIMAL_TRACE, traceOf } from './support.js';
import { button, gather, PAGE_URL, press, says, shoot } from './web/support.js';

const test = browserTest();
const newPage = sharedBrowser();
const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

async function visit(url, context = {}) {
  const page = await newPage({ reducedMotion: 'reduce', ...context });
  await page.goto(url);
  await robot(page, 0).waitFor();
  return page;
}

async function visitDashboard(layout, flags) {
  const { url, session } = await dashboardOf(layout, flags);
  return { page: await visit(url), session, recording: () => session.runs.current.log.recording };
}

async function eventsUnderFleet(page) {
  await page.getByRole('tab', { name: 'Fleet' }).click();
  const lines = await page
    .locator('.fleet-panel section:has(h2:text("Events")) :is(dt, dd)')
    .allTextContents();
  return lines.join(' ');
}

const GIVEAWAYS =
  '.table :is(.sec, .target, .on-sec, .mover, .side), .phase-graph, .rule .answer, [aria-label*="go to"]';

test('Guess first hides the answer, keeps the guesses through a reload, and Play names the closest', async () => {
  const page = await visit(`${PAGE_URL}#layout=scalene&demon=fsync`);
  expect(await page.locator(GIVEAWAYS).count()).toBeGreaterThan(5);
  const target = Number(await page.locator('[data-robot]:not(.mover)').getAttribute('data-robot'));
  await press(page, 'Guess first');
  await says(page, 'Where will the robots meet?');
  expect(await page.locator(GIVEAWAYS).count()).toBe(0);
  expect(await page.locator('.run-view').textContent()).not.toMatch(/scalene|corner|longest/i);

  const [x, y] = await centreOf(page, target);
  await robot(page, (target + 1) % 3).click();
  await page.mouse.click(x + 150, y);
  await page.getByLabel('Whose is guess 2?').pressSequentially('Bob Ng');
  await drag(page, [x + 150, y - 25], [x + 40, y - 25]);
  await press(page, 'Add guess');
  await page.locator('[data-guess="3"]').press('Delete');
  expect(await axeFindings(page)).toEqual([]);
  await page.reload();
  await says(page, 'Where will the robots meet?');
  expect(await page.locator('[data-guess]').count()).toBe(2);

  await gather(page);
  await says(page, /^Bob Ng was closest: \d+ mm off\.$/);
  expect(await page.locator('.guess.closest').getAttribute('data-guess')).toBe('2');
  expect(await axeFindings(page)).toEqual([]);
  await press(page, 'Start again');
  await says(page, 'Where will the robots meet?');
  await robot(page, target).press('Enter');
  await gather(page);
  await says(page, 'Guess 3 was closest: exactly right.');

  await openFile(page, 'line.jsonl', await traceOf('line'));
  await page.getByText('Replay of').waitFor();
  expect(await page.locator(`${GIVEAWAYS}, [data-guess]`).count()).toBe(0);
  expect(await page.locator('.track').textContent()).toBe('');
  await page.getByRole('tab', { name: 'Fleet' }).click();
  expect(await page.locator('.fleet-panel').textContent()).not.toContain('Gathered at');
});

test('with Guess first, Play stops once bodies are arranged, and a mishap waits for each run', async () => {
  const mishap = [{ kind: 'push', atMs: 2000 }];
  const { page, recording } = await visitDashboard('square', { bodies: true, demon: 'fsync', mishap });
  await choose(page, 'Speed', '16');
  await page.keyboard.press('g');
  for (const layout of ['Gc', 'square']) {
    await choose(page, 'Layout', layout);
    await says(page, 'Press Arrange');
    await press(page, 'Play');
    await says(page, 'Where will the robots meet?');
    await gather(page);
    const pushed = recording().snapshots.map(({ changes }) =>
      changes.some(({ cause }) => /push/.test(cause)),
    );
    expect(pushed.indexOf(true)).toBe(1);
  }
  expect(await eventsUnderFleet(page)).toMatch(/Round 1 \w+ was disturbed: pushed/);
});

test('all wait for a crashed robot: it says so at once, plays one round, and goes on without it', async () => {
  const { page, session, recording } = await visitDashboard('ring', { crash: 'Gus', demon: 'fsync' });
  const gus = recording().names.indexOf('Gus');
  await says(page, 'All wait for Gus, who has crashed.');
  expect(await eventsUnderFleet(page)).toContain('Round 1 Gus has crashed');
  expect(await page.locator('.fleet tbody tr').nth(gus).textContent()).toMatch(/^Guscrashed/);
  expect(await axeFindings(page)).toEqual([]);
  await choose(page, 'Speed', '16');
  await press(page, 'Play');
  await says(page, 'After 1 round');
  expect(session.state.isPlaying).toBe(false);
  await robot(page, gus).press('Delete');
  await says(page, 'Press Play');
  await gather(page);
});

test('after a partial loss each robot has its cause and next step, in plain words', async () => {
  const mishap = ['Bo', 'Eve'].map((name) => ({ kind: 'die', atMs: 1000, robot: name }));
  const { page, recording } = await visitDashboard('ring', { bodies: true, demon: 'fsync', mishap });
  await gather(page);
  await says(page, 'Only 6 of 8 robots gathered, without Bo and Eve.');
  const events = await eventsUnderFleet(page);
  await shoot(page, 'partial-loss');
  const [caption, fleet] = await Promise.all(
    ['.run-view > .caption', '.fleet-panel'].map((part) => page.locator(part).textContent()),
  );
  for (const { name, cause, nextStep } of recording().attendance.missing) {
    expect(caption).toContain(`${name}: ${cause}. ${nextStep}`);
    expect(fleet).toContain(nextStep);
    const round = recording().snapshots.findIndex(({ dropped }) =>
      dropped.includes(recording().names.indexOf(name)),
    );
    expect(events).toContain(`Round ${round} ${name} has left: ${cause}.`);
  }
  expect(caption + fleet).not.toMatch(/GATT|advertis|peripheral|Bluetooth/i);
  expect(caption).toMatch(/The bodies ended up to \d+ mm apart/);
  expect(await axeFindings(page)).toEqual([]);
});

test('a push from the screen disturbs bodies on their way, and they gather all the same', async () => {
  const page = await visit(`${PAGE_URL}#layout=square&bodies=1&demon=fsync`);
  await press(page, 'Push');
  await page.getByText('Play a round first').waitFor();
  await press(page, 'Play');
  await says(page, '4 robots move');
  await robot(page, 1).press('Enter');
  await press(page, 'Push');
  await says(page, 'Bo is pushed');
  expect(await covered(page)).toEqual([]);
  await choose(page, 'Speed', '16');
  await says(page, 'They met');
  await page.keyboard.press('p');
  await hasPlayed(page, 3);
  await says(page, 'They met');
  const disturbances = eventsIn(await savedTrace(page)).filter(({ type }) => type === 'disturbance');
  expect(disturbances.map(({ robot }) => robot)).toEqual([1, 1]);
});

test('Space plays after a click on any control, and B goes back from the layout list', async () => {
  const { page, session } = await visitDashboard('line', { bodies: true, demon: 'round-robin' });
  const isPlaying = (is) => expect.poll(() => session.state.isPlaying, PATIENT).toBe(is);
  await choose(page, 'Speed', '16');
  await choose(page, 'Layout', 'scalene');
  await press(page, 'Arrange');
  await expect.poll(() => session.state.stage === 'ready' && !session.state.isMarked, PATIENT).toBe(true);
  await says(page, 'Press Play');
  await choose(page, 'Speed', '0.5');
  await page.keyboard.press('Space');
  await isPlaying(true);
  expect(session.state.stage).toBe('ready');
  await press(page, 'Stop');
  await says(page, 'Every robot is halted');
  await page.keyboard.press('Space');
  await isPlaying(true);
  await choose(page, 'Speed', '16');
  await says(page, 'They met');

  const rounds = session.runs.current.log.recording.snapshots.length - 1;
  await page.getByLabel('Layout').press('b');
  await page.getByText(`${rounds - 1} / ${rounds}`).waitFor();
  expect(await page.getByLabel('Layout').inputValue()).toBe('scalene');
  // A button that was tabbed to still takes Space.
  await button(page, 'Save').press('Tab');
  await page.keyboard.press('Space');
  await button(page, 'Light colours').waitFor();
});

test('a click on Play or Step straight after typing a seed plays that seed', async () => {
  const page = await visit(`${PAGE_URL}#layout=square&demon=round-robin`);
  await choose(page, 'Speed', '16');
  for (const seed of [7, 8]) {
    const { x, y } = await page.locator('.play').boundingBox();
    await page.getByLabel('Seed').fill(`${seed}`);
    await page.mouse.click(x + 10, y + 10);
    await expect
      .poll(async () => eventsIn(await savedTrace(page)), PATIENT)
      .toSatisfy((events) => events[0].seed === seed && events.at(-1).outcome === 'gathered');
    await says(page, 'They met');
  }
  await page.getByLabel('Seed').fill('9');
  await page.keyboard.press('n');
  await hasPlayed(page, 1);
});

test('a body that is dropped on another joins its tower, before the run and in it', async () => {
  const { page, session, recording } = await visitDashboard('ring', { bodies: true, demon: 'you' });
  const tallest = () =>
    Math.max(
      ...recording()
        .snapshots.at(-1)
        .analysis.towers.map(({ height }) => height),
    );
  const dropOn = async (index, other) => {
    const [x, y] = await centreOf(page, other);
    await drag(page, await centreOf(page, index), [x + 6, y + 4]);
  };
  await choose(page, 'Speed', '16');
  await dropOn(0, 1);
  await says(page, 'Majority');
  await says(page, 'You are the demon');
  await activate(page, [1], 1);
  await dropOn(2, 0);
  await page.locator('.scene .height', { hasText: '×3' }).waitFor();
  await expect.poll(tallest, PATIENT).toBe(3);
  await press(page, 'All');
  await press(page, 'Activate 8');
  await says(page, 'They met');
  expect(session.runs.current.fleet.world.verdict()).toMatchObject({ contacts: 0 });
});

test.for([
  ['phone', PHONE],
  ['laptop', {}],
  ['projector', { viewport: { width: 1920, height: 1080 } }],
])('on a %s no message covers a control or a robot, and no menu covers Stop', async ([name, context]) => {
  const page = await visit(`${PAGE_URL}#bodies=1&seed=x`, context);
  await page.locator('.toast.warning').waitFor();
  expect(await covered(page)).toEqual([]);
  for (const menu of ['Save', 'More']) {
    await page.keyboard.press('Escape');
    await press(page, menu);
    expect(await covered(page, '.top-bar .stop')).toEqual([]);
  }
  await press(page, 'Copy a link');
  await page.locator('.toast.success').waitFor();
  await shoot(page, `message-${name}`);
  expect(await covered(page)).toEqual([]);
  expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
  expect(await axeFindings(page)).toEqual([]);
});

test('under ASYNC the class breaks the rule, and page, link and figure show the view that did it', async () => {
  const page = await visit(`${PAGE_URL}#layout=square`);
  await choose(page, 'Speed', '16');
  await choose(page, 'Demon', { label: 'ASYNC: you' });
  await says(page, 'moves only when you wake it again');
  for (const [nth, robots] of [[0], [0, 1, 3], [0, 1]].entries()) await activate(page, robots, nth + 1);
  await expect.poll(() => page.url(), PATIENT).toContain('steps=a0_a0.1.3_a0.1');
  await page.reload();
  await says(page, 'Ada still acts on the dotted view, from round 3.');
  expect(await robot(page, 3).getAttribute('aria-label')).toContain('has chosen to go to (750, 500)');
  expect((await page.locator('.scene .pending .shaft').getAttribute('d')).match(/M/g)).toHaveLength(2);
  expect(await page.locator('.stale-view .seen').count()).toBe(4);
  expect(await axeFindings(page)).toEqual([]);
  await robot(page, 3).press('Enter');
  await says(page, 'Dot still acts on the dotted view, from round 2.');
  await page.locator('.picks button').first().click();
  await press(page, 'Activate 2');
  await says(page, 'The rule is broken');
  await press(page, 'Save');
  const figure = await downloaded(page, () => page.getByRole('button', { name: /^Figure/ }).click());
  expect(figure).toContain('dotted: what Ada saw in round 3');

  await choose(page, 'Demon', 'fsync');
  await says(page, 'Press Play');
  expect(await page.locator('.strip').count()).toBe(0);
});

test('dark colours outlast a reload', async () => {
  const page = await visit(PAGE_URL);
  await press(page, 'Dark colours');
  await page.reload();
  await button(page, 'Light colours').waitFor();
  expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
});

test('a recorded run that has gathered replays as gathered while its dashboard is still open', async () => {
  const cwd = scratch();
  const before = process.cwd();
  process.chdir(cwd);
  let path;
  const dashboard = await launchDashboard({ fleet: { kind: 'ideal' }, layout: 'line' }, COMMAND_ENV, {
    port: 0,
    onTrace: (made) => (path = join(cwd, made)),
  });
  try {
    const page = await visit(dashboard.url);
    await gather(page);
    expect((await gatherbot(['replay', path])).stdout).toMatch(/; gathered\./);
    const ends = () => eventsIn(readFileSync(path, 'utf8')).filter(({ type }) => type === 'end');
    await robot(page, 0).press('ArrowUp');
    await says(page, 'Press Play');
    expect(ends()).toEqual([]);
    await gather(page);
    expect(ends()).toMatchObject([{ outcome: 'gathered' }]);
    // As 704e65b left such a file.
    await openFile(page, 'run.jsonl', readFileSync(path, 'utf8').replace(/\{"type":"end".*\n/, ''));
    await page.getByText('Replay of').waitFor();
    await page.getByLabel('Rounds played').press('End');
    await says(page, 'They met');
  } finally {
    await dashboard.close();
    process.chdir(before);
  }
});

test("every frame of a doubtful trace's GIF carries the warning", async () => {
  const warned = async (trace) =>
    stillsOf(await openTrace(Buffer.from(trace), 'run.jsonl')).map(({ svg }) =>
      svg.includes('Replay does not confirm'),
    );
  expect(new Set(await warned(MINIMAL_TRACE.replace('"Sc"', '"Dc"')))).toEqual(new Set([true]));
  expect(new Set(await warned(MINIMAL_TRACE))).toEqual(new Set([false]));
});
