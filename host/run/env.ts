import type { LoadedRobogram } from '../boards/compile/robogram.js';
import type { FleetConfig } from '../files/config/config.js';
import type { LayoutOptions } from '../files/layout/types.js';
import type { Script } from '../files/script.js';
import type { FleetEnv } from '../fleet/spec.js';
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
  /** With no path it takes the usual file, and gives undefined if there is none, which opening the boards will say. */
  findConfig?(path?: string): FleetConfig | undefined;
  /** Awaited before each round. A fleet with no radio never waits, so a signal would otherwise not be heard. */
  beforeRound?(): Promise<void>;
}
