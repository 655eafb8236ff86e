import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError } from './errors.js';

interface SaveOptions {
  /** Whether a file that exists is replaced. It then keeps its permissions. */
  readonly force?: boolean;
  /** The permissions of a new file. */
  readonly mode?: number;
}

function inFolderOf<T>(path: string, write: () => T): T {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch {
    // Writing the file names the problem better.
  }
  try {
    return write();
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Refuses now a path that `saveFile` would refuse after long work. */
export function checkSavable(path: string, { force = false }: SaveOptions = {}): void {
  inFolderOf(path, () => {
    if (!existsSync(path)) accessSync(dirname(path), constants.W_OK);
    else if (!force || !statSync(path).isFIFO()) writeFileSync(path, '', { flag: force ? 'a' : 'wx' });
  });
}

/** Saves the start of a file as `saveFile` does, and opens it for more to be appended. */
export function startFile(path: string, start: string, options: SaveOptions): number {
  const isStream = options.force && existsSync(path) && !statSync(path).isFile();
  if (!isStream) saveFile(path, start, options);
  return inFolderOf(path, () => {
    const file = openSync(path, 'a');
    if (isStream) writeFileSync(file, start);
    return file;
  });
}

/** Gives the draft its name, unless another file has taken that meanwhile. */
function publish(draft: string, path: string): void {
  try {
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
    // Some file systems, such as a memory stick's, have no links.
    closeSync(openSync(path, 'wx'));
    renameSync(draft, path);
  }
}

/**
 * Writes a whole file as a draft beside it, which then takes its name. So a crash or a full disk leaves the old file,
 * or none, and never a part of the new one.
 */
export function saveFile(
  path: string,
  content: string | Uint8Array,
  { force = false, mode }: SaveOptions = {},
): void {
  inFolderOf(path, () => {
    const old = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device is written as it is, and a folder or an unforced file is refused by the same call.
    if (old && !(force && old.isFile())) return writeFileSync(path, content, { flag: force ? 'w' : 'wx' });
    const target = old ? realpathSync(path) : path;
    // Appending nothing fails if the file is read-only, which a rename would not notice.
    if (old) writeFileSync(target, '', { flag: 'a' });
    const draft = join(
      dirname(target),
      `.gatherbot-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
    );
    try {
      writeFileSync(draft, content, { flag: 'wx', mode, flush: true });
      if (old) chmodSync(draft, old.mode);
      if (force) renameSync(draft, target);
      else publish(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
