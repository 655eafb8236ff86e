import { GatherbotError } from '../../system/errors.js';
import type { Wheels } from '../drive/wheels.js';
import { LagEstimate } from './lag.js';
import { type Lateness, MOST_LATE_MS, roughly, tooLate } from './lateness.js';
import type { TrackerFrame } from './tracker.js';
import { median } from '../../system/statistics.js';

/** A median over this many frames ignores a hiccup. */
const RECENT_FRAMES = 9;
/** With frames further apart, each pose is stale before the next one comes. */
const LONGEST_FRAME_MS = 340;
/** The user is told of a lag, or of a change in it, from this size. */
const NOTABLE_LAG_MS = 90;

const withLatest = (recent: readonly number[], value: number) => [...recent.slice(1 - RECENT_FRAMES), value];

/** Measures a tracker's frame rate, the delay that its timestamps show, and the lag that they hide. */
export class Timing {
  readonly lag: LagEstimate;
  delayMs = 0;
  private frameMs = 0;
  private delaysMs: number[] = [];
  private gapsMs: number[] = [];
  private stampMs?: number;
  /** Whether the last measurement of the lag found it too long. */
  private wasTooLate = false;
  private toldLagMs = 0;

  constructor(noiseMm: number) {
    this.lag = new LagEstimate(noiseMm);
  }

  get hasBegun(): boolean {
    return this.stampMs !== undefined;
  }

  /** Whether the timestamps alone show that the poses are too late. */
  get isDelayed(): boolean {
    return this.delayMs > MOST_LATE_MS;
  }

  get isSlow(): boolean {
    return this.frameMs > LONGEST_FRAME_MS;
  }

  get lateness(): Lateness {
    return this.latenessFor(Infinity);
  }

  /** The lateness as far as it is known well enough for a robot of this speed. */
  latenessFor(speedMmPerS: number): Lateness {
    const { lag, delayMs } = this;
    const isUsable = lag.isKnownFor(speedMmPerS) && !this.isDelayed && delayMs + lag.leastMs <= MOST_LATE_MS;
    return { delayMs, lagMs: isUsable ? lag.lagMs : undefined };
  }

  /** Why these poses are too late to steer by, if that is sure. */
  get problem(): string | undefined {
    const { lag, delayMs } = this;
    if (this.isDelayed) return tooLate({ delayMs });
    const isTooLate = lag.isKnown && delayMs + lag.leastMs > MOST_LATE_MS;
    return isTooLate ? tooLate({ delayMs, lagMs: lag.lagMs }) : undefined;
  }

  see({ poses, capturedAtMs }: TrackerFrame, nowMs: number, wheelsOf: (robot: number) => Wheels | undefined) {
    const { stampMs = capturedAtMs } = this;
    this.delayMs = median((this.delaysMs = withLatest(this.delaysMs, nowMs - capturedAtMs)));
    // A picture that was held up leaves the same gap in the timestamps as frames that were lost.
    if (capturedAtMs - stampMs > 1.5 * this.frameMs)
      this.lag.mayHaveGrown(capturedAtMs - stampMs - this.frameMs);
    if (capturedAtMs > stampMs)
      this.frameMs = median((this.gapsMs = withLatest(this.gapsMs, capturedAtMs - stampMs)));
    this.stampMs = Math.max(stampMs, capturedAtMs);
    poses.forEach((pose, robot) => {
      const wheels = wheelsOf(robot);
      if (pose && wheels) this.lag.see(wheels, pose, capturedAtMs);
    });
    if (this.wasTooLate && this.lateness.lagMs !== undefined) this.wasTooLate = false;
  }

  /** The message for frames that still come, but too late or too seldom. It needs no robot to move. */
  frameProblem(nowMs: number): string | undefined {
    const { frameMs, delayMs, stampMs = -Infinity } = this;
    if (nowMs - stampMs > delayMs + 3 * frameMs) return undefined;
    if (this.isDelayed) return `The tracker's poses come ${roughly(delayMs)} ms late.`;
    if (!this.isSlow) return undefined;
    const [rate, least] = [frameMs, LONGEST_FRAME_MS].map((gapMs) => 1000 / gapMs);
    return `The tracker's frame rate is ${Number(rate.toFixed(1))} a second, and it must be at least ${Math.ceil(least)}.`;
  }

  /** A notice for the user when the lag is first known, and when it has changed. */
  lagNotice(): string | undefined {
    const { lagMs = this.toldLagMs } = this.lateness;
    if (Math.abs(lagMs - this.toldLagMs) < NOTABLE_LAG_MS) return undefined;
    this.toldLagMs = lagMs;
    return `The tracker lags about ${roughly(Math.max(0, lagMs))} ms behind its timestamps. That is allowed for.`;
  }

  /**
   * Called when halted robots have been found again. A changed lag and a disturbed robot look alike, so after
   * either the lag is measured afresh. Throws when two measurements in a row are too long.
   */
  review(hadAnomaly: boolean, wasDisturbed: boolean): void {
    const problem = wasDisturbed ? undefined : this.problem;
    if (problem && this.wasTooLate) throw new GatherbotError(problem);
    if (problem) this.wasTooLate = true;
    if (problem || hadAnomaly || wasDisturbed) this.lag.forget();
  }
}
