import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { tooLarge, decodeText, type DecodedText, decoderFor } from './decode.js';
import { fileError, InputError } from './errors.js';

const CHUNK_BYTES = 65_536;

function* fileChunks(path: string, maxBytes = Infinity): Generator<Uint8Array> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    if (fstatSync(file).size > maxBytes) throw tooLarge(path, maxBytes);
    const buffer = new Uint8Array(CHUNK_BYTES);
    for (let total = 0, length; (length = readSync(file, buffer)) > 0;) {
      // Pipes and devices state no size, so the limit is checked again on the way.
      if ((total += length) > maxBytes) throw tooLarge(path, maxBytes);
      yield buffer.slice(0, length);
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError('read', path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export const readBytes = (path: string, maxBytes: number): Buffer =>
  Buffer.concat([...fileChunks(path, maxBytes)]);

export function readText(path: string, maxBytes: number): DecodedText {
  return decodeText(readBytes(path, maxBytes), path);
}

export function* readTextPieces(path: string): Generator<string> {
  let decoder: ReturnType<typeof decoderFor> | undefined;
  for (const chunk of fileChunks(path))
    yield (decoder ??= decoderFor(chunk, path)).decode(chunk, { stream: true });
}
