import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError, InputError } from '../../system/errors.js';
import { saveFile } from '../../system/files.js';
import { readText } from '../../system/text.js';
import { type FleetConfig, MAX_CONFIG_BYTES } from './config.js';
import { newKey, parseKey } from './key-text.js';

type Located = Pick<FleetConfig, 'path'>;

const RESTORE =
  'Restore the key from a copy, or move this file away and follow "A lost key" in docs/reference/security.md.';

/** The key lies beside the config, in a folder whose own .gitignore hides it from any repository. */
export const keyPath = (config: Located): string => join(dirname(config.path), '.gatherbot', 'fleet.key');

/** The fleet key as 64 hex digits, if one has been made. No message shows any of it. */
export function findKey(config: Located): string | undefined {
  const path = keyPath(config);
  // An earlier release left an empty file if the disk was full, and no board was then locked.
  return statSync(path, { throwIfNoEntry: false })?.size
    ? parseKey(readText(path, MAX_CONFIG_BYTES).text, path, RESTORE)
    : undefined;
}

export function loadKey(config: Located): string {
  const key = findKey(config);
  if (key) return key;
  throw new InputError({ text: `There is no fleet key at ${keyPath(config)}.`, cause: 'no-key' });
}

/** Whether other users of this computer can read the key. Windows keeps no such mode bits. */
export function isKeyExposed(config: Located): boolean {
  return process.platform !== 'win32' && (statSync(keyPath(config)).mode & 0o077) !== 0;
}

function makePrivateFolder(folder: string): void {
  const isNew = mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
  if (isNew && process.platform === 'win32') {
    const ownerAlone = ['/inheritance:r', '/grant:r', `${userInfo().username}:(OI)(CI)F`];
    execFileSync('icacls', [folder, ...ownerAlone], { stdio: 'ignore' });
  }
  const ignore = join(folder, '.gitignore');
  if (!existsSync(ignore)) saveFile(ignore, '*\n');
}

/** The fleet key, made now if there is none. A key that was copied here is made private too. */
export function ensureKey(config: Located): { key: string; isNew: boolean } {
  const path = keyPath(config);
  const found = findKey(config);
  const key = found ?? newKey();
  try {
    makePrivateFolder(dirname(path));
    if (!found) saveFile(path, `${key}\n`, { mode: 0o600, force: existsSync(path) });
    if (isKeyExposed(config)) chmodSync(path, 0o600);
  } catch (error) {
    throw error instanceof InputError ? error : fileError('write', path, error);
  }
  return { key, isNew: !found };
}
