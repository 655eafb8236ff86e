// The built command, over the real BLE library, with the shipped firmware driving a simulated body in rendered frames.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { detectMarkers } from '../../../host/camera/detect/detect.js';
import { findingsOf } from '../../../host/camera/findings.js';
import { Tracking } from '../../../host/camera/track/tracking.js';
import { parseConfig } from '../../../host/files/config/config.js';
import { World } from '../../../host/simulator/physics/world.js';
import { realClock } from '../../../host/system/clock.js';
import { findOnPath } from '../../../host/system/programs.js';
import { WATCHDOG_MS } from '../../../shared/wire/drive.js';
import { startBluez } from '../../support/bluez/bluez.js';
import { DC_DRIVE, filesOfImage, imageFor, KEY, virtualBoard } from '../../support/boards.js';
import { sharedBrowser } from '../../support/browser.js';
import { findChromium } from '../../support/chromium.js';
import { scratch, startGatherbot } from '../../support/cli.js';
import { testNeeding } from '../../support/needs.js';
import { browserCamera } from './scene/browser-camera.js';
import { cornerCards, fleetCards } from './scene/cards.js';
import { randomRig } from './scene/rig.js';
import { setupFor, SMALL } from './scene/setup.js';
import { webcam } from './scene/webcam.js';

const test = testNeeding(findOnPath('dbus-daemon') && findChromium(), 'dbus-daemon and Chromium');
const newPage = sharedBrowser();

const START = [150, 120, 0.4];
const FRAME_MS = 66;
const real = setupFor(1, SMALL.tableMm);
const film = webcam(randomRig(4, real, { size: SMALL.size, tiltDeg: 18 }), cornerCards(real));

async function doctor(flags, robotKeys = {}) {
  const clock = realClock();
  const world = new World({ clock, seed: 1, ...real });
  const [{ wheels }] = parseConfig(JSON.stringify({ robots: [{ name: 'ada', ...DC_DRIVE }] })).robots;
  const body = world.add(wheels, START, { mismatch: 0 });
  const onPin = (pin, level, freqHz) => body.write(pin, level, freqHz);
  // A busy machine must not look like a lost link.
  const patient = { ...clock, after: (ms, then) => clock.after(ms === WATCHDOG_MS ? 600_000 : ms, then) };
  const bluez = await startBluez();
  const { address } = bluez.add(
    await virtualBoard({ files: filesOfImage(imageFor(DC_DRIVE), bluez.nextAddress), clock: patient, onPin }),
  );
  const cwd = scratch();
  const [widthMm, heightMm] = SMALL.tableMm;
  const robots = [{ name: 'ada', address, ...DC_DRIVE, ...robotKeys }];
  writeFileSync(join(cwd, 'flash.config.json'), JSON.stringify({ table: { widthMm, heightMm }, robots }));
  mkdirSync(join(cwd, '.gatherbot'));
  writeFileSync(join(cwd, '.gatherbot/fleet.key'), KEY, { mode: 0o600 });

  const { child, done } = startGatherbot(['doctor', '--tracker', 'camera', ...flags], {
    cwd,
    env: bluez.env,
  });
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  const until = (isDone) =>
    Promise.race([
      vi.waitUntil(isDone, { timeout: 100_000, interval: 10 }),
      done.then(({ stdout }) => expect.fail(stdout)),
    ]);
  const [url] = await until(() => said.match(/http:\S+/));
  return {
    child,
    done,
    url,
    until,
    said: () => said,
    body,
    frame: () => film(fleetCards(real, world.poses())),
  };
}

/** Does the page's work without a browser, which is quick enough to follow a move. It stamps frames `lagMs` late. */
async function lateCamera({ url, frame }, lagMs) {
  const { origin, hash } = new URL(url);
  const post = (path, body) =>
    fetch(`${origin}${path}?${hash.slice(1)}`, { method: 'POST', body, headers: { origin } });
  const { feedUrl, setup } = await (await post('/options')).json();
  const feed = new WebSocket(feedUrl).on('error', () => {});
  await once(feed, 'open');
  const tracking = new Tracking(setup, SMALL.size);
  const timer = setInterval(() => {
    const takenMs = Date.now();
    const report = tracking.see(detectMarkers(frame(), setup.dictionary), takenMs);
    const findings = findingsOf(report, { framesPerSecond: 1000 / FRAME_MS, workMs: Date.now() - takenMs });
    const message = JSON.stringify({ version: 1, capturedAtMs: takenMs + lagMs, robots: report.robots });
    setTimeout(() => feed.send(message), takenMs + lagMs - Date.now());
    post('/findings', JSON.stringify(findings)).catch(() => {});
  }, FRAME_MS);
  onTestFinished(() => clearInterval(timer));
}

const checkOf = (stdout, subject) => JSON.parse(stdout).checks.find((check) => check.subject === subject);

test('through the page it sees every marker and a wrong height, and moves nothing unless agreed', async () => {
  const { child, done, url, until, said, body, frame } = await doctor([], { markerHeightMm: 25 });
  const page = await newPage();
  const camera = await browserCamera(page, SMALL.size);
  await page.goto(url);
  await page.getByRole('button', { name: 'Start camera' }).click();
  await camera.stream(frame());
  await until(() => said().includes('ada will turn on the spot'));
  await page.close();
  child.stdin.end('n\n');
  const { stdout } = await done;
  expect(stdout).toMatch(/ok +markers: All 4 corners and 1 robot are seen/);
  expect(stdout).toMatch(/frame time: [\d.]+ frames a second, and \d+ ms to read each/);
  expect(stdout).toMatch(
    /warning +marker height: markerHeightMm is 25, but the marker seems about (45|50|55) mm up on ada/,
  );
  expect(stdout).toMatch(/warning +lag: Not measured: the move was not agreed to/);
  expect(body.pose).toEqual(START);
});

test('once agreed, a turn on the spot shows the lag that the timestamps hide', async () => {
  const session = await doctor(['--json']);
  session.child.stdin.end('y\n');
  await lateCamera(session, 250);
  const { status, stdout } = await session.done;
  const hiddenMs = Number(checkOf(stdout, 'lag').finding.match(/timestamps hide (\d+)/)?.[1]);
  expect(hiddenMs).toBeGreaterThan(150);
  expect(hiddenMs).toBeLessThan(450);
  expect([status, checkOf(stdout, 'marker height').status]).toEqual([0, 'ok']);
  expect(Math.hypot(session.body.pose[0] - START[0], session.body.pose[1] - START[1])).toBeLessThan(10);
});

test('Ctrl-C during the turn stops the motors, and the doctor fails', async () => {
  const session = await doctor(['--json', '--yes']);
  await lateCamera(session, 0);
  await session.until(() => Math.abs(session.body.pose[2] - START[2]) > 0.05);
  session.child.kill('SIGINT');
  const { status, stdout } = await session.done;
  expect([status, checkOf(stdout, 'camera').finding]).toEqual([1, 'You stopped its check.']);
  await vi.waitUntil(() => session.body.still);
});
