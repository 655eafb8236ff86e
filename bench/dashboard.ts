// What a frame of 64 robots costs, and how the time to open a trace grows with its length.
// CPU time is reported beside wall time, since only the first means much on a busy machine.
import assert from 'node:assert';
import { cpus, loadavg } from 'node:os';
import type { Browser, Page } from 'playwright-core';
import { between } from '../host/model/geometry.js';
import { dashboardFrom } from '../host/cli/commands/ui.js';
import { ROUND_MS } from '../host/dashboard/protocol.js';
import { directFleet } from '../host/simulator/direct.js';
import { namedDemon, type DemonName } from '../host/model/demons/named.js';
import type { RunEvent } from '../host/model/events.js';
import { Execution } from '../host/model/execution.js';
import { randomInt, seededRandom } from '../host/model/random.js';
import type { Configuration, Point, Pose } from '../host/model/types.js';
import { gatherR2 } from '../shared/gatherR2.js';
import { launchChromium } from '../test/support/chromium.js';

const FRAME_BUDGET_MS = 1000 / 60;
const USUAL_ROUNDS = 100;
const REPEATS = 5;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const ms = (value: number): string => `${value.toFixed(1)} ms`;

/** A run from random places. If `rounds` is given, a robot is pushed in each, so that it lasts that long. */
async function record(count: number, demon: DemonName, rounds?: number): Promise<RunEvent[]> {
  const random = seededRandom(1);
  const anywhere = (): Point => [randomInt(random, 50, 1450), randomInt(random, 50, 950)];
  const fleet = directFleet({ robots: Array.from({ length: count }, anywhere), robogram: gatherR2 });
  const events: RunEvent[] = [];
  await new Execution({
    fleet,
    demon: namedDemon(demon),
    maxRounds: rounds,
    onPlan: ({ round }) => rounds && fleet.edit?.({ type: 'place', robot: round % count, at: anywhere() }),
    onEvent: (event) => events.push(event),
  }).run();
  return events;
}

/** The same run as bodies that drive straight, with poses at 10 Hz. Drawing does not care that they overlap. */
function withPoses(events: RunEvent[]): RunEvent[] {
  let before: Configuration = [];
  return events.flatMap((event): RunEvent[] => {
    if (event.type === 'header') before = event.robots;
    if (event.type === 'header') return [{ ...event, robotDiameterMm: 70, tableMm: [1500, 1000] }];
    if (event.type !== 'round') return [event];
    const poses = Array.from({ length: ROUND_MS / 100 }, (_, nth): RunEvent => {
      const part = (100 * nth) / ROUND_MS;
      const truth = before.map((from, robot): Pose => [...between(from, event.positions[robot], part), part]);
      return { type: 'poses', timeMs: (event.round - 1) * ROUND_MS + 100 * nth, truth };
    });
    before = event.positions;
    return [...poses, { ...event, timeMs: event.round * ROUND_MS }];
  });
}

/** Runs `work`, and gives the time that it took: on the wall, on the page's thread, in all the browser, in the host. */
async function measure(browser: Browser, page: Page, work: () => Promise<unknown>) {
  const [whole, tab] = [await browser.newBrowserCDPSession(), await page.context().newCDPSession(page)];
  await tab.send('Performance.enable', { timeDomain: 'threadTicks' });
  const read = async () => {
    const { metrics } = await tab.send('Performance.getMetrics');
    const { processInfo } = await whole.send('SystemInfo.getProcessInfo');
    const { user, system } = process.cpuUsage();
    const threadMs = 1000 * metrics.find(({ name }) => name === 'ThreadTime')!.value;
    const browserMs = 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
    return [performance.now(), threadMs, browserMs, (user + system) / 1000];
  };
  const before = await read();
  await work();
  const [wallMs, threadMs, browserMs, hostMs] = (await read()).map((value, nth) => value - before[nth]);
  await Promise.all([whole.detach(), tab.detach()]);
  return { wallMs, threadMs, browserMs, hostMs };
}

let filesOpened = 0;

/** Returns the action that opens the trace, which ends when its first picture has been drawn. */
function opener(page: Page, events: RunEvent[]): () => Promise<void> {
  const buffer = Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  return async () => {
    const name = `run-${++filesOpened}.jsonl`;
    await page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer });
    await page.locator(`.chip[title="${name}"]`).waitFor();
    await page.evaluate('new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))');
  };
}

/** Plays the trace to its end and counts the frames. Each lasts 1/60 s on the page's clock, however busy the machine. */
const PLAY_AND_COUNT = `(async () => {
  const [button, startMs] = [document.querySelector('.play'), performance.now()];
  let frames = 0;
  performance.now = () => startMs + frames * ${FRAME_BUDGET_MS};
  button.click();
  for (await 0; button.textContent === 'Pause'; frames++) await new Promise(requestAnimationFrame);
  delete performance.now;
  return frames;
})()`;

async function benchFrames(browser: Browser, page: Page): Promise<boolean> {
  const points = await record(64, 'fsync');
  let isMet = true;
  for (const [kind, events] of Object.entries({ points, bodies: withPoses(points) })) {
    await opener(page, events)();
    let frames = 0;
    const cost = await measure(browser, page, async () => {
      frames = await page.evaluate<number>(PLAY_AND_COUNT);
    });
    isMet &&= cost.threadMs / frames < FRAME_BUDGET_MS;
    console.log(
      `64 ${kind}, ${frames} frames. CPU a frame: ${ms(cost.threadMs / frames)} on the page's thread ` +
        `(${(cost.threadMs / frames / FRAME_BUDGET_MS).toFixed(2)} of a 60 Hz frame), ` +
        `${ms(cost.browserMs / frames)} in the whole browser.`,
    );
  }
  return isMet;
}

async function benchOpening(browser: Browser, page: Page): Promise<boolean> {
  const cpuMs = [];
  for (const rounds of [USUAL_ROUNDS, 10 * USUAL_ROUNDS]) {
    const events = await record(16, 'random', rounds);
    assert.equal(events.filter(({ type }) => type === 'round').length, rounds);
    const open = opener(page, events);
    await open();
    const costs = [];
    for (let repeat = 0; repeat < REPEATS; repeat++) costs.push(await measure(browser, page, open));
    cpuMs.push(median(costs.map(({ browserMs, hostMs }) => browserMs + hostMs)));
    const [host, wall] = [
      median(costs.map(({ hostMs }) => hostMs)),
      median(costs.map(({ wallMs }) => wallMs)),
    ];
    console.log(
      `16 robots, ${rounds} rounds: opens in ${ms(cpuMs.at(-1)!)} of CPU (host ${ms(host)}), ${ms(wall)} on the wall.`,
    );
  }
  console.log(`Ten times the length takes ${(cpuMs[1] / cpuMs[0]).toFixed(1)} times the CPU.`);
  return cpuMs[1] <= 10 * cpuMs[0];
}

const dashboard = await dashboardFrom(undefined, { port: 0 });
const browser = await launchChromium();
try {
  console.log(
    `Chromium ${browser.version()}, no GPU, 1280 x 720, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}.`,
  );
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(dashboard.url);
  const results = [await benchFrames(browser, page), await benchOpening(browser, page)];
  if (results.includes(false)) process.exitCode = 1;
} finally {
  await Promise.all([browser.close(), dashboard.close()]);
}
