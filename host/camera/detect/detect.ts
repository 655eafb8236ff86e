import type { DictionaryName } from '../../files/config/dictionaries.js';
import { centreOf, distance } from '../../model/geometry.js';
import { meanSide } from '../plane.js';
import { fitMarker } from './fit.js';
import { guessesIn } from './guesses.js';
import type { Picture, Pixel } from './picture.js';
import { LEAST_SIDE_PX } from './quad.js';

export interface Marker {
  readonly id: number;
  /** Clockwise from the marker's own top left, as OpenCV gives them. */
  readonly corners: readonly Pixel[];
}

/** Tracing keeps a dozen bytes for each pixel, so its memory is bounded by this. */
const MOST_TRACED_PIXELS = 4_200_000;
/** In a picture larger than full HD, edges are soft enough to be missed, so it is traced smaller too. */
const SHARP_PIXELS = 1920 * 1080;
/** Fits are what takes time, and a pattern may propose any number. They end after this many more misses than hits. */
const SPARE_MISSES = 12;

/** Every marker of the dictionary that is wholly in view, by id. A repeated id appears each time. */
export function detectMarkers(picture: Picture, dictionary: DictionaryName): Marker[] {
  const markers: Marker[] = [];
  const guesses = shrinkFactors(picture).flatMap((factor) => guessesIn(picture, factor, dictionary));
  let misses = 0;
  for (const { id, corners: guess } of guesses.sort((a, b) => a.wrongCells - b.wrongCells)) {
    if (markers.some((marker) => isSamePlace(marker.corners, guess))) continue;
    const corners = fitMarker(picture, dictionary, id, guess);
    if (corners) markers.push({ id, corners });
    else if (++misses > SPARE_MISSES + markers.length / 2) break;
  }
  return markers.sort((a, b) => a.id - b.id);
}

function shrinkFactors({ width, height }: Picture): number[] {
  if (Math.min(width, height) < LEAST_SIDE_PX) return [];
  const first = Math.ceil(Math.sqrt((width * height) / MOST_TRACED_PIXELS));
  return width * height > SHARP_PIXELS ? [first, 2 * first] : [1];
}

const isSamePlace = (a: readonly Pixel[], b: readonly Pixel[]): boolean =>
  distance(centreOf(a), centreOf(b)) < meanSide(a) / 4;
