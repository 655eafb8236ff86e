import type { LoadedRobogram } from '../boards/compile/robogram.js';
import type { FleetConfig } from '../files/config/config.js';
import type { LayoutOptions } from '../files/layout/types.js';
import type { Script } from '../files/script.js';
import type { FleetEnv, RealBoards } from '../fleet/spec.js';
import type { LayoutSource } from './layouts.js';

/** The parts of a user's robogram that a run needs. One that is only a function has no `source` for boards. */
export type RunRobogram = Pick<LoadedRobogram, 'name' | 'run'> &
  Partial<Pick<LoadedRobogram, 'source' | 'notes'>>;

/** All that a run takes from its surroundings. A front end leaves out what its specs never ask for. */
export interface RunEnv extends FleetEnv {
  /** Without it, a layout's name can only be that of an example or of a generated layout. */
  loadLayout?(name: string, options: LayoutOptions): LayoutSource;
  loadScript?(path: string): Script;
  loadRobogram?(
    name: string,
    options: { isForBoards: boolean; onFile?(path: string): void },
  ): Promise<RunRobogram | undefined>;
  /** Undefined if there is none, which opening the boards will say. */
  findConfig?(boards: RealBoards): FleetConfig | undefined;
  /** Awaited before each round. A fleet with no radio never waits, so a signal would otherwise not be heard. */
  beforeRound?(): Promise<void>;
}
