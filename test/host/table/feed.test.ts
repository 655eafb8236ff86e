import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { realClock } from '../../../host/system/clock.js';
import { packagePath } from '../../../host/system/paths.js';
import { openTrackerFeed } from '../../../host/table/tracker/feed.js';
import { parseFrame } from '../../../host/table/tracker/parse.js';
import { complaintOf } from '../../support/fleet.js';

const NAMES = ['Ada', 'Bo'];
const NOW_MS = 1.8e12;
const bo = { name: 'Bo', xMm: 10, yMm: 20, headingDeg: 90 };
const boPose = [10, 20, Math.PI / 2];
const parse = (message) => parseFrame(JSON.stringify(message), NAMES, NOW_MS);
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });

async function openFeed() {
  const feed = await openTrackerFeed({ names: NAMES, clock: realClock(), port: 0 });
  onTestFinished(() => feed.close());
  const heard = { frames: [], problems: [], goneCount: 0 };
  feed.listen({
    onFrame: (frame) => heard.frames.push(frame),
    onProblem: (problem) => heard.problems.push(problem),
    onGone: () => heard.goneCount++,
  });
  return { feed, heard };
}

async function connect(url, options) {
  const socket = new WebSocket(url, options);
  const replies = [];
  socket.on('message', (data) => replies.push(JSON.parse(data)));
  await once(socket, 'open');
  return { socket, replies };
}

test("a frame's poses come in the fleet's order, with their age", () => {
  expect(parse({ capturedAtMs: NOW_MS - 80, robots: [{ ...bo, quality: 1 }] })).toEqual({
    ageMs: 80,
    poses: [null, boPose],
  });
});

test('an unknown or repeated name is left out, and named', () => {
  expect(parse({ robots: [bo, { ...bo, name: 'Cy' }] })).toMatchObject({
    poses: [null, boPose],
    problem: 'No robot is named "Cy".',
  });
  expect(parse({ robots: [bo, bo] })).toMatchObject({
    poses: [null, null],
    problem: expect.stringMatching(/"Bo" .* twice/),
  });
});

test.each([
  [{ robots: [{ ...bo, xMm: '10' }] }, /robots\[0\]\.xMm/],
  [{ robots: [{ ...bo, yMm: 1e300 }] }, /robots\[0\]\.yMm/],
  [{ version: 2, robots: [] }, /^version/],
  [null, /^The message/],
  [{ capturedAtMs: NOW_MS / 1000, robots: [] }, /ago.*milliseconds/],
  [{ capturedAtMs: NOW_MS * 1000, robots: [] }, /future/],
])('%j is refused', (message, reason) => expect(() => parse(message)).toThrow(reason));

test('a client is greeted, told of a mistake, heard after it, and missed when it leaves', async () => {
  const { feed, heard } = await openFeed();
  const { socket, replies } = await connect(feed.address);
  socket.send('{');
  socket.send(JSON.stringify({ robots: [bo] }));
  await until(() => heard.frames.length > 0 && replies.length === 2);
  expect(heard.frames[0].poses).toEqual([null, boPose]);
  expect(replies).toEqual([
    { type: 'hello', version: 1, names: NAMES },
    { type: 'error', message: heard.problems[0] },
  ]);
  socket.close();
  await until(() => heard.goneCount === 1);
});

test('a page needs a local origin and the token, and nobody may use another host name', async () => {
  const { feed } = await openFeed();
  const origin = 'http://127.0.0.1:1234';
  await connect(feed.url, { origin });
  await expect(connect(feed.address, { origin })).rejects.toThrow('403');
  await expect(connect(feed.url, { origin: 'http://localhost.example' })).rejects.toThrow('403');
  await expect(connect(feed.url, { headers: { host: 'table.example' } })).rejects.toThrow('403');
});

test('messages and clients are limited', async () => {
  const { feed } = await openFeed();
  const [{ socket }] = await Promise.all(Array.from({ length: 8 }, () => connect(feed.address)));
  await expect(connect(feed.address)).rejects.toThrow('503');
  socket.send(' '.repeat(40_000));
  expect((await once(socket, 'close'))[0]).toBe(1009);
});

test('a port that is taken is refused with the flag that helps', async () => {
  const port = Number(new URL((await openFeed()).feed.address).port);
  expect(await complaintOf(() => openTrackerFeed({ names: NAMES, clock: realClock(), port }))).toMatch(
    '--tracker-port',
  );
});

test('the example client sends on what it reads', async () => {
  const { feed, heard } = await openFeed();
  const client = spawn(process.execPath, [packagePath('examples/tracker/client.js'), feed.address]);
  client.stdin.end('Bo,10,20,90\r\n');
  expect((await once(client, 'close'))[0]).toBe(0);
  expect(heard.frames.map(({ poses }) => poses)).toEqual([[null, boPose]]);
});
