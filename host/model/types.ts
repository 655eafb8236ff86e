/** A place on the table, in cells. Integers on the grid; any real in the plane. */
export type Point = readonly [x: number, y: number];

/** Where each robot is, in the layout's order. */
export type Configuration = readonly Point[];

/** The robots on one location. */
export interface Tower {
  readonly at: Point;
  readonly height: number;
}

/** The towers of a configuration, with no identities. */
export type Spectrum = readonly Tower[];

/** The similarity `p -> (a + bi) * (p - self)`, after conjugation if `mirror`. On the grid a and b are integers. */
export interface Frame {
  readonly a: number;
  readonly b: number;
  readonly mirror: boolean;
}

/** A spectrum in one robot's frame, as parallel arrays. `cell2` is the squared size of a cell in that frame. */
export interface View {
  readonly xs: number[];
  readonly ys: number[];
  readonly counts: number[];
  readonly cell2: number;
  /** How far the robot sees, in its own frame. Absent if it sees everyone. */
  readonly radius?: number;
}

/** The destination `(nx/den, ny/den)` in the robot's own frame, with `den > 0`. Staying is `nx = ny = 0`. */
export type Answer = readonly [nx: number, ny: number, den: number];

/** A pure function from what a robot sees to where it goes. The core's `gatherR2` is one. */
export type Robogram = (
  xs: number[],
  ys: number[],
  counts: number[],
  cell2: number,
  radius?: number,
) => Answer;

/** A user's robogram may also answer `[x, y]`, and in floats. `radius` is Infinity if it sees everyone. */
export type OwnRobogram = (
  xs: number[],
  ys: number[],
  counts: number[],
  cell2: number,
  radius: number,
) => ArrayLike<number>;

export const PHASES = [
  'Gathered',
  'Maj',
  'Dc',
  'Dd',
  'Ec',
  'Ed',
  'Ic',
  'Id',
  'Sc',
  'Sd',
  'Gc',
  'Gd',
] as const;
export type Phase = (typeof PHASES)[number];

/** The phase's weight, then the number of robots that would move if activated. */
export type Measure = readonly [weight: number, movers: number];

export interface Circle {
  readonly centre: Point;
  readonly radius: number;
}

export interface AnalysedTower extends Tower {
  readonly onSec: boolean;
  /** Whether gatherR2 sends this tower's robots to the target. */
  readonly moves: boolean;
}

/** What gatherR2 makes of a configuration, in table coordinates. */
export interface Analysis {
  readonly phase: Phase;
  readonly towers: readonly AnalysedTower[];
  /** Absent in Gathered and Maj, where the rule does not need it. */
  readonly sec?: Circle;
  /** Where movers end up: on the grid, already rounded to a cell. */
  readonly target: Point;
  readonly measure: Measure;
  readonly bivalent: boolean;
}

/** `grid` is the exact rule that boards run; `plane` is the paper's rule in doubles. */
export type SpaceName = 'grid' | 'plane';

export const MONITOR_NAMES = [
  'round_simplify',
  'same_destination',
  'never_forbidden',
  'round_lt_config',
  'Gathering_in_R2',
  'phase_graph',
  'fairness',
  'arrival',
] as const;
export type MonitorName = (typeof MONITOR_NAMES)[number];

export interface Violation {
  /** One of MONITOR_NAMES, or the name of a user's monitor. */
  readonly theorem: string;
  readonly round: number;
  readonly robot: number;
  readonly detail: string;
}

export type Outcome =
  | 'gathered'
  /** A monitor failed although the theorem's hypotheses held. */
  | 'violation'
  | 'bivalent'
  /** The round limit was reached, a script ran out, or going on would show nothing more. */
  | 'unfinished'
  | 'stopped'
  /** The fleet could not go on; the message says why. */
  | 'failed';

/** A pose on the table. Heading 0 is along +x, and grows anticlockwise. */
export type Pose = readonly [xMm: number, yMm: number, headingRad: number];
