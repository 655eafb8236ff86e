import type { CameraSetup } from '../camera/setup.js';
import type { FleetConfig } from '../files/config/config.js';
import type { PoseStore } from '../files/config/stops.js';
import type { DriveName } from '../files/config/drives.js';
import type { Layout } from '../files/layout/index.js';
import type { Point, Robogram, SpaceName } from '../model/types.js';
import type { Radio } from '../radio/radio.js';
import type { RobotBuild } from '../simulator/local-fleet.js';
import type { RadioFaults } from '../simulator/radio/simulated.js';
import type { MishapKind } from '../simulator/table/mishap-kinds.js';
import type { SimulatedTracking } from '../simulator/table/simulation.js';
import type { Clock } from '../system/clock.js';
import type { Fixes } from '../system/problem.js';
import type { VirtualClock } from '../system/virtual-clock.js';
import type { Placement } from '../table/drift.js';

export interface OutsideTracking {
  readonly source: 'feed' | 'camera';
  readonly noiseMm?: number;
  readonly port?: number;
}

/** Where poses come from. */
export type Tracking =
  | { readonly source: 'none'; readonly odometryError?: number; readonly placement?: Placement }
  | ({ readonly source: 'simulated' } & SimulatedTracking)
  | OutsideTracking;

export interface Mishap {
  readonly kind: MishapKind;
  /** From the end of the self-check. */
  readonly atMs: number;
  /** A name or a number. */
  readonly robot?: string;
}

export interface SimulatedBodies {
  readonly tracking: Tracking;
  readonly drive?: DriveName | 'hand';
  /** In place of `drive`, how each robot is built. Planning takes them from the config of a rehearsal. */
  readonly builds?: readonly RobotBuild[];
  readonly tableMm?: readonly [width: number, height: number];
  /** The table's lower left corner. (0, 0) if absent. */
  readonly tableOriginMm?: Point;
  readonly diameterMm?: number;
  readonly mismatch?: number;
  readonly mishaps?: readonly Mishap[];
}

export interface SimulatedBoards {
  readonly kind: 'virtual' | 'espruino' | 'chip';
  /** For chips, the files of Espruino's images, one for each kind of board. */
  readonly imagePaths?: readonly string[];
  /** With `bodies`, the config of a fleet to rehearse. */
  readonly configPath?: string;
  readonly faults?: RadioFaults;
  readonly maxLinks?: number;
  /** Without them the robots are points. */
  readonly bodies?: SimulatedBodies;
}

export interface BleSetup {
  /** The fleet closes it. */
  readonly radio: Radio;
  readonly config: FleetConfig;
  readonly key: string;
  /** Without it, nothing is remembered from one fleet to the next. */
  readonly stops?: PoseStore;
  /** The radio's, if that does not run in real time. */
  readonly clock?: Clock;
}

/** Where robots on odometry are: on their configured starts, or left where they last stopped. */
export type StartMode = 'starts' | 'left';

/** `text` tells the user what is known. `canResume` if "where they stopped" is an answer. */
export interface StartQuestion {
  readonly text: string;
  readonly canResume: boolean;
}

export interface RealBoards {
  readonly kind: 'ble';
  readonly configPath?: string;
  readonly adapter?: string;
  readonly maxLinks?: number;
  /** For robots with motors. Without it they are points. */
  readonly tracking?: Tracking;
  /** Without it, the user is asked once robots on odometry have left their starts. */
  readonly startMode?: StartMode;
}

/** What a fleet is made of, as plain JSON. `direct` has the core, or in the plane the reference, with no boards. */
export type FleetSpec =
  | { readonly kind: 'ideal' }
  | { readonly kind: 'direct'; readonly space: SpaceName }
  | SimulatedBoards
  | RealBoards;

/** What the camera's view is started with. */
export interface CameraMount {
  readonly feedUrl: string;
  readonly setup: CameraSetup;
}

/** The options that differ between the fleets that are made from one spec. */
export interface FleetOptions {
  /** Where the robots start. Real ones can do without, and take the starts in their config. */
  readonly layout?: Layout;
  /** Draws the simulated faults. */
  readonly seed?: number;
  /** A compiled robogram, to run in place of the core. Real boards must have been flashed with it. */
  readonly robogramCode?: string;
  /** The same for a fleet with no boards. */
  readonly robogram?: Robogram;
  /** For a virtual fleet, so that the caller can pace it. */
  readonly clock?: VirtualClock;
  /** With this the caller shows the camera's view itself, and no page is served for it. */
  showCamera?(camera: CameraMount): void;
}

/** What a fleet takes from the front end. Only real boards need more than `fixes`. */
export interface FleetEnv {
  readonly fixes: Fixes;
  openBoards?(boards: RealBoards): Promise<BleSetup>;
  askStartMode?(question: StartQuestion): Promise<StartMode>;
}

/** Undefined for point robots. */
export const trackingOf = (fleet: FleetSpec): Tracking | undefined =>
  fleet.kind === 'ble' ? fleet.tracking : 'bodies' in fleet ? fleet.bodies?.tracking : undefined;

export const isOutside = (tracking: Tracking): tracking is OutsideTracking =>
  tracking.source === 'feed' || tracking.source === 'camera';
