import type { Choice } from '../../model/demon.js';
import type { Cycle, Departures } from '../../model/events.js';
import { type Configuration, type Phase, PHASES } from '../../model/types.js';
import type { Fault } from './activations.js';
import type { CheckDepartures } from './subject.js';

export interface Run extends Pick<Departures, 'crashes'> {
  readonly start: Configuration;
  readonly rounds: readonly Choice[];
}

export interface PlaneVerdict {
  /** Whether the same rounds fail in the same way in the plane. Null if the fault is in an answer, or there is none. */
  readonly inPlane: boolean | null;
  /** The start in the plane, if it is not the one on the grid. */
  readonly planeStart?: Configuration;
}

/** A run that goes wrong. */
export interface Counterexample extends Run, Partial<PlaneVerdict> {
  readonly theorem: string;
  readonly detail: string;
  /** The last rounds, if a fair demon can repeat them for ever. */
  readonly cycle?: Cycle;
}

export function endingIn({ theorem, detail, choice, stall }: Fault, before: Run): Counterexample {
  const [start, rounds] = [before.start, [...before.rounds, choice]];
  const last = rounds.length;
  const crashes = stall?.crashed.length
    ? stall.crashed.map((robot) => [robot, last] as const)
    : before.crashes;
  return {
    theorem,
    detail,
    start,
    rounds,
    ...(crashes && { crashes }),
    ...(stall && { cycle: { from: last, to: last } }),
  };
}

export function cycleAfter(
  { start, rounds, crashes }: Run,
  cycle: readonly Choice[],
  { async }: CheckDepartures,
): Counterexample {
  const [from, to] = [rounds.length + 1, rounds.length + cycle.length];
  const robot = crashes ? 'correct robot' : 'robot';
  const span =
    from === to
      ? `round ${to} activates every ${robot} and leads`
      : `rounds ${from} to ${to} activate every ${robot} and lead`;
  const detail = `${span} back to the same shape${async ? ' and pending moves' : ''}, so a fair demon can repeat that for ever`;
  return {
    theorem: 'Gathering_in_R2',
    detail,
    start,
    rounds: [...rounds, ...cycle],
    ...(crashes && { crashes }),
    cycle: { from, to },
  };
}

interface PlaneJudge {
  judgeInPlane(counterexample: Counterexample): PlaneVerdict;
}

/** The results of one part of a check. A copy from a worker has no methods, so `add` reads only its fields. */
export class Findings {
  /** Activation subsets in which someone moves. */
  activations = 0;
  /** How many shapes break each theorem. */
  violations: Record<string, number> = {};
  counterexample?: Counterexample;
  /** Infinity if an unfair demon can keep the robots moving. */
  mostMovingRounds = 0;
  /** Why something was left unexplored, in words. */
  limit?: string;
  private readonly changes = new Map<Phase, Set<Phase>>(PHASES.map((phase) => [phase, new Set()]));

  /** With `prefersPlane`, of two equally short counterexamples one that holds in the plane is kept. */
  constructor(private readonly prefersPlane: boolean) {}

  sawRound(from?: Phase, to?: Phase): void {
    this.activations++;
    if (from !== to) this.changes.get(from!)!.add(to!);
  }

  sawViolation(counterexample: Counterexample, judge: PlaneJudge): void {
    this.violations[counterexample.theorem] = (this.violations[counterexample.theorem] ?? 0) + 1;
    this.consider(counterexample, judge);
  }

  /** Keeps the shortest counterexample. A tie goes to the smallest coordinates, so the order does not matter. */
  consider(other: Counterexample, judge: PlaneJudge): void {
    // Playing in the plane is slow, so it waits until the counterexample might be kept.
    if (this.isBetter({ ...other, inPlane: true }))
      this.keepIfBetter({ ...other, ...judge.judgeInPlane(other) });
  }

  add(other: Findings): void {
    this.activations += other.activations;
    this.limit ??= other.limit;
    this.mostMovingRounds = Math.max(this.mostMovingRounds, other.mostMovingRounds);
    for (const [theorem, count] of Object.entries(other.violations)) {
      this.violations[theorem] = (this.violations[theorem] ?? 0) + count;
    }
    for (const [from, tos] of other.changes) for (const to of tos) this.changes.get(from)!.add(to);
    if (other.counterexample) this.keepIfBetter(other.counterexample);
  }

  /** Whether the check can stop: it has met a limit, or has a counterexample of one round, the shortest possible. */
  get isFinal(): boolean {
    return this.limit !== undefined || this.counterexample?.rounds.length === 1;
  }

  /** The most rounds of a counterexample that could be better than the one so far, and not only tie with it. */
  get roundsToBeat(): number {
    const { counterexample: best, prefersPlane } = this;
    if (!best) return Infinity;
    return best.rounds.length - (prefersPlane && best.inPlane === false ? 0 : 1);
  }

  get phaseChanges(): [from: Phase, to: Phase][] {
    return PHASES.flatMap((from) =>
      PHASES.filter((to) => this.changes.get(from)!.has(to)).map((to): [Phase, Phase] => [from, to]),
    );
  }

  private keepIfBetter(other: Counterexample): void {
    if (this.isBetter(other)) this.counterexample = other;
  }

  private isBetter(other: Counterexample): boolean {
    const best = this.counterexample;
    if (!best) return true;
    const isRounded = ({ inPlane }: Counterexample) => Number(this.prefersPlane && inPlane === false);
    const order = other.rounds.length - best.rounds.length || isRounded(other) - isRounded(best);
    return (order || compareStarts(other.start, best.start) || 1) < 0;
  }
}

/** Puts starts with small coordinates first. */
export function compareStarts(a: Configuration, b: Configuration): number {
  const total = (start: Configuration) => start.reduce((sum, [x, y]) => sum + x + y, 0);
  return total(a) - total(b) || Number(String(a) > String(b)) - Number(String(a) < String(b));
}
