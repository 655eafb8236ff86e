import { InputError } from '../../system/errors.js';
import { type Problem, withoutKeys } from '../../system/problem.js';
import type { Point, SpaceName } from '../../model/types.js';

export interface Layout {
  /** In cells, in the file's order. */
  readonly robots: Point[];
  /** One for each robot. A robot that the file leaves unnamed is `r` and its index. */
  readonly names: string[];
  readonly cellMm: number;
  /** One for each robot, if the file gives any. */
  readonly headingsRad?: number[];
  /** Sentences that the user should see, such as which robots rounding has merged. */
  readonly notes: Problem[];
}

export interface LayoutOptions {
  /** 1 if absent. */
  readonly cellMm?: number;
  /** `grid`, the default, rounds positions to cells; `plane` keeps them as written. */
  readonly space?: SpaceName;
  readonly fit?: Fit;
}

/** The table to scale a layout to. */
export interface Fit {
  readonly tableMm: readonly [width: number, height: number];
  /** From each edge to the nearest robot's centre. */
  readonly marginMm: number;
}

/** One robot as a file gives it. */
export interface Entry {
  readonly name: string;
  readonly xMm: number;
  readonly yMm: number;
  readonly headingRad?: number;
}

/** A fault on one line of a layout's text. `parseLayout` adds the file's name. */
export class LineError extends InputError {
  constructor(line: number, cause: string) {
    super(`line ${line}: ${cause}`);
  }
}

/** A user's value, short enough for a message. */
export function quoted(text: string): string {
  const safe = withoutKeys(text.slice(0, 200));
  return JSON.stringify(safe.length > 40 ? `${safe.slice(0, 40)}…` : safe);
}
