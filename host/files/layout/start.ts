import { InputError } from '../../system/errors.js';
import { prefixed, type Problem } from '../../system/problem.js';
import { MAX_SPAN_CELLS } from '../../model/space.js';
import { distance2 } from '../../model/geometry.js';
import { isBivalent, spectrumOf } from '../../model/spectrum.js';
import type { Configuration, SpaceName } from '../../model/types.js';

/** What decides whether a run can start from a layout. */
export interface StartRules {
  /** `grid` if absent. */
  readonly space?: SpaceName;
  /** A user's robogram may start from two robots or a bivalent layout; gatherR2 may not. */
  readonly hasOwnRobogram?: boolean;
}

const FEWEST_ROBOTS = 3;
export const MOST_ROBOTS: Record<SpaceName, number> = { grid: 64, plane: 10_000 };
/** The largest coordinate of a start. A board keeps its position in 32 bits, and this leaves it room to move. */
const FARTHEST_CELLS = 1e9;

const counted = (value: number) => value.toLocaleString('en', { maximumFractionDigits: 0 });

export function tooManyRobots(): InputError {
  const limits = `${MOST_ROBOTS.grid} on boards and ${counted(MOST_ROBOTS.plane)} on the ideal fleet`;
  return new InputError(`there are too many robots. The limit is ${limits}.`);
}

export function countProblem(
  count: number,
  { space = 'grid', hasOwnRobogram }: StartRules,
): Problem | undefined {
  if (hasOwnRobogram && count < 2)
    return `Too few robots: the layout has ${count}, and it takes 2 to gather. Add some.`;
  if (!hasOwnRobogram && count < FEWEST_ROBOTS) {
    const text = `Too few robots: the layout has ${count}, and gatherR2 needs at least ${FEWEST_ROBOTS}.`;
    return count === 2 ? { text, cause: 'two-robots' } : `${text} Add some.`;
  }
  if (count <= MOST_ROBOTS[space]) return undefined;
  const text = `Too many robots: the layout has ${counted(count)}, and the limit is ${counted(MOST_ROBOTS[space])}.`;
  return space === 'grid' ? { text, cause: 'too-many-robots' } : `${text} Remove some.`;
}

function widthProblem(robots: Configuration): Problem | undefined {
  const widest2 = Math.max(...robots.flatMap((p) => robots.map((q) => distance2(p, q))));
  if (widest2 <= MAX_SPAN_CELLS ** 2) return undefined;
  const apart = counted(Math.ceil(Math.sqrt(widest2)));
  const text = `The table is too wide: two robots are ${apart} cells apart, and the limit is ${counted(MAX_SPAN_CELLS)}.`;
  return { text, cause: 'layout-too-wide' };
}

function rangeProblem(robots: Configuration): string | undefined {
  const robot = robots.findIndex((at) => !at.every((value) => Math.abs(value) <= FARTHEST_CELLS));
  if (robot < 0) return undefined;
  return `Robot ${robot} is too far out: coordinates must be within ${counted(FARTHEST_CELLS)} cells of 0. Check the layout's units.`;
}

function bivalenceProblem(robots: Configuration): Problem | undefined {
  if (!isBivalent(spectrumOf(robots))) return undefined;
  const text =
    `The start is bivalent: two towers of ${robots.length / 2} robots each. Both can be shown the same view, so a fair demon ` +
    'can keep any robogram apart, and gatherR2 leaves this start out.';
  return { text, cause: 'bivalent-start' };
}

/** Why a run cannot start from these cells. Undefined if it can. */
export function startProblem(robots: Configuration, rules: StartRules = {}): Problem | undefined {
  const { space = 'grid', hasOwnRobogram } = rules;
  return (
    countProblem(robots.length, rules) ??
    rangeProblem(robots) ??
    (space === 'grid' ? widthProblem(robots) : undefined) ??
    (hasOwnRobogram ? undefined : bivalenceProblem(robots))
  );
}

/** Refuses a start that cannot run. The layout's notes go with the reason, since rounding may be the cause. */
export function checkStart(
  layout: { readonly robots: Configuration; readonly notes?: readonly Problem[] },
  rules?: StartRules,
  name = '',
): void {
  const problem = startProblem(layout.robots, rules);
  const isFile = /[./\\]/.test(name);
  if (problem) throw new InputError(prefixed(isFile ? `${name}: ` : '', problem), ...(layout.notes ?? []));
}

/** Refuses a layout for another number of robots than the fleet has, if that is settled. */
export function checkSize(
  { robots }: { readonly robots: Configuration },
  fleetSize = robots.length,
  name = 'The layout',
): void {
  if (robots.length === fleetSize) return;
  throw new InputError(
    `${name} has ${robots.length} robots, and the fleet has ${fleetSize}. Give one place for each, or name a ` +
      'phase such as Gd, which is generated to fit.',
  );
}
