// A session behind a message port, as `gatherbot ui` has one behind a socket.
import { loadExample, parseLayout } from '../../../files/layout/index.js';
import type { FleetDescription } from '../../../fleet/description.js';
import { messageOf } from '../../../system/errors.js';
import { fileActions } from '../../file-actions.js';
import type { HostMessage, PageMessage } from '../../protocol.js';
import { rigFor, type Rigging } from '../../rigs.js';
import { Session, type SessionOptions } from '../../session.js';
import type { Scene } from './scene.js';
import { constraintsFor } from '../../../fleet/room.js';

/** How often the page is told of links and batteries. */
const TICK_MS = 1000;

export type ToEngine = PageMessage | { id: number; path: string; query: string; body: Uint8Array };
export type FromEngine =
  | HostMessage
  | { type: 'result'; id: number; value?: unknown; error?: string }
  | { type: 'refused'; error: string };

export interface Engine {
  readonly session: Session;
  close(): Promise<void>;
}

export function serve(
  port: MessagePort,
  rigging: Rigging,
  options: Omit<SessionOptions, 'fleet' | 'rig'>,
): Engine {
  const tell = (message: FromEngine) => port.postMessage(message);
  const session = new Session(
    { ...options, fleet: rigging.fleet.kind, rig: (...wishes) => rigFor(rigging, ...wishes) },
    tell,
  );
  const actions = fileActions(session);
  port.onmessage = async ({ data }: MessageEvent<ToEngine>) => {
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
      await session.close();
    },
  };
}

export async function simulate(
  port: MessagePort,
  { layout: source, csv, demon, seed, bodies }: Scene,
): Promise<Engine | undefined> {
  const fleet: FleetDescription = {
    kind: 'virtual',
    bodies: bodies ? { tracking: { source: 'simulated' } } : undefined,
  };
  try {
    const layout =
      csv === undefined
        ? loadExample(source, { ...(await constraintsFor(fleet, {})), seed })
        : parseLayout(new TextEncoder().encode(csv), "The link's layout");
    return serve(port, { fleet }, { layout, source, demon, seed });
  } catch (error) {
    port.postMessage({ type: 'refused', error: messageOf(error) } satisfies FromEngine);
    return undefined;
  }
}

/** In a worker, which is sent a scene and a port. */
export function awaitSimulation(): void {
  addEventListener('message', ({ data, ports }: MessageEvent<Scene>) => simulate(ports[0], data));
  postMessage('ready');
}
