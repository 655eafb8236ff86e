import type { PageMessage } from '../../protocol.js';
import { Link } from '../link.js';
import type { FromSessionHost, ToSessionHost } from './session-host.js';
import type { ShownRun } from './shown-run.js';

const REPLACED = 'The fleet was changed meanwhile.';

/** The page's connection to a session host of its own, on this thread or another. */
export class PortLink extends Link {
  /** Hears of each change to a simulated run that its link must follow. */
  onRun?: (run: ShownRun) => void;

  private port?: MessagePort;
  private lastAction = 0;
  private readonly actions = new Map<number, (result: { value?: unknown; error?: string }) => void>();

  /** Leaves the last session host, and gives the port for the next. */
  reopen(onRefused: (error: string) => void): MessagePort {
    this.port?.close();
    this.failAwaited(REPLACED);
    for (const settle of this.actions.values()) settle({ error: REPLACED });
    this.actions.clear();
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.isNewSession = true;
    this.state &&= { ...this.state, stage: 'opening', isAboutToOpen: false, message: undefined };
    this.receive({ type: 'recording' });
    port1.onmessage = ({ data }: MessageEvent<FromSessionHost>) => {
      if (data.type === 'refused') return onRefused(data.error);
      if (data.type === 'run') return this.onRun?.(data.run);
      if (data.type !== 'result') return this.receive(data);
      this.actions.get(data.id)?.(data);
      this.actions.delete(data.id);
    };
    return port2;
  }

  async post<T>(path: string, query: Record<string, string>, file = new Blob()): Promise<T> {
    const [id, body] = [++this.lastAction, new Uint8Array(await file.arrayBuffer())];
    this.port?.postMessage(
      { id, path, query: `${new URLSearchParams(query)}`, body } satisfies ToSessionHost,
      [body.buffer],
    );
    return new Promise((resolve, reject) =>
      this.actions.set(id, ({ value, error }) =>
        error === undefined ? resolve(value as T) : reject(new Error(error)),
      ),
    );
  }

  protected transmit(message: PageMessage): void {
    this.port?.postMessage(message);
  }
}
