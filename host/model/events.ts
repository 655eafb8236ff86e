import type { Change, FleetEvent } from './fleet.js';
import type { Answer, Configuration, Frame, Outcome, Phase, Point, SpaceName, Violation } from './types.js';

// The events that the round loop reports. A trace holds one of them on each line.

/** The ways in which a run may leave the theorem's hypotheses. An empty object leaves none. */
export interface Departures {
  /** Robots that the demon relocates at will. */
  readonly byzantine?: readonly number[];
  /** Robots that stop for good, each from the given round on. */
  readonly crashes?: readonly (readonly [robot: number, round: number])[];
  /** The demon may cut a move short once it has covered this many cells. */
  readonly minMoveCells?: number;
  /** Look and move are separate activations. */
  readonly async?: boolean;
  /** A robot may be seen anywhere on its way, and then goes on. This implies `async`. */
  readonly midMove?: boolean;
  /** Views tell one robot from several, and no more. */
  readonly weakMultiplicity?: boolean;
  /** A robot is sent only the towers within this many cells. */
  readonly visibilityCells?: number;
  /** The name of a robogram other than gatherR2. It is a label, and never loaded. */
  readonly robogram?: string;
}

export interface HeaderEvent {
  readonly type: 'header';
  readonly format: 'gatherbot-trace';
  readonly version: 1;
  readonly robots: Configuration;
  readonly names?: readonly string[];
  /** 1 if absent. */
  readonly cellMm?: number;
  /** `grid` if absent. */
  readonly space?: SpaceName;
  readonly fleet?: string;
  readonly demon?: string;
  readonly seed?: number;
  /** No robot waits more rounds than this to be activated. */
  readonly fairnessRounds?: number;
  readonly departures?: Departures;
  readonly robotDiameterMm?: number;
  readonly tableMm?: readonly [width: number, height: number];
  /** The table's lower left corner. (0, 0) if absent. */
  readonly tableOriginMm?: readonly [x: number, y: number];
}

export interface RoundEvent {
  readonly type: 'round';
  /** Counted from 1. */
  readonly round: number;
  /** The phase that the round started in. */
  readonly phase: Phase;
  readonly activated: readonly number[];
  /** One for each activated robot. Null for a robot that did not look. */
  readonly frames?: readonly (Frame | null)[];
  readonly answers?: readonly (Answer | null)[];
  /** Where the demon put a Byzantine robot, or stopped a move that it cut short. */
  readonly placed?: readonly (readonly [robot: number, at: Point])[];
  /** The robots that have gone only this far, and whose move is still pending. */
  readonly midway?: readonly (readonly [robot: number, at: Point])[];
  /** After the round. A dropped robot keeps its last position. */
  readonly positions: Configuration;
  /** The fleet's time when the round ended. */
  readonly timeMs?: number;
  /** The monitors that failed in this round. */
  readonly violations?: readonly Violation[];
}

export interface EndEvent {
  readonly type: 'end';
  readonly outcome: Outcome;
  readonly rounds?: number;
  readonly point?: Point;
  readonly message?: string;
  /** Why a run that has not gathered was not played on: the robots only converge, or nobody would ever move. */
  readonly reason?: 'converged' | 'stalled';
  /**
   * The widest distance between correct robots, in cells, if another robogram or limited visibility left them apart.
   */
  readonly spread?: number;
  /** In a counterexample: the rounds that a fair demon can repeat for ever. */
  readonly cycle?: Cycle;
}

/** The first and the last of some rounds that activate every correct robot, and lead back to where they began. */
export interface Cycle {
  readonly from: number;
  readonly to: number;
}

export type RunEvent = HeaderEvent | RoundEvent | Change | FleetEvent | EndEvent;
