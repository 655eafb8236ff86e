import { CONFIG_VERSION } from '../../../files/config/schema.js';
import type { Stop } from '../../../files/config/stops.js';

const STORAGE_KEY = 'gatherbot-fleet';

/** The set-up that outlasts a reload. */
export interface StoredSetup {
  /** The text of flash.config.json. */
  readonly configText: string;
  readonly key?: string;
  /** Whether the user has the key in a file. No board is locked before. */
  readonly isKeySaved?: boolean;
  /** For a config from macOS: the address that it has for each board's own. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Where robots on wheels last stopped. */
  readonly stops?: readonly Stop[];
}

export const EMPTY_SETUP: StoredSetup = {
  configText: `${JSON.stringify({ version: CONFIG_VERSION, robots: [] }, null, 2)}\n`,
};

/** Undefined if there is none, or the browser keeps nothing. */
export function loadSetup(): StoredSetup | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? 'null') as StoredSetup | null;
    return typeof stored?.configText === 'string' ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser will not. */
export function storeSetup(stored: StoredSetup): boolean {
  try {
    if (stored === EMPTY_SETUP) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, JSON.stringify(stored));
    return true;
  } catch {
    return false;
  }
}
