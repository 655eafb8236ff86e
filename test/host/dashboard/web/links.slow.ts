// Nothing that a user does on the web page is lost, and its address is the run on screen.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { axeFindings, browserTest, sharedBrowser } from '../../../support/browser.js';
import {
  activate,
  choose,
  downloaded,
  eventsIn,
  hasPlayed,
  nudge,
  openFile,
  PATIENT,
  robot,
  savedTrace,
  standing,
  yours,
} from '../actions.js';
import { dashboardOf, traceOf } from '../support.js';
import { gather, PAGE_URL, press, says } from './support.js';

const test = browserTest();
const newPage = sharedBrowser();

const layoutOn = (page) => page.getByLabel('Layout').inputValue();
const comesTo = (page, robots) => expect.poll(() => standing(page), PATIENT).toEqual(robots);
const tells = (page, tone, text) => page.locator(`.toast.${tone}`).getByText(text).waitFor();

async function ready(page) {
  await says(page, /Press Play|You are the demon/);
  await choose(page, 'Speed', '16');
  return page;
}

/** In a browser that has stored nothing. */
async function open(url) {
  const page = await newPage({ reducedMotion: 'reduce' });
  await page.goto(url);
  return page;
}

const visit = async (url) => ready(await open(url));

async function copyLink(page, tone, text) {
  await press(page, 'More');
  await press(page, 'Copy a link');
  await tells(page, tone, text);
  return page.url();
}

/** All of a trace that a link must repeat. */
const courseOf = (trace) =>
  eventsIn(trace)
    .filter(({ type }) => ['header', 'round', 'disturbance', 'joined', 'dropped'].includes(type))
    .map(({ type, robots, names, activated, positions, answers, robot, at }) => ({
      type,
      robots,
      names,
      activated,
      positions,
      answers,
      robot,
      at,
    }));

test('edits and rounds played by hand outlast a reload, Back and Forward, and Start again', async () => {
  const page = await visit(`${PAGE_URL}#layout=square&demon=you`);
  const stock = await standing(page);
  await nudge(page, 0);
  await ready(page);
  await activate(page, [0], 1);
  await nudge(page, 1, 'ArrowLeft');
  await activate(page, [1, 2], 2);
  const [work, course] = [await standing(page), courseOf(await savedTrace(page))];

  await page.reload();
  await hasPlayed(page, 2);
  expect([await layoutOn(page), await yours(page)]).toEqual(['square, edited', ['square, edited']]);
  expect(courseOf(await savedTrace(page))).toEqual(course);
  await page.goBack();
  await comesTo(page, stock);
  await page.goForward();
  await comesTo(page, work);
  await press(page, 'Start again');
  await hasPlayed(page, 0);
  await page.goBack();
  await comesTo(page, work);
});

test('Yours outlasts a mistyped link, bodies, an older link and a second edit of one example', async () => {
  const page = await visit(`${PAGE_URL}#layout=square`);
  await nudge(page, 0);
  await expect.poll(() => page.url(), PATIENT).toContain('csv=');
  const [olderLink, older] = [page.url(), await standing(page)];
  await nudge(page, 1);
  const first = await standing(page);
  await choose(page, 'Layout', 'square');
  await expect.poll(() => page.url(), PATIENT).not.toContain('csv=');
  await nudge(await ready(page), 2);
  const second = await standing(page);
  const both = ['square, edited', 'square, edited (2)'];
  expect(await yours(page)).toEqual(both);

  for (const [hash, problem] of [
    ['#seed=seven', /seed must be a whole number/],
    ['#layout=sqare', /no file or example called "sqare"/],
    ['#steps=a1_m2', /Step 2 of the link cannot be read/],
  ]) {
    await page.goto(PAGE_URL + hash);
    await tells(page, 'warning', problem);
    await comesTo(page, second);
    expect(await yours(page)).toEqual(both);
  }
  await press(page, 'More');
  await press(page, 'Simulate bodies on wheels');
  await page.locator('.table.bounded').waitFor();
  expect([await standing(page), await yours(page)]).toEqual([second, both]);

  await page.goto(olderLink);
  await comesTo(page, older);
  expect(await layoutOn(page)).toBe('square, edited (3)');
  await choose(page, 'Layout', 'square, edited');
  await comesTo(page, first);
  await press(page, 'Save');
  await press(page, 'Forget “square, edited”');
  await expect.poll(() => layoutOn(page), PATIENT).toBe('ring');
  await expect.poll(() => page.url(), PATIENT).not.toContain('csv=');
  await page.reload();
  expect(await yours(await ready(page))).toEqual(['square, edited (2)', 'square, edited (3)']);
});

test('two tabs keep both their edits, and a full storage is told', async () => {
  const page = await visit(`${PAGE_URL}#layout=line`);
  const other = await page.context().newPage();
  await other.goto(page.url());
  await ready(other);
  await nudge(page, 0);
  await expect.poll(() => yours(other), PATIENT).toEqual(['line, edited']);
  await nudge(other, 2);
  await expect.poll(() => yours(page), PATIENT).toEqual(['line, edited', 'line, edited (2)']);

  await page.evaluate(
    'Storage.prototype.setItem = () => { throw new DOMException("", "QuotaExceededError"); }; 0',
  );
  await nudge(page, 0);
  await tells(page, 'warning', 'will not store "line, edited"');
  expect(await downloaded(page, () => press(page, 'Save the layout'))).toMatch(/^name,x,y\nAda,/);
});

test("the dashboard's next launch finds the layouts that the browser has stored", async () => {
  const first = await dashboardOf('line', { fleet: 'ideal' });
  const page = await visit(first.url);
  await nudge(page, 0);
  const edited = await standing(page);
  await page.goto('about:blank');
  await first.close();
  await page.goto((await dashboardOf('ring', { port: Number(new URL(first.url).port) })).url);
  await choose(page, 'Layout', 'line, edited');
  await comesTo(page, edited);
});

test('a link to bodies that were arranged gives the same rounds elsewhere', async () => {
  const page = await visit(`${PAGE_URL}#bodies=1&demon=fsync`);
  await choose(page, 'Layout', 'Sd');
  await says(page, 'Press Arrange');
  await copyLink(page, 'info', 'copy it once they have arrived');
  await gather(page);
  const other = await visit(await copyLink(page, 'success', 'round for round'));
  expect(await layoutOn(other)).toBe('Sd');
  await gather(other);
  expect(courseOf(await savedTrace(other))).toEqual(courseOf(await savedTrace(page)));
});

test('a link holds the edits after round 1, and one with an impossible step says where it ends', async () => {
  const page = await visit(`${PAGE_URL}#seed=5&fairness=3&maxRounds=50`);
  for (const round of [1, 2]) await press(page, 'Step one round').then(() => hasPlayed(page, round));
  await nudge(page, 0);
  await press(page, 'Add robot');
  await robot(page, 8).waitFor();
  await robot(page, 3).press('Delete');
  await robot(page, 3).waitFor({ state: 'detached' });
  await gather(page);
  const other = await visit(await copyLink(page, 'success', 'round for round'));
  expect(other.url()).toMatch(/fairness=3.*maxRounds=50|maxRounds=50.*fairness=3/);
  await gather(other);
  expect(courseOf(await savedTrace(other))).toEqual(courseOf(await savedTrace(page)));

  await other.goto(`${PAGE_URL}#layout=square&demon=you&steps=a0_a9_a1`);
  await says(other, /cannot be repeated beyond round 1.*robot 9/);
  await says(other, 'You are the demon');
});

test('a run that no link can hold says so, offers its trace, and outlasts a reload as a replay', async () => {
  const page = await visit(`${PAGE_URL}#layout=line&bodies=1&demon=fsync`);
  await choose(page, 'Speed', '0.5');
  await press(page, 'Play');
  await says(page, 'Ada and Cy move');
  await press(page, 'Stop');
  await hasPlayed(page, 1);
  const link = await copyLink(page, 'warning', /cannot hold the whole run.*round 1/);
  expect(await axeFindings(page)).toEqual([]);
  expect(await downloaded(page, () => press(page, 'Save the trace'))).toContain('stopped on its way');
  await page.keyboard.press('Control+z');
  await tells(page, 'warning', 'Nothing can be undone');
  const stopped = await standing(page);
  await page.reload();
  await tells(page, 'info', 'come back as a replay');
  await comesTo(page, stopped);
  await tells(await open(link), 'warning', 'later rounds differ');
});

test('during a replay the address names the trace and no layout, and a reload keeps both', async () => {
  const page = await visit(`${PAGE_URL}#layout=square`);
  const trace = await traceOf('line');
  await openFile(page, 'class 3.jsonl', trace);
  await page.getByText('Replay of').waitFor();
  const link = await copyLink(page, 'warning', 'cannot hold a replay');
  expect(new URL(link).hash).toBe('#replay=class+3.jsonl');
  expect(await downloaded(page, () => press(page, 'Save the trace'))).toBe(trace);
  await page.reload();
  await page.getByText('Replay of class 3.jsonl').waitFor();
  await press(page, 'Close the replay');
  expect(await layoutOn(page)).toBe('square');
  await page.goBack();
  await page.getByText('Replay of class 3.jsonl').waitFor();
  await tells(await open(link), 'warning', 'Open the file class 3.jsonl');
});

test('a second Delete removes nobody, and Ctrl+Z takes back edits and rounds, or says why not', async () => {
  const page = await visit(`${PAGE_URL}#demon=round-robin`);
  const all = await standing(page);
  await robot(page, 2).click();
  await page.keyboard.press('Delete');
  await page.keyboard.press('Delete');
  await comesTo(page, all.toSpliced(2, 1));
  await page.keyboard.press('Delete');
  await press(page, 'Step one round');
  await hasPlayed(page, 1);
  const afterRound = await standing(page);
  expect(afterRound).toHaveLength(7);

  await nudge(page, 0);
  await press(page, 'Step one round');
  await hasPlayed(page, 2);
  await page.keyboard.press('Control+z');
  await says(page, 'The last edit is undone, with the 1 round since.');
  expect(await standing(page)).toEqual(afterRound);
  await page.keyboard.press('Control+z');
  await comesTo(page, all);
  await page.keyboard.press('Control+z');
  await tells(page, 'warning', 'There is no edit to undo');
});

// The page of 704e65b made the first four links, and played each of the six to give these rounds.
const OLD_LINKS = eventsIn(readFileSync(new URL('fixtures/links-704e65b.jsonl', import.meta.url), 'utf8'));

test.for(OLD_LINKS)(
  'a link of 704e65b to $layout opens as it did there',
  async ({ link, layout, header, rounds }) => {
    const page = await visit(PAGE_URL + link);
    expect(await layoutOn(page)).toBe(layout);
    await gather(page);
    const events = eventsIn(await savedTrace(page));
    expect(events[0]).toMatchObject(header);
    expect(events[0].robotDiameterMm).toBe(header.robotDiameterMm);
    expect(events.filter(({ type }) => type === 'round')).toMatchObject(rounds);
  },
);
