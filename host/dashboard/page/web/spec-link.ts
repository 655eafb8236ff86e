// A run's spec as a link. It stands after the #, so it never reaches a server.
import { RUN_CHOICES, type RunChoices, type RunSpec, takesFairness } from '../../../run/spec.js';
import { InputError } from '../../../system/errors.js';

export interface LinkedRun {
  /** An example's name, or what to call `csv`. */
  readonly layout: string;
  readonly csv?: string;
  readonly bodies: boolean;
  readonly choices: RunChoices;
}

export const FIRST_RUN: LinkedRun = { layout: 'ring', bodies: false, choices: {} };

export const specOf = ({ csv, layout, bodies, choices }: LinkedRun): RunSpec => ({
  ...choices,
  fleet: { kind: 'virtual', bodies: bodies ? { tracking: { source: 'simulated' } } : undefined },
  layout: csv === undefined ? layout : { name: "The link's layout", csv },
});

export function runIn({ search, hash }: Pick<URL, 'search' | 'hash'>): LinkedRun {
  const given = new URLSearchParams(`${hash.slice(1)}&${search.slice(1)}`);
  const values = [...given]
    .reverse()
    .map(([key, text]) => [key, /^\d+$/.test(text) ? Number(text) : text.toLowerCase()]);
  const { data: choices, error } = RUN_CHOICES.safeParse(Object.fromEntries(values));
  if (error) throw new InputError(`The link's ${error.issues[0].path.join()} ${error.issues[0].message}.`);
  const csv = given.get('csv') ?? undefined;
  const layout = given.get('layout') ?? (csv === undefined ? FIRST_RUN.layout : 'layout');
  return { layout, csv, choices, bodies: !['0', 'false', null].includes(given.get('bodies')) };
}

export function hashOf({ layout, csv, choices, bodies }: LinkedRun): string {
  const fairness = takesFairness(choices.demon) ? choices.fairness : undefined;
  const fields = Object.entries({ layout, ...choices, fairness, bodies: bodies ? 1 : undefined, csv });
  return `#${new URLSearchParams(fields.flatMap(([key, value]) => (value === undefined ? [] : [[key, `${value}`]])))}`;
}
