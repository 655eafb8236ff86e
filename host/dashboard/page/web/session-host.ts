// A session behind a message port, as `gatherbot ui` has one behind a socket.
import type { RunEnv } from '../../../run/env.js';
import { planRun } from '../../../run/plan.js';
import type { RunSpec } from '../../../run/spec.js';
import { messageOf } from '../../../system/errors.js';
import { fileActions } from '../../file-actions.js';
import { WEB_FIXES } from '../../fixes.js';
import { layoutActions } from '../../layout-actions.js';
import type { HostMessage, LayoutTexts, PageMessage } from '../../protocol.js';
import { Session, type SessionOptions } from '../../session.js';
import { type ShownRun, shownRunOf } from './shown-run.js';
import { type LinkedRun, specOf } from './spec-link.js';

/** How often the page is told of links and batteries. */
const TICK_MS = 1000;

export type ToSessionHost = PageMessage | { id: number; path: string; query: string; body: Uint8Array };
export type FromSessionHost =
  | HostMessage
  | { type: 'result'; id: number; value?: unknown; error?: string }
  | { type: 'run'; run: ShownRun }
  | { type: 'refused'; error: string };

export interface SessionHost {
  readonly session: Session;
  close(): Promise<void>;
}

/** Undefined if the spec is refused, which the port is told. */
export async function serve(
  port: MessagePort,
  spec: RunSpec,
  given: Partial<RunEnv>,
  options: SessionOptions = {},
): Promise<SessionHost | undefined> {
  const tell = (message: FromSessionHost) => port.postMessage(message);
  const env = { ...given, fixes: WEB_FIXES };
  let session: Session | undefined;
  let lastRun = '';
  function tellRun(): void {
    if (!session || spec.fleet.kind === 'ble') return;
    const run = shownRunOf(session);
    if (JSON.stringify(run) !== lastRun) tell({ type: 'run', run });
    lastRun = JSON.stringify(run);
  }
  function onMessage(message: HostMessage): void {
    tell(message);
    // The session is in the middle of a change, which is whole once this task is over.
    if (message.type === 'state' || (message.type === 'update' && message.update.type === 'snapshot'))
      queueMicrotask(tellRun);
  }
  try {
    session = new Session(await planRun(spec, env), env, options, onMessage);
  } catch (error) {
    return void tell({ type: 'refused', error: messageOf(error, WEB_FIXES) });
  }
  const actions = new Map([...fileActions(session), ...layoutActions(session)]);
  port.onmessage = async ({ data }: MessageEvent<ToSessionHost>) => {
    const { id } = data;
    if ('command' in data) {
      const error = await session.answer(data.command);
      tellRun();
      return tell({ type: 'reply', id, error });
    }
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

/** A worker cannot read the browser's storage, so the user's layouts come with the run. */
interface Simulation {
  readonly run: LinkedRun;
  readonly layouts: LayoutTexts;
}

export const simulate = (port: MessagePort, { run, layouts }: Simulation) =>
  serve(port, specOf(run), {}, { source: run.layout, steps: run.steps, layouts });

/** In a worker, which is sent a run and a port. */
export function awaitSimulation(): void {
  addEventListener('message', ({ data, ports }: MessageEvent<Simulation>) => simulate(ports[0], data));
  postMessage('ready');
}
