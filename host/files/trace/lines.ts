import { closeSync, openSync, readSync } from 'node:fs';
import { fileError, InputError } from '../../system/errors.js';

/** A round of 10,000 robots takes under 3 MB. */
const MAX_LINE_MB = 16;

/** An editor or a shell may have saved the file again, with a mark of its encoding. */
function decoderFor(start: Uint8Array) {
  if (start[0] === 0xff && start[1] === 0xfe) return new TextDecoder('utf-16le');
  return new TextDecoder(start[0] === 0xfe && start[1] === 0xff ? 'utf-16be' : 'utf-8');
}

/** A file's text split at line feeds, read piece by piece so that its length does not matter. */
export function* fileLines(path: string): Generator<string> {
  const buffer = new Uint8Array(1 << 18);
  const attempt = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  const file = attempt(() => openSync(path, 'r'));
  try {
    let decoder: ReturnType<typeof decoderFor> | undefined;
    let rest = '';
    for (let size; (size = attempt(() => readSync(file, buffer))) > 0;) {
      decoder ??= decoderFor(buffer);
      const lines = decoder.decode(buffer.subarray(0, size), { stream: true }).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      yield* lines;
      if (rest.length > MAX_LINE_MB * 2 ** 20) {
        throw new InputError(`${path} has a line of over ${MAX_LINE_MB} MB, so it is not a gatherbot trace.`);
      }
    }
    yield rest;
  } finally {
    closeSync(file);
  }
}
