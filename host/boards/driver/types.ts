import type { BoardKind } from '../../files/config/boards.js';
import type { DriveSpec } from '../../files/config/drive.js';

/** A robot's drive, if it has one, and its board, if that is known. */
export interface Driven {
  readonly spec?: DriveSpec;
  readonly board?: BoardKind;
}

export interface LoadedDrivers {
  /** In the order given, with each driver's code filled in. */
  readonly specs: readonly (DriveSpec | undefined)[];
  /** For the user, of drivers that may need more stack than their boards have. */
  readonly warnings: readonly string[];
}
