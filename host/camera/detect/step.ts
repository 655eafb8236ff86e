// One step of the fit: weighted least squares for the change to the unknowns.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { UNKNOWNS, type Drawing } from './drawing.js';
import type { Samples } from './samples.js';
import type { Shadow } from './shadow.js';

/** A sample this far from the drawing, as a share of the paper's light, counts half: it may be glare, or a finger. */
const HALF_WEIGHT_ERROR = 0.2;
/** Keeps unknowns that do the same thing, as the tone curve and the blur do at a sharp edge, from running apart. */
const DAMPING = 1e-4;

/** Undefined if the samples do not settle every unknown. Those in `held` stay as they are. */
export function bestChange(
  { lights }: Samples,
  { tones, slopes, paper }: Drawing,
  shadow: Shadow | undefined,
  held: readonly number[],
): number[] | undefined {
  const equations = new NormalEquations();
  // For each band: the sums of its gain's slope times each unknown's, times the error, and times itself.
  const stride = UNKNOWNS + 2;
  const byBand = new Float64Array(stride * (shadow?.gains.length ?? 0));
  for (let i = 0; i < tones.length; i++) {
    if (tones[i] === 0) continue;
    const gain = shadow ? shadow.gains[shadow.bands[i]] : 1;
    const error = lights[i] / gain - tones[i];
    const far = error / (HALF_WEIGHT_ERROR * paper);
    // Noise is even in grey levels, so in shadow it is a larger share of the light.
    const weight = gain / (1 + far * far);
    equations.add(slopes, i * UNKNOWNS, error, weight);
    if (!shadow) continue;
    const at = stride * shadow.bands[i];
    const pull = weight * tones[i];
    for (let k = 0; k < UNKNOWNS; k++) byBand[at + k] += pull * slopes[i * UNKNOWNS + k];
    byBand[at + UNKNOWNS] += pull * error;
    byBand[at + UNKNOWNS + 1] += pull * tones[i];
  }
  // What a band's gain could explain says nothing of the rest (the Schur complement).
  shadow?.gains.forEach((gain, band) => {
    const at = stride * band;
    const own = byBand[at + UNKNOWNS + 1];
    if (own > 0) equations.add(byBand, at, byBand[at + UNKNOWNS], -1 / (own + gain * shadow.stiffness));
  });
  return equations.solve(held);
}

/** Least squares, a row at a time. Rows are added up in fours, which halves the time. */
class NormalEquations {
  private readonly left = new Float64Array(UNKNOWNS * UNKNOWNS);
  private readonly right = new Float64Array(UNKNOWNS);
  /** Each unknown's slope in four rows. */
  private readonly waiting = new Float64Array(4 * UNKNOWNS);
  private readonly weights = new Float64Array(4);
  private count = 0;

  add(slopes: Float64Array, at: number, error: number, weight: number): void {
    const { right, waiting, count } = this;
    for (let i = 0; i < right.length; i++) {
      right[i] += weight * error * (waiting[4 * i + count] = slopes[at + i]);
    }
    this.weights[count] = weight;
    if (++this.count === 4) this.addWaiting();
  }

  private addWaiting(): void {
    const { left, waiting, weights } = this;
    for (let i = 0, size = this.right.length; i < size; i++) {
      const a = weights[0] * waiting[4 * i];
      const b = weights[1] * waiting[4 * i + 1];
      const c = weights[2] * waiting[4 * i + 2];
      const d = weights[3] * waiting[4 * i + 3];
      for (let j = 0, at = 0; j <= i; j++, at += 4) {
        left[i * size + j] +=
          a * waiting[at] + b * waiting[at + 1] + c * waiting[at + 2] + d * waiting[at + 3];
      }
    }
    this.count = 0;
  }

  solve(held: readonly number[]): number[] | undefined {
    this.weights.fill(0, this.count);
    this.addWaiting();
    const matrix = new Matrix(UNKNOWNS, UNKNOWNS);
    for (let i = 0; i < UNKNOWNS; i++) {
      for (let j = 0; j < UNKNOWNS; j++)
        matrix.set(i, j, this.left[Math.max(i, j) * UNKNOWNS + Math.min(i, j)]);
      matrix.set(i, i, matrix.get(i, i) * (held.includes(i) ? 1e12 : 1 + DAMPING));
    }
    const factors = new CholeskyDecomposition(matrix);
    if (!factors.isPositiveDefinite()) return undefined;
    return factors.solve(Matrix.columnVector([...this.right])).to1DArray();
  }
}
