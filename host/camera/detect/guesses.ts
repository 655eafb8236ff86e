import { DICTIONARIES, type DictionaryName } from '../../files/config/dictionaries.js';
import { eachDarkBlob } from './blobs.js';
import type { Match } from './codes.js';
import { shrunk, type Picture, type Pixel } from './picture.js';
import { LEAST_SIDE_PX, Quad } from './quad.js';
import { CellReader } from './reader.js';

/** Every quad is read quickly. Of those left unread, one for this many pixels is read thoroughly: 300 at 720p. */
const PIXELS_PER_THOROUGH_READ = 3000;
const LEAST_STUDIES = 300;
/** Quads whose sides are within this ratio are of one size. */
const SIZE_STEP = 1.1;

interface Guess extends Match {
  /** Clockwise from the marker's own top left. */
  readonly corners: Pixel[];
}

/** The dark quads of a shrunken copy that read as a marker, or nearly, placed in the picture itself. */
export function guessesIn(picture: Picture, factor: number, dictionary: DictionaryName): Guess[] {
  const small = shrunk(picture, factor);
  const [quad, reader] = [new Quad(small), new CellReader(dictionary)];
  const guesses: Guess[] = [];
  const addGuess = (quickMatch?: Match) => {
    if (!quad.snap(DICTIONARIES[dictionary].cells)) return;
    const match = quickMatch?.wrongCells === 0 ? quickMatch : (reader.readThoroughly(quad) ?? quickMatch);
    if (!match) return;
    const corners = quad.corners.map(([x, y]): Pixel => [(x + 0.5) * factor - 0.5, (y + 0.5) * factor - 0.5]);
    guesses.push({ ...match, corners: corners.map((_, i) => corners[(i + match.turns) % 4]) });
  };

  const mostStudies = Math.max(LEAST_STUDIES, small.data.length / PIXELS_PER_THOROUGH_READ);
  const seen = new Set<number>();
  const openBySize = new Map<number, Pixel[][]>();
  eachDarkBlob(small, LEAST_SIDE_PX, (ends, length) => {
    if (!quad.span(ends, length) || seen.has(quad.key) || !reader.isPromising(quad)) return;
    seen.add(quad.key);
    const quickMatch = reader.readQuickly(quad);
    if (quickMatch) return addGuess(quickMatch);
    const size = Math.round(Math.log(quad.sidePx) / Math.log(SIZE_STEP));
    const open = openBySize.get(size) ?? [];
    if (open.length < mostStudies) openBySize.set(size, open).get(size)!.push(quad.corners);
  });
  // A pattern's quads are many of one size, so the rarest sizes go first.
  const rarestFirst = [...openBySize.values()].sort((a, b) => a.length - b.length).flat();
  for (const corners of rarestFirst.slice(0, mostStudies)) {
    quad.restore(corners);
    addGuess();
  }
  return guesses;
}
