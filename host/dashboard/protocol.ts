// What the page and the host say to each other. The page imports this file, so it uses nothing of Node's.
import type { Recording, Update } from '../export/recording.js';
import type { CameraMount, StartQuestion } from '../fleet/spec.js';
import type { Edit, RobotStatus } from '../model/fleet.js';
import type { Configuration } from '../model/types.js';
import type { Choices, RunChoices } from '../run/spec.js';

/** How long a round of point robots is shown at normal speed. Robots with bodies take their own time. */
export const ROUND_MS = 2400;
export const SPEEDS = [0.5, 1, 2, 4, 8, 16] as const;

/** Follows the name of a layout that the user has changed. */
export const EDITED = ', edited';

/** The name of the layout that this one was edited from, or else its own: "ring" for "ring, edited (2)". */
export const originOf = (source: string): string => source.replace(/, edited( \(\d+\))?$/, '');

/** The user's layouts by name, as CSV. Null stands for one that has been forgotten. */
export type LayoutTexts = readonly (readonly [source: string, csv: string | null])[];

/** The host names a new robot. Positions are in cells, and the host rounds them. */
export type UserEdit = Exclude<Edit, { type: 'add' }> | Omit<Extract<Edit, { type: 'add' }>, 'name'>;

/** One thing that was done in a run: some rounds by the demon, one by the user as the demon, or an edit. */
export type Step =
  { type: 'rounds'; count: number } | { type: 'activate'; robots: readonly number[] } | UserEdit;

export type Command =
  /** `go on` does so without the robots that are covered. `forget` takes the layout off the user's list. */
  | { type: 'play' | 'pause' | 'step' | 'stop' | 'arrange' | 'undo' | 'go on' | 'forget' }
  /** The host picks a robot if none is given. */
  | { type: 'push'; robot?: number }
  /** With a `snapshot`, the run goes back to it first. */
  | { type: 'activate'; robots: number[]; snapshot?: number }
  /** `mark` shows the layout as places, which edits then move. */
  | { type: 'mark' | 'tour'; isOn: boolean }
  | { type: 'standing'; at: 'starts' | 'left' }
  | { type: 'speed'; speed: number }
  /** Starts a new run, or marks the places of `example` for bodies. What is left out stays as it is. */
  | ({ type: 'restart'; example?: string; isAsync?: boolean } & RunChoices)
  | UserEdit;

export interface Example {
  readonly name: string;
  readonly description: string;
}

export interface RunState {
  /** `refused` is a layout that no run can start from, and `over` a run that cannot go on. */
  readonly stage: 'opening' | 'arranging' | 'refused' | 'ready' | 'over';
  readonly isPlaying: boolean;
  readonly isInRound: boolean;
  /** The motors are halted, until the user plays or steps. */
  readonly isStopped: boolean;
  /** Why it was refused or failed, or what an opening fleet waits for. */
  readonly message?: string;
  /** Whether the fleet will soon be ready, so that a command can be given now and will wait for it. */
  readonly isAboutToOpen: boolean;
  readonly canEdit: boolean;
  readonly robots: readonly (RobotStatus & { name: string })[];
  /** The names of the robots that the others wait for, since the tracker cannot see them. */
  readonly covered: readonly string[];
}

export interface SessionState extends RunState, Choices {
  readonly camera?: CameraMount;
  readonly fleet: string;
  /** Whether the robots can be put back where they were, to play a round or the run again. */
  readonly canGoBack: boolean;
  /** Whether the robots come to a layout by being arranged. */
  readonly canArrange: boolean;
  /** Whether real things move on a real table. */
  readonly hasMotors: boolean;
  readonly examples: readonly Example[];
  /** The layouts that the user has opened or edited. */
  readonly kept: readonly string[];
  /** The example or file that the layout came from. Empty if real robots have been given none. */
  readonly source: string;
  readonly hasScript: boolean;
  /** Whether a robot's look and its move are separate activations. */
  readonly isAsync: boolean;
  readonly speed: number;
  readonly canUndo: boolean;
  readonly hasBodies: boolean;
  /** The cells that the robots are to be arranged in, or are driving to. */
  readonly places?: Configuration;
  /** Whether the places wait for Arrange. Edits then move them, and not the robots. */
  readonly isMarked: boolean;
  readonly isTouring: boolean;
  /** Where do the robots on odometry stand? */
  readonly question?: StartQuestion;
  /** The name of a trace to open with, which the action `/trace` gives. */
  readonly trace?: string;
}

export interface PageMessage {
  readonly id: number;
  readonly command: Command;
}

export type HostMessage =
  | { type: 'state'; state: SessionState }
  /** Replaces the recording. There is none until the robots' positions are known. */
  | { type: 'recording'; recording?: Recording }
  | { type: 'update'; update: Update }
  /** One of the user's layouts, for the browser to store. Without `csv` it has been forgotten. */
  | { type: 'layout'; source: string; csv?: string }
  | { type: 'reply'; id: number; error?: string };

/** What opening a file gives: a trace to show, or the notes on a layout that is now on the table. */
export type Opened = { recording: Recording } | { notes: readonly string[] };

export type SaveFormat = 'csv' | 'positions' | 'jsonl' | 'svg' | 'html';
