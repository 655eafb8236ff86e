import { wrapRad } from '../../table/drive/pose.js';
import type { Random } from '../../model/random.js';
import type { Pose } from '../../model/types.js';
import type { Cancel, Clock } from '../../system/clock.js';
import type { TrackerFrame } from '../../table/tracker/tracker.js';
import type { World } from './world.js';
import { gaussian } from '../../model/random.js';

interface TrackerOptions {
  /** The standard deviation along each axis. */
  readonly noiseMm?: number;
  readonly noiseRad?: number;
  readonly rateHz?: number;
  readonly delayMs?: number;
}

/** Measures every body at a steady rate, with noise, and delivers each frame late. */
export function simulateTracker(
  world: World,
  clock: Clock,
  random: Random,
  onFrame: (frame: TrackerFrame) => void,
  { noiseMm = 2, noiseRad = Math.PI / 90, rateHz = 10, delayMs = 100 }: TrackerOptions = {},
): Cancel {
  const measure = ([xMm, yMm, headingRad]: Pose): Pose => [
    xMm + noiseMm * gaussian(random),
    yMm + noiseMm * gaussian(random),
    wrapRad(headingRad + noiseRad * gaussian(random)),
  ];
  let isOn = true;
  let cancelCapture: Cancel;

  function capture(): void {
    const poses = world.bodies.map((body) => (body.lifted ? null : measure(body.pose)));
    const frame = { capturedAtMs: clock.nowMs(), poses };
    clock.after(delayMs, () => isOn && onFrame(frame));
    cancelCapture = clock.after(1000 / rateHz, capture);
  }

  capture();
  return () => {
    isOn = false;
    cancelCapture();
  };
}
