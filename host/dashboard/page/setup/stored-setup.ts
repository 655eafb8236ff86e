import { parseConfig } from '../../../files/config/config.js';
import { CONFIG_VERSION } from '../../../files/config/schema.js';
import type { Stop } from '../../../files/config/stops.js';

export const STORAGE_KEY = 'gatherbot-fleet';

/** The set-up that outlasts a reload. Earlier releases stored it too, so every later field is optional. */
export interface StoredSetup {
  /** The text of flash.config.json. It always loads. */
  readonly configText: string;
  /** The user's edit of that text, for as long as it does not load. */
  readonly draft?: string;
  readonly key?: string;
  /** Whether the user has the key in a file. No board is locked before. */
  readonly isKeySaved?: boolean;
  /** For a config from macOS: the address that it has for each board's own. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Where robots on wheels last stopped. */
  readonly stops?: readonly Stop[];
  /** Absent until the user has chosen. */
  readonly hasWebcam?: boolean;
  /** The names of the robots that stay in the config, and take no part in flashing or runs. */
  readonly leftOut?: readonly string[];
  /** The steps that the user has gone on from. */
  readonly passed?: readonly string[];
}

export const NO_SETUP: StoredSetup = {
  configText: `${JSON.stringify({ version: CONFIG_VERSION, defaults: {}, robots: [] }, null, 2)}\n`,
};

function read(): StoredSetup | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? 'null') as StoredSetup | null;
    return typeof stored?.configText === 'string' ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** A stored config that this release refuses becomes a draft, for the user to mend. */
export function loadSetup(): StoredSetup {
  const stored = read() ?? NO_SETUP;
  try {
    parseConfig(stored.configText);
    return stored;
  } catch {
    return { ...stored, configText: NO_SETUP.configText, draft: stored.draft ?? stored.configText };
  }
}

/** False if the browser will not. */
export function storeSetup(stored: StoredSetup): boolean {
  try {
    if (stored === NO_SETUP) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, JSON.stringify(stored));
    return true;
  } catch {
    return false;
  }
}
