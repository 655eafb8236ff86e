import type { Wheels } from '../drive/wheels.js';
import { LagEstimate } from './lag.js';
import { type Lateness, MOST_LATE_MS, tooLate } from './lateness.js';
import type { TrackerFrame } from './tracker.js';

/** A median over this many frames ignores a hiccup. */
const RECENT_FRAMES = 9;

/** How late a tracker's poses come, by their timestamps and behind them. */
export class Timing {
  readonly lag: LagEstimate;
  private delaysMs: number[] = [];

  constructor(noiseMm: number) {
    this.lag = new LagEstimate(noiseMm);
  }

  get delayMs(): number {
    return [...this.delaysMs].sort((a, b) => a - b)[this.delaysMs.length >> 1] ?? 0;
  }

  get lateness(): Lateness {
    const { lag, delayMs } = this;
    return { delayMs, lagMs: lag.isKnown && !this.problem ? lag.lagMs : undefined };
  }

  /** Why robots cannot be steered by these poses, if that is sure. */
  get problem(): string | undefined {
    const { lag, delayMs } = this;
    if (delayMs > MOST_LATE_MS) return tooLate({ delayMs });
    const isTooLate = lag.isKnown && delayMs + lag.leastMs > MOST_LATE_MS;
    return isTooLate ? tooLate({ delayMs, lagMs: lag.lagMs }) : undefined;
  }

  see({ poses, capturedAtMs }: TrackerFrame, nowMs: number, wheelsOf: (robot: number) => Wheels | undefined) {
    this.delaysMs = [...this.delaysMs.slice(1 - RECENT_FRAMES), nowMs - capturedAtMs];
    poses.forEach((pose, robot) => {
      const wheels = wheelsOf(robot);
      if (pose && wheels) this.lag.see(wheels, pose, capturedAtMs);
    });
  }
}
