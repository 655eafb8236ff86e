import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform in [0, 1). Never for secrets. */
export type Random = () => number;

/** Each `stream` of a seed is independent, so radio faults never shift what the demon draws. */
export function seededRandom(seed: number, stream = ''): Random {
  let hash = 0x811c9dc5;
  for (const char of `${stream}:${seed}`) hash = Math.imul(hash ^ char.charCodeAt(0), 0x01000193);
  const generator = xoroshiro128plus(hash);
  // Nearby seeds give nearby first outputs; a jump leaves them behind.
  generator.jump();
  return () => uniformFloat64(generator);
}

/** A whole number from `least` to `most`, both included. */
export function randomInt(random: Random, least: number, most: number): number {
  return least + Math.floor(random() * (most - least + 1));
}

export function shuffled<T>(random: Random, items: readonly T[]): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = randomInt(random, 0, i);
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}

/** A draw from the standard normal distribution, by the Box-Muller transform. */
export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
