// A run as a link: its spec, and what the user did in it. It stands after the #, so it never reaches a server.
import { RUN_CHOICES, type RunChoices, type RunSpec } from '../../../run/spec.js';
import { InputError } from '../../../system/errors.js';
import type { Step } from '../../protocol.js';

export interface LinkedRun {
  /** An example's name, or what to call `csv`. */
  readonly layout: string;
  readonly csv?: string;
  readonly bodies: boolean;
  readonly choices: RunChoices;
  readonly isAsync?: boolean;
  readonly steps?: readonly Step[];
  /** Whether the run went on in a way that no link can hold. */
  readonly isPartial?: boolean;
  /** Whether the page opens with Guess first. */
  readonly isGuessed?: boolean;
}

export const FIRST_RUN: LinkedRun = { layout: 'ring', bodies: false, choices: {} };

export const LINK_KEYS = [
  ...['layout', 'csv', 'bodies', 'async', 'steps', 'partial', 'guess'],
  ...Object.keys(RUN_CHOICES.shape),
];

export const specOf = ({ csv, layout, bodies, choices, isAsync }: LinkedRun): RunSpec => ({
  ...choices,
  fleet: { kind: 'virtual', bodies: bodies ? { tracking: { source: 'simulated' } } : undefined },
  layout: csv === undefined ? layout : { name: "The link's layout", csv },
  departures: { async: isAsync },
});

// A step is a letter and whole numbers. Dots and underscores part them, since a link need not escape those.
const STEP = /^(r[1-9]\d{0,4}|a\d+(\.\d+)*|m\d+(\.-?\d+){2}|n-?\d+\.-?\d+|x\d+)$/;

export function textOfStep(step: Step): string {
  if (step.type === 'rounds') return `r${step.count}`;
  if (step.type === 'activate') return `a${step.robots.join('.')}`;
  if (step.type === 'remove') return `x${step.robot}`;
  return `${step.type === 'add' ? 'n' : `m${step.robot}.`}${step.at.join('.')}`;
}

function stepIn(text: string, nth: number): Step {
  if (!STEP.test(text))
    throw new InputError(`Step ${nth + 1} of the link cannot be read. Copy the link again, whole.`);
  const numbers = text.slice(1).split('.').map(Number);
  const [first, second, third] = numbers;
  if (text[0] === 'r') return { type: 'rounds', count: first };
  if (text[0] === 'a') return { type: 'activate', robots: numbers };
  if (text[0] === 'x') return { type: 'remove', robot: first };
  return text[0] === 'n'
    ? { type: 'add', at: [first, second] }
    : { type: 'place', robot: first, at: [second, third] };
}

export function runIn({ search, hash }: Pick<URL, 'search' | 'hash'>): LinkedRun {
  const given = new URLSearchParams(`${hash.slice(1)}&${search.slice(1)}`);
  const values = [...given]
    .reverse()
    .map(([key, text]) => [key, /^\d+$/.test(text) ? Number(text) : text.toLowerCase()]);
  const { data: choices, error } = RUN_CHOICES.safeParse(Object.fromEntries(values));
  if (error) throw new InputError(`The link's ${error.issues[0].path.join()} ${error.issues[0].message}.`);
  const csv = given.get('csv') ?? undefined;
  const flag = (key: string) => !['0', 'false', null].includes(given.get(key)) || undefined;
  return {
    layout: given.get('layout') ?? (csv === undefined ? FIRST_RUN.layout : 'layout'),
    csv,
    choices,
    bodies: flag('bodies') ?? false,
    isAsync: flag('async'),
    steps: given.get('steps') ? given.get('steps')!.split('_').map(stepIn) : undefined,
    isPartial: flag('partial'),
    isGuessed: flag('guess'),
  };
}

export function hashOf({
  layout,
  csv,
  choices,
  bodies,
  isAsync,
  steps,
  isPartial,
  isGuessed,
}: LinkedRun): string {
  const flags = { bodies, async: isAsync, guess: isGuessed, partial: isPartial };
  const fields = Object.entries({
    layout,
    ...choices,
    ...flags,
    steps: steps?.map(textOfStep).join('_') || undefined,
    csv,
  });
  const given = fields.filter(([, value]) => value !== undefined && value !== false);
  return `#${new URLSearchParams(given.map(([key, value]) => [key, `${value === true ? 1 : value}`]))}`;
}
