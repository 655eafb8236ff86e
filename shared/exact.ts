/**
 * A number with the sign of `ab - cd`, for whole numbers below 2^30.
 *
 * Rounding keeps order, so products that differ as doubles differ the same way. Those that do not are within 2^7
 * of each other, so the lowest 9 bits of their difference are all of it.
 */
export function productsSign(a: number, b: number, c: number, d: number): number {
  // The shift makes the 9th bit the sign of an int32.
  return a * b - c * d || ((a % 512) * b - (c % 512) * d) << 23;
}

/**
 * A number with the sign of `ab + cd - ef`, for whole numbers whose products may pass 2^53.
 *
 * It is exact if doubles miss the value by less than 7 million. An estimate beyond that has the right sign.
 * Otherwise the value is within 2^24 of zero, so its lowest 25 bits are all of it.
 */
export function exactSign(a: number, b: number, c: number, d: number, e: number, f: number): number {
  const estimate = a * b + c * d - e * f;
  const m = 2 ** 25;
  // Products of remainders are below 2^50, so exact. The shift makes the 25th bit the sign of an int32.
  return estimate * estimate > 5e13
    ? estimate
    : ((a % m) * (b % m) + (c % m) * (d % m) - (e % m) * (f % m)) << 7;
}

/** The greatest common divisor, with the sign of `b`. */
export function gcd(a: number, b: number): number {
  while (b) {
    const remainder = ((a % b) + b) % b;
    a = b;
    b = remainder;
  }
  return a;
}
