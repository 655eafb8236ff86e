import { textOf } from '../../../system/bytes.js';

const ERASED = '\xff';
const STORAGE_BYTES = 40_960;
const HEADER_BYTES = 32;

/** Espruino's Storage module, over files held as latin1 strings. */
export function createStorage(files: Map<string, string>) {
  const getFree = () =>
    [...files.values()].reduce((free, file) => free - file.length - HEADER_BYTES, STORAGE_BYTES);

  function create(name: string, size: number): string | undefined {
    files.delete(name);
    return size + HEADER_BYTES <= getFree() ? ERASED.repeat(size) : undefined;
  }

  return {
    read(name: string, offset = 0, length = 0): string | undefined {
      return files.get(name)?.slice(offset, length ? offset + length : undefined);
    },

    readJSON(name: string, noExceptions = false): unknown {
      const text = files.get(name);
      try {
        return text === undefined ? undefined : JSON.parse(text);
      } catch (error) {
        if (noExceptions) return undefined;
        throw error;
      }
    },

    /** A write at offset 0 replaces the file with an erased one of `size` bytes; later writes fill that in. */
    write(name: string, given: string | Uint8Array, offset = 0, size = 0): boolean {
      const data = typeof given === 'string' ? given : textOf(given);
      const file = offset === 0 ? create(name, size || data.length) : files.get(name);
      if (file === undefined) throw new Error('Unable to find or create file');
      if (offset + data.length > file.length) throw new Error('Too much data for file size');
      files.set(name, file.slice(0, offset) + data + file.slice(offset + data.length));
      return true;
    },

    erase: (name: string): void => void files.delete(name),

    list: (pattern?: RegExp): string[] => [...files.keys()].filter((name) => pattern?.test(name) ?? true),

    getFree,

    /** Here an erased file's room is free at once. */
    compact: (): void => {},
  };
}
