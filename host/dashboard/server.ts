import type { WebSocket } from 'ws';
import { packagePath } from '../system/paths.js';
import { Audience } from './audience.js';
import { parsePageMessage } from './commands.js';
import { fileActions } from './file-actions.js';
import { filesIn, serveLocally, type LocalServer, type Site } from '../system/local-server.js';
import { Session, type SessionOptions } from './session.js';

/** How often pages are pinged, and told of links and batteries. */
const TICK_MS = 1000;
const POLICY_VIOLATION = 1008;

interface DashboardOptions extends SessionOptions, Partial<Pick<Site, 'port' | 'orAnyPort'>> {
  /** Whether the fleet's rigs come with a camera. */
  readonly hasCamera?: boolean;
}

export interface Dashboard extends LocalServer {
  readonly session: Session;
}

function attend(page: WebSocket, session: Session, audience: Audience): void {
  audience.admit(page);
  audience.tell({ type: 'recording', recording: session.run.recording }, [page]);
  audience.tell({ type: 'state', state: session.state }, [page]);
  page.on('message', async (data) => {
    const message = parsePageMessage(String(data));
    if (!message) return page.close(POLICY_VIOLATION, 'That is not a command.');
    audience.tell({ type: 'reply', id: message.id, error: await session.answer(message.command) }, [page]);
  });
}

/** Serves the dashboard on loopback. Closing it stops the fleet and lets go of it. */
export async function startDashboard(options: DashboardOptions): Promise<Dashboard> {
  // If a stop cannot be sent, the robots' own timers halt them.
  const audience: Audience = new Audience(() => void session.abandon().catch(() => {}));
  const session = new Session(options, (message) => audience.tell(message));
  const server = await serveLocally({
    port: options.port ?? 0,
    orAnyPort: options.orAnyPort,
    files: new Map([
      ['/', packagePath('dist/dashboard/index.html')],
      ...filesIn(packagePath('dist/dashboard'), '/'),
      ...(options.hasCamera ? filesIn(packagePath('dist/camera'), '/camera/') : []),
    ]),
    actions: fileActions(session),
    reachesFeed: options.hasCamera,
    onSocket: (page) => attend(page, session, audience),
  }).catch(async (error: unknown) => {
    await session.close();
    throw error;
  });
  const ticker = setInterval(() => {
    audience.ping();
    session.publish();
  }, TICK_MS);

  return {
    url: server.url,
    session,
    async close() {
      clearInterval(ticker);
      await Promise.all([server.close(), session.close()]);
    },
  };
}
