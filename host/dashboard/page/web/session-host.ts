// A session behind a message port, as `gatherbot ui` has one behind a socket.
import type { RunEnv } from '../../../run/env.js';
import { planRun } from '../../../run/plan.js';
import type { RunSpec } from '../../../run/spec.js';
import { messageOf } from '../../../system/errors.js';
import { fileActions } from '../../file-actions.js';
import { WEB_FIXES } from '../../fixes.js';
import type { HostMessage, PageMessage } from '../../protocol.js';
import { Session } from '../../session.js';
import { type LinkedRun, specOf } from './spec-link.js';

/** How often the page is told of links and batteries. */
const TICK_MS = 1000;

export type ToSessionHost = PageMessage | { id: number; path: string; query: string; body: Uint8Array };
export type FromSessionHost =
  | HostMessage
  | { type: 'result'; id: number; value?: unknown; error?: string }
  | { type: 'refused'; error: string };

export interface SessionHost {
  readonly session: Session;
  close(): Promise<void>;
}

/** Undefined if the spec is refused, which the port is told. `source` is what to call its layout. */
export async function serve(
  port: MessagePort,
  spec: RunSpec,
  given: Partial<RunEnv>,
  source?: string,
): Promise<SessionHost | undefined> {
  const tell = (message: FromSessionHost) => port.postMessage(message);
  const env = { ...given, fixes: WEB_FIXES };
  let session: Session;
  try {
    session = new Session(await planRun(spec, env), env, { source }, tell);
  } catch (error) {
    return void tell({ type: 'refused', error: messageOf(error, WEB_FIXES) });
  }
  const actions = fileActions(session);
  port.onmessage = async ({ data }: MessageEvent<ToSessionHost>) => {
    const { id } = data;
    if ('command' in data) return tell({ type: 'reply', id, error: await session.answer(data.command) });
    try {
      tell({
        type: 'result',
        id,
        value: await actions.get(data.path)!.handle(data.body, new URLSearchParams(data.query)),
      });
    } catch (error) {
      tell({ type: 'result', id, error: messageOf(error) });
    }
  };
  session.publish();
  const ticker = setInterval(() => session.publish(), TICK_MS);
  return {
    session,
    async close() {
      clearInterval(ticker);
      port.close();
      await session.runs.close();
    },
  };
}

export const simulate = (port: MessagePort, run: LinkedRun) => serve(port, specOf(run), {}, run.layout);

/** In a worker, which is sent a run and a port. */
export function awaitSimulation(): void {
  addEventListener('message', ({ data, ports }: MessageEvent<LinkedRun>) => simulate(ports[0], data));
  postMessage('ready');
}
