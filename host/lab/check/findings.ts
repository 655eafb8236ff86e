import type { Choice } from '../../model/demon.js';
import { type Configuration, type Phase, PHASES } from '../../model/types.js';
import type { Fault } from './round-checker.js';

/** A run that goes wrong. */
export interface Counterexample {
  readonly theorem: string;
  readonly detail: string;
  readonly start: Configuration;
  readonly rounds: readonly Choice[];
}

export function endingIn(
  { theorem, detail, choice }: Fault,
  start: Configuration,
  before: readonly Choice[] = [],
): Counterexample {
  return { theorem, detail, start, rounds: [...before, choice] };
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

  sawRound(from: Phase, to: Phase): void {
    this.activations++;
    if (from !== to) this.changes.get(from)!.add(to);
  }

  sawViolation(counterexample: Counterexample): void {
    this.violations[counterexample.theorem] = (this.violations[counterexample.theorem] ?? 0) + 1;
    this.consider(counterexample);
  }

  /** Keeps the shortest counterexample. A tie goes to the smallest coordinates, so the order does not matter. */
  consider(other: Counterexample | undefined): void {
    if (other && (!this.counterexample || compare(other, this.counterexample) < 0))
      this.counterexample = other;
  }

  add(other: Findings): void {
    this.activations += other.activations;
    this.limit ??= other.limit;
    this.mostMovingRounds = Math.max(this.mostMovingRounds, other.mostMovingRounds);
    for (const [theorem, count] of Object.entries(other.violations)) {
      this.violations[theorem] = (this.violations[theorem] ?? 0) + count;
    }
    for (const [from, tos] of other.changes) for (const to of tos) this.changes.get(from)!.add(to);
    this.consider(other.counterexample);
  }

  /** Whether the check can stop: it has met a limit, or has a counterexample of one round, the shortest possible. */
  get isFinal(): boolean {
    return this.limit !== undefined || this.counterexample?.rounds.length === 1;
  }

  get phaseChanges(): [from: Phase, to: Phase][] {
    return PHASES.flatMap((from) =>
      PHASES.filter((to) => this.changes.get(from)!.has(to)).map((to): [Phase, Phase] => [from, to]),
    );
  }
}

function compare(a: Counterexample, b: Counterexample): number {
  const total = ({ start }: Counterexample) => start.reduce((sum, [x, y]) => sum + x + y, 0);
  return (
    a.rounds.length - b.rounds.length || total(a) - total(b) || (String(a.start) < String(b.start) ? -1 : 1)
  );
}
