import { centreOf } from '../../model/geometry.js';
import { meanSide, type Homography } from '../plane.js';
import type { Picture, Pixel } from './picture.js';

/** How much of the white margin is compared, in cells. A printed marker has at least one. */
const MARGIN_CELLS = 0.4;

/** The light on a marker, in blocks of pixels. Places are from its centre, in sides. */
export interface Samples {
  readonly xs: number[];
  readonly ys: number[];
  readonly lights: number[];
  /** The lights of those that lie well into the white margin. */
  readonly margin: number[];
  /** The distance from one sample to the next, in sides of the marker. */
  readonly spacing: number;
}

export function takeSamples(
  picture: Picture,
  guess: readonly Pixel[],
  stepPx: number,
  toCells: Homography,
  count: number,
): Samples {
  const [[midX, midY], sidePx] = [centreOf(guess), meanSide(guess)];
  const span = (axis: number, sizePx: number) => [
    Math.max(0, Math.floor(Math.min(...guess.map((corner) => corner[axis])) - sidePx / count)),
    Math.min(sizePx - stepPx, Math.max(...guess.map((corner) => corner[axis])) + sidePx / count),
  ];
  const [[left, right], [top, bottom]] = [span(0, picture.width), span(1, picture.height)];
  const samples: Samples = { xs: [], ys: [], lights: [], margin: [], spacing: stepPx / sidePx };
  for (let py = top; py <= bottom; py += stepPx) {
    for (let px = left; px <= right; px += stepPx) {
      const x = (px + (stepPx - 1) / 2 - midX) / sidePx;
      const y = (py + (stepPx - 1) / 2 - midY) / sidePx;
      const w = toCells[6] * x + toCells[7] * y + 1;
      const u = (toCells[0] * x + toCells[1] * y + toCells[2]) / w;
      const v = (toCells[3] * x + toCells[4] * y + toCells[5]) / w;
      // Adding the two leaves out the tips of the margin, which on a round card are near the rim.
      const outside = Math.max(0, -u, u - count) + Math.max(0, -v, v - count);
      if (outside >= MARGIN_CELLS) continue;
      samples.xs.push(x);
      samples.ys.push(y);
      const light = meanLight(picture, px, py, stepPx);
      samples.lights.push(light);
      if (outside > MARGIN_CELLS / 2) samples.margin.push(light);
    }
  }
  return samples;
}

/** Lenses blur light, and cameras store about its square root. */
function meanLight({ width, data }: Picture, left: number, top: number, side: number): number {
  let sum = 0;
  for (let y = top; y < top + side; y++) {
    for (let at = y * width + left; at < y * width + left + side; at++) sum += data[at] * data[at];
  }
  return sum / (255 * 255 * side * side);
}
