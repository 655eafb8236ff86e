// A run as its start and what was done in it. A new simulated fleet that repeats those steps plays the same rounds,
// which is how a link holds a run, and how the user goes back in one.
import type { Layout } from '../files/layout/index.js';
import type { HeaderEvent, RunEvent } from '../model/events.js';
import { type Change, MOVED_BY_USER, REMOVED_BY_USER } from '../model/fleet.js';
import { EMPTY_ROSTER, rosterAfter } from '../model/roster.js';
import { InputError } from '../system/errors.js';
import { isChange, type LiveRecording } from './live-recording.js';
import type { Step, UserEdit } from './protocol.js';

export interface RunSteps {
  readonly start: Layout;
  readonly steps: readonly Step[];
  /** The round after which the steps end early, since a robot was then disturbed or lost by no edit. */
  readonly gapRound?: number;
}

/** A robot that comes back was dropped by no edit, so any join before a gap is the user's. */
const isGap = (event: RunEvent): boolean =>
  (event.type === 'disturbance' && event.cause !== MOVED_BY_USER) ||
  (event.type === 'dropped' && event.cause !== REMOVED_BY_USER);

/** The steps after the first `skipped` events. `layout` is the one that the fleet was made in, if it was new. */
function stepsAfter(events: readonly RunEvent[], skipped: number, layout?: Layout) {
  const before = events.slice(0, skipped);
  const { cellMm = 1, demon } = events[0] as HeaderEvent;
  const { names, positions, present } = before.reduce(rosterAfter, EMPTY_ROSTER);
  const start: Layout =
    layout && !before.some(isChange)
      ? layout
      : {
          robots: present.map((robot) => positions[robot]),
          names: present.map((robot) => names[robot]),
          cellMm,
          notes: [],
        };
  // The new fleet has only the robots that are present, so their numbers close up.
  const order = [...present];
  const renumbered = (robot: number): number => {
    if (!order.includes(robot)) throw new InputError(`Robot ${robot} is not on the table.`);
    return order.indexOf(robot);
  };
  const editOf = (change: Change): UserEdit => {
    if (change.type === 'dropped') return { type: 'remove', robot: renumbered(change.robot) };
    if (change.type === 'disturbance')
      return { type: 'place', robot: renumbered(change.robot), at: change.at };
    order.push(change.robot);
    return { type: 'add', at: change.at };
  };

  const steps: Step[] = [];
  let round = 0;
  for (const event of events.slice(skipped)) {
    if (isGap(event)) return { start, steps, renumbered, gapRound: round };
    if (isChange(event)) steps.push(editOf(event));
    if (event.type !== 'round') continue;
    round = event.round;
    const last = steps.at(-1);
    if (demon === 'user') steps.push({ type: 'activate', robots: event.activated.map(renumbered) });
    else if (last?.type === 'rounds') steps[steps.length - 1] = { type: 'rounds', count: last.count + 1 };
    else steps.push({ type: 'rounds', count: 1 });
  }
  return { start, steps, renumbered };
}

/** A run from its start, as far as it can be repeated. */
export const stepsOf = ({ events, openingLength }: LiveRecording, layout?: Layout): RunSteps =>
  stepsAfter(events, openingLength, layout);

/** Leaves out the last rounds, if the demon played them: they follow from the seed. */
export const upToLastChoice = (steps: readonly Step[]): readonly Step[] =>
  steps.at(-1)?.type === 'rounds' ? steps.slice(0, -1) : steps;

/**
 * How a new run comes to snapshot `index` of this one, for the demon to activate the `picked` robots there. What
 * cannot be repeated is left out, with all that came before it.
 */
export function branchOf(log: LiveRecording, layout: Layout | undefined, index: number, picked: number[]) {
  const all = log.events;
  if (index > all.filter(({ type }) => type === 'round').length)
    throw new InputError(`The run has not come to round ${index + 1}.`);
  const end = all.findIndex((event) => event.type === 'round' && event.round > index);
  const events = end < 0 ? all : all.slice(0, end);
  const skipped = Math.max(log.openingLength, events.findLastIndex(isGap) + 1);
  const { start, steps, renumbered } = stepsAfter(events, skipped, layout);
  return { start, steps, next: picked.map(renumbered) };
}
