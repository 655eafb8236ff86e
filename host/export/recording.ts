// A run in the form that is drawn. The page imports this file, so it uses nothing of Node's.
import { hasCrashed } from '../model/departures.js';
import type { EndEvent, HeaderEvent, RoundEvent } from '../model/events.js';
import { isPlainGatherR2 } from '../model/prediction.js';
import type { CarryEvent, Change, Move } from '../model/fleet.js';
import { scaled } from '../model/geometry.js';
import { moverTest } from '../model/phases.js';
import { samePoint } from '../model/spectrum.js';
import type { Analysis, Configuration, Point, Pose } from '../model/types.js';
import type { Attendance } from '../run/summary.js';

/** The most robots that are drawn. A picture of more says nothing, and is slow to draw. */
export const MAX_ROBOTS = 1000;
export const MAX_TRACE_BYTES = 64 * 2 ** 20;

/** The round that was played from a snapshot. */
export interface PlayedRound extends Pick<RoundEvent, 'activated' | 'frames' | 'answers' | 'violations'> {
  /** Where each robot that looked chose to go, if not to stay. */
  readonly chosen: readonly Move[];
  /** Where robots went. Outside the theorem's hypotheses that can differ from what they chose. */
  readonly moves: readonly Move[];
  /** The fleet's time at the end. Absent while the robots are on their way. */
  readonly endMs?: number;
}

/** A move that a robot has chosen and not yet made. It saw the snapshot `lookIndex`. */
export type ChosenMove = Move & { readonly lookIndex: number };

/** The table between two rounds. Snapshot `i` is the one that round `i + 1` starts from. */
export interface Snapshot {
  readonly startMs: number;
  readonly positions: Configuration;
  readonly dropped: readonly number[];
  /** The dropped robots that have also been taken off the table. */
  readonly removed: readonly number[];
  readonly analysis: Analysis;
  /** Why some robots move from here and others stay. */
  readonly why: string;
  /** The disturbances, drops and joins since the last round. */
  readonly changes: readonly Change[];
  /** Under ASYNC, the destinations of robots that have looked and not yet moved. */
  readonly pending: readonly ChosenMove[];
  /** Who would move if activated, and where to, if the analysis cannot say and the host has the robogram. */
  readonly would?: readonly Move[];
  readonly played?: PlayedRound;
}

export interface Sample {
  readonly timeMs: number;
  readonly poses: readonly Pose[];
}

export interface Route {
  readonly timeMs: number;
  readonly robot: number;
  readonly waypointsMm: readonly Point[];
}

/** A request to carry a robot. `endMs` is absent while it stands. */
export type Carry = CarryEvent & { endMs?: number };

export interface Note {
  readonly timeMs: number;
  /** The index of the snapshot that the note belongs to. */
  readonly snapshot: number;
  readonly text: string;
}

export interface Recording {
  readonly header: HeaderEvent;
  names: readonly string[];
  readonly snapshots: Snapshot[];
  readonly samples: Sample[];
  readonly routes: Route[];
  readonly carries: Carry[];
  readonly notes: Note[];
  end?: EndEvent;
  /** Of a run that has ended. */
  attendance?: Attendance;
  /** Why replaying the trace does not confirm it. */
  doubt?: string;
}

export type Update =
  | { type: 'snapshot'; index: number; snapshot: Snapshot }
  | { type: 'names'; names: readonly string[] }
  | { type: 'sample'; sample: Sample }
  | { type: 'route'; route: Route }
  | { type: 'carry'; carry: Carry }
  | { type: 'carried'; robot: number; endMs: number }
  | { type: 'note'; note: Note }
  | ({ type: 'end' } & Pick<Recording, 'end' | 'attendance'>);

/** The host and every page apply the same updates, and so hold the same recording. */
export function applyUpdate(recording: Recording, update: Update): void {
  if (update.type === 'snapshot') recording.snapshots[update.index] = update.snapshot;
  else if (update.type === 'names') recording.names = update.names;
  else if (update.type === 'sample') recording.samples.push(update.sample);
  else if (update.type === 'route') recording.routes.push(update.route);
  else if (update.type === 'note') recording.notes.push(update.note);
  else if (update.type === 'carry') recording.carries.push({ ...update.carry });
  else if (update.type === 'carried') {
    const carry = recording.carries.findLast(({ robot }) => robot === update.robot);
    if (carry) carry.endMs ??= update.endMs;
  } else [recording.end, recording.attendance] = [update.end, update.attendance];
}

/** What a person is being asked to carry at this time. */
export const carriesAt = ({ carries }: Recording, atMs: number): Carry[] =>
  carries.filter(({ timeMs, endMs = Infinity }) => timeMs <= atMs && atMs < endMs);

/** Such as "7 of 8", if the run has gathered without robots that were dropped. */
export const partialCount = ({ attendance, end }: Recording): string | undefined =>
  end?.outcome === 'gathered' && attendance?.missing.length
    ? `${attendance.gathered} of ${attendance.robots}`
    : undefined;

/** Such as "missing: Bo, Cy" and "Byzantine: Ada", for the robots that are not with those that gathered. */
export function absences({ attendance, end }: Recording): string[] {
  if (end?.outcome !== 'gathered') return [];
  const all = [
    ...(attendance?.missing ?? []).map(({ name }) => ({ name, fault: 'missing' })),
    ...(attendance?.faulty ?? []),
  ];
  const namesWith = (kind: string) => all.flatMap(({ name, fault }) => (fault === kind ? name : []));
  return [...new Set(all.map(({ fault }) => fault))].map((kind) => `${kind}: ${namesWith(kind).join(', ')}`);
}

export function presentIn({ positions, dropped }: Snapshot): number[] {
  return positions.flatMap((_, robot) => (dropped.includes(robot) ? [] : [robot]));
}

/**
 * The view behind a pending move, if the table has changed since, with the robots that had it. It is that of the
 * `chosen` robot if it has one, and else the oldest, of a move that misses today's target if there is any.
 */
export function staleViewOf({ snapshots }: Recording, index: number, chosen?: number) {
  const { pending, analysis } = snapshots[index];
  const tableAt = (nth: number) =>
    presentIn(snapshots[nth])
      .map((robot) => snapshots[nth].positions[robot])
      .join();
  const looks = new Set(pending.map(({ lookIndex }) => lookIndex));
  const outdated = [...looks].filter((lookIndex) => tableAt(lookIndex) !== tableAt(index));
  const stale = pending.filter(({ lookIndex }) => outdated.includes(lookIndex));
  const astray = stale.find(({ to }) => !samePoint(to, analysis.target));
  const { lookIndex } = stale.find(({ robot }) => robot === chosen) ?? astray ?? stale[0] ?? {};
  if (lookIndex === undefined) return undefined;
  return {
    lookIndex,
    robots: stale.filter((move) => move.lookIndex === lookIndex).map(({ robot }) => robot),
  };
}

/** Where the robots have met, in millimetres, if they have by this snapshot. */
export function meetingMm({ header, snapshots, end }: Recording, index: number): Point | undefined {
  if (end?.outcome !== 'gathered' || index < snapshots.length - 1) return undefined;
  return scaled(end.point ?? snapshots[index].analysis.target, header.cellMm ?? 1);
}

/** The crashed robots that all others wait for from this snapshot on, if only those would move. */
export function waitedFor(recording: Recording, index: number): number[] {
  const { departures = {} } = recording.header;
  if (!departures.crashes?.length || departures.byzantine?.length || !followsGatherR2(recording)) return [];
  const snapshot = recording.snapshots[index];
  const { positions, analysis, pending } = snapshot;
  const isCrashed = (robot: number) => hasCrashed(departures, robot, index + 1);
  const present = presentIn(snapshot);
  const others = present.filter((robot) => !isCrashed(robot));
  const moves = moverTest(analysis);
  const isStill = (robot: number) =>
    !moves(positions[robot]) && pending.every((move) => move.robot !== robot);
  const areApart = others.some((robot) => !samePoint(positions[robot], positions[others[0]]));
  return areApart && others.every(isStill) ? present.filter((robot) => moves(positions[robot])) : [];
}

/** Whether a snapshot's analysis says who moves: the robots run gatherR2, and see everyone. */
export const followsGatherR2 = ({ header }: Recording): boolean => isPlainGatherR2(header.departures ?? {});
