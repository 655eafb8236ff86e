import { GatherbotError, InputError, messageOf } from '../system/errors.js';
import type { Fixes } from '../system/problem.js';
import type { Choice, Demon, PendingMove, Scene } from './demon.js';
import { checkDepartures, describeDepartures, isCorrect } from './departures.js';
import type { Departures, EndEvent, HeaderEvent, RoundEvent, RunEvent } from './events.js';
import { type Census, type Change, type Fleet, type FleetEvent, REMOVED_BY_USER } from './fleet.js';
import { destinations, isPlainGatherR2, mightMove } from './prediction.js';
import { monitorsFor, type Monitor, type Round } from './monitors.js';
import { seededRandom } from './random.js';
import { configurationOf, EMPTY_ROSTER, rosterAfter, type Roster } from './roster.js';
import { planRound, type RoundPlan, type Rules } from './round.js';
import { SPACES } from './space.js';
import { samePoint, spectrumOf } from './spectrum.js';
import { closenessOf, extentOf, hasConverged } from './standstill.js';
import type { Analysis, Configuration, Outcome, Point, Robogram, Violation } from './types.js';

export interface ExecutionOptions {
  readonly fleet: Fleet;
  readonly demon: Demon;
  /** Seeds the frames and the faults. */
  readonly seed?: number;
  readonly departures?: Departures;
  /** A host's copy of `departures.robogram`, with which round_simplify compares the robots' answers. */
  readonly robogram?: Robogram;
  /** Monitors to run besides the built-in ones. A failure of one stops the run. */
  readonly monitors?: readonly Monitor[];
  /** By default no limit within the hypotheses, where the monitors ensure an end, and 1,000 outside them. */
  readonly maxRounds?: number;
  /** Receives every event in the trace's order, the header first. */
  readonly onEvent?: (event: RunEvent) => void;
  /** Receives what the fleet reports while it opens, before there can be a header. */
  readonly onOpening?: (event: FleetEvent) => void;
  /** Called when all activated robots have answered, before any of them moves. */
  readonly onPlan?: (plan: RoundPlan) => void;
  /** The front end's wording, for the message of a run that fails. */
  readonly fixes?: Fixes;
}

export function describeViolation(
  { theorem, round, robot, detail }: Violation,
  names: readonly string[],
): string {
  return `Round ${round}, robot ${robot} (${names[robot]}) breaks ${theorem}: ${detail}.`;
}

/** A robot that keeps coming back and falling silent must not keep a run from its end. */
const MOST_RECALLS = 3;

/** The one round loop, for every kind of fleet. Call `run`; or `open`, `step` and `finish`. */
export class Execution {
  /** The rounds played so far. */
  rounds = 0;
  end?: EndEvent;
  /** The failure of a monitor that stopped the run. */
  violation?: Violation;

  private roster = EMPTY_ROSTER;
  private analysis!: Analysis;
  private rules!: Rules;
  private idleRounds: number[] = [];
  private pending: readonly PendingMove[] = [];
  /** The robots that have looked and stayed since a correct robot last moved. */
  private stayers = new Set<number>();
  /** Why more rounds would show nothing new. `might move` saves asking the robogram again until a robot has moved. */
  private standstill?: EndEvent['reason'] | 'might move';
  private firstExtent = 0;
  /** The robots that are dropped, but for those that the user took off the table. */
  private readonly missing = new Set<number>();
  private recalls = 0;
  private halted?: { outcome: Outcome; message?: string };
  private readonly departures: Departures;
  private readonly isInHypotheses: boolean;
  private readonly monitors: { monitor: Monitor; binding: boolean }[];

  constructor(private readonly options: ExecutionOptions) {
    const { departures = {} } = options;
    this.departures = departures.midMove ? { ...departures, async: true } : departures;
    this.isInHypotheses = describeDepartures(this.departures).length === 0;
    this.monitors = [
      ...monitorsFor(this.departures.robogram === undefined, this.isInHypotheses),
      ...(options.monitors ?? []).map((monitor) => ({ monitor, binding: true })),
    ];
  }

  /** Opens the fleet and reports the header. Closing the fleet is the caller's job. */
  async open(): Promise<void> {
    const { fleet, seed = 1, robogram, onOpening } = this.options;
    let firstPoses: FleetEvent | undefined;
    await fleet.open((event) => {
      if (this.rules) return this.emit(event);
      if (event.type === 'poses') firstPoses = event;
      onOpening?.(event);
    });
    const { positions, changes } = await fleet.census();
    checkDepartures(this.departures, positions.length, fleet.space);
    const [frameRandom, faultRandom] = [seededRandom(seed, 'frames'), seededRandom(seed, 'faults')];
    const model = { space: fleet.space, departures: this.departures, robogram };
    this.rules = { ...model, fleet, seed, start: positions, frameRandom, faultRandom };
    this.firstExtent = extentOf(positions);
    this.idleRounds = positions.map(() => 0);
    this.emit(this.header());
    if (firstPoses) this.emit(firstPoses);
    this.analysis = this.analyse(this.roster);
    this.absorb(changes);
  }

  get scene(): Scene {
    const { roster, analysis, idleRounds, pending, rules } = this;
    const departures = this.isInHypotheses ? undefined : this.departures;
    const round = this.rounds + 1;
    const scene = { ...roster, round, space: rules.space, analysis, idleRounds, pending, departures };
    const isUnknown = rules.departures.robogram !== undefined && !rules.robogram;
    if (isPlainGatherR2(rules.departures) || isUnknown) return scene;
    return { ...scene, destinations: (configuration, selves) => destinations(rules, configuration, selves) };
  }

  /** How the run would end now. Undefined while there are rounds to play. */
  get outcome(): Outcome | undefined {
    if (this.halted) return this.halted.outcome;
    if (this.point) return this.shortfall ? 'unfinished' : 'gathered';
    if (this.isInHypotheses && this.analysis.bivalent) return this.outcomeAtLimit;
    const maxRounds = this.options.maxRounds ?? (this.isInHypotheses ? Infinity : 1000);
    return this.rounds >= maxRounds || this.reason ? this.outcomeAtLimit : undefined;
  }

  /** Plays one round. Undefined if the demon ended the run, or it was stopped on the way. */
  async step(): Promise<RoundEvent | undefined> {
    const { fleet, demon, onPlan } = this.options;
    const before = this.scene;
    const activation = await demon.activate(before);
    if (!activation) this.halted ??= { outcome: this.outcomeAtLimit, message: noMoreRounds(before) };
    if (!activation || this.halted) return undefined;
    const choice = choiceOf(activation, before.round);

    const plan = await planRound(this.rules, before, choice);
    if (this.halted) return undefined;
    onPlan?.(plan);
    const round = this.expectedRound(before, plan);
    // A move that breaks a theorem is never made: on a real table it could not be taken back.
    const verdict = this.judge(round);
    if (verdict.fatal) return this.record(plan, round, verdict);

    await fleet.move(plan.moves);
    if (this.halted) return undefined;
    const census = await fleet.census();
    if (this.halted) return undefined;
    const strays = straysOf(census, round);
    const event = this.record(plan, round, strays.length > 0 ? this.judge({ ...round, strays }) : verdict);
    this.absorb(census.changes);
    this.lookAhead();
    if (this.outcome && !this.halted && this.recalls++ < MOST_RECALLS && (await fleet.recall?.()))
      if (!this.halted) await this.observe();
    return event;
  }

  /** Takes in what has happened to the fleet between rounds, such as an edit. */
  async observe(): Promise<void> {
    this.absorb((await this.options.fleet.census()).changes);
  }

  /** Opens the fleet if need be, and plays to the end. An error is recorded as the outcome `failed`, and thrown on. */
  async run(): Promise<EndEvent> {
    try {
      if (!this.rules) await this.open();
      while (!this.outcome || (await this.wasNudged())) await (this.outcome ? this.observe() : this.step());
    } catch (error) {
      if (this.halted?.outcome === 'stopped') return this.finish();
      this.finish('failed', messageOf(error, this.options.fixes));
      throw error;
    }
    return this.finish();
  }

  /** Halts the robots. A round in progress is abandoned. */
  async stop(): Promise<void> {
    this.halted ??= { outcome: 'stopped' };
    await this.options.fleet.stop();
  }

  /** Reports the end, once. */
  finish(outcome = this.outcome ?? 'stopped', message = this.halted?.message): EndEvent {
    if (this.end) return this.end;
    const point = outcome === 'gathered' ? this.point : undefined;
    const isApart = (outcome === 'unfinished' || outcome === 'bivalent') && !isPlainGatherR2(this.departures);
    const closeness = isApart ? this.closeness() : {};
    const end: EndEvent = {
      type: 'end',
      outcome,
      rounds: this.rounds,
      point,
      ...closeness,
      message: message ?? (outcome === 'unfinished' ? this.shortfall : undefined) ?? closeness.message,
    };
    try {
      this.emit(end);
    } finally {
      this.end = end;
    }
    return end;
  }

  private get outcomeAtLimit(): Outcome {
    return this.analysis.bivalent && !this.shortfall ? 'bivalent' : 'unfinished';
  }

  /** Says so if more than half of the robots are missing. Whatever the rest do is then no gathering. */
  private get shortfall(): string | undefined {
    const [missing, left] = [this.missing.size, this.roster.present.length];
    if (missing <= left) return undefined;
    return `${missing} of ${missing + left} robots were dropped, which is more than half.`;
  }

  /** Where the correct robots have gathered. With no theorem to say that they stay, each must show it. */
  private get point(): Point | undefined {
    if (this.isInHypotheses) return this.analysis.phase === 'Gathered' ? this.analysis.target : undefined;
    const [point, ...others] = this.correctPositions;
    return this.isSettled && others.every((at) => samePoint(at, point)) ? point : undefined;
  }

  private get correct(): number[] {
    return this.roster.present.filter((robot) => isCorrect(this.departures, robot, this.rounds + 1));
  }

  private get correctPositions(): Configuration {
    return this.correct.map((robot) => this.roster.positions[robot]);
  }

  private get isSettled(): boolean {
    return this.pending.length === 0 && this.correct.every((robot) => this.stayers.has(robot));
  }

  private get reason(): EndEvent['reason'] {
    return this.standstill === 'might move' ? undefined : this.standstill;
  }

  /** Finds out whether the robots only converge, or stand still for good. Plain gatherR2 is played to the limit. */
  private lookAhead(): void {
    const { rules, correctPositions: positions } = this;
    if (isPlainGatherR2(this.departures) || this.standstill || positions.length === 0 || this.point) return;
    if (rules.space === 'plane' && hasConverged(positions, this.firstExtent)) {
      this.standstill = 'converged';
    } else if (this.isSettled && !this.departures.byzantine?.length) {
      this.standstill = mightMove(rules, configurationOf(this.roster), positions) ? 'might move' : 'stalled';
    }
  }

  private closeness(): ReturnType<typeof closenessOf> {
    const { space, cellMm } = this.options.fleet;
    const { visibilityCells } = this.departures;
    return closenessOf(this.correctPositions, { space, cellMm, visibilityCells }, this.reason);
  }

  private forgetStayers(): void {
    this.stayers.clear();
    this.standstill = undefined;
  }

  private async wasNudged(): Promise<boolean> {
    return !this.halted && this.outcome === 'bivalent' && this.isInHypotheses
      ? ((await this.options.fleet.awaitNudge?.()) ?? false)
      : false;
  }

  private header(): HeaderEvent {
    const { fleet, demon, seed = 1 } = this.options;
    return {
      type: 'header',
      format: 'gatherbot-trace',
      version: 1,
      robots: this.rules.start,
      names: [...fleet.names],
      cellMm: fleet.cellMm,
      space: fleet.space,
      fleet: fleet.kind,
      demon: demon.name,
      seed,
      fairnessRounds: demon.fairnessRounds?.(this.rules.start.length),
      departures: this.isInHypotheses ? undefined : this.departures,
      robotDiameterMm: fleet.bodies?.robotDiameterMm,
      tableMm: fleet.bodies?.tableMm,
      tableOriginMm: fleet.bodies?.tableOriginMm,
    };
  }

  private emit(event: RunEvent): void {
    // A run that ends before its fleet is open has no header, and so no trace.
    if (this.end || !this.rules) return;
    this.roster = rosterAfter(this.roster, event);
    this.options.onEvent?.(event);
  }

  private analyse(roster: Omit<Roster, 'names'>): Analysis {
    return SPACES[this.options.fleet.space].analyse(spectrumOf(configurationOf(roster)));
  }

  private expectedRound(before: Scene, { activated, decisions, moves }: RoundPlan): Round {
    const positions = [...before.positions];
    for (const { robot, to } of moves) positions[robot] = to;
    const after = moves.length > 0 ? this.analyse({ positions, present: before.present }) : before.analysis;
    const fairnessRounds = this.options.demon.fairnessRounds?.(positions.length);
    return { before, activated, decisions, moves, positions, after, strays: [], fairnessRounds };
  }

  private judge(round: Round): Verdict {
    const violations: Violation[] = [];
    let fatal: Violation | undefined;
    for (const { monitor, binding } of this.monitors) {
      const failure = monitor.check(round);
      if (!failure) continue;
      violations.push({ theorem: monitor.name, round: round.before.round, ...failure });
      if (binding) fatal ??= violations.at(-1);
    }
    return { violations, fatal };
  }

  private record(plan: RoundPlan, round: Round, { violations, fatal }: Verdict): RoundEvent {
    this.rounds = plan.round;
    this.analysis = round.after;
    this.pending = plan.pending.filter(({ robot }) => isCorrect(this.departures, robot, plan.round + 1));
    this.idleRounds = this.idleRounds.map((idle) => idle + 1);
    for (const robot of plan.activated) this.idleRounds[robot] = 0;
    for (const { robot } of plan.decisions) this.stayers.add(robot);
    if (plan.moves.some(({ robot }) => isCorrect(this.departures, robot, plan.round))) this.forgetStayers();
    this.violation ??= fatal;
    if (fatal) this.halted = { outcome: 'violation', message: describeViolation(fatal, this.roster.names) };

    const event: RoundEvent = {
      type: 'round',
      round: plan.round,
      phase: round.before.analysis.phase,
      activated: plan.activated,
      positions: round.positions,
      frames: plan.frames,
      answers: plan.answers,
      placed: plan.placed.length > 0 ? plan.placed : undefined,
      midway: plan.midway.length > 0 ? plan.midway : undefined,
      timeMs: Math.round(this.options.fleet.nowMs()),
      violations: violations.length > 0 ? violations : undefined,
    };
    this.emit(event);
    return event;
  }

  /** Robots are oblivious, so the run simply goes on from the changed configuration. */
  private absorb(changes: readonly Change[]): void {
    if (changes.length === 0) return;
    for (const change of changes) {
      if (change.type === 'joined') this.idleRounds[change.robot] = 0;
      if (change.type === 'joined') this.missing.delete(change.robot);
      if (change.type === 'dropped' && change.cause !== REMOVED_BY_USER) this.missing.add(change.robot);
      this.emit(change);
    }
    this.pending = this.pending.filter(({ robot }) => changes.every((change) => change.robot !== robot));
    this.forgetStayers();
    this.firstExtent = extentOf(configurationOf(this.roster));
    if (this.roster.present.length > 0) this.analysis = this.analyse(this.roster);
    else if (this.shortfall) this.halted ??= { outcome: 'unfinished', message: 'Every robot was dropped.' };
    else throw new GatherbotError('No robot is left: every one was removed.');
  }
}

interface Verdict {
  readonly violations: Violation[];
  readonly fatal?: Violation;
}

function noMoreRounds({ analysis, pending }: Scene): string {
  return analysis.bivalent && !pending?.length
    ? 'The demon has no more rounds: it leaves two towers of equal height.'
    : 'The demon has no more rounds.';
}

function choiceOf(activation: readonly number[] | Choice, round: number): Choice {
  const choice = (Array.isArray(activation) ? { activated: activation } : activation) as Choice;
  if (Array.isArray(choice.activated)) return choice;
  throw new InputError(
    `In round ${round} the demon must return a list of robots, { activated }, or nothing.`,
  );
}

function straysOf({ positions, changes }: Census, round: Round): Round['strays'] {
  const explained = new Set(changes.map((change) => change.robot));
  return round.before.present
    .filter((robot) => !explained.has(robot) && !samePoint(positions[robot], round.positions[robot]))
    .map((robot) => ({ robot, at: positions[robot] }));
}
