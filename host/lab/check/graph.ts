// The second pass of a check. It builds the graph of all states that some starts lead to, on the grid or off it, and
// decides on that graph whether a fair demon can keep the robots apart. Outside the hypotheses graphs are far larger,
// so there it leaves out what the first pass can settle, and goes no deeper than the shortest counterexample.
import type { Choice } from '../../model/demon.js';
import type { Analysis, Configuration } from '../../model/types.js';
import {
  type Action,
  choiceOf,
  countActivations,
  everyActivation,
  type Fault,
  isMoving,
  stateAfter,
} from './activations.js';
import { components } from '../../system/components.js';
import { graphLimits, MOST_OFF_GRID, MOST_STATE_ACTIVATIONS } from './cost.js';
import { FairCycleSearch } from './fair-cycle.js';
import { cycleAfter, endingIn, Findings, type Run } from './findings.js';
import { LARGEST_SHAPE_CELLS } from './frames.js';
import type { GridPass } from './grid-pass.js';
import type { RoundChecker } from './round-checker.js';
import type { ShapeKey } from './shape.js';
import { afterCrashes, crashedIn, identify, type State } from './state.js';

interface Node {
  readonly key: ShapeKey;
  /** The state as it was first reached, which is by a shortest run. */
  readonly state: State;
  readonly analysis?: Analysis;
  /** The rounds of that run. */
  readonly depth: number;
  readonly from?: Node;
  /** The round that led here. Absent if robots crashed instead. */
  readonly actions?: readonly Action[];
  /** Where rounds lead from here. In the first `looks` of them, nobody moves. */
  next: readonly Node[];
  looks: number;
  /** The most rounds with a move from here, as far as is known. */
  movingRounds: number;
}

const NOWHERE: readonly Node[] = [];
/** Cycles are looked for again when the graph has grown by this factor, so that a deep, narrow one stays cheap. */
const GROWTH = 1.25;

class Graph {
  readonly findings: Findings;
  private readonly nodes = new Map<ShapeKey, Node>();
  private readonly limits;
  private readonly searchBudget;
  /** Despite any limit, every run of up to this many rounds is in the graph. */
  private exploredRounds = Infinity;
  private offGrid = 0;

  constructor(
    private readonly checker: RoundChecker,
    private readonly pass: GridPass,
    /** A longer counterexample is of no interest. */
    private readonly mostRounds: number,
  ) {
    this.findings = new Findings(checker.departs);
    this.limits = graphLimits(checker.departs);
    this.searchBudget = { rounds: this.limits.cycleRounds };
  }

  /** Breadth first: a Map is walked in the order of insertion, new entries included. */
  explore(starts: readonly Configuration[]): void {
    const { checker, nodes } = this;
    for (const start of starts) this.nodeAt(checker.startAt(start), 0);
    let [depth, judgedSize] = [0, 0];
    for (const node of nodes.values()) {
      if (checker.departs && node.depth > depth) {
        // Every run of `depth` rounds is in the graph now.
        depth = node.depth;
        if (depth < this.roundsWanted && nodes.size >= judgedSize * GROWTH) {
          this.judgeCycles(depth);
          judgedSize = nodes.size;
        }
      }
      if (depth >= this.roundsWanted) break;
      if (!checker.isForbidden(node.state, node.analysis)) this.expand(node);
    }
    this.judgeCycles(this.mostRounds);
    // What lies beyond the shortest counterexample does not matter.
    const length = this.findings.counterexample?.rounds.length ?? Infinity;
    if (checker.departs && this.exploredRounds >= Math.min(this.mostRounds, length - 1))
      this.findings.limit = undefined;
  }

  /** The most rounds of a counterexample that is still worth finding. */
  private get roundsWanted(): number {
    return this.checker.departs ? Math.min(this.mostRounds, this.findings.roundsToBeat) : Infinity;
  }

  /** The node of a state; or if all runs from it gather, their most moving rounds; or nothing, past a limit. */
  private nodeAt(
    state: State,
    depth: number,
    from?: Node,
    actions?: readonly Action[],
  ): Node | number | undefined {
    const { checker, nodes, limits } = this;
    const { key, size } = identify(state);
    if (size > LARGEST_SHAPE_CELLS)
      return this.meetLimit(
        `the robots get more than ${LARGEST_SHAPE_CELLS.toLocaleString('en')} cells apart`,
        depth,
      );
    const known = nodes.get(key);
    if (known || depth >= this.roundsWanted) return known;
    const settledRounds = checker.departs ? this.pass.roundsFrom(state) : Infinity;
    if (settledRounds < Infinity) return settledRounds;
    if (nodes.size >= limits.states) {
      const unit = checker.departs ? 'states' : 'shapes';
      return this.meetLimit(`the runs reach over ${limits.states.toLocaleString('en')} ${unit}`, depth);
    }
    if (size > this.pass.size.grid && ++this.offGrid > MOST_OFF_GRID)
      return this.meetLimit(
        `the runs reach over ${MOST_OFF_GRID.toLocaleString('en')} states off the grid`,
        depth,
      );
    const analysis = checker.analysisOf(state);
    const node = { key, state, analysis, depth, from, actions, next: NOWHERE, looks: 0, movingRounds: 0 };
    nodes.set(key, node);
    // A crash takes no round.
    for (const crashed of afterCrashes(state, checker.subject.mostCrashes ?? 0))
      this.nodeAt(crashed, depth, node);
    return node;
  }

  private meetLimit(text: string, depth: number): undefined {
    this.findings.limit ??= text;
    this.exploredRounds = Math.min(this.exploredRounds, depth);
  }

  private expand(node: Node): void {
    const { checker, findings } = this;
    const decided = checker.examine(node.state, node.analysis);
    if (decided.limit) return this.meetLimit(decided.limit, node.depth);
    const subsets = countActivations(decided.movers);
    if (subsets > Math.min(MOST_STATE_ACTIVATIONS, this.limits.activations - findings.activations))
      return this.meetLimit('the runs have too many activation subsets to follow', node.depth);
    let { fault } = decided;
    const [afterLooks, afterMoves]: Node[][] = [[], []];
    for (const actions of everyActivation(decided.movers)) {
      const state = stateAfter(node.state, actions);
      const next = this.nodeAt(state, node.depth + 1, node, actions);
      const moves = isMoving(node.state, actions);
      if (typeof next === 'number') node.movingRounds = Math.max(node.movingRounds, next + Number(moves));
      if (typeof next === 'object') (moves ? afterMoves : afterLooks).push(next);
      const after = typeof next === 'object' ? next.analysis : undefined;
      if (!after && !checker.departs) continue;
      findings.sawRound(node.analysis?.phase, after?.phase);
      if (typeof next !== 'number') fault ??= checker.judge(decided, actions, state, after);
    }
    [node.next, node.looks] = [afterLooks.concat(afterMoves), afterLooks.length];
    if (fault) this.report(fault, node);
  }

  private report(fault: Fault, node: Node): void {
    if (node.depth < this.roundsWanted)
      this.findings.sawViolation(endingIn(fault, this.runTo(node)), this.checker);
  }

  private runTo(last: Node): Run {
    const rounds: Choice[] = [];
    let crashes: Run['crashes'];
    let node = last;
    for (; node.from; node = node.from) {
      const { state, actions, depth, from } = node;
      if (actions) rounds.push(choiceOf(this.checker.decide(from.state), actions, !this.checker.departs));
      else crashes = crashedIn(state).map((robot) => [robot, depth + 1]);
    }
    return { start: node.state.positions, rounds: rounds.reverse(), crashes };
  }

  /** Finds the shortest counterexample that ends in a cycle, if it has at most `mostRounds`. */
  private judgeCycles(mostRounds: number): void {
    const { findings } = this;
    for (const component of components(this.nodes.values(), (node) => node.next)) {
      const [first] = component;
      const isCycle = component.length > 1 || first.next.includes(first);
      const rounds = isCycle
        ? Infinity
        : first.next.reduce(
            (most, next, nth) => Math.max(most, next.movingRounds + Number(nth >= first.looks)),
            first.movingRounds,
          );
      for (const node of component) node.movingRounds = rounds;
      findings.mostMovingRounds = Math.max(findings.mostMovingRounds, rounds);
      if (isCycle) this.judgeComponent(component, mostRounds);
    }
    if (this.searchBudget.rounds <= 0)
      this.meetLimit('the robots can go round in more ways than can be searched', 0);
  }

  /** If one state of a component is on a fair cycle, all are. So the others matter only for a shorter one. */
  private judgeComponent(component: readonly Node[], mostRounds: number): void {
    const { checker, findings } = this;
    const before = new Map(component.map((node): [Node, Node[]] => [node, []]));
    for (const node of component) for (const next of node.next) before.get(next)?.push(node);
    const search = new FairCycleSearch(
      checker,
      new Set(component.map((node) => node.key)),
      this.searchBudget,
    );
    for (const node of component) {
      const isFirst = node === component[0];
      const roundsLeft =
        Math.min(mostRounds, isFirst ? this.roundsWanted : findings.roundsToBeat) - node.depth;
      const roundsHome = roundsBackTo(node, before, roundsLeft);
      const cycle = roundsHome && search.shortest(node.state, roundsHome, roundsLeft);
      if (!cycle && roundsLeft === Infinity) return;
      if (!cycle) continue;
      const counterexample = cycleAfter(this.runTo(node), cycle, checker.subject);
      if (isFirst) findings.sawViolation(counterexample, checker);
      else findings.consider(counterexample, checker);
    }
  }
}

/** How many rounds lead from each state to `home`, for those on a cycle that is short enough. Undefined if none is. */
function roundsBackTo(
  home: Node,
  before: ReadonlyMap<Node, readonly Node[]>,
  mostRounds: number,
): Map<ShapeKey, number> | undefined {
  // A shortest counterexample enters its cycle at the state that is nearest to a start.
  const leastDepth = mostRounds < Infinity ? home.depth : 0;
  const rounds = new Map([[home, 0]]);
  let isOnCycle = false;
  for (const [node, left] of rounds) {
    if (left >= mostRounds) break;
    for (const earlier of before.get(node)!) {
      isOnCycle ||= earlier === home;
      // Getting there from home takes at least the difference in depth.
      const fits = earlier.depth >= leastDepth && earlier.depth - home.depth + left + 1 <= mostRounds;
      if (fits && !rounds.has(earlier)) rounds.set(earlier, left + 1);
    }
  }
  return isOnCycle ? new Map([...rounds].map(([node, left]) => [node.key, left])) : undefined;
}

export function exploreGraph(
  starts: readonly Configuration[],
  checker: RoundChecker,
  pass: GridPass,
  mostRounds: number,
): Findings {
  const graph = new Graph(checker, pass, mostRounds);
  graph.explore(starts);
  return graph.findings;
}
