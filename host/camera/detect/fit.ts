// Slides a blurred drawing of a marker over the picture until the two agree (Gauss-Newton). Every edge inside
// the marker counts, so corners come out to a small part of a pixel, and a covered or misread marker shows.
import type { DictionaryName } from '../../files/config/dictionaries.js';
import { centreOf, distance } from '../../model/geometry.js';
import { homography, meanSide, square, unmapped } from '../plane.js';
import { codebook, markerCells } from './codes.js';
import { BLACK, BLUR, CONTRAST, Drawing, LIGHT_X, LIGHT_Y, TONE_CURVE, UNKNOWNS } from './drawing.js';
import { findGlow } from './glow.js';
import type { Picture, Pixel } from './picture.js';
import { takeSamples, type Samples } from './samples.js';
import { findShadow, type Shadow } from './shadow.js';
import { bestChange } from './step.js';

/** More samples than this across a cell add time, not accuracy. */
const MOST_SAMPLES_A_CELL = 5;
/** A sample's own width blurs by about this share of it. With less, a sharp edge has no slope to follow. */
const LEAST_BLUR_SAMPLES = 0.27;
const MOST_STEPS = 8;
/** Each step is about a tenth of the one before, so after one this short the rest are below the noise. */
const SETTLED_SAMPLES = 0.2;
/**
 * How far any one cell may lean towards the other colour, as a share of the contrast.
 * Sound ones stay under 0.2, or 0.3 if sharpened.
 */
const MOST_CELL_ERROR = 0.32;
/** After the first steps, a cell this far off will not come right. */
const HOPELESS_CELL_ERROR = 0.7;
/** With more blur than this a wrong cell would not show, and wood grain can pass for a marker. */
const MOST_BLUR_CELLS = 0.7;
/** The root mean square of the errors, as a share of the contrast. Noise is borne better the more samples a cell has. */
const MOST_MISFIT_A_SAMPLE = 0.1;
/**
 * The limit on the error that neighbouring samples share, which is no noise: the picture shows something else. It
 * is for each cell along a side, since a marker with few cells is the likelier to be matched by chance.
 */
const MOST_SHARED_MISFIT_A_CELL = 0.022;
/** The limit on `doubtOf`, also for each cell along a side. */
const MOST_DOUBT_A_CELL = 0.11;
/** Cutting a glow away hides some of any misfit too, so the doubt of such a fit counts this many times. */
const GLOW_DOUBT = 1.3;
/** A cell counts as seen if this share of its samples is left beside a glow. */
const LEAST_SEEN_SHARE = 0.5;

/** The exact corners of the marker with this id near `guess`, if that is what the picture shows. */
export function fitMarker(
  picture: Picture,
  dictionary: DictionaryName,
  id: number,
  guess: readonly Pixel[],
): Pixel[] | undefined {
  const cells = markerCells(dictionary, id);
  const stepPx = Math.ceil(meanSide(guess) / cells.length / MOST_SAMPLES_A_CELL);
  const samples = takeSamples(picture, guess, stepPx, toCellsOf(guess, cells.length), cells.length);
  const plain = fitPattern(samples, cells, guess);
  const glow = findGlow(samples);
  if (!glow) return plain?.corners;
  const capped = fitPattern(glow.capped, cells, guess);
  const masked = glow.masked && fitPattern(glow.masked, cells, guess);
  const isAmbiguous = masked && codebook(dictionary).hasRival(id, masked.unseen());
  const weighed = [capped, isAmbiguous ? undefined : masked].map(
    (fit) => fit && { ...fit, doubt: GLOW_DOUBT * fit.doubt },
  );
  // A glow pulls a plain fit aside, even one that passes.
  const [best] = [plain, ...weighed].filter((fit) => fit !== undefined).sort((a, b) => a.doubt - b.doubt);
  return best && best.doubt < MOST_DOUBT_A_CELL ? best.corners : undefined;
}

/** The homography from a sample's place to the marker's cells. */
function toCellsOf(guess: readonly Pixel[], count: number) {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const local = guess.map(([x, y]): Pixel => [(x - midX) / sidePx, (y - midY) / sidePx]);
  return homography(local, square(count));
}

interface Fit {
  readonly corners: Pixel[];
  readonly doubt: number;
  /** For each cell inside the border, 1 if too few samples lie in it to tell its colour. */
  unseen(): Uint8Array;
}

function fitPattern(samples: Samples, cells: number[][], guess: readonly Pixel[]): Fit | undefined {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const [stepPx, stepCells] = [samples.spacing * sidePx, samples.spacing * cells.length];
  const leastBlur = LEAST_BLUR_SAMPLES * stepCells;
  const outline = square(cells.length);
  const unknowns = new Float64Array(UNKNOWNS);
  unknowns.set(toCellsOf(guess, cells.length));
  unknowns[BLUR] = 0.9 * stepCells;
  startTones(unknowns, samples);

  const drawing = new Drawing(cells, samples);
  let corners = guess;
  let shadow: Shadow | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    // The first step has only to get near, and a third of the samples does that.
    drawing.draw(unknowns, step === 0 ? 3 : 1);
    const wasShaded = shadow !== undefined;
    // What the rough first step took for a shadow is looked at afresh.
    if (step < 3 || shadow) shadow = findShadow(samples, drawing, step === 1 ? undefined : shadow);
    const held = heldUnknowns(step === 0, shadow !== undefined);
    let change = bestChange(samples, drawing, shadow, held);
    // A step that counts on less blur than can be had throws the other unknowns off, and ever more so.
    if (change && unknowns[BLUR] + change[BLUR] < leastBlur) {
      change = bestChange(samples, drawing, shadow, [...held, BLUR]);
      if (change) change[BLUR] = leastBlur - unknowns[BLUR];
    }
    const errors = errorsOf(samples, drawing, shadow, unknowns[CONTRAST], cells.length);
    if (!change || (step > 1 && !(errors.worstCell < HOPELESS_CELL_ERROR))) return undefined;
    // A fit that has not settled by now is swinging about its answer.
    const share = step < 4 ? 1 : 0.5;
    change.forEach((value, i) => (unknowns[i] += share * value));
    const moved = outline
      .map((corner) => unmapped(unknowns, corner))
      .map(([x, y]): Pixel => [midX + x * sidePx, midY + y * sidePx]);
    const isSettled = moved.every((corner, i) => distance(corner, corners[i]) < SETTLED_SAMPLES * stepPx);
    if (step > (shadow ? 1 : 0) && isSettled && wasShaded === (shadow !== undefined)) {
      const doubt = doubtOf(errors, unknowns[BLUR], stepCells, moved) / cells.length;
      const isSound =
        errors.worstCell < MOST_CELL_ERROR &&
        errors.misfit < MOST_MISFIT_A_SAMPLE / stepCells &&
        errors.sharedMisfit < MOST_SHARED_MISFIT_A_CELL * cells.length &&
        unknowns[BLUR] < MOST_BLUR_CELLS &&
        doubt < MOST_DOUBT_A_CELL;
      if (isSound) return { corners: moved, doubt, unseen: () => unseenCells(errors.counts, cells.length) };
      if (step > 1) return undefined;
    }
    corners = moved;
  }
  return undefined;
}

/**
 * How easily chance could have made this fit. Some speck of any texture passes for a marker if the drawing may be
 * blurred, bent and shaded to suit it, and still miss. A printed marker may need one of those, but not all at once.
 */
function doubtOf(
  { misfit, sharedMisfit, spread }: ReturnType<typeof errorsOf>,
  blurCells: number,
  stepCells: number,
  corners: readonly Pixel[],
): number {
  // The more samples a cell has, the less their noise hides of it.
  const noise = Math.sqrt(Math.max(0, misfit ** 2 - sharedMisfit ** 2)) * Math.min(1, 2.2 * stepCells);
  const sides = corners.map((corner, i) => distance(corner, corners[(i + 1) % 4]));
  const taper = Math.max(...[0, 1].map((i) => Math.abs(Math.log(sides[i] / sides[i + 2]))));
  const slant = 1 - Math.min(...sides) / Math.max(...sides);
  return (Math.hypot(sharedMisfit, noise) / spread + blurCells) * (1 + taper + slant / 2);
}

function unseenCells(counts: Float64Array, count: number): Uint8Array {
  const [side, whole] = [count - 2, counts.toSorted()[Math.floor(0.75 * counts.length)]];
  return new Uint8Array(side * side).map((_, i) =>
    Number(counts[(Math.floor(i / side) + 1) * count + (i % side) + 1] < LEAST_SEEN_SHARE * whole),
  );
}

/** A shadow's gains stand in for the contrast and the slope of the light. */
const heldUnknowns = (isRough: boolean, isShaded: boolean): number[] => [
  ...(isRough ? [TONE_CURVE] : []),
  ...(isShaded ? [CONTRAST] : []),
  ...(isRough || isShaded ? [LIGHT_X, LIGHT_Y] : []),
];

/**
 * As shares of the contrast: the mean error of the cell that leans most to the other colour, the two misfits, and the
 * standard deviation of the drawing itself. `counts` is the weight of each cell's samples.
 */
function errorsOf(
  { lights }: Samples,
  drawing: Drawing,
  shadow: Shadow | undefined,
  contrast: number,
  count: number,
) {
  const { tones, whites, cells } = drawing;
  const [sums, counts] = [new Float64Array(count * count), new Float64Array(count * count)];
  let [squares, shared, before, total, toneSum, toneSquares] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < tones.length; i++) {
    if (tones[i] === 0) continue;
    const gain = shadow ? shadow.gains[shadow.bands[i]] : 1;
    const error = (lights[i] / gain - tones[i]) / contrast;
    squares += gain * error * error;
    shared += gain * error * before;
    before = error;
    total += gain;
    toneSum += gain * tones[i];
    toneSquares += gain * tones[i] * tones[i];
    if (cells[i] < 0) continue;
    // Whiter than white, as sharpening makes it, is no sign of a wrong cell.
    // That also lifts the fitted white above a wide white patch, so those are compared in grey levels.
    const dimming = (Math.sqrt(Math.max(0, tones[i])) - Math.sqrt(lights[i] / gain)) / Math.sqrt(contrast);
    sums[cells[i]] += gain * (whites[i] > 0.5 ? dimming : error);
    counts[cells[i]] += gain;
  }
  return {
    worstCell: Math.max(...sums.map((sum, cell) => sum / (counts[cell] || 1))),
    misfit: Math.sqrt(squares / total),
    sharedMisfit: Math.sqrt(Math.max(0, shared) / total),
    spread: Math.sqrt(toneSquares / total - (toneSum / total) ** 2) / Math.abs(contrast),
    counts,
  };
}

function startTones(unknowns: Float64Array, { lights }: Samples): void {
  const [darkest, lightest] = [Math.min(...lights), Math.max(...lights)];
  unknowns[BLACK] = darkest + 1e-4;
  unknowns[CONTRAST] = 0.9 * (lightest - darkest);
}
