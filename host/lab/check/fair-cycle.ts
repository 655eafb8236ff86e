import type { Choice } from '../../model/demon.js';
import { type Action, choiceOf, type Decided, everyActivation, stateAfter } from './activations.js';
import type { RoundChecker } from './round-checker.js';
import { CRASHED } from './routes.js';
import type { ShapeKey } from './shape.js';
import { identify, type State } from './state.js';

/** A state on the way round a cycle. */
interface Step {
  readonly state: State;
  readonly key: ShapeKey;
  /** Who has been activated since the start, or has crashed and need not be. */
  readonly served: readonly boolean[];
  /** Where one round leads, once that has been worked out. */
  next?: readonly Step[];
}

const markedKey = ({ state, served }: Step): ShapeKey => identify(state, served).key;

/**
 * Looks for rounds that activate every correct robot and lead back to the state they began in. Played again and again,
 * they are a fair schedule that never gathers. A cycle that starves a robot is none: fairness ends it.
 */
export class FairCycleSearch {
  /** Searches from neighbouring states take mostly the same steps, so those are kept. */
  private readonly steps = new Map<ShapeKey, Step>();

  constructor(
    private readonly checker: RoundChecker,
    /** The states that a cycle must keep to. */
    private readonly component: ReadonlySet<ShapeKey>,
    /** How many rounds may still be tried, in all searches together. At 0, finding nothing proves nothing. */
    private readonly budget: { rounds: number },
  ) {}

  /**
   * The shortest such cycle from `start`, if it has at most `mostRounds`. It keeps to the states in `roundsHome`,
   * which gives the fewest rounds that lead from each back to `start`, fairly or not.
   */
  shortest(
    start: State,
    roundsHome: ReadonlyMap<ShapeKey, number>,
    mostRounds: number,
  ): readonly Choice[] | undefined {
    const served = start.positions.map((_, robot) => start.routes?.[robot] === CRASHED);
    const first = { state: start, key: identify(start).key, served };
    const paths = new Map<Step, readonly Step[]>([[this.shared(first), []]]);
    for (const [step, path] of paths) {
      if (this.budget.rounds <= 0) break;
      for (const next of this.following(step)) {
        const left = roundsHome.get(next.key);
        if (left === undefined || path.length + 1 + left > mostRounds || paths.has(next)) continue;
        if (next.key === first.key && next.served.every(Boolean))
          return this.choicesAlong(first, [...path, next]);
        paths.set(next, [...path, next]);
      }
    }
  }

  /** The one Step that stands for all that differ from it only by symmetry. */
  private shared(step: Step): Step {
    const key = markedKey(step);
    if (!this.steps.has(key)) this.steps.set(key, step);
    return this.steps.get(key)!;
  }

  private following(step: Step): readonly Step[] {
    return (step.next ??= [...new Set(this.roundsFrom(step).map(({ to }) => this.shared(to)))]);
  }

  /** The rounds that keep to the component. */
  private roundsFrom({ state, served }: Step): { decided: Decided; actions: Action[]; to: Step }[] {
    const decided = this.checker.decide(state);
    const movers = decided.movers.flatMap((group) => {
      const [waiting, others] = [false, true].map((is) =>
        group.robots.filter((robot) => served[robot] === is),
      );
      // It is never worse to activate those that are still waiting. Where they have options, it matters who takes which.
      return (group.others ? [waiting, others] : [[...waiting, ...others]]).map((robots) => ({
        ...group,
        robots,
      }));
    });
    const mustAct = movers.flatMap(({ robots, staysIn }) => (staysIn ? [] : robots));
    const servedAnyway = served.map((was, robot) => was || !mustAct.includes(robot));
    const rounds = [];
    for (const actions of everyActivation(movers)) {
      this.budget.rounds--;
      const next = stateAfter(state, actions);
      const { key, size } = identify(next);
      if (size > 2 ** 15 || !this.component.has(key)) continue;
      const servedNow = servedAnyway.slice();
      for (const { robot } of actions) servedNow[robot] = true;
      rounds.push({ decided, actions, to: { state: next, key, served: servedNow } });
    }
    return rounds;
  }

  /** Plays a path of shared steps with the names and the place that the robots have in `first`. */
  private choicesAlong(first: Step, path: readonly Step[]): Choice[] | undefined {
    const choices: Choice[] = [];
    let step = first;
    for (const key of path.map(markedKey)) {
      const round = this.roundsFrom(step).find(({ to }) => markedKey(to) === key);
      // Symmetric states differ only if the robogram depends on its frame, in a way that the drawn frames missed.
      if (!round) return void (this.budget.rounds = 0);
      choices.push(choiceOf(round.decided, round.actions));
      step = round.to;
    }
    return choices;
  }
}
