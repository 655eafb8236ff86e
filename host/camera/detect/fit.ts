// Slides a blurred drawing of a marker over the picture until the two agree (Gauss-Newton). Every edge inside
// the marker counts, so corners come out to a small part of a pixel, and a covered or misread marker shows.
import { centreOf, distance } from '../../model/geometry.js';
import { homography, meanSide, square, unmapped } from '../plane.js';
import { BLACK, BLUR, CONTRAST, Drawing, LIGHT_X, LIGHT_Y, TONE_CURVE, UNKNOWNS } from './drawing.js';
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

/** The exact corners of the marker with these cells near `guess`, if that is what the picture shows. */
export function fitPattern(
  picture: Picture,
  cells: number[][],
  guess: readonly Pixel[],
): Pixel[] | undefined {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const stepPx = Math.ceil(sidePx / cells.length / MOST_SAMPLES_A_CELL);
  const stepCells = (stepPx * cells.length) / sidePx;
  const leastBlur = LEAST_BLUR_SAMPLES * stepCells;
  const outline = square(cells.length);
  const unknowns = new Float64Array(UNKNOWNS);
  const local = guess.map(([x, y]): Pixel => [(x - midX) / sidePx, (y - midY) / sidePx]);
  unknowns.set(homography(local, outline));
  unknowns[BLUR] = 0.9 * stepCells;
  const samples = takeSamples(picture, guess, stepPx, unknowns, cells.length);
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
      const isSound =
        errors.worstCell < MOST_CELL_ERROR &&
        errors.misfit < MOST_MISFIT_A_SAMPLE / stepCells &&
        errors.sharedMisfit < MOST_SHARED_MISFIT_A_CELL * cells.length &&
        unknowns[BLUR] < MOST_BLUR_CELLS;
      if (isSound) return moved;
      if (step > 1) return undefined;
    }
    corners = moved;
  }
  return undefined;
}

/** A shadow's gains stand in for the contrast and the slope of the light. */
const heldUnknowns = (isRough: boolean, isShaded: boolean): number[] => [
  ...(isRough ? [TONE_CURVE] : []),
  ...(isShaded ? [CONTRAST] : []),
  ...(isRough || isShaded ? [LIGHT_X, LIGHT_Y] : []),
];

/** As shares of the contrast: the mean error of the cell that leans most to the other colour, and the two misfits. */
function errorsOf(
  { lights }: Samples,
  drawing: Drawing,
  shadow: Shadow | undefined,
  contrast: number,
  count: number,
) {
  const { tones, whites, cells } = drawing;
  const [sums, counts] = [new Float64Array(count * count), new Float64Array(count * count)];
  let [squares, shared, before, total] = [0, 0, 0, 0];
  for (let i = 0; i < tones.length; i++) {
    if (tones[i] === 0) continue;
    const gain = shadow ? shadow.gains[shadow.bands[i]] : 1;
    const error = (lights[i] / gain - tones[i]) / contrast;
    squares += gain * error * error;
    shared += gain * error * before;
    before = error;
    total += gain;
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
  };
}

function startTones(unknowns: Float64Array, { lights }: Samples): void {
  const [darkest, lightest] = [Math.min(...lights), Math.max(...lights)];
  unknowns[BLACK] = darkest + 1e-4;
  unknowns[CONTRAST] = 0.9 * (lightest - darkest);
}
