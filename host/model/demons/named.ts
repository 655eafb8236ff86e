import type { Demon } from '../demon.js';
import { adversaryDemon } from './adversary.js';
import { fsyncDemon, randomDemon, roundRobinDemon } from './simple.js';

export const DEMON_NAMES = ['fsync', 'round-robin', 'random', 'adversary'] as const;
export type DemonName = (typeof DEMON_NAMES)[number];

/** `fairnessRounds` is the bound of `random` and `adversary`; the others have their own. */
export function namedDemon(name: DemonName, { seed = 1, fairnessRounds }: DemonOptions = {}): Demon {
  switch (name) {
    case 'fsync':
      return fsyncDemon();
    case 'round-robin':
      return roundRobinDemon();
    case 'random':
      return randomDemon(seed, fairnessRounds);
    case 'adversary':
      return adversaryDemon(fairnessRounds);
  }
}

interface DemonOptions {
  readonly seed?: number;
  readonly fairnessRounds?: number;
}
