import type { WebSocket } from 'ws';
import { trackingOf } from '../fleet/spec.js';
import type { RunEnv } from '../run/env.js';
import type { RunPlan } from '../run/plan.js';
import { filesIn, type LocalServer, type Routes, serveLocally } from '../system/local-server.js';
import { packagePath } from '../system/paths.js';
import { Clients } from './clients.js';
import { parsePageMessage } from './commands.js';
import { fileActions } from './file-actions.js';
import { layoutActions } from './layout-actions.js';
import { Session, type SessionOptions } from './session.js';

/** How often pages are pinged, and told of links and batteries. */
const TICK_MS = 1000;
const POLICY_VIOLATION = 1008;

type DashboardOptions = SessionOptions & Partial<Pick<Routes, 'port' | 'orAnyPort'>>;

export interface Dashboard extends LocalServer {
  readonly session: Session;
}

function attend(page: WebSocket, session: Session, clients: Clients): void {
  clients.admit(page);
  clients.tell({ type: 'recording', recording: session.runs.current.log.recording }, [page]);
  clients.tell({ type: 'state', state: session.state }, [page]);
  page.on('message', async (data) => {
    const message = parsePageMessage(String(data));
    if (!message) return page.close(POLICY_VIOLATION, 'That is not a command.');
    clients.tell({ type: 'reply', id: message.id, error: await session.answer(message.command) }, [page]);
  });
}

/** Serves the dashboard on loopback. Closing it stops the fleet and lets go of it. */
export async function startDashboard(
  plan: RunPlan,
  env: RunEnv,
  options: DashboardOptions = {},
): Promise<Dashboard> {
  const hasCamera = trackingOf(plan.fleet)?.source === 'camera';
  // If a stop cannot be sent, the robots' own timers halt them.
  const clients: Clients = new Clients(() => void session.runs.current.abandon().catch(() => {}));
  const session = new Session(plan, env, options, (message) => clients.tell(message));
  const server = await serveLocally({
    port: options.port ?? 0,
    orAnyPort: options.orAnyPort,
    files: new Map([
      ['/', packagePath('dist/dashboard/index.html')],
      ...filesIn(packagePath('dist/dashboard'), '/'),
      ...(hasCamera ? filesIn(packagePath('dist/camera'), '/camera/') : []),
    ]),
    actions: new Map([...fileActions(session), ...layoutActions(session)]),
    reachesFeed: hasCamera,
    onSocket: (page) => attend(page, session, clients),
  }).catch(async (error: unknown) => {
    await session.runs.close();
    throw error;
  });
  const ticker = setInterval(() => {
    clients.ping();
    session.publish();
  }, TICK_MS);

  return {
    url: server.url,
    session,
    async close() {
      clearInterval(ticker);
      await Promise.all([server.close(), session.runs.close()]);
    },
  };
}
