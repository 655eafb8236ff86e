import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { launchDashboard } from '../../../host/dashboard/launch.js';
import { specFrom } from '../../../host/cli/flags/run.js';
import { configOf, realBoards, startOf } from '../../support/real-boards.js';
import { applyUpdate } from '../../../host/export/recording.js';
import { directFleet } from '../../../host/simulator/direct.js';
import { loadExample } from '../../../host/files/layout/index.js';
import { namedDemon } from '../../../host/model/demons/named.js';
import { Execution } from '../../../host/model/execution.js';
import { gatherR2 } from '../../../shared/gatherR2.js';
import { dashboardFrom } from '../../../host/cli/commands/ui.js';

export const HTML_NAME = '</script><img src=x onerror="document.title=1">';

export const MINIMAL_TRACE = [
  '{"type":"header","format":"gatherbot-trace","version":1,"robots":[[0,0],[40,0],[0,30]]}',
  '{"type":"round","round":1,"phase":"Sc","activated":[1],"positions":[[0,0],[0,0],[0,30]]}',
  '{"type":"round","round":2,"phase":"Maj","activated":[2],"positions":[[0,0],[0,0],[0,0]]}',
  '{"type":"end","outcome":"gathered"}\n',
].join('\n');

/** The text of a trace of an example, under the round-robin demon. */
export async function traceOf(example, { names = undefined, robogram = gatherR2, ...options } = {}) {
  const layout = loadExample(example);
  let text = '';
  await new Execution({
    fleet: directFleet({ robots: layout.robots, names: names ?? layout.names, robogram }),
    demon: namedDemon('round-robin'),
    onEvent: (event) => (text += `${JSON.stringify(event)}\n`),
    ...options,
  }).run();
  return text;
}

function closedAfterTest(dashboard) {
  onTestFinished(() => dashboard.close());
  const { host, hash } = new URL(dashboard.url);
  return { ...dashboard, host, token: hash.replace('#token=', '') };
}

/** `gatherbot ui` in this process, on a free port, until the test ends. */
export async function dashboardOf(layout, flags = {}) {
  return closedAfterTest(await dashboardFrom(layout, { port: 0, ...flags }));
}

/** Stand-ins for real boards with this `build`, which stand in an example's layout. */
export function boardsIn(example, build = {}) {
  const { robots, names } = loadExample(example);
  const config = configOf(robots.map((at, i) => ({ ...build, name: names[i], start: startOf(at) })));
  return realBoards(config, { poses: robots.map((at) => [...at, 0]) });
}

/** `gatherbot ui --fleet ble` on such boards. */
export async function realDashboardOf({ env }, layout = undefined, flags = {}) {
  const spec = { ...specFrom({ ...flags, fleet: 'ble' }), layout };
  return closedAfterTest(await launchDashboard(spec, env, { port: 0 }));
}

/** Speaks to a dashboard as its page does, and keeps what it is told. */
export async function pageOf({ host, token }, socketOptions = {}) {
  const socket = new WebSocket(`ws://${host}/socket?token=${token}`, socketOptions);
  const replies = new Map();
  const page = {
    socket,
    state: undefined,
    recording: undefined,
    async until(isSo) {
      while (!page.state || !isSo()) await once(socket, 'message');
    },
    /** Resolves to the host's complaint, if it has one. */
    send(command) {
      socket.send(JSON.stringify({ id: replies.size, command }));
      return new Promise((resolve) => replies.set(replies.size, resolve));
    },
    async post(path, body = undefined) {
      const response = await fetch(`http://${host}${path}&token=${token}`, { method: 'POST', body });
      return response.ok ? response.json() : response.text();
    },
  };
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    if (message.type === 'update') applyUpdate(page.recording, message.update);
    else if (message.type === 'reply') replies.get(message.id)(message.error);
    else page[message.type] = message[message.type];
  });
  await page.until(() => page.state.stage !== 'opening' || page.state.question);
  return page;
}
