import type { Layout } from '../files/layout/index.js';
import { InputError } from '../system/errors.js';
import { presentIn, type Recording } from '../export/recording.js';

/**
 * How a new run comes to snapshot `index` of this one, for the demon to activate other robots there: its start, and
 * who was activated since. Only rounds can be played again, so it starts after the last disturbance.
 */
export function branchOf({ header, names, snapshots, samples }: Recording, index: number, picked: number[]) {
  if (index >= snapshots.length) throw new InputError(`The run has not come to round ${index + 1}.`);
  const first = snapshots.findLastIndex(({ changes }, i) => i === 0 || (i <= index && changes.length > 0));
  const present = presentIn(snapshots[first]);
  const stranger = picked.find((robot) => !present.includes(robot));
  if (stranger !== undefined) throw new InputError(`Robot ${stranger} is not on the table.`);
  const renumbered = (robots: readonly number[]) => robots.map((robot) => present.indexOf(robot));
  const poses = first === 0 ? samples[0]?.poses : undefined;
  const start: Layout = {
    robots: present.map((robot) => snapshots[first].positions[robot]),
    names: present.map((robot) => names[robot]),
    cellMm: header.cellMm ?? 1,
    headingsRad: poses && present.map((robot) => poses[robot]?.[2] ?? 0),
    notes: [],
  };
  const past = snapshots.slice(first, index).map(({ played }) => renumbered(played!.activated));
  return { start, past, next: renumbered(picked) };
}
