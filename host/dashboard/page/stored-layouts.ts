// The user's layouts in the browser's storage. Each has a key of its own, so that two tabs never undo each other's work.
import type { LayoutTexts } from '../protocol.js';
import { writeStored } from './storage.js';

const PREFIX = 'gatherbot-layout:';

export function storedLayouts(): LayoutTexts {
  try {
    return Object.entries<string>(localStorage)
      .filter(([key]) => key.startsWith(PREFIX))
      .map(([key, csv]) => [key.slice(PREFIX.length), csv] as const)
      .sort(([one], [other]) => one.localeCompare(other, 'en', { numeric: true }));
  } catch {
    return [];
  }
}

/** False if the browser will not. */
export const storeLayout = (source: string, csv?: string): boolean =>
  writeStored('local', PREFIX + source, csv);

/** Tells of each layout that another tab stores or forgets. */
export function watchStoredLayouts(listener: (layouts: LayoutTexts) => void): void {
  addEventListener('storage', ({ key, newValue }) => {
    if (key?.startsWith(PREFIX)) listener([[key.slice(PREFIX.length), newValue]]);
  });
}
