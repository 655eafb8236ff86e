// The public API. Whatever is exported here is kept working in every later release.
export { gatherR2 } from '../shared/gatherR2.js';
export { execute, type ExecuteOptions, type ExecuteResult } from './lab/execute.js';
export type { Choice, Demon, Scene } from './model/demon.js';
export { loadRobogram, namedDemon, replayTrace, scriptedDemon, spectrumOf, viewOf } from './lab/library.js';
export type { RoundEvent } from './model/events.js';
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
