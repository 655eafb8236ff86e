import type { Command, HostMessage, LayoutTexts, PageMessage, SessionState } from '../protocol.js';
import { Player } from './player.js';
import { storedLayouts, storeLayout } from './stored-layouts.js';
import { Watched } from './watch.js';

/** The page's side of a session, wherever that runs. */
export abstract class Link extends Watched {
  status: 'connecting' | 'open' | 'lost' | 'refused' = 'connecting';
  state?: SessionState;
  player?: Player;
  /** Hears of each layout that the browser would not store. */
  onUnstored?: (source: string) => void;

  /** Set until a session has been handed the browser's layouts. */
  protected isNewSession = true;
  private lastId = 0;
  private readonly awaited = new Map<number, (error?: string) => void>();

  /** Resolves once the host has carried the command out. */
  send(command: Command): Promise<void> {
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.transmit({ id, command });
      this.awaited.set(id, (error) => (error === undefined ? resolve() : reject(new Error(error))));
    });
  }

  /** Asks for one of the session's file actions. */
  abstract post<T>(path: string, query: Record<string, string>, body?: Blob): Promise<T>;

  /** Adds to the session's list of the user's layouts. Those that are newer replace what has their name. */
  offerLayouts(layouts: LayoutTexts, isNewer = false): void {
    if (layouts.length === 0) return;
    // A session that has gone needs none, and the next is offered them all.
    this.post('/layouts', isNewer ? { isNewer: '1' } : {}, new Blob([JSON.stringify(layouts)])).catch(
      () => {},
    );
  }

  protected abstract transmit(message: PageMessage): void;

  protected failAwaited(error: string): void {
    for (const settle of this.awaited.values()) settle(error);
    this.awaited.clear();
  }

  protected receive(message: HostMessage): void {
    switch (message.type) {
      case 'update':
        return this.player?.apply(message.update);
      case 'reply':
        this.awaited.get(message.id)?.(message.error);
        return void this.awaited.delete(message.id);
      case 'layout':
        return void (storeLayout(message.source, message.csv) || this.onUnstored?.(message.source));
      case 'recording':
        this.player = message.recording && new Player(message.recording, true);
        break;
      case 'state':
        this.status = 'open';
        this.state = message.state;
        if (this.isNewSession) this.offerLayouts(storedLayouts());
        this.isNewSession = false;
    }
    if (this.player && this.state) this.player.speed = this.state.speed;
    this.changed();
  }
}
