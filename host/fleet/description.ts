import type { FleetConfig } from '../files/config/config.js';
import type { DriveKind } from '../files/config/drive.js';
import type { PoseStore } from '../files/config/stops.js';
import type { Layout } from '../files/layout/index.js';
import type { Point, Robogram } from '../model/types.js';
import type { AdapterOptions, Radio } from '../radio/radio.js';
import type { RadioFaults } from '../simulator/radio/simulated.js';
import type { MishapKind } from '../simulator/table/mishaps.js';
import type { SimulatedTracking } from '../simulator/table/simulation.js';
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
  readonly atMs: number;
  /** A name or a number. */
  readonly robot?: string;
}

export interface SimulatedBodies {
  readonly tracking: Tracking;
  readonly drive?: DriveKind;
  readonly tableMm?: readonly [width: number, height: number];
  /** The table's lower left corner. (0, 0) if absent. */
  readonly tableOriginMm?: Point;
  readonly diameterMm?: number;
  readonly mismatch?: number;
  readonly mishaps?: readonly Mishap[];
}

export interface SimulatedBoards {
  readonly kind: 'virtual' | 'espruino' | 'chip';
  /** For chips, the file of Espruino's image. */
  readonly imagePath?: string;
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
}

/** Where robots on odometry are: on their configured starts, or left where they last stopped. */
export type StartMode = 'starts' | 'left';

/** Called as each fleet on odometry is made. `isSure` if no robot has left its start. `text` is for the user. */
export type AskStartMode = (doubt: {
  isSure: boolean;
  canResume: boolean;
  text: string;
}) => Promise<StartMode>;

export interface RealBoards {
  readonly kind: 'ble';
  /** By default this computer's adapter, with the config and the key on its disk. */
  readonly setup?: BleSetup;
  readonly configPath?: string;
  readonly adapterOptions?: AdapterOptions;
  readonly maxLinks?: number;
  /** Only the config tells whether the robots have motors. Without tracking they are points. */
  trackingFor(config: FleetConfig): Tracking | undefined;
  /** Without it, robots that have left their starts are refused. */
  readonly standing?: AskStartMode;
}

/** What a fleet is made of. One description serves any number of runs. */
export type FleetDescription = { readonly kind: 'ideal' } | SimulatedBoards | RealBoards;

/** What one run brings to its fleet. */
export interface Occasion {
  /** By default the example `ring`, or for real boards the start poses in their configuration. */
  readonly layout?: Layout;
  /** Draws the simulated faults. */
  readonly seed?: number;
  /** A compiled robogram, to run in place of the core. Real boards must have been flashed with it. */
  readonly robogramCode?: string;
  /** The same for the ideal fleet. */
  readonly robogram?: Robogram;
  /** For a virtual fleet, so that the caller can pace it. */
  readonly clock?: VirtualClock;
  /** The caller shows the camera's view itself, so no page is served for it. */
  readonly servesCamera?: boolean;
}

export const isOutside = (tracking: Tracking): tracking is OutsideTracking =>
  tracking.source === 'feed' || tracking.source === 'camera';

export const spaceOf = ({ kind }: FleetDescription) => (kind === 'ideal' ? 'plane' : 'grid');
