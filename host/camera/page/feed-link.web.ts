import { PAGE_FEEDS } from '../../table/tracker/feed.web.js';
import type { TrackerMessage } from '../../table/tracker/message.js';

/** The camera view's connection to a tracker feed in the same web page, which needs no socket. */
export class FeedLink {
  problem?: string;
  private isWanted = false;

  constructor(private readonly url: string) {}

  open(): void {
    this.isWanted = true;
  }

  close(): void {
    if (this.isOpen) PAGE_FEEDS.get(this.url)?.leave();
    this.isWanted = false;
  }

  send(message: TrackerMessage): void {
    if (this.isOpen) this.problem = PAGE_FEEDS.get(this.url)?.take(JSON.stringify(message));
  }

  get isOpen(): boolean {
    return this.isWanted && PAGE_FEEDS.has(this.url);
  }
}
