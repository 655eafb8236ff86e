import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { oriented } from '../../../host/camera/photo.js';
import { serveCameraPage } from '../../../host/camera/serve.js';
import { cameraSetup } from '../../../host/camera/setup.js';
import { realClock } from '../../../host/system/clock.js';
import { openTrackerFeed } from '../../../host/table/tracker/feed.js';
import { axeFindings, browserTest, sharedBrowser } from '../../support/browser.js';
import { scratch } from '../../support/cli.js';
import { browserCamera } from './scene/browser-camera.js';
import { hand, randomPoses, tableCards } from './scene/cards.js';
import { randomRig } from './scene/rig.js';
import { SMALL } from './scene/setup.js';
import { webcam } from './scene/webcam.js';
import { dashboardFrom } from '../../../host/cli/commands/ui.js';

const test = browserTest();
const newPage = sharedBrowser();

const names = ['red', '<b>green</b>', 'blue'];
const setup = cameraSetup({ names, tableMm: SMALL.tableMm, robotDiameterMm: 70 });
const poses = randomPoses(4, setup, 30);
const film = webcam(randomRig(4, setup, { size: SMALL.size }));
const frame = film(tableCards(setup, poses));
const eventually = (check) => vi.waitFor(check, { timeout: 90_000 });
const press = (page, name) => page.getByRole('button', { name }).click();

/** The view on its own page, with a feed that records what it hears. */
async function openView() {
  const feed = await openTrackerFeed({ names, clock: realClock(), port: 0 });
  const server = await serveCameraPage({ feedUrl: feed.url, setup });
  onTestFinished(() => Promise.all([server.close(), feed.close()]));
  const heard = { frames: [], gone: 0 };
  feed.listen({ onFrame: (frame) => heard.frames.push(frame), onGone: () => heard.gone++ });
  const page = await newPage();
  const requests = [];
  page.on('request', (request) => requests.push(`${request.method()} ${new URL(request.url()).pathname}`));
  const camera = await browserCamera(page, SMALL.size);
  await page.goto(server.url);
  return { page, camera, heard, requests };
}

const setHidden = (page, hidden) =>
  page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);

test('the chosen camera tracks, says what is missing, sends only poses, and stops with a hidden tab', async () => {
  const { page, camera, heard, requests } = await openView();
  const sent = [];
  page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => sent.push(JSON.parse(payload))));
  await page.getByLabel('Camera', { exact: true }).selectOption('Overhead');
  expect(requests).not.toContain('GET /worker.js');
  await press(page, 'Start camera');
  const startedMs = Date.now();
  for (let i = 0; i < 6; i++) await camera.show(frame);
  expect(await page.evaluate('testCamera.requests')).toMatchObject([{ deviceId: { exact: 'Overhead' } }]);

  await camera.stream(frame);
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  await page.locator('.camera-overlay').getByText('<b>green</b>').waitFor();
  const lastPoses = () => heard.frames.at(-1).poses;
  await eventually(() =>
    expect(lastPoses()).toEqual(
      poses.map((pose) => pose.map((value, i) => expect.closeTo(value, i < 2 ? -0.7 : 1.2))),
    ),
  );

  await camera.stream(film([...tableCards(setup, poses), hand(poses[1], 40)]));
  await page.getByText('Not seen: <b>green</b>.').waitFor();
  await eventually(() => expect(lastPoses().map(Boolean)).toEqual([true, false, true]));

  await setHidden(page, true);
  await eventually(() => expect(heard.gone).toBe(1));
  const count = heard.frames.length;
  await page.getByText('This tab was hidden').waitFor();
  expect(heard.frames).toHaveLength(count);
  await setHidden(page, false);
  await eventually(() => expect(heard.frames.length).toBeGreaterThan(count));

  await page.evaluate('clearInterval(testCamera.streaming)');
  await page.getByText('No picture is coming').waitFor();
  expect(await axeFindings(page)).toEqual([]);
  await press(page, 'Turn off');
  await eventually(() => expect(heard.gone).toBe(2));
  expect(await page.evaluate('testCamera.tracks.map((track) => track.readyState)')).toEqual(['ended']);

  expect(new Set(sent.map((message) => Object.keys(message).join()))).toEqual(
    new Set(['version,capturedAtMs,robots']),
  );
  expect(
    sent.filter(({ capturedAtMs }) => !(capturedAtMs > startedMs - 1000 && capturedAtMs < Date.now())),
  ).toEqual([]);
  expect(requests.filter((request) => !request.startsWith('GET'))).toEqual(['POST /options']);
});

test('a blocked camera and an unplugged one are explained, and a running one is back after a reload', async () => {
  const { page, camera, heard } = await openView();
  await page.evaluate('testCamera.refusal = "NotAllowedError"');
  await press(page, 'Start camera');
  await page.getByRole('alert').getByText('The camera is blocked').waitFor();

  await page.evaluate('testCamera.refusal = undefined');
  await press(page, 'Start camera');
  await camera.show(frame);
  await page.reload();
  await camera.show(frame);
  await page.evaluate('testCamera.tracks[0].dispatchEvent(new Event("ended"))');
  await page.getByRole('alert').getByText('The camera was disconnected').waitFor();
  await eventually(() => expect(heard.gone).toBe(2));
});

test('after a reload it tracks with a corner hidden, until it is told to measure again', async () => {
  const { page, camera } = await openView();
  await press(page, 'Start camera');
  await camera.stream(frame);
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  await page.reload();
  await camera.stream(film([...tableCards(setup, poses), hand([0, 0], 60, 1)]));
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  await page.getByText('Corner marker not seen: 0').waitFor();
  await press(page, 'Measure again');
  await page.getByText('All four corner markers must be in view').waitFor();
});

test('a mirrored picture is called mirrored, and frames too old to send track nobody', async () => {
  const { page, camera, heard } = await openView();
  await press(page, 'Start camera');
  await camera.stream(oriented(frame, 2));
  await page.getByText('The picture is mirrored').waitFor();
  await camera.stream(frame);
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  expect(await page.getByText('The picture is mirrored').count()).toBe(0);

  await page.evaluate(() => {
    const request = HTMLVideoElement.prototype.requestVideoFrameCallback;
    HTMLVideoElement.prototype.requestVideoFrameCallback = function (take) {
      return request.call(this, (nowMs) => take(nowMs, { captureTime: nowMs - 2000 }));
    };
  });
  await page.getByText(/Frames are ([2-9]|\d\d)\.\d s old/).waitFor();
  await page.getByText('Tracking 0 of 3 robots').waitFor();
  expect(await page.locator('.camera-overlay .used').count()).toBe(0);
  expect(heard.frames.length).toBeGreaterThan(0);
});

test('in the dashboard, the camera gives the run its start', async () => {
  const layout = join(scratch(), 'layout.csv');
  writeFileSync(layout, ['name,x,y', ...poses.map(([x, y], i) => `${names[i]},${x},${y}`)].join('\n'));
  const dashboard = await dashboardFrom(layout, {
    bodies: true,
    tracker: 'camera',
    table: SMALL.tableMm,
    port: 0,
  });
  onTestFinished(() => dashboard.close());
  const page = await newPage();
  const camera = await browserCamera(page, SMALL.size);
  await page.goto(dashboard.url);
  // With both Unix clocks stopped, no pose is too old, however slow the machine.
  const unixMs = Date.now();
  vi.spyOn(Date, 'now').mockReturnValue(unixMs);
  onTestFinished(() => vi.restoreAllMocks());
  await page.evaluate(`void (Date.now = () => ${unixMs})`);
  await press(page, 'Start camera');
  expect(dashboard.session.state.stage).toBe('opening');
  await camera.stream(frame);
  await page.getByText('Tracking 3 of 3 robots').waitFor();
  await eventually(() => expect(dashboard.session.state.stage).toBe('ready'));
});
