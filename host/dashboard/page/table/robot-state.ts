import { faultOf } from '../../../model/departures.js';
import { pointKey, samePoint } from '../../../model/spectrum.js';
import type { Point } from '../../../model/types.js';
import { scaled } from '../../../model/geometry.js';
import { groupBy, showsTarget } from '../../../export/drawing.js';
import { presentIn, type Recording } from '../../../export/recording.js';

/** Trails reach this far back, which keeps a frame's cost apart from the run's length. */
const TRAIL_ROUNDS = 200;
const TRAIL_MOVES = 8;

/** What one robot does in one round. Places are in millimetres. */
export interface RobotState {
  readonly robot: number;
  readonly name: string;
  readonly from: Point;
  readonly to: Point;
  /** Where it is going or, unless it `isGoing`, where it would go. */
  readonly goal?: Point;
  readonly isGoing: boolean;
  /** Under ASYNC, whether it chose its goal in an earlier round, and will go there whatever has changed. */
  readonly isPending: boolean;
  readonly isActivated: boolean;
  readonly isMoving: boolean;
  readonly onSec: boolean;
  readonly fault?: 'dropped' | 'crashed' | 'Byzantine';
  /** How far up its tower it stands before and after the round, in steps of one robot. */
  readonly levels: readonly [number, number];
  /** Where it has been, the latest last. */
  readonly trail: readonly Point[];
}

/** A tall tower is squeezed to this many steps. */
const MOST_LEVELS = 7;

function levelsOf(robots: readonly number[], placeOf: (robot: number) => Point): Map<number, number> {
  const levels = new Map<number, number>();
  for (const tower of groupBy(robots, (robot) => pointKey(placeOf(robot)))) {
    const step = Math.min(1, MOST_LEVELS / tower.length);
    tower.forEach((robot, level) => levels.set(robot, Math.floor(level * step)));
  }
  return levels;
}

/** A disturbance ends a trail: the robot did not travel that way. */
function trailOf({ snapshots }: Recording, index: number, robot: number): Point[] {
  const trail = [snapshots[index].positions[robot]];
  for (let i = index; i > Math.max(0, index - TRAIL_ROUNDS) && trail.length <= TRAIL_MOVES; i--) {
    if (snapshots[i].changes.some((change) => change.robot === robot)) break;
    const before = snapshots[i - 1].positions[robot];
    if (!samePoint(before, trail[0])) trail.unshift(before);
  }
  return trail;
}

export const faultAt = (
  { header, snapshots }: Recording,
  index: number,
  robot: number,
): RobotState['fault'] =>
  snapshots[index].dropped.includes(robot) ? 'dropped' : faultOf(header.departures ?? {}, robot, index + 1);

/** The rule says nothing about robots while they are being arranged, or while the class guesses. */
export const withoutGoal = (state: RobotState): RobotState => ({
  ...state,
  goal: undefined,
  onSec: false,
  isPending: false,
  isActivated: false,
});

/** The robots of one snapshot. `picked` are about to be activated by the user, in place of the round that was played. */
export function robotStatesOf(
  recording: Recording,
  index: number,
  picked?: ReadonlySet<number>,
): RobotState[] {
  const { header, names } = recording;
  const { cellMm = 1, departures = {} } = header;
  const snapshot = recording.snapshots[index];
  const { positions, analysis, removed } = snapshot;
  const pending = new Set(snapshot.pending.map(({ robot }) => robot));
  const played = picked && index < recording.snapshots.length - 1 ? undefined : snapshot.played;
  const would = new Map(snapshot.would?.map(({ robot, to }) => [robot, to]));
  const isPlainGatherR2 = showsTarget(recording, analysis);
  const towers = new Map(analysis.towers.map((tower) => [pointKey(tower.at), tower]));
  const ends = new Map(played?.moves.map(({ robot, to }) => [robot, to]));
  const goals = new Map(
    [...(played?.moves ?? []), ...snapshot.pending, ...(played?.chosen ?? [])].map((m) => [m.robot, m.to]),
  );
  const activated = new Set(played?.activated ?? picked);
  const endOf = (robot: number) => ends.get(robot) ?? positions[robot];
  const present = presentIn(snapshot);
  const [before, after] = [levelsOf(present, (robot) => positions[robot]), levelsOf(present, endOf)];

  const isDrawn = (robot: number) => !removed.includes(robot);

  return [...positions.keys()].filter(isDrawn).map((robot) => {
    const fault = faultAt(recording, index, robot);
    const tower = isPlainGatherR2 && fault !== 'dropped' ? towers.get(pointKey(positions[robot])) : undefined;
    // A robot that has looked and stayed has overruled what the host foresaw.
    const foreseen = played && activated.has(robot) ? undefined : would.get(robot);
    const goal = goals.get(robot) ?? (fault ? undefined : tower?.moves ? analysis.target : foreseen);
    return {
      robot,
      name: names[robot],
      from: scaled(positions[robot], cellMm),
      to: scaled(endOf(robot), cellMm),
      goal: goal && scaled(goal, cellMm),
      isGoing: played ? ends.has(robot) : activated.has(robot) && (!departures.async || pending.has(robot)),
      isPending: pending.has(robot) && !fault,
      isActivated: activated.has(robot) && fault !== 'crashed',
      isMoving: ends.has(robot),
      onSec: tower?.onSec ?? false,
      fault,
      levels: [before.get(robot) ?? 0, after.get(robot) ?? 0],
      trail: trailOf(recording, index, robot).map((at) => scaled(at, cellMm)),
    };
  });
}
