import { Matrix, solve } from 'ml-matrix';

const MOST_STEPS = 80;
/** Errors are in standard deviations, so a gain this small means nothing. */
const SETTLED = 1e-3;

export const sumOfSquares = (errors: number[]): number =>
  errors.reduce((sum, error) => sum + error * error, 0);

/** Levenberg-Marquardt: the values near `start` for which the errors' sum of squares is least. */
export function leastSquares<Key extends string>(
  start: Record<Key, number>,
  errorsOf: (values: Record<Key, number>) => number[],
): Record<Key, number> {
  const keys = Object.keys(start) as Key[];
  let [values, errors, damping] = [start, errorsOf(start), 1e-3];
  for (let step = 0; step < MOST_STEPS; step++) {
    const slopes = new Matrix(
      keys.map((key) => {
        const nudge = 1e-6 * (1 + Math.abs(values[key]));
        return errorsOf({ ...values, [key]: values[key] + nudge }).map(
          (error, i) => (error - errors[i]) / nudge,
        );
      }),
    );
    const curvature = slopes.mmul(slopes.transpose());
    keys.forEach((_, i) => curvature.set(i, i, curvature.get(i, i) * (1 + damping) + 1e-9));
    const change = solve(curvature, slopes.mmul(Matrix.columnVector(errors))).to1DArray();
    const next = { ...values };
    keys.forEach((key, i) => (next[key] -= change[i]));
    const nextErrors = errorsOf(next);
    const gain = sumOfSquares(errors) - sumOfSquares(nextErrors);
    if (gain > 0) [values, errors] = [next, nextErrors];
    if (Math.abs(gain) < SETTLED) break;
    damping *= gain > 0 ? 0.1 : 10;
  }
  return values;
}
