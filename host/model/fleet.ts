import type { GuardedRobogram, Question } from './consult.js';
import type { Answer, Configuration, Point, Pose, SpaceName } from './types.js';

export interface Look extends Question {
  readonly robot: number;
  /** The host's copy of the robogram that the robot runs, if that is a user's. */
  readonly robogram?: GuardedRobogram;
}

export interface Move {
  readonly robot: number;
  readonly to: Point;
}

/** A change to the configuration that no round made. The measure starts afresh after one. */
export type Change =
  | { type: 'disturbance'; robot: number; at: Point; cause: string }
  | { type: 'dropped'; robot: number; cause: string }
  /** A robot that is new (its index is the next free one) or back after being dropped. */
  | { type: 'joined'; robot: number; at: Point; name?: string };

/** The causes of the changes that an Edit makes. A removed robot is off the table; other dropped ones stay on it. */
export const MOVED_BY_USER = 'moved by the user';
export const REMOVED_BY_USER = 'removed by the user';

/** Where the robots are between two rounds, and what has happened to them. */
export interface Census {
  /** What the robots report. A dropped robot keeps its index and its last position. */
  readonly positions: Configuration;
  /** The changes since the last census. A position that neither a move nor a change explains is a violation. */
  readonly changes: readonly Change[];
}

export interface RobotStatus {
  readonly link: 'connected' | 'idle' | 'connecting' | 'lost' | 'none';
  readonly batteryPercent?: number;
  readonly firmware?: string;
  readonly roundTripMs?: number;
  readonly light?: 'off' | 'looking' | 'moving' | 'staying';
  /** For an emulated board, the worst figures so far. */
  readonly chip?: {
    readonly leastFreeStackBytes: number;
    readonly peakBlocks: number;
    readonly slowestAnswerMs: number;
  };
}

/** Asks a person to carry a robot to a berth. It has arrived once a tracker has `seen` it, or its button is `pressed`. */
export interface CarryEvent {
  type: 'carry';
  timeMs: number;
  robot: number;
  fromMm: [number, number];
  toMm: [number, number];
  toleranceMm: number;
  until: 'seen' | 'pressed';
}

/** What a fleet reports as it works. Each becomes a line of the trace. */
export type FleetEvent =
  /** `truth` comes from a simulation alone; `believed` is the host's estimate. */
  | { type: 'poses'; timeMs: number; truth?: Pose[]; believed?: Pose[] }
  | { type: 'path'; timeMs: number; robot: number; waypointsMm: [number, number][] }
  | CarryEvent
  /** Ends a `carry`. A robot that is `lost` is to be taken off the table. */
  | { type: 'carried'; timeMs: number; robot: number; outcome: 'arrived' | 'cancelled' | 'lost' }
  | { type: 'link'; timeMs: number; robot: number; event: 'lost' | 'reconnected' | 'rebooted' }
  /** A sentence for the user, such as a request for a nudge. */
  | { type: 'notice'; timeMs: number; text: string; robot?: number };

/**
 * A change that the user makes to a simulated fleet, such as dragging a robot. With `mayPark`, a body that finds its
 * spot taken parks beside it, and has the cell all the same.
 */
export type Edit =
  | { type: 'place'; robot: number; at: Point; mayPark?: boolean }
  | { type: 'add'; at: Point; name: string; mayPark?: boolean }
  | { type: 'remove'; robot: number };

export interface Bodies {
  readonly robotDiameterMm: number;
  readonly tableMm: readonly [width: number, height: number];
  /** The table's lower left corner. (0, 0) if absent. */
  readonly tableOriginMm?: readonly [x: number, y: number];
  /** The distance between the centres of two robots that are parked side by side. */
  readonly pitchMm: number;
  /** Whether the motors are real, not simulated. */
  readonly physical: boolean;
}

/**
 * The robots as the round loop sees them. The loop makes one call at a time, but `stop`, `status` and `edit`
 * may come at any moment. A call that cannot be completed rejects with a GatherbotError.
 */
export interface Fleet {
  readonly kind: string;
  readonly space: SpaceName;
  readonly cellMm: number;
  readonly names: readonly string[];
  readonly bodies?: Bodies;
  /** Where an outside tracker sends its poses, if the fleet takes them. */
  readonly trackerUrl?: string;
  /** The fleet's own time: virtual for a simulated one. */
  nowMs(): number;
  /** Connects to the robots. Events go to `report` from here on. */
  open(report: (event: FleetEvent) => void): Promise<void>;
  census(): Promise<Census>;
  /** Gives one answer for each look, in order. Null means that the robot was dropped, as the next census reports. */
  look(looks: readonly Look[]): Promise<(Answer | null)[]>;
  /** Resolves when every robot has arrived, or has been disturbed or dropped. */
  move(moves: readonly Move[]): Promise<void>;
  /** Drives the robots that are present to these cells, one each, choosing who goes where. Points just move. */
  arrange?(cells: Configuration): Promise<void>;
  /** Halts every motor now. A call in progress settles soon after, and the run is over. */
  stop(): Promise<void>;
  /**
   * Halts every motor until `resume`, and the run can go on. A `move` resolves soon, with its robots disturbed
   * where they then stand, and an `arrange` rejects. May come at any moment.
   */
  halt?(): Promise<void>;
  /** Ends a `halt`. It must not be called while another call is in progress. */
  resume?(): void;
  /** Stops the robots and closes every connection. Safe to call twice, and after a failed `open`. */
  close(): Promise<void>;
  status(): RobotStatus[];
  /** Takes effect by the next census, which reports it. Throws an InputError if it is not possible. */
  edit?(edit: Edit): void;
  /** The faults that a simulation is to suffer, timed from its opening. `schedule` times them anew, from now. */
  readonly mishaps?: { schedule(): void; cancel(): void };
  /** The robots that the rest wait for, since the tracker cannot see them. */
  readonly covered?: readonly number[];
  /** Drops the covered robots now, rather than after 30 s. They stay obstacles. May come at any moment. */
  goOnWithoutCovered?(): void;
  /** Calls the robots that were dropped for silence once more. True if one is back, as the next census reports. */
  recall?(): Promise<boolean>;
  /** Asks the user to move a robot. True once one has moved, false if nobody did. */
  awaitNudge?(): Promise<boolean>;
}
