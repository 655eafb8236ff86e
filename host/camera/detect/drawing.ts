// The drawing of a marker that is fitted to the picture, and how it changes with each unknown.
// This is the tracker's inner loop, so it allocates nothing for a sample.
import type { Samples } from './samples.js';

// The unknowns: a homography from a sample's place to the marker's cells (0 to 7), then these.
export const BLUR = 8; // in cells
export const BLACK = 9;
export const CONTRAST = 10;
export const TONE_CURVE = 11; // without it white bleeds into black, and the marker seems smaller
export const LIGHT_X = 12;
export const LIGHT_Y = 13;
export const UNKNOWNS = 14;

/** White cells on every side of the marker, enough for the four cells that blur into a sample. */
const PADDING = 3;
/** A quintic step of this half-width, in standard deviations, is within 1% of a Gaussian one, and far cheaper. */
const STEP_REACH = 2.6;

function paddedCells(cells: number[][]): Float64Array {
  const stride = cells.length + 2 * PADDING;
  const pattern = new Float64Array(stride * stride).fill(1);
  cells.forEach((row, y) => pattern.set(row, (y + PADDING) * stride + PADDING));
  return pattern;
}

/** How the four cells around the edge nearest to a coordinate share in its blurred value. */
class Shares {
  first = 0;
  readonly weight = new Float64Array(4);
  readonly bySlide = new Float64Array(4);
  readonly byBlur = new Float64Array(4);

  set(at: number, perReach: number): void {
    const { weight, bySlide, byBlur } = this;
    const nearest = Math.floor(at + 0.5);
    this.first = nearest - 2 + PADDING;
    weight[0] = 1;
    bySlide[0] = byBlur[0] = 0;
    for (let edge = 0; edge < 3; edge++) {
      const far = (at - nearest + 1 - edge) * perReach;
      const t = far > 1 ? 1 : far < -1 ? -1 : far;
      const slope = 0.9375 * (1 - t * t) * (1 - t * t) * perReach;
      // What the cell after an edge gains, the cell before it loses.
      weight[edge] -= weight[edge + 1] = 0.5 + t * (0.9375 + t * t * (0.1875 * t * t - 0.625));
      bySlide[edge] -= bySlide[edge + 1] = slope;
      byBlur[edge] -= byBlur[edge + 1] = -slope * t * STEP_REACH;
    }
  }
}

/** The share of white at one place of the blurred pattern, and its derivatives. */
class Whiteness {
  value = 0.5;
  byU = 0.5;
  byV = 0.5;
  byBlur = 0.5;
  private readonly across = new Shares();
  private readonly down = new Shares();

  constructor(
    private readonly pattern: Float64Array,
    private readonly stride: number,
    private readonly perReach: number,
  ) {}

  set(u: number, v: number): void {
    const { across, down, pattern } = this;
    across.set(u, this.perReach);
    down.set(v, this.perReach);
    this.value = this.byU = this.byV = this.byBlur = 0;
    for (let j = 0; j < 4; j++) {
      const weight = down.weight[j];
      if (weight === 0) continue;
      const row = (down.first + j) * this.stride + across.first;
      const value = dot4(pattern, row, across.weight);
      this.value += weight * value;
      this.byU += weight * dot4(pattern, row, across.bySlide);
      this.byV += down.bySlide[j] * value;
      this.byBlur += weight * dot4(pattern, row, across.byBlur) + down.byBlur[j] * value;
    }
  }
}

const dot4 = (cells: Float64Array, at: number, shares: Float64Array): number =>
  cells[at] * shares[0] + cells[at + 1] * shares[1] + cells[at + 2] * shares[2] + cells[at + 3] * shares[3];

/** The drawing at each sample. */
export class Drawing {
  /** The share of white. */
  readonly whites: Float64Array;
  /** The light, or 0 where the sample has slid off the drawing. */
  readonly tones: Float64Array;
  /** How the tone changes with each unknown, sample by sample. */
  readonly slopes: Float64Array;
  /** Which cell the sample is in, row by row, or -1 in the margin. */
  readonly cells: Int32Array;
  /** The tone of white. */
  paper = 0.5;
  private readonly pattern: Float64Array;
  private readonly count: number;

  constructor(
    cells: number[][],
    private readonly samples: Samples,
  ) {
    const { length } = samples.xs;
    [this.whites, this.tones] = [new Float64Array(length), new Float64Array(length)];
    this.slopes = new Float64Array(length * UNKNOWNS);
    this.cells = new Int32Array(length);
    this.pattern = paddedCells(cells);
    this.count = cells.length;
  }

  /** Draws every `every`th sample for these unknowns. */
  draw(p: Float64Array, every: number): void {
    const { whites, tones, slopes, cells, count } = this;
    const { xs, ys } = this.samples;
    const white = new Whiteness(this.pattern, count + 2 * PADDING, 1 / (STEP_REACH * p[BLUR]));
    this.paper = p[BLACK] + p[CONTRAST];
    whites.fill(0);
    tones.fill(0);
    for (let i = 0; i < xs.length; i += every) {
      const x = xs[i];
      const y = ys[i];
      const w = 1 / (p[6] * x + p[7] * y + 1);
      const u = (p[0] * x + p[1] * y + p[2]) * w;
      const v = (p[3] * x + p[4] * y + p[5]) * w;
      if (!(u > -1 && v > -1 && u < count + 1 && v < count + 1)) continue;
      white.set(u, v);

      const light = 1 + p[LIGHT_X] * x + p[LIGHT_Y] * y;
      const curve = white.value * (1 - white.value);
      const tone = p[BLACK] + p[CONTRAST] * white.value + p[TONE_CURVE] * curve;
      const gain = light * (p[CONTRAST] + p[TONE_CURVE] * (1 - 2 * white.value));
      const byU = gain * white.byU * w;
      const byV = gain * white.byV * w;
      const at = i * UNKNOWNS;
      slopes[at] = byU * x;
      slopes[at + 1] = byU * y;
      slopes[at + 2] = byU;
      slopes[at + 3] = byV * x;
      slopes[at + 4] = byV * y;
      slopes[at + 5] = byV;
      slopes[at + 6] = -(byU * u + byV * v) * x;
      slopes[at + 7] = -(byU * u + byV * v) * y;
      slopes[at + BLUR] = gain * white.byBlur;
      slopes[at + BLACK] = light;
      slopes[at + CONTRAST] = light * white.value;
      slopes[at + TONE_CURVE] = light * curve;
      slopes[at + LIGHT_X] = tone * x;
      slopes[at + LIGHT_Y] = tone * y;
      whites[i] = white.value;
      tones[i] = light * tone;
      cells[i] = u < 0 || v < 0 || u >= count || v >= count ? -1 : (v | 0) * count + (u | 0);
    }
  }
}
