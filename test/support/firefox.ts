// Firefox, driven through WebDriver BiDi: JSON commands over one WebSocket.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { findOnPath } from '../../host/system/programs.js';
import { testNeeding } from './needs.js';

const findFirefox = () => process.env.FIREFOX_BIN || ['firefox-esr', 'firefox'].map(findOnPath).find(Boolean);

export const firefoxTest = () =>
  testNeeding(findFirefox(), 'Firefox (FIREFOX_BIN, or firefox-esr or firefox on PATH)');

/** With no names to look up and no proxy, the browser has none of its own network traffic. */
const PREFERENCES = {
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'ui.prefersReducedMotion': 1,
};

async function launch() {
  const profile = mkdtempSync(join(tmpdir(), 'gatherbot-firefox-'));
  const lines = Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const args = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port', '0'];
  const child = spawn(findFirefox(), args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, HOME: profile },
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });
  let printed = '';
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (data) => {
      const address = /WebDriver BiDi listening on (ws:\S+)\s/.exec((printed += data));
      if (address) resolve(address[1]);
    });
    exited.then(() => reject(new Error(`Firefox ended:\n${printed}`)), reject);
  });
}

/** A tab of a new headless Firefox, until the test ends. The test fails if the page throws or logs an error. */
export async function firefoxTab() {
  const socket = new WebSocket(`${await launch()}/session`);
  await once(socket, 'open');
  const [replies, errors] = [[], []];
  socket.on('message', (data) => {
    const { id, type, result, message, params } = JSON.parse(data);
    if (type === 'event') return void (params.level === 'error' && errors.push(params.text));
    if (type === 'error') replies[id].reject(new Error(message));
    else replies[id].resolve(result);
  });
  const send = (method, params) =>
    new Promise((resolve, reject) =>
      socket.send(JSON.stringify({ id: replies.push({ resolve, reject }) - 1, method, params })),
    );
  onTestFinished(() => {
    socket.terminate();
    expect(errors).toEqual([]);
  });
  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  await send('browsingContext.setViewport', { context, viewport: { width: 1280, height: 720 } });
  const perform = (type, actions) =>
    send('input.performActions', { context, actions: [{ type, id: type, actions }] });

  /** The value of an expression, which must be plain data. */
  async function evaluate(code) {
    const expression = `JSON.stringify((${code}) ?? null)`;
    const { result, exceptionDetails } = await send('script.evaluate', {
      expression,
      target: { context },
      awaitPromise: false,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return JSON.parse(result.value);
  }

  return {
    evaluate,
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    reload: () => send('browsingContext.reload', { context, wait: 'complete' }),
    press: (value) =>
      perform(
        'key',
        ['keyDown', 'keyUp'].map((type) => ({ type, value })),
      ),
    async click(selector) {
      const box = await evaluate(
        `document.querySelector(${JSON.stringify(selector)}).getBoundingClientRect()`,
      );
      const [x, y] = [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);
      await perform('pointer', [
        { type: 'pointerMove', x, y },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ]);
    },
    screenshot: async () =>
      Buffer.from((await send('browsingContext.captureScreenshot', { context })).data, 'base64'),
  };
}
