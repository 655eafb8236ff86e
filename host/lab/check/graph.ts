// The second pass of a check. It builds the graph of all shapes that some starts lead to, on the grid or off it, and
// decides on that graph whether a fair demon can keep the robots apart.
import type { Choice } from '../../model/demon.js';
import type { Analysis, Configuration } from '../../model/types.js';
import { components } from './components.js';
import {
  analyse,
  choiceOf,
  countActivations,
  everyActivation,
  type RoundChecker,
  positionsAfter,
} from './round-checker.js';
import { FairCycleSearch } from './fair-cycle.js';
import { endingIn, Findings } from './findings.js';
import { LARGEST_SHAPE_CELLS } from './frames.js';
import { type ShapeKey, shapeOf } from './shape.js';

/** Robots that flee make the graph endless. This many shapes take a few hundred MB. */
export const MOST_GRAPH_SHAPES = 200_000;
const MOST_GRAPH_ACTIVATIONS = 5_000_000;
/** The activation subsets of one shape are held in memory together, at about 200 bytes each. */
const MOST_SHAPE_ACTIVATIONS = 500_000;

interface Node {
  readonly key: ShapeKey;
  /** The configuration in which the shape was first reached, which is by a shortest run. */
  readonly positions: Configuration;
  readonly analysis: Analysis;
  readonly from?: { readonly node: Node; readonly choice: Choice };
  readonly next: Node[];
}

function runTo(last: Node): { start: Configuration; rounds: Choice[] } {
  const rounds: Choice[] = [];
  let node = last;
  for (; node.from; node = node.from.node) rounds.push(node.from.choice);
  return { start: node.positions, rounds: rounds.reverse() };
}

class Graph {
  readonly findings = new Findings();
  private readonly nodes = new Map<ShapeKey, Node>();

  constructor(private readonly checker: RoundChecker) {}

  /** Breadth first: a Map is walked in the order of insertion, new entries included. */
  build(starts: readonly Configuration[]): void {
    for (const start of starts) this.nodeAt(start);
    for (const node of this.nodes.values()) if (!this.checker.isForbidden(node.analysis)) this.expand(node);
  }

  judgeCycles(): void {
    const search = new FairCycleSearch(this.checker);
    const movingRounds = new Map<Node, number>();
    for (const component of components(this.nodes.values(), (node) => node.next)) {
      const [first] = component;
      const isCycle = component.length > 1 || first.next.includes(first);
      const rounds = isCycle
        ? Infinity
        : first.next.reduce((most, n) => Math.max(most, movingRounds.get(n)! + 1), 0);
      for (const node of component) movingRounds.set(node, rounds);
      this.findings.mostMovingRounds = Math.max(this.findings.mostMovingRounds, rounds);
      if (isCycle) this.judgeComponent(component, search);
    }
    if (search.isExhausted)
      this.findings.limit ??= 'the robots can go round in more ways than can be searched';
  }

  private nodeAt(positions: Configuration, from?: () => Node['from']): Node | undefined {
    const { key, size } = shapeOf(positions);
    if (size > LARGEST_SHAPE_CELLS) {
      this.findings.limit ??= `the robots get more than ${LARGEST_SHAPE_CELLS.toLocaleString('en')} cells apart`;
      return undefined;
    }
    if (!this.nodes.has(key) && this.nodes.size < MOST_GRAPH_SHAPES) {
      this.nodes.set(key, { key, positions, analysis: analyse(positions), from: from?.(), next: [] });
    }
    const node = this.nodes.get(key);
    if (!node) this.findings.limit ??= `the runs reach over ${MOST_GRAPH_SHAPES.toLocaleString('en')} shapes`;
    return node;
  }

  private expand(node: Node): void {
    const decided = this.checker.examine(node.positions, shapeOf(node.positions), node.analysis);
    const subsets = countActivations(decided.movers);
    if (subsets > Math.min(MOST_SHAPE_ACTIVATIONS, MOST_GRAPH_ACTIVATIONS - this.findings.activations)) {
      this.findings.limit ??= 'the runs have too many activation subsets to follow';
      return;
    }
    let { fault } = decided;
    for (const moves of everyActivation(decided.movers)) {
      const positions = positionsAfter(decided, moves);
      const next = this.nodeAt(positions, () => ({ node, choice: choiceOf(decided, moves) }));
      if (!next) continue;
      node.next.push(next);
      this.findings.sawRound(node.analysis.phase, next.analysis.phase);
      fault ??= this.checker.judge(decided, moves, positions, next.analysis);
    }
    if (!fault) return;
    const { start, rounds } = runTo(node);
    this.findings.sawViolation(endingIn(fault, start, rounds));
  }

  /** If one shape of a component is on a fair cycle, all are. So the others matter only for a shorter one. */
  private judgeComponent(component: readonly Node[], search: FairCycleSearch): void {
    const shapes = new Set(component.map((node) => node.key));
    for (const node of component) {
      const isFirst = node === component[0];
      const { start, rounds } = runTo(node);
      const mostRounds = isFirst ? Infinity : this.findings.counterexample!.rounds.length - rounds.length - 1;
      const cycle = search.shortest(node.positions, shapes, mostRounds);
      if (!cycle && isFirst) return;
      if (!cycle) continue;
      const [first, last] = [rounds.length + 1, rounds.length + cycle.length];
      const span =
        first === last
          ? `round ${last} activates every robot and leads`
          : `rounds ${first} to ${last} activate every robot and lead`;
      const detail = `${span} back to the same shape, so a fair demon can repeat that for ever`;
      const counterexample = { theorem: 'Gathering_in_R2', detail, start, rounds: [...rounds, ...cycle] };
      if (isFirst) this.findings.sawViolation(counterexample);
      else this.findings.consider(counterexample);
    }
  }
}

export function exploreGraph(starts: readonly Configuration[], checker: RoundChecker): Findings {
  const graph = new Graph(checker);
  graph.build(starts);
  graph.judgeCycles();
  return graph.findings;
}
