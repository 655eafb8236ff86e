import { hasCrashed } from '../model/departures.js';
import { samePoint } from '../model/spectrum.js';
import { presentIn, type Recording } from './recording.js';

interface Tally {
  /** Such as "7 of 8". */
  readonly count: string;
  readonly missing: readonly { readonly name: string; readonly cause: string }[];
}

/** Who is not with the others at the end of a run that has gathered. Undefined if nobody is missing. */
export function tallyOf({ header, names, snapshots, end }: Recording): Tally | undefined {
  if (end?.outcome !== 'gathered') return undefined;
  const { departures = {} } = header;
  const last = snapshots.at(-1)!;
  const present = presentIn(last);
  const faultOf = (robot: number) =>
    departures.byzantine?.includes(robot)
      ? 'Byzantine'
      : hasCrashed(departures, robot, snapshots.length) && 'crashed';
  const point = end.point ?? last.positions[present.find((robot) => !faultOf(robot)) ?? present[0]];
  const changes = snapshots.flatMap((snapshot) => snapshot.changes);
  const causeOf = (robot: number) => {
    if (present.includes(robot)) return point && !samePoint(last.positions[robot], point) && faultOf(robot);
    const drop = changes.findLast((change) => change.robot === robot && change.type === 'dropped');
    return drop?.type === 'dropped' ? drop.cause.replace(/\.$/, '') : 'dropped';
  };
  // A robot that the user took off the table is not missed.
  const robots = [...last.positions.keys()].filter((robot) => !last.removed.includes(robot));
  const missing = robots.flatMap((robot) => {
    const cause = causeOf(robot);
    return cause ? [{ name: names[robot], cause }] : [];
  });
  return missing.length > 0
    ? { count: `${robots.length - missing.length} of ${robots.length}`, missing }
    : undefined;
}
