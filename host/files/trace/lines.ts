import { InputError } from '../../system/errors.js';
import { readTextPieces } from '../../system/text.js';

/** A round of 10,000 robots takes under 3 MB. */
const MAX_LINE_MB = 16;

/** A file's text split at line feeds, read piece by piece so that its length does not matter. */
export function* fileLines(path: string): Generator<string> {
  let rest = '';
  for (const piece of readTextPieces(path)) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
    if (rest.length > MAX_LINE_MB * 2 ** 20) {
      throw new InputError(`${path} has a line of over ${MAX_LINE_MB} MB, so it is not a gatherbot trace.`);
    }
  }
  yield rest;
}
