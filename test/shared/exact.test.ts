import { expect, test } from 'vitest';
import { randomInt, seededRandom } from '../../host/model/random.js';
import { exactSign, gcd, productsSign } from '../../shared/exact.js';
import { CENTRE, centreTarget } from '../../shared/target.js';

test('exactSign is right on both sides of its filter, where doubles are not', () => {
  const random = seededRandom(1);
  let doublesWrong = 0;
  for (let i = 0; i < 10_000; i++) {
    // Products reach 2^73. c is chosen so that the sum is `value`.
    const [a, b] = [randomInt(random, -(2 ** 37), 2 ** 37), randomInt(random, -(2 ** 36), 2 ** 36)];
    const f = randomInt(random, 2 ** 30, 2 ** 31);
    const size = 2 ** randomInt(random, 0, 26);
    const value = randomInt(random, -size, size);
    const product = BigInt(a) * BigInt(b);
    const e = Number(product / BigInt(f));
    const c = value - Number(product % BigInt(f));
    expect(Math.sign(exactSign(a, b, c, 1, e, f)) + 0).toBe(Math.sign(value));
    if (Math.sign(a * b + c - e * f) !== Math.sign(value)) doublesWrong++;
  }
  expect(doublesWrong).toBeGreaterThan(1000);
});

test('productsSign tells apart products that round to one double', () => {
  const random = seededRandom(1);
  let doublesWrong = 0;
  for (let i = 0; i < 10_000; i++) {
    // The products are n² - j² and n² - k², just under 2^60.
    const n = randomInt(random, 2 ** 29, 2 ** 30 - 20);
    const [j, k, sign] = [randomInt(random, 0, 19), randomInt(random, 0, 19), i % 2 ? 1 : -1];
    const [a, b, c, d] = [sign * (n - j), n + j, n + k, sign * (n - k)];
    const expected = Math.sign(sign * (k * k - j * j)) + 0;
    expect(Math.sign(productsSign(a, b, c, d))).toBe(expected);
    if (Math.sign(a * b - c * d) !== expected) doublesWrong++;
  }
  expect(doublesWrong).toBeGreaterThan(1000);
});

test('a tower is at the centre or not by one part in 2^60', () => {
  // u² - 3h² is 1 for the first pair and -2 for the second. The tower is u / 2h from the centre.
  const targetFor = (u, h) => centreTarget([0], [0], { nx: u, ny: 0, den: 2 * h, onCircle: [] }, 1);
  expect(targetFor(708_158_977, 408_855_776)).toBe(CENTRE);
  expect(targetFor(1_934_726_305, 1_117_014_753)).toBe(0);
});

test('gcd takes the sign of its second argument', () => {
  expect([gcd(12, 18), gcd(-12, 18), gcd(12, -18), gcd(0, -2), gcd(2 ** 46, 6)]).toEqual([6, 6, -6, -2, 2]);
});
