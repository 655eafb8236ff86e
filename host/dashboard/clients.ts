import type { WebSocket } from 'ws';
import type { HostMessage } from './protocol.js';

/** A page that leaves this many pings in a row unanswered has gone, though its socket never said so. */
const MOST_MISSED_PINGS = 4;

/** The pages that are watching. */
export class Clients {
  private readonly missedPings = new Map<WebSocket, number>();

  constructor(private readonly onEmpty: () => void) {}

  admit(page: WebSocket): void {
    this.missedPings.set(page, 0);
    page.on('pong', () => this.missedPings.has(page) && this.missedPings.set(page, 0));
    page.on('close', () => {
      this.missedPings.delete(page);
      if (this.missedPings.size === 0) this.onEmpty();
    });
  }

  tell(message: HostMessage, pages: Iterable<WebSocket> = this.missedPings.keys()): void {
    let text: string | undefined;
    for (const page of pages) page.send((text ??= JSON.stringify(message)));
  }

  /** Pings queue behind messages, so this also drops a page that has stopped reading. */
  ping(): void {
    for (const [page, missed] of this.missedPings) {
      this.missedPings.set(page, missed + 1);
      if (missed < MOST_MISSED_PINGS) page.ping();
      else page.terminate();
    }
  }
}
