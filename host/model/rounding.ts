/** `n/den` to the nearest integer, halves towards +infinity. Exact while `2|n| + den` is under 2^53. */
export function roundFraction(n: number, den: number): number {
  return Math.floor((2 * n + den) / (2 * den));
}

/** `roundFraction` for integers of any size. */
export function roundBigFraction(n: bigint, den: bigint): number {
  const [top, bottom] = [2n * n + den, 2n * den];
  // BigInt division rounds towards zero.
  return Number(top / bottom - (top % bottom < 0n ? 1n : 0n));
}
