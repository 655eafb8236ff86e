// An LED that shines through a marker, or a lamp's reflection on it: a patch that is lighter than the paper.
import type { Samples } from './samples.js';

/** A sample with this many times the paper's light is in a glow. Noise and sharpening seldom reach it. */
const LEAST_GLOW = 1.3;
/** The share of the margin that is no lighter than the paper. The rest may be noise, or the glow itself. */
const PAPER_RANK = 0.8;
/** A glow only adds light, so a sample with less than this share of the paper's is ink even there. */
const MOST_INK = 0.2;

interface Glow {
  /** The samples, with none lighter than the paper. That undoes a glow which the ink holds back. */
  readonly capped: Samples;
  /** The same, without those that may be ink lit from below. Absent if too few would be left. */
  readonly masked?: Samples;
}

export function findGlow(samples: Samples): Glow | undefined {
  const { xs, ys, lights, margin, spacing } = samples;
  const sorted = Float64Array.from(margin).sort();
  const [shade, paper] = [1 - PAPER_RANK, PAPER_RANK].map((rank) => sorted[Math.floor(rank * margin.length)]);
  // A speck of cloth has no white margin, and is not worth a second fit.
  if (shade < MOST_INK * paper) return undefined;
  const all = [...lights.keys()];
  const lit = all.filter((i) => lights[i] > LEAST_GLOW * paper);
  if (lit.length < 2) return undefined;
  const capped = { ...samples, lights: lights.map((light) => Math.min(light, paper)) };

  const [midX, midY] = [xs, ys].map((places) => lit.reduce((sum, i) => sum + places[i], 0) / lit.length);
  const fromMiddle = (i: number) => Math.hypot(xs[i] - midX, ys[i] - midY);
  const radius = Math.max(...lit.map(fromMiddle)) + spacing;
  const kept = all.filter((i) => fromMiddle(i) > radius || lights[i] < MOST_INK * paper);
  if (kept.length < 0.6 * all.length) return { capped };
  const keep = (values: number[]) => kept.map((i) => values[i]);
  return { capped, masked: { ...samples, xs: keep(xs), ys: keep(ys), lights: keep(capped.lights) } };
}
