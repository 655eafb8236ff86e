import { wrapRad } from '../../model/geometry.js';
import { gaussian, type Random } from '../../model/random.js';
import type { Pose } from '../../model/types.js';
import type { Cancel, Clock } from '../../system/clock.js';
import type { TrackerFrame } from '../../table/tracker/tracker.js';
import type { World } from './world.js';

export interface TrackerOptions {
  /** The standard deviation along each axis. */
  readonly noiseMm?: number;
  readonly noiseRad?: number;
  readonly rateHz?: number;
  /** From a frame's timestamp to its arrival. */
  readonly delayMs?: number;
  /** From a frame's capture to its timestamp. It is read for each frame, so it may change. */
  readonly lagMs?: number;
  /** The share of frames that never arrive. */
  readonly dropShare?: number;
}

/** Measures every body at a steady rate, with noise, and delivers each frame late. */
export function simulateTracker(
  world: World,
  clock: Clock,
  random: Random,
  onFrame: (frame: TrackerFrame) => void,
  options: TrackerOptions = {},
): Cancel {
  const { noiseMm = 2, noiseRad = Math.PI / 90, rateHz = 10, delayMs = 100, dropShare = 0 } = options;
  const measure = ([xMm, yMm, headingRad]: Pose): Pose => [
    xMm + noiseMm * gaussian(random),
    yMm + noiseMm * gaussian(random),
    wrapRad(headingRad + noiseRad * gaussian(random)),
  ];
  let isOn = true;
  let shownAtMs = -Infinity;
  let cancelCapture: Cancel;

  function capture(): void {
    const poses = world.bodies.map((body) => (body.lifted ? null : measure(body.pose)));
    const [takenAtMs, lagMs = 0] = [clock.nowMs(), options.lagMs];
    const deliver = () => {
      // When the lag shrinks, the frames that are overtaken are lost.
      if (!isOn || takenAtMs < shownAtMs) return;
      shownAtMs = takenAtMs;
      onFrame({ capturedAtMs: takenAtMs + lagMs, poses });
    };
    if (dropShare === 0 || random() >= dropShare) clock.after(lagMs + delayMs, deliver);
    cancelCapture = clock.after(1000 / rateHz, capture);
  }

  capture();
  return () => {
    isOn = false;
    cancelCapture();
  };
}
