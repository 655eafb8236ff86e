// Slides a blurred drawing of a marker over the picture until the two agree (Gauss-Newton). Every edge inside
// the marker counts, so corners come out to a small part of a pixel, and a covered or misread marker shows.
import { centreOf, homography, mapped, meanSide, square, unmapped } from '../plane.js';
import { BLACK, BLUR, compare, CONTRAST, paddedCells, UNKNOWNS } from './drawing.js';
import { blockMean, type Picture, type Pixel } from './picture.js';
import { distance } from '../../model/spectrum.js';

/** How much of the white margin is compared, in cells. A printed marker has at least one. */
const MARGIN_CELLS = 0.4;
/** More samples than this across a cell add time, not accuracy. */
const MOST_SAMPLES_A_CELL = 5;
const MOST_STEPS = 10;
/** Each step is about a tenth of the one before, so after one this short the rest are below the noise. */
const SETTLED_SAMPLES = 0.2;
/**
 * How far any one cell may lean towards the other colour, as a share of the contrast.
 * Sound ones stay under 0.1, or 0.27 if sharpened.
 */
const MOST_CELL_ERROR = 0.32;

/** The exact corners of the marker with these cells near `guess`, if that is what the picture shows. */
export function fitPattern(
  picture: Picture,
  cells: number[][],
  guess: readonly Pixel[],
): Pixel[] | undefined {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const stepPx = Math.ceil(sidePx / cells.length / MOST_SAMPLES_A_CELL);
  const stepCells = (stepPx * cells.length) / sidePx;
  const outline = square(cells.length);
  const unknowns = new Float64Array(UNKNOWNS);
  const local = guess.map(([x, y]): Pixel => [(x - midX) / sidePx, (y - midY) / sidePx]);
  unknowns.set(homography(local, outline));
  unknowns[BLUR] = 0.9 * stepCells;
  const samples = takeSamples(picture, guess, stepPx, unknowns, cells.length);
  startTones(unknowns, samples);

  const pattern = paddedCells(cells);
  let corners = guess;
  for (let step = 0; step < MOST_STEPS; step++) {
    // The first step has only to get near, and a third of the samples does that.
    const { change, worstCell } = compare(unknowns, samples, step === 0 ? 3 : 1, pattern, cells.length);
    if (!change) return undefined;
    change.forEach((value, i) => (unknowns[i] += value));
    // A sample's own width blurs by about a third of it.
    unknowns[BLUR] = Math.max(unknowns[BLUR], 0.35 * stepCells);
    const moved = outline
      .map((corner) => unmapped(unknowns, corner))
      .map(([x, y]): Pixel => [midX + x * sidePx, midY + y * sidePx]);
    if (step > 0 && moved.every((corner, i) => distance(corner, corners[i]) < SETTLED_SAMPLES * stepPx)) {
      return worstCell < MOST_CELL_ERROR * unknowns[CONTRAST] ? moved : undefined;
    }
    corners = moved;
  }
  return undefined;
}

/** x, y and light of each block of `stepPx` pixels on the marker. x and y are from its centre, in sides. */
function takeSamples(
  picture: Picture,
  guess: readonly Pixel[],
  stepPx: number,
  toCells: Float64Array,
  count: number,
) {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const span = (axis: number, sizePx: number) => [
    Math.max(0, Math.floor(Math.min(...guess.map((corner) => corner[axis])) - sidePx / count)),
    Math.min(sizePx - stepPx, Math.max(...guess.map((corner) => corner[axis])) + sidePx / count),
  ];
  const [[left, right], [top, bottom]] = [span(0, picture.width), span(1, picture.height)];
  const samples: number[] = [];
  for (let py = top; py <= bottom; py += stepPx) {
    for (let px = left; px <= right; px += stepPx) {
      const x = (px + (stepPx - 1) / 2 - midX) / sidePx;
      const y = (py + (stepPx - 1) / 2 - midY) / sidePx;
      const cell = mapped(toCells, [x, y]);
      // Adding the two leaves out the tips of the margin, which on a round card are near the rim.
      const outside = Math.max(0, -cell[0], cell[0] - count) + Math.max(0, -cell[1], cell[1] - count);
      if (outside >= MARGIN_CELLS) continue;
      // Lenses blur light, and cameras store about its square root.
      const grey = blockMean(picture, px, py, stepPx) / 255;
      samples.push(x, y, grey * grey);
    }
  }
  return samples;
}

function startTones(unknowns: Float64Array, samples: number[]): void {
  let [darkest, lightest] = [1, 0];
  for (let at = 2; at < samples.length; at += 3) {
    darkest = Math.min(darkest, samples[at]);
    lightest = Math.max(lightest, samples[at]);
  }
  unknowns[BLACK] = darkest;
  unknowns[CONTRAST] = 0.9 * (lightest - darkest);
}
