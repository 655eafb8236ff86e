// What a link carries. It stands after the #, so it never reaches a server.
import { DEMON_NAMES } from '../../../model/demons/named.js';
import { InputError } from '../../../system/errors.js';
import type { DemonChoice } from '../../protocol.js';

export interface Scene {
  /** An example's name, or what to call `csv`. */
  readonly layout: string;
  readonly csv?: string;
  readonly demon: DemonChoice;
  readonly seed: number;
  readonly bodies: boolean;
}

export const FIRST_SCENE: Scene = { layout: 'ring', demon: 'random', seed: 1, bodies: false };

const DEMONS: readonly DemonChoice[] = [...DEMON_NAMES, 'you'];
const MOST_SEED = 2 ** 32 - 1;

export function sceneIn({ search, hash }: Pick<URL, 'search' | 'hash'>): Scene {
  const given = new URLSearchParams(`${hash.slice(1)}&${search.slice(1)}`);
  const csv = given.get('csv') ?? undefined;
  const [demonText, seedText] = [
    given.get('demon') ?? FIRST_SCENE.demon,
    given.get('seed') ?? `${FIRST_SCENE.seed}`,
  ];
  const demon = DEMONS.find((name) => name === demonText.toLowerCase());
  if (!demon) throw new InputError(`The link's demon is not known. Use one of ${DEMONS.join(', ')}.`);
  if (!/^\d+$/.test(seedText) || Number(seedText) > MOST_SEED) {
    throw new InputError(`The link's seed must be a whole number from 0 to ${MOST_SEED}.`);
  }
  const layout = given.get('layout') ?? (csv === undefined ? FIRST_SCENE.layout : 'layout');
  return {
    layout,
    csv,
    demon,
    seed: Number(seedText),
    bodies: !['0', 'false', null].includes(given.get('bodies')),
  };
}

export function hashOf({ layout, csv, demon, seed, bodies }: Scene): string {
  return `#${new URLSearchParams({ layout, demon, seed: `${seed}`, ...(bodies && { bodies: '1' }), ...(csv && { csv }) })}`;
}
