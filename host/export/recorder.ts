import { RobogramError, type GuardedRobogram } from '../model/consult.js';
import type { Departures, EndEvent, HeaderEvent, RoundEvent, RunEvent } from '../model/events.js';
import { explain } from '../model/explain.js';
import { REMOVED_BY_USER, type Change, type Move } from '../model/fleet.js';
import { destinations, isPlainGatherR2 } from '../model/prediction.js';
import { cellOf, pointOf } from '../model/frame.js';
import { configurationOf, type Roster } from '../model/roster.js';
import type { RoundPlan } from '../model/round.js';
import { SPACES } from '../model/space.js';
import { samePoint, spectrumOf } from '../model/spectrum.js';
import type { Analysis } from '../model/types.js';
import { RunSummary } from '../run/summary.js';
import {
  applyUpdate,
  type ChosenMove,
  type Snapshot,
  type Recording,
  type PlayedRound,
  type Update,
} from './recording.js';

const LINK_NEWS = { lost: 'lost its link', reconnected: 'is connected again', rebooted: 'has rebooted' };

function whyOf(analysis: Analysis, { robogram, visibilityCells }: Departures = {}): string {
  if (robogram !== undefined) return `Each activated robot goes where the robogram ${robogram} sends it.`;
  if (visibilityCells === undefined || analysis.phase === 'Gathered') return explain(analysis);
  return 'Each activated robot follows gatherR2 among the towers that it can see.';
}

/** Turns the round loop's events into a recording, adding the host's analysis of each snapshot. */
export class Recorder {
  readonly recording: Recording;
  private readonly summary = new RunSummary();
  private removed: readonly number[] = [];
  private nowMs = 0;
  private robogram?: GuardedRobogram;
  readonly onUpdate?: (update: Update) => void;

  /** Given the `robogram` that the header names, each snapshot also says who would move. */
  constructor(
    header: HeaderEvent,
    { robogram, onUpdate }: { robogram?: GuardedRobogram; onUpdate?: (update: Update) => void } = {},
  ) {
    [this.robogram, this.onUpdate] = [robogram, onUpdate];
    this.summary.add(header);
    this.recording = {
      header,
      names: this.roster.names,
      snapshots: [],
      samples: [],
      routes: [],
      carries: [],
      notes: [],
    };
    this.recording.snapshots.push(this.snapshotNow(0, this.analyse(), [], []));
  }

  take(event: RunEvent): void {
    this.summary.add(event);
    if ('timeMs' in event) this.nowMs = Math.max(this.nowMs, event.timeMs ?? 0);
    const timeMs = this.nowMs;
    switch (event.type) {
      case 'round':
        return this.endRound(event);
      case 'disturbance':
      case 'dropped':
      case 'joined':
        return this.change(event);
      case 'poses': {
        const poses = event.truth ?? event.believed;
        return poses && this.update({ type: 'sample', sample: { timeMs, poses } });
      }
      case 'path':
        return this.update({
          type: 'route',
          route: { timeMs, robot: event.robot, waypointsMm: event.waypointsMm },
        });
      case 'carry':
        return this.update({ type: 'carry', carry: { ...event, timeMs } });
      case 'carried':
        return this.update({ type: 'carried', robot: event.robot, endMs: timeMs });
      case 'link':
        return this.note(`${this.roster.names[event.robot]} ${LINK_NEWS[event.event]}.`);
      case 'notice':
        return this.note(event.text);
      case 'end':
        return this.setEnd(event);
    }
  }

  /** Shows a round whose robots have answered and are about to move. */
  begin(plan: RoundPlan): void {
    this.setSnapshot(this.index, { ...this.snapshot, played: this.playedRoundOf(plan, plan.moves) });
  }

  /** A live run that has gathered goes on if a robot is moved, which takes its end back. */
  setEnd(end?: EndEvent): void {
    const attendance = end && this.summary.attendance(end);
    this.update({ type: 'end', end, attendance });
  }

  private update(update: Update): void {
    applyUpdate(this.recording, update);
    this.onUpdate?.(update);
  }

  private get roster(): Roster {
    return this.summary.roster;
  }

  private get index(): number {
    return this.recording.snapshots.length - 1;
  }

  private get snapshot(): Snapshot {
    return this.recording.snapshots[this.index];
  }

  private setSnapshot(index: number, snapshot: Snapshot): void {
    this.update({ type: 'snapshot', index, snapshot });
  }

  private note(text: string): void {
    this.update({ type: 'note', note: { timeMs: this.nowMs, snapshot: this.index, text } });
  }

  private endRound(event: RoundEvent): void {
    const { index, snapshot } = this;
    const moves = event.positions.flatMap((to, robot) =>
      samePoint(to, snapshot.positions[robot]) ? [] : [{ robot, to }],
    );
    const played = { ...this.playedRoundOf(event, moves), violations: event.violations, endMs: this.nowMs };
    const goesOn = new Set(event.midway?.map(([robot]) => robot));
    const waiting = snapshot.pending.filter(
      ({ robot }) => goesOn.has(robot) || !event.activated.includes(robot),
    );
    const chosen = played.chosen.map((move) => ({ ...move, lookIndex: index }));
    const pending = this.recording.header.departures?.async ? [...waiting, ...chosen] : [];
    const analysis = moves.length > 0 ? this.analyse() : snapshot.analysis;
    this.setSnapshot(index, { ...snapshot, played });
    this.setSnapshot(index + 1, this.snapshotNow(this.nowMs, analysis, [], pending));
  }

  private change(change: Change): void {
    const { startMs, analysis, changes, pending } = this.snapshot;
    if (change.type === 'dropped' && change.cause === REMOVED_BY_USER)
      this.removed = [...this.removed, change.robot];
    if (change.type === 'joined') this.update({ type: 'names', names: this.roster.names });
    const snapshot = this.snapshotNow(
      startMs,
      // A run that has lost its last robot keeps the last picture.
      this.roster.present.length > 0 ? this.analyse() : analysis,
      [...changes.filter(({ robot }) => robot !== change.robot), change],
      pending.filter(({ robot }) => robot !== change.robot),
    );
    this.setSnapshot(this.index, snapshot);
  }

  private playedRoundOf(
    round: Pick<PlayedRound, 'activated' | 'frames' | 'answers'>,
    moves: readonly Move[],
  ): PlayedRound {
    const { activated, frames, answers } = round;
    const destinationOf = this.recording.header.space === 'plane' ? pointOf : cellOf;
    const chosen = activated.flatMap((robot, nth) => {
      const [frame, answer, self] = [frames?.[nth], answers?.[nth], this.snapshot.positions[robot]];
      if (!frame || !answer || !this.canMapBack(frame, answer)) return [];
      const to = destinationOf(answer, self, frame);
      return samePoint(to, self) ? [] : [{ robot, to }];
    });
    return { activated, frames, answers, moves, chosen };
  }

  /** A trace that someone has edited may hold a frame or an answer that no run could. */
  private canMapBack({ a, b }: { a: number; b: number }, answer: readonly number[]): boolean {
    const isExact = this.recording.header.space === 'plane' || [a, b, ...answer].every(Number.isSafeInteger);
    return isExact && a * a + b * b > 0;
  }

  private analyse(): Analysis {
    const space = SPACES[this.recording.header.space ?? 'grid'];
    const weak = this.recording.header.departures?.weakMultiplicity;
    const configuration = configurationOf(this.roster);
    const analysis = space.analyse(spectrumOf(configuration));
    // Robots that cannot count decide from what they see, so that is what explains them.
    if (!weak || analysis.phase === 'Gathered') return analysis;
    return { ...space.analyse(spectrumOf(configuration, { weak })), bivalent: analysis.bivalent };
  }

  /** Who would move, asked in the table's frame. If the robogram fails here, the round will report it by robot. */
  private predictMoves(): Move[] | undefined {
    const { robogram, roster } = this;
    const { space = 'grid', departures = {} } = this.recording.header;
    const isUnknown = departures.robogram !== undefined && !robogram;
    if (isPlainGatherR2(departures) || isUnknown || roster.present.length === 0) return undefined;
    try {
      return destinations({ space, departures, robogram }, configurationOf(roster))
        .map((to, nth) => ({ robot: roster.present[nth], to }))
        .filter(({ robot, to }) => !samePoint(to, roster.positions[robot]));
    } catch (error) {
      if (!(error instanceof RobogramError)) throw error;
      if (error.isEndless) this.robogram = undefined;
      return undefined;
    }
  }

  private snapshotNow(
    startMs: number,
    analysis: Analysis,
    changes: Change[],
    pending: ChosenMove[],
  ): Snapshot {
    const { positions, present } = this.roster;
    const why = whyOf(analysis, this.recording.header.departures);
    const here = new Set(present);
    const dropped = positions.flatMap((_, robot) => (here.has(robot) ? [] : [robot]));
    const last = this.recording.snapshots.at(-1);
    const would = analysis === last?.analysis ? last.would : this.predictMoves();
    return { startMs, positions, dropped, removed: this.removed, analysis, why, changes, pending, would };
  }
}
