import type { HostMessage, PageMessage } from '../protocol.js';
import { Link } from './link.js';

const RETRY_MS = 1000;
const TOKEN_KEY = 'gatherbot-token';

/** The token leaves the address bar at once, since that is on the projector too. */
function takeToken(): string {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  try {
    if (given) localStorage.setItem(TOKEN_KEY, given);
    if (given) history.replaceState(null, '', location.pathname);
    return localStorage.getItem(TOKEN_KEY) ?? '';
  } catch {
    return given ?? ''; // Storage is switched off, so only the address can carry it over a reload.
  }
}

/** The page's connection to `gatherbot ui`. It keeps trying while the host is away. */
export class HostLink extends Link {
  private socket!: WebSocket;

  constructor() {
    super();
    this.connect();
    // A page in the back-forward cache may keep its socket, and would count as watching.
    addEventListener('pagehide', () => this.socket.close());
  }

  protected transmit(message: PageMessage): void {
    if (this.socket.readyState !== WebSocket.OPEN) throw new Error('The host is not connected.');
    this.socket.send(JSON.stringify(message));
  }

  async post<T>(path: string, query: Record<string, string>, body?: Blob): Promise<T> {
    const search = new URLSearchParams({ ...query, token: takeToken() });
    const response = await fetch(`${path}?${search}`, { method: 'POST', body });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as T;
  }

  private connect(): void {
    this.isNewSession = true;
    this.socket = new WebSocket(`ws://${location.host}/socket?token=${encodeURIComponent(takeToken())}`);
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data as string) as HostMessage);
    this.socket.onclose = () => void this.retry();
  }

  private async retry(): Promise<void> {
    this.failAwaited('The host is not connected.');
    // A socket does not say why it failed. If the host answers otherwise, the token was the reason.
    const isRefused = this.status !== 'open' && (await fetch('/').then(Boolean, () => false));
    this.status = isRefused ? 'refused' : 'lost';
    this.changed();
    setTimeout(() => this.connect(), RETRY_MS);
  }
}
