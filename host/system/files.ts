import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from './errors.js';

/** Opens a new file, making its folder. An existing file is replaced only with `force`. */
export function createFile(path: string, force = false): number {
  try {
    mkdirSync(dirname(path), { recursive: true });
  } catch {
    // Opening the file names the problem better.
  }
  try {
    return openSync(path, force ? 'w' : 'wx');
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Writes a whole file. As with `createFile`, an existing file is replaced only with `force`. */
export function saveFile(path: string, content: string | Uint8Array, force = false): void {
  const file = createFile(path, force);
  try {
    writeFileSync(file, content);
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    closeSync(file);
  }
}
