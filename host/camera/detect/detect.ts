import type { Outline } from 'js-aruco2/src/cv.js';
import { DICTIONARIES, type DictionaryName } from '../../files/config/dictionaries.js';
import { centreOf, homography, mapped, meanSide, square } from '../plane.js';
import { markerCells, readersFor } from './codes.js';
import { fitPattern } from './fit.js';
import { darkQuads, LEAST_SIDE_PX } from './outlines.js';
import { greyAt, shrunk, type Picture, type Pixel } from './picture.js';
import { distance } from '../../model/spectrum.js';

export interface Marker {
  readonly id: number;
  /** Clockwise from the marker's own top left, as OpenCV gives them. */
  readonly corners: readonly Pixel[];
}

/** A traced outline runs through the outermost dark pixels, about this far inside the true edge. */
const OUTLINE_INSET_PX = 0.6;
/** Where white begins, between the darkest cell and the lightest. Overexposure and blur move it up. */
const WHITE_FROM = [0.55, 0.75];
/** Tracing keeps an object for each pixel of each outline, so its memory is bounded by this. */
const MOST_TRACED_PIXELS = 4_200_000;
/** In a picture larger than full HD, edges are soft enough to be missed, so it is traced smaller too. */
const SHARP_PIXELS = 1920 * 1080;

/** Every marker of the dictionary that is wholly in view, by id. A repeated id appears each time. */
export function detectMarkers(picture: Picture, dictionary: DictionaryName): Marker[] {
  const markers: Marker[] = [];
  for (const factor of shrinkFactors(picture)) {
    const small = shrunk(picture, factor);
    for (const outline of darkQuads(small, readersFor(dictionary).exact)) {
      const rough = readMarker(small, outline, dictionary);
      if (!rough) continue;
      const guess = rough.corners.map(({ x, y }): Pixel => [
        (x + 0.5) * factor - 0.5,
        (y + 0.5) * factor - 0.5,
      ]);
      if (markers.some((marker) => isSamePlace(marker.corners, guess))) continue;
      const corners = fitPattern(picture, markerCells(dictionary, rough.id), guess);
      if (corners) markers.push({ id: rough.id, corners });
    }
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

/** Reads each cell at its centre. js-aruco2 counts whole cells, which misreads small, blurred markers. */
function readMarker(picture: Picture, outline: Outline, dictionary: DictionaryName) {
  const { cells } = DICTIONARIES[dictionary];
  const traced = outline.map(({ x, y }): Pixel => [x, y]);
  const [midX, midY] = centreOf(traced);
  const growth = 1 + (2 * OUTLINE_INSET_PX) / meanSide(traced);
  const corners = traced.map(([x, y]): Pixel => [midX + (x - midX) * growth, midY + (y - midY) * growth]);
  const toPicture = homography(square(cells), corners);
  const greys = Array.from({ length: cells * cells }, (_, i) =>
    greyAt(picture, mapped(toPicture, [(i % cells) + 0.5, Math.floor(i / cells) + 0.5])),
  );
  const [darkest, lightest] = [Math.min(...greys), Math.max(...greys)];
  const readings = WHITE_FROM.map((share) => {
    const limit = darkest + share * (lightest - darkest);
    return {
      width: cells,
      height: cells,
      data: Uint8Array.from(greys, (_, i) => Number(sharpened(greys, cells, i) > limit)),
    };
  });
  const quad = corners.map(([x, y]) => ({ x, y }));
  const { exact, tolerant } = readersFor(dictionary);
  for (const reader of [exact, tolerant]) {
    for (const reading of readings) {
      const marker = reader.getMarker(reading, quad);
      if (marker) return marker;
    }
  }
  return undefined;
}

function sharpened(greys: number[], cells: number, i: number): number {
  const [column, row] = [i % cells, Math.floor(i / cells)];
  // The border is taken for black, and left to the fit, which can tell blur from white.
  if (Math.min(column, row) === 0 || Math.max(column, row) === cells - 1) return 0;
  const around = (greys[i - 1] + greys[i + 1] + greys[i - cells] + greys[i + cells]) / 4;
  return greys[i] + (greys[i] - around) / 2;
}
