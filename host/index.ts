// The public API. Whatever is exported here is kept working in every later release.
export { gatherR2 } from '../shared/gatherR2.js';
export { execute, type ExecuteOptions, type ExecuteResult } from './lab/execute.js';
export type { Choice, Demon, Scene } from './model/demon.js';
export { namedDemon } from './model/demons/named.js';
export { scriptedDemon } from './model/demons/simple.js';
export type { RoundEvent } from './model/events.js';
export { viewOf } from './model/frame.js';
export type { Monitor, Round } from './model/monitors.js';
export { spectrumOf } from './model/spectrum.js';
export type {
  Analysis,
  Answer,
  Configuration,
  Frame,
  Outcome,
  Phase,
  Point,
  Robogram,
  Spectrum,
  Tower,
  View,
  Violation,
} from './model/types.js';
export { replayTrace, type Replay } from './files/trace/replay.js';
