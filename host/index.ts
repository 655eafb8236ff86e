// The public API. Whatever is exported here is kept working in every later release.
export { gatherR2 } from '../shared/gatherR2.js';
export { execute, type ExecuteOptions, type ExecuteResult } from './lab/execute.js';
export { ReplayError } from './files/trace/replay-error.js';
export { check, type CheckOptions, type CheckResult } from './lab/library-check.js';
export type { BodiesOptions } from './lab/fleet-options.js';
export { readTrace, type ReplayTraceOptions, type Trace, type TraceEvent } from './lab/library.js';
export { PHASES } from './model/types.js';
export type { Choice, Demon, Scene } from './model/demon.js';
export { loadRobogram, namedDemon, replayTrace, scriptedDemon, spectrumOf, viewOf } from './lab/library.js';
export type { EndEvent, HeaderEvent, RoundEvent } from './model/events.js';
export type { Monitor, Round } from './model/monitors.js';
export type {
  Analysis,
  Answer,
  Configuration,
  Frame,
  Outcome,
  OwnRobogram,
  Phase,
  Point,
  Robogram,
  Spectrum,
  Tower,
  View,
  Violation,
} from './model/types.js';
export type { Replay } from './files/trace/replay.js';
