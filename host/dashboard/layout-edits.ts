import { MAX_ROBOTS, presentIn, type Snapshot } from '../export/recording.js';
import { type Layout, startProblem } from '../files/layout/index.js';
import type { StartRules } from '../files/layout/start.js';
import type { Edit } from '../model/fleet.js';
import { defaultName } from '../model/roster.js';
import { SPACES } from '../model/space.js';
import { isBivalent, spectrumOf } from '../model/spectrum.js';
import type { Configuration, Point } from '../model/types.js';
import { InputError } from '../system/errors.js';
import type { UserEdit } from './protocol.js';

function freshName(names: readonly string[]): string {
  let robot = names.length;
  while (names.includes(defaultName(robot))) robot++;
  return defaultName(robot);
}

/** The edit as a fleet takes it: on a cell, and with a name for a new robot. */
export function fleetEdit(wanted: UserEdit, names: readonly string[], { space = 'grid' }: StartRules): Edit {
  if (wanted.type === 'remove') return wanted;
  const at = SPACES[space].place(wanted.at);
  return wanted.type === 'add' ? { type: 'add', at, name: freshName(names) } : { ...wanted, at };
}

/** A list with an entry for each robot, after an edit. `entry` is that of a robot that is added or placed. */
function afterEdit<T>(items: readonly T[], edit: Edit, entry: T): T[] {
  if (edit.type === 'add') return [...items, entry];
  if (edit.robot >= items.length) throw new InputError(`There is no robot ${edit.robot}.`);
  return edit.type === 'place' ? items.with(edit.robot, entry) : items.toSpliced(edit.robot, 1);
}

export function editedLayout(layout: Layout, edit: Edit): Layout {
  const { robots, names, headingsRad } = layout;
  const moved = {
    ...layout,
    robots: afterEdit<Point>(robots, edit, edit.type === 'remove' ? [0, 0] : edit.at),
    notes: [],
  };
  if (edit.type === 'place') return moved;
  return {
    ...moved,
    names: afterEdit(names, edit, edit.type === 'add' ? edit.name : ''),
    headingsRad: headingsRad && afterEdit(headingsRad, edit, 0),
  };
}

/**
 * Refuses what the page cannot put right. A bivalent configuration passes, to be shown and explained, and
 * so does a draft that has too few robots so far.
 */
export function checkShowable(robots: Configuration, rules: StartRules, { isDraft = false } = {}): void {
  if (robots.length > MAX_ROBOTS) {
    throw new InputError(`The dashboard shows up to ${MAX_ROBOTS} robots, and this is ${robots.length}.`);
  }
  if (isDraft && robots.length > 0 && robots.length < 3) return;
  // One robot fewer breaks the tie, and leaves any other problem as it is.
  const isTie = robots.length > 2 && isBivalent(spectrumOf(robots));
  const problem = startProblem(isTie ? robots.slice(1) : robots, rules);
  if (problem) throw new InputError(problem);
}

/** Refuses an edit of a run under way that would leave what the page cannot show. */
export function checkEdit(snapshot: Snapshot, edit: Edit, rules: StartRules): void {
  const present = presentIn(snapshot);
  if (edit.type !== 'add' && !present.includes(edit.robot)) {
    throw new InputError(`Robot ${edit.robot} is not on the table.`);
  }
  const others = present.filter((robot) => edit.type === 'add' || robot !== edit.robot);
  const after = [
    ...others.map((robot) => snapshot.positions[robot]),
    ...(edit.type === 'remove' ? [] : [edit.at]),
  ];
  checkShowable(after, rules);
}
