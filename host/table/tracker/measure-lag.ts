import { type Spin, TICK_MS } from '../../../shared/wire/drive.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { type Clock, sleep } from '../../system/clock.js';
import type { Wheels } from '../drive/wheels.js';
import { USUAL_NOISE_MM } from '../table-robot.js';
import { LONGEST_LAG_MS, type Lateness } from './lateness.js';
import { Timing } from './timing.js';
import type { Tracker } from './tracker.js';

const TURN_RAD = 1;
const MOST_TRIES = 3;
const PAUSE_MS = 400;

/** A turn on the spot at top speed, anticlockwise for 1. */
function turn({ topSpeedMmPerS, fullSpeedMmPerS, deadBand, trackMm }: DriveSpec, way: number): Spin {
  const output = (side: 0 | 1) =>
    Math.sign(fullSpeedMmPerS[side]) *
    (deadBand[side] + ((1 - deadBand[side]) * topSpeedMmPerS) / Math.abs(fullSpeedMmPerS[side]));
  const turnMs = (1000 * TURN_RAD * trackMm) / 2 / topSpeedMmPerS;
  return [-way * output(0), way * output(1), Math.min(Math.ceil(turnMs / TICK_MS), 255)];
}

/**
 * Turns one robot on the spot and back, and finds how late the tracker shows it. `robot` is its place in a frame.
 * Undefined if the tracker shows no such move. With a `problem`, the poses are too late for a run.
 */
export async function measureLag(
  wheels: Wheels,
  tracker: Pick<Tracker, 'listen'>,
  robot: number,
  clock: Clock,
): Promise<(Required<Lateness> & { problem?: string }) | undefined> {
  const timing = new Timing(USUAL_NOISE_MM);
  const cancel = tracker.listen({
    onFrame: (frame) => timing.see(frame, clock.nowMs(), (seen) => (seen === robot ? wheels : undefined)),
  });
  try {
    for (let tries = 0; tries < MOST_TRIES && !timing.lag.isKnown; tries++) {
      for (const way of [1, -1]) {
        await sleep(clock, PAUSE_MS);
        if ((await wheels.spin(turn(wheels.spec, way))) !== 'arrived') return undefined;
      }
      await sleep(clock, timing.delayMs + LONGEST_LAG_MS + PAUSE_MS);
    }
  } finally {
    cancel();
    await wheels.halt();
  }
  const { lag, delayMs, problem } = timing;
  return lag.isKnown ? { lagMs: Math.max(0, lag.lagMs), delayMs, problem } : undefined;
}
