// In the web page the camera and the fleet share a thread, so poses need no socket.
import { messageOf } from '../../system/errors.js';
import { parseFrame } from './parse.js';
import type { FeedOptions, TrackerFeed, TrackerListener } from './tracker.js';

interface PageFeed {
  /** Gives what was wrong with the message, if anything was. */
  take(text: string): string | undefined;
  leave(): void;
}

/** The open feeds, by their URLs. */
export const PAGE_FEEDS = new Map<string, PageFeed>();
let feeds = 0;

export async function openTrackerFeed({ names, clock }: FeedOptions): Promise<TrackerFeed> {
  const url = `feed:${++feeds}`;
  const listeners = new Set<TrackerListener>();
  PAGE_FEEDS.set(url, {
    take(text) {
      try {
        const { ageMs, poses, problem } = parseFrame(text, names, Date.now());
        for (const listener of listeners) listener.onFrame({ capturedAtMs: clock.nowMs() - ageMs, poses });
        return problem;
      } catch (error) {
        return messageOf(error);
      }
    },
    leave: () => listeners.forEach((listener) => listener.onGone?.()),
  });
  return {
    url,
    address: url,
    listen(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    close: async () => void PAGE_FEEDS.delete(url),
  };
}
