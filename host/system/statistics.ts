export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** For an even count, the lower of the two middle values. For no values, 0. */
export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[(values.length - 1) >> 1] ?? 0;

/** Wilson's 95% confidence interval for a share. Unlike the usual one, it has a width at none and at all. */
export function wilsonInterval(successes: number, trials: number): [low: number, high: number] {
  const z = 1.959964;
  const middle = successes + (z * z) / 2;
  const reach = z * Math.sqrt((successes * (trials - successes)) / trials + (z * z) / 4);
  return [Math.max(0, (middle - reach) / (trials + z * z)), Math.min(1, (middle + reach) / (trials + z * z))];
}
