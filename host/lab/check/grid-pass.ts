// The first pass of a check, which each worker makes over its share of the starts. It judges every round from a start,
// and settles the start if all its runs stay on the grid and end. The few that are left go to graph.ts.
import type { Analysis, Configuration } from '../../model/types.js';
import { everyActivation, isMoving, singleActivations, stateAfter } from './activations.js';
import { MOST_UNSETTLED } from './cost.js';
import { compareStarts, endingIn, Findings } from './findings.js';
import type { RoundChecker } from './round-checker.js';
import { type ShapeKey, shapeOf } from './shape.js';
import type { Size } from './starts.js';
import { identify, type State } from './state.js';

export interface GridPassResult {
  readonly findings: Findings;
  /** How many starts were checked: those that are not bivalent, and whose robots are linked by sight. */
  configurations: number;
  /** How many shapes those starts have. */
  explored: number;
  /** Starts that are not settled. If there are over MOST_UNSETTLED, more than that many of the smallest are kept. */
  unsettled: Configuration[];
}

interface Reached {
  readonly analysis?: Analysis;
  /** The most moving rounds from here. Infinity while being explored, so that a cycle shows. */
  rounds: number;
}

/** Keeps the recursion well within the stack. */
const DEEPEST_ROUNDS = 500;
/** This many take about 150 MB: shapes with their analysis, or states without. Clearing them costs only time. */
const [MOST_SHAPES, MOST_STATES] = [500_000, 1_500_000];

export class GridPass {
  readonly result: GridPassResult;
  private readonly reached = new Map<ShapeKey, Reached>();
  private readonly mostRemembered: number;

  constructor(
    readonly size: Size,
    private readonly checker: RoundChecker,
  ) {
    this.result = { findings: new Findings(checker.departs), configurations: 0, explored: 0, unsettled: [] };
    this.mostRemembered = checker.departs ? MOST_STATES : MOST_SHAPES;
  }

  visit(start: Configuration): void {
    const { result, checker } = this;
    const shape = shapeOf(start);
    if (shape.transposed) return;
    const state = checker.startAt(start);
    const analysis = checker.analysisOf(state);
    if (!checker.isStart(state, analysis)) return;
    result.configurations += shape.symmetric ? 1 : 2;
    result.explored++;
    const rounds = analysis ? this.judgeStart(state, analysis) : this.followStart(state);
    if (rounds < Infinity)
      result.findings.mostMovingRounds = Math.max(result.findings.mostMovingRounds, rounds);
    else if (result.unsettled.push(start) > 2 * MOST_UNSETTLED)
      result.unsettled = result.unsettled.sort(compareStarts).slice(0, MOST_UNSETTLED + 1);
  }

  /** The most moving rounds of any run from a state, if that is settled. Otherwise Infinity. */
  roundsFrom(state: State): number {
    this.makeRoom();
    return this.reach(state, 0).rounds;
  }

  private makeRoom(): void {
    if (this.reached.size > this.mostRemembered) this.reached.clear();
  }

  /** Within the hypotheses every shape on the grid is a start, so one round from each covers all rounds of all runs. */
  private judgeStart(start: State, analysis: Analysis): number {
    const { checker } = this;
    const { findings } = this.result;
    this.makeRoom();
    const decided = checker.examine(start, analysis);
    let { fault } = decided;
    let rounds = 0;
    for (const actions of everyActivation(decided.movers)) {
      const state = stateAfter(start, actions);
      const next = this.reach(state, 1);
      findings.sawRound(analysis.phase, next.analysis!.phase);
      fault ??= checker.judge(decided, actions, state, next.analysis);
      rounds = Math.max(rounds, next.rounds + 1);
    }
    if (fault) findings.sawViolation(endingIn(fault, { start: start.positions, rounds: [] }), checker);
    return rounds;
  }

  /** Outside the hypotheses a state need not be a start, so a start is settled only if no run from it goes wrong. */
  private followStart(start: State): number {
    const rounds = this.roundsFrom(start);
    const fault = rounds === Infinity && this.checker.examine(start).fault;
    if (fault)
      this.result.findings.sawViolation(
        endingIn(fault, { start: start.positions, rounds: [] }),
        this.checker,
      );
    return rounds;
  }

  private reach(state: State, depth: number): Reached {
    const { checker } = this;
    const { key, size } = identify(state);
    // A shape that is off the grid or split into groups is no start, so its rounds are left to graph.ts.
    if (size > this.size.grid || !checker.isConnected(state.positions))
      return { analysis: checker.analysisOf(state), rounds: Infinity };
    const known = this.reached.get(key);
    if (known) return known;
    const analysis = checker.analysisOf(state);
    const reached = { analysis: analysis && { ...analysis, towers: [], sec: undefined }, rounds: Infinity };
    if (depth > DEEPEST_ROUNDS || this.reached.size > 4 * this.mostRemembered) return reached;
    this.reached.set(key, reached);
    if (checker.departs && checker.isForbidden(state)) return reached;
    const { movers, fault, limit } = checker.decide(state, analysis);
    if (checker.departs && (fault || limit)) return reached;
    let rounds = 0;
    // Under ASYNC, activating one robot at a time reaches the same states and cycles in far fewer steps.
    for (const actions of checker.subject.async ? singleActivations(movers) : everyActivation(movers)) {
      const rest = this.reach(stateAfter(state, actions), depth + 1).rounds;
      rounds = Math.max(rounds, rest + Number(isMoving(state, actions)));
      if (rounds === Infinity) break;
    }
    reached.rounds = rounds;
    return reached;
  }
}
