import { once } from 'node:events';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { MAX_TRACE_BYTES } from '../../../host/export/recording.js';
import { gatherbot, scratch, startGatherbot } from '../../support/cli.js';
import { dashboardOf, MINIMAL_TRACE, pageOf } from './support.js';
import { replayTrace } from '../../../host/files/trace/replay-file.js';

const IDEAL = { fleet: 'ideal' };

async function ask({ host }, path, { body = undefined, headers = {} } = {}) {
  const [hostname, port] = host.split(':');
  const sent = request({ hostname, port, path, headers, method: body ? 'POST' : 'GET', agent: false });
  const [response] = await once(sent.end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const socketFate = ({ host }, token, options = {}) =>
  once(new WebSocket(`ws://${host}/socket?token=${token}`, options), 'open').then(
    () => 'open',
    (error) => error.message.slice(-3),
  );

test('serves its own files under a strict policy, without the token, and no other file', async () => {
  const dashboard = await dashboardOf('line', IDEAL);
  expect(dashboard.host).toMatch(/^127\.0\.0\.1:/);
  for (const path of ['/', '/page.js', '/page.css']) {
    const { status, headers, body } = await ask(dashboard, path);
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(body).not.toContain(dashboard.token);
  }
  for (const path of ['/../../package.json', '/%2e%2e/firmware/core.js', '/camera/view.js']) {
    expect((await ask(dashboard, path)).status).toBe(404);
  }
});

test('refuses another Host or Origin, even with the token', async () => {
  const dashboard = await dashboardOf('line', IDEAL);
  const { host, token } = dashboard;
  const strangers = [
    { host: host.replace('127.0.0.1', 'other.invalid') },
    { origin: 'http://other.invalid' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ];
  for (const headers of strangers) {
    expect((await ask(dashboard, '/', { headers })).status).toBe(403);
    expect((await ask(dashboard, `/open?token=${token}`, { headers, body: MINIMAL_TRACE })).status).toBe(403);
    expect(await socketFate(dashboard, token, { headers })).toBe('403');
  }
  expect(await socketFate(dashboard, token, { origin: `http://${host}` })).toBe('open');
});

test('needs the token of this launch for its socket and its actions', async () => {
  const [dashboard, other] = [await dashboardOf('line', IDEAL), await dashboardOf('line', IDEAL)];
  for (const token of ['', other.token, dashboard.token.slice(1), '%C3%A9'.repeat(24)]) {
    expect(await socketFate(dashboard, token)).toBe('401');
    expect((await ask(dashboard, `/open?token=${token}`, { body: '0,0\n9,0\n0,9\n9,9' })).status).toBe(401);
  }
  expect(dashboard.session.layout.robots).toHaveLength(3);
});

test.each([
  ['is too long', ' '.repeat(20_000), 1009],
  ['is not JSON', '{', 1008],
  ['is no command', '{"id":1,"command":{"type":"constructor"}}', 1008],
  ['holds no finite place', '{"id":1,"command":{"type":"add","at":[1e999,0]}}', 1008],
])('hangs up on a message that %s, and serves the next page', async (_, message, code) => {
  const dashboard = await dashboardOf('line', IDEAL);
  const { socket } = await pageOf(dashboard);
  socket.send(message);
  expect((await once(socket, 'close'))[0]).toBe(code);
  expect((await pageOf(dashboard)).recording.names).toHaveLength(3);
});

test('refuses a file over the limit, and an example that is a path', async () => {
  const page = await pageOf(await dashboardOf('line', IDEAL));
  expect(await page.post('/open?name=big', Buffer.alloc(MAX_TRACE_BYTES + 1))).toMatch(/limit of 64 MB/);
  expect(await page.send({ type: 'restart', example: 'examples/layouts/ring.csv' })).toMatch(
    /no file or example/,
  );
});

test('the command prints its link, names a port that is taken, and ends on a signal', async () => {
  const { child, done } = startGatherbot(['ui', '--port', '0', '--json']);
  const { host, port } = new URL(JSON.parse((await once(child.stdout, 'data'))[0]).url);
  expect((await ask({ host }, '/')).body).toContain('<title>gatherbot</title>');

  const second = await gatherbot(['ui', '--port', port]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('another program is using it') });
  child.kill('SIGINT');
  // Windows has no signals: there a kill ends the process outright.
  expect(await done).toMatchObject({ status: process.platform === 'win32' ? null : 0, stderr: '' });
});

async function recordingUi(cwd) {
  const { child } = startGatherbot(['ui', 'line', '--demon', 'fsync', '--record', '--port', '0', '--json'], {
    cwd,
  });
  const { host, hash } = new URL(JSON.parse((await once(child.stdout, 'data'))[0]).url);
  return { child, page: await pageOf({ host, token: hash.replace('#token=', '') }) };
}

test('--record writes each run that plays a round, and goes on if it cannot', async () => {
  const cwd = scratch();
  const { child, page } = await recordingUi(cwd);
  const playAndRestart = async () => {
    await page.send({ type: 'play' });
    await page.until(() => page.recording.end);
    const { notes, end } = page.recording;
    await page.send({ type: 'restart' });
    return { notes, end };
  };
  writeFileSync(join(cwd, 'traces'), 'in the way');
  expect(await playAndRestart()).toMatchObject({
    notes: [{ text: expect.stringContaining('not being recorded') }],
    end: { outcome: 'gathered' },
  });

  rmSync(join(cwd, 'traces'));
  const [[said]] = await Promise.all([once(child.stderr, 'data'), playAndRestart()]);
  const files = readdirSync(join(cwd, 'traces'));
  expect(files).toHaveLength(1);
  expect(said).toContain(files[0]);
  expect(await replayTrace(join(cwd, 'traces', files[0]))).toMatchObject({ outcome: 'gathered', rounds: 1 });
  child.kill();
  await once(child, 'close');
});

test('flags that do not go together end the command, and are not left for the page', async () => {
  await expect(dashboardOf('line', { ...IDEAL, loss: 0.1 })).rejects.toThrow(/--loss does not go with/);
});
