import type { Departures } from './events.js';
import type { Roster } from './roster.js';
import type { Analysis, Configuration, Frame, Point, SpaceName } from './types.js';

/** Under ASYNC, the move of a robot that has looked and has not yet arrived. */
export interface PendingMove {
  readonly robot: number;
  /** Where it stood when it looked. */
  readonly from: Point;
  readonly to: Point;
  /** The round in which it looked. */
  readonly round: number;
}

/** All that a demon may know when it chooses. */
export interface Scene extends Roster {
  /** The round about to be played, counted from 1. */
  readonly round: number;
  readonly space: SpaceName;
  readonly analysis: Analysis;
  /** For each robot, the rounds since it was last activated. */
  readonly idleRounds: readonly number[];
  /** The moves that robots will make when next activated. A run always gives the list, which only ASYNC fills. */
  readonly pending?: readonly PendingMove[];
  /** The ways in which the run leaves the theorem's hypotheses. Absent if it leaves none. */
  readonly departures?: Departures;
  /**
   * Where the robots at `selves`, by default all, would go from any configuration, in the table's frame.
   * Given when `analysis` does not say: for another robogram, or under limited visibility.
   */
  readonly destinations?: (configuration: Configuration, selves?: Configuration) => Point[];
}

/** What a demon chooses for one round. Whatever it leaves out is drawn from the run's seed. */
export interface Choice {
  readonly activated: readonly number[];
  /** One for each activated robot. */
  readonly frames?: readonly (Frame | null)[];
  /** Where activated Byzantine robots go, and where moves are cut short. If given, no others are drawn. */
  readonly placed?: readonly (readonly [robot: number, at: Point])[];
  /** With `midMove`: how far activated robots get with a move that stays pending. If given, nothing is drawn. */
  readonly midway?: readonly (readonly [robot: number, at: Point])[];
}

type Activation = readonly number[] | Choice | undefined;

export interface Demon {
  readonly name: string;
  /** The demon's promise, which a monitor checks: every robot is activated in any this many rounds in a row. */
  fairnessRounds?(robots: number): number;
  /** Who is activated in the next round. Undefined ends the run. */
  activate(scene: Scene): Activation | Promise<Activation>;
}
