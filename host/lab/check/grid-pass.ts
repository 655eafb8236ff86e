// The first pass of a check, which each worker makes over its share of the starts. It judges every round from a start,
// and settles the start if all its runs stay on the grid and end. The few that are left go to graph.ts.
import type { Analysis, Configuration } from '../../model/types.js';
import { analyse, everyActivation, type RoundChecker, positionsAfter } from './round-checker.js';
import { endingIn, Findings } from './findings.js';
import { MOST_GRAPH_SHAPES } from './graph.js';
import { type Shape, type ShapeKey, shapeOf } from './shape.js';
import type { Size } from './starts.js';

export interface GridPassResult {
  readonly findings: Findings;
  /** How many starts were checked: those that are not bivalent, and whose robots are linked by sight. */
  configurations: number;
  /** How many shapes those starts have. */
  explored: number;
  /** Starts that are not settled. Past the graph's limit, no more are kept. */
  readonly unsettled: Configuration[];
}

interface Reached {
  readonly analysis: Analysis;
  /** The most moving rounds from here. Infinity while being explored, so that a cycle shows. */
  rounds: number;
}

/** Keeps the recursion well within the stack. */
const DEEPEST_ROUNDS = 500;
/** This many shapes take about 150 MB. Clearing them costs only time. */
const MOST_REMEMBERED = 500_000;

export class GridPass {
  readonly result: GridPassResult = {
    findings: new Findings(),
    configurations: 0,
    explored: 0,
    unsettled: [],
  };
  private readonly reached = new Map<ShapeKey, Reached>();

  constructor(
    private readonly size: Size,
    private readonly checker: RoundChecker,
  ) {}

  visit(start: Configuration): void {
    const { result } = this;
    const shape = shapeOf(start);
    if (shape.transposed) return;
    const analysis = analyse(start);
    if (!this.checker.isStart(start, analysis)) return;
    result.configurations += shape.symmetric ? 1 : 2;
    result.explored++;
    if (this.reached.size > MOST_REMEMBERED) this.reached.clear();
    const rounds = this.judgeStart(start, shape, analysis);
    if (rounds < Infinity)
      result.findings.mostMovingRounds = Math.max(result.findings.mostMovingRounds, rounds);
    else if (result.unsettled.length <= MOST_GRAPH_SHAPES) result.unsettled.push(start);
  }

  /** Every shape on the grid is a start, so one round from each covers all rounds of all runs. */
  private judgeStart(start: Configuration, shape: Shape, analysis: Analysis): number {
    const { findings } = this.result;
    const decided = this.checker.examine(start, shape, analysis);
    let { fault } = decided;
    let rounds = 0;
    for (const moves of everyActivation(decided.movers)) {
      const positions = positionsAfter(decided, moves);
      const next = this.reach(positions, 1);
      findings.sawRound(analysis.phase, next.analysis.phase);
      fault ??= this.checker.judge(decided, moves, positions, next.analysis);
      rounds = Math.max(rounds, next.rounds + 1);
    }
    if (fault) findings.sawViolation(endingIn(fault, start));
    return rounds;
  }

  private reach(positions: Configuration, depth: number): Reached {
    const shape = shapeOf(positions);
    // A shape that is off the grid or split into groups is no start, so its rounds are left to graph.ts.
    if (shape.size > this.size.grid || !this.checker.isConnected(positions))
      return { analysis: analyse(positions), rounds: Infinity };
    const known = this.reached.get(shape.key);
    if (known) return known;
    const analysis = analyse(positions);
    const reached = { analysis: { ...analysis, towers: [], sec: undefined }, rounds: Infinity };
    if (depth > DEEPEST_ROUNDS) return reached;
    this.reached.set(shape.key, reached);
    const decided = this.checker.decide(positions, shape, analysis);
    let rounds = 0;
    for (const moves of everyActivation(decided.movers)) {
      rounds = Math.max(rounds, this.reach(positionsAfter(decided, moves), depth + 1).rounds + 1);
    }
    reached.rounds = rounds;
    return reached;
  }
}
