// A shadow across a marker. Over so small a thing its edges are straight and parallel, so it is a direction, and
// a strength of light for each band along it, one sample wide. Any number of edges, hard or soft, fit that.
import type { Drawing } from './drawing.js';
import type { Samples } from './samples.js';

/** Samples at least this white show the light. */
const PAPER_FROM = 0.6;
const DIRECTIONS = 16;
/** The shadow's direction is then refined by bisection, to about a third of a degree. */
const REFINEMENTS = 5;
/** A shadow must explain this share of how the paper's light varies, and that must be this share of the light. */
const LEAST_EXPLAINED = 0.5;
const LEAST_DEPTH = 0.04;
/** A band leans to those within this many of it, as if they were this many white samples of its own. */
const NEAR_BANDS = 3;
const NEAR_WEIGHT = 0.3;
/** No sample is farther from the centre, in sides, even on a marker seen at a slant. */
const REACH = 1.5;

export interface Shadow {
  readonly angleRad: number;
  /** Each sample's band. */
  readonly bands: Int32Array;
  /** What each band's light is multiplied by, about 1 at the brightest. */
  readonly gains: Float64Array;
  /** How firmly a gain is held by those near it, in the units of a squared tone. */
  readonly stiffness: number;
}

/** The shadow that best explains how the samples differ from the drawing, if they do. `known` was found before. */
export function findShadow(samples: Samples, drawing: Drawing, known?: Shadow): Shadow | undefined {
  const paper = new Paper(samples, drawing);
  let [angleRad, turnRad] = [known?.angleRad ?? 0, Math.PI / DIRECTIONS];
  let least = paper.unexplained(angleRad);
  const consider = (trialRad: number) => {
    const left = paper.unexplained(trialRad);
    if (left < least) [angleRad, least] = [trialRad, left];
  };
  const isPlain = (explained: number) =>
    !known && !(paper.variance - least > Math.max(explained * paper.variance, LEAST_DEPTH ** 2));
  if (!known && paper.variance < LEAST_DEPTH ** 2) return undefined;
  if (!known) for (let i = 1; i < DIRECTIONS; i++) consider(i * turnRad);
  if (isPlain(LEAST_EXPLAINED / 2)) return undefined;
  for (let i = 0; i < REFINEMENTS; i++) {
    turnRad /= 2;
    [angleRad - turnRad, angleRad + turnRad].forEach(consider);
  }
  return isPlain(LEAST_EXPLAINED) ? undefined : shadowAlong(angleRad, samples, drawing);
}

/** The white samples, each as a share of what the drawing has there. */
class Paper {
  readonly variance: number;
  private readonly points: number[] = [];
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;

  constructor({ xs, ys, lights, spacing }: Samples, { whites, tones }: Drawing) {
    const { points } = this;
    let [sum, squares] = [0, 0];
    for (let i = 0; i < xs.length; i++) {
      if (!(whites[i] > PAPER_FROM)) continue;
      const share = lights[i] / tones[i];
      points.push(xs[i] / spacing, ys[i] / spacing, share);
      sum += share;
      squares += share * share;
    }
    this.variance = (squares * points.length) / 3 / (sum * sum) - 1;
    for (let at = 2; at < points.length; at += 3) points[at] *= points.length / 3 / sum;
    [this.sums, this.counts] = [0, 1].map(() => new Float64Array(Math.ceil((2 * REACH) / spacing) + 2));
  }

  /** The variance that is left within bands. A sample shares in two, so that this is smooth in the angle. */
  unexplained(angleRad: number): number {
    const { points, sums, counts } = this;
    const [cos, sin, middle] = [Math.cos(angleRad), Math.sin(angleRad), sums.length / 2 - 1];
    sums.fill(0);
    counts.fill(1e-9);
    for (let at = 0; at < points.length; at += 3) {
      const along = points[at] * cos + points[at + 1] * sin + middle;
      const band = along | 0;
      const next = along - band;
      sums[band] += (1 - next) * points[at + 2];
      sums[band + 1] += next * points[at + 2];
      counts[band] += 1 - next;
      counts[band + 1] += next;
    }
    let explained = 0;
    for (let band = 0; band < sums.length; band++) explained += (sums[band] * sums[band]) / counts[band];
    return this.variance + 1 - (3 * explained) / points.length;
  }
}

function shadowAlong(
  angleRad: number,
  { xs, ys, lights, spacing }: Samples,
  { tones, paper }: Drawing,
): Shadow {
  const perSide = 1 / spacing;
  const [cos, sin] = [perSide * Math.cos(angleRad), perSide * Math.sin(angleRad)];
  const count = Math.ceil(2 * REACH * perSide);
  const [seen, drawn, gains] = [0, 1, 2].map(() => new Float64Array(count));
  const bands = new Int32Array(xs.length);
  for (let i = 0; i < xs.length; i++) {
    const band = (bands[i] = Math.min(count - 1, Math.max(0, xs[i] * cos + ys[i] * sin + count / 2)) | 0);
    seen[band] += lights[i] * tones[i];
    drawn[band] += tones[i] * tones[i];
  }
  const stiffness = NEAR_WEIGHT * paper * paper;
  for (let band = 0; band < count; band++) {
    let [nearSeen, nearDrawn] = [1e-12, 1e-12];
    for (let near = Math.max(0, band - NEAR_BANDS); near <= band + NEAR_BANDS && near < count; near++) {
      nearSeen += seen[near];
      nearDrawn += drawn[near];
    }
    gains[band] = (seen[band] + (stiffness * nearSeen) / nearDrawn) / (drawn[band] + stiffness);
  }
  return { angleRad, bands, gains, stiffness };
}
