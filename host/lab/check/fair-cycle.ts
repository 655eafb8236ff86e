import type { Choice } from '../../model/demon.js';
import type { Configuration } from '../../model/types.js';
import { choiceOf, everyActivation, type RoundChecker, positionsAfter } from './round-checker.js';
import { type ShapeKey, shapeOf } from './shape.js';

interface Step {
  readonly positions: Configuration;
  /** Who has been activated since the start. */
  readonly served: readonly boolean[];
  readonly rounds: readonly Choice[];
}

/** Steps are alike if they differ only by the robots' names and by moving the table. */
function keyOf({ positions, served }: Step): string {
  const [left, bottom] = [0, 1].map((axis) => Math.min(...positions.map((at) => at[axis])));
  return String(positions.map(([x, y], robot) => `${x - left} ${y - bottom} ${served[robot]}`).sort());
}

/**
 * Looks for rounds that activate every robot and lead back to the shape they began in. Played again and again,
 * they are a fair schedule that never gathers. A cycle that starves a robot is none: fairness ends it.
 */
export class FairCycleSearch {
  /** The budget of all searches together, which is a few seconds' work. */
  private stepsLeft = 1_000_000;

  constructor(private readonly checker: RoundChecker) {}

  /** Whether a search was cut short, so that finding nothing proves nothing. */
  get isExhausted(): boolean {
    return this.stepsLeft <= 0;
  }

  /** The shortest such cycle from `start` that keeps to the given shapes, if it has at most `mostRounds`. */
  shortest(
    start: Configuration,
    shapes: ReadonlySet<ShapeKey>,
    mostRounds: number,
  ): readonly Choice[] | undefined {
    const home = shapeOf(start).key;
    const queue: Step[] = [{ positions: start, served: start.map(() => false), rounds: [] }];
    const seen = new Set<string>();
    for (const step of queue) {
      if (step.rounds.length >= mostRounds || this.isExhausted) break;
      for (const next of this.following(step)) {
        this.stepsLeft--;
        const { key, size } = shapeOf(next.positions);
        if (size > 2 ** 15 || !shapes.has(key)) continue;
        if (key === home && next.served.every(Boolean)) return next.rounds;
        if (seen.size < seen.add(keyOf(next)).size) queue.push(next);
      }
    }
  }

  private following({ positions, served, rounds }: Step): Step[] {
    const decided = this.checker.decide(positions, shapeOf(positions));
    // Of a tower's robots, it is never worse to activate those that are still waiting.
    const waitingFirst = (p: number, q: number) => Number(served[p]) - Number(served[q]);
    // Where a frame can send them different ways, though, it matters which robot takes which.
    const movers = decided.movers.flatMap((group) =>
      group.others
        ? group.robots.map((robot) => ({ ...group, robots: [robot] }))
        : [{ ...group, robots: group.robots.toSorted(waitingFirst) }],
    );
    return everyActivation(movers).map((moves) => {
      const choice = choiceOf(decided, moves);
      return {
        positions: positionsAfter(decided, moves),
        served: served.map((was, robot) => was || choice.activated.includes(robot)),
        rounds: [...rounds, choice],
      };
    });
  }
}
