import type { Pose } from '../../model/types.js';
import { type Motion, motionOf } from '../drive/speed.js';
import type { Wheels } from '../drive/wheels.js';
import { LONGEST_LAG_MS } from './lateness.js';
import type { Sighting } from './tracker.js';

const range = (from: number, to: number, step: number) =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
/** The candidate lags. Some are negative, since a motor may respond faster than its model. */
const LAGS_MS = [...range(-60, 580, 20), ...range(600, LONGEST_LAG_MS, 50)];

// A lag's misfit is how badly it explains the motion seen, in squared standard deviations.
/** A lag that fits this much worse than the best is ruled out. */
const RULED_OUT = 14;
/** The cap on a lag's misfit, so that a lag that becomes right wins within a turn or two. */
const MOST_MISFIT = 50;
/** The cap on what one frame adds to a misfit, so that a push or a wild pose rules nothing out. */
const MOST_PER_FRAME = 12;
/** A gap between frames counts this much against the lag having grown by it, so that gaps do not add up for ever. */
const GROWTH_MISFIT = 4;
/** Less motion than this is ignored. Noise alone reaches it in one frame of 400. */
const LEAST_MOTION = 12;

/** Motion is compared over about this long: time for a start or a turn to show, but not for wheels to drift. */
const MEMORY_MS = 400;
/** Frames that are closer together share their errors, and count for less. */
const INDEPENDENT_MS = 100;
const LONGEST_GAP_MS = 600;
/** By this long after its odometer last grew, a robot's odometry shows it at rest. */
const SETTLED_MS = 200;
const NOISE_RAD = Math.PI / 90;
/** The share by which uncalibrated wheels may be wrong. */
const WHEEL_ERROR = 0.08;
/** The lag is known once all remaining candidates agree on a robot's place to this many standard deviations. */
const KNOWN_SIGMAS = 3;

const STILL: Motion = [0, 0];

/** One robot's recent past. Each motion is a sum that fades with MEMORY_MS. */
interface MotionHistory {
  last: Sighting;
  /** Sightings whose odometry is still to be reported. */
  readonly waiting: Sighting[];
  seen: Motion;
  /** For each lag, the odometry that much before the last sighting, once it has been looked up. */
  readonly odometry: Pose[];
  /** For each lag, what was seen less what the wheels did that much earlier. */
  readonly unexplained: Motion[];
}

/**
 * Finds how much later than its capture a tracker stamps a frame: the shift in time at which the motion that it
 * sees best matches what the wheels report. Starts, stops and turns tell, and all robots' evidence adds up.
 */
export class LagEstimate {
  private readonly misfits = LAGS_MS.map(() => 0);
  /** The same evidence, but allowing that the lag grew in any gap between frames. It is never forgotten. */
  private readonly waryMisfits = LAGS_MS.map(() => 0);
  private readonly histories = new Map<Wheels, MotionHistory>();
  private topSpeedMmPerS = 0;
  /** What follows from the misfits. It is asked for at every frame, and changes only while robots move. */
  private findings?: { readonly meanMs: number; readonly possibleMs: readonly number[] };

  constructor(private readonly noiseMm: number) {}

  /** The mean of the candidate lags, weighted by their likelihood. */
  get lagMs(): number {
    return this.found.meanMs;
  }

  /** The shortest lag that is not ruled out. */
  get leastMs(): number {
    return this.found.possibleMs[0];
  }

  /** The longest that the lag can be. */
  get mostMs(): number {
    const longest = this.waryMisfits.findLastIndex((misfit) => misfit < RULED_OUT);
    return Math.max(0, LAGS_MS[longest]);
  }

  get isKnown(): boolean {
    return this.isKnownFor(Infinity);
  }

  /** A slower robot goes less far in the same time, so it needs the lag less exactly. */
  isKnownFor(speedMmPerS: number): boolean {
    const { possibleMs } = this.found;
    const spanMm =
      ((possibleMs[possibleMs.length - 1] - possibleMs[0]) * Math.min(speedMmPerS, this.topSpeedMmPerS)) /
      1000;
    return possibleMs.length < LAGS_MS.length / 2 && spanMm <= KNOWN_SIGMAS * this.noiseMm;
  }

  forget(): void {
    this.misfits.fill(0);
    this.findings = undefined;
    this.histories.clear();
  }

  mayHaveGrown(byMs: number): void {
    const { waryMisfits } = this;
    for (let i = LAGS_MS.length - 1; i > 0; i--) {
      for (let from = i - 1; from >= 0 && LAGS_MS[i - 1] - LAGS_MS[from] < byMs; from--)
        waryMisfits[i] = Math.min(waryMisfits[i], waryMisfits[from] + GROWTH_MISFIT);
    }
  }

  see(wheels: Wheels, pose: Pose, stampMs: number): void {
    const history = this.histories.get(wheels);
    if (!history || wheels.unaccounted || stampMs - history.last.stampMs > LONGEST_GAP_MS) {
      const unexplained = LAGS_MS.map((): Motion => [0, 0]);
      return void this.histories.set(wheels, {
        last: { pose, stampMs },
        waiting: [],
        seen: [0, 0],
        odometry: [],
        unexplained,
      });
    }
    const { waiting } = history;
    if (stampMs > (waiting.at(-1) ?? history.last).stampMs) waiting.push({ pose, stampMs });
    while (waiting.length > 0 && wheels.hasReported(waiting[0].stampMs - LAGS_MS[0])) {
      this.compare(wheels, history, waiting.shift()!);
    }
  }

  private get found() {
    if (this.findings) return this.findings;
    const weights = this.misfits.map((misfit) => Math.exp(-misfit / 2));
    const sum = (terms: number[]) => terms.reduce((total, term) => total + term);
    const meanMs = sum(weights.map((weight, i) => weight * LAGS_MS[i])) / sum(weights);
    return (this.findings = { meanMs, possibleMs: LAGS_MS.filter((_, i) => this.misfits[i] < RULED_OUT) });
  }

  private compare(wheels: Wheels, history: MotionHistory, next: Sighting): void {
    const { last, seen, odometry, unexplained } = history;
    history.last = next;
    const gapMs = next.stampMs - last.stampMs;
    const kept = Math.exp(-gapMs / MEMORY_MS);
    const step = motionOf(last.pose, next.pose);
    const isParked = !wheels.moving && wheels.heardAtMs < last.stampMs - LONGEST_LAG_MS - MEMORY_MS;
    if (isParked) odometry.length = 0;
    // Looking up odometry is most of a simulation's work, so it is skipped for times when the wheels had stopped.
    const { rolledAtMs } = wheels.odometer;
    for (let i = 0; i < LAGS_MS.length; i++) {
      let rolled = STILL;
      if (!isParked && !(odometry[i] && last.stampMs - LAGS_MS[i] > rolledAtMs + SETTLED_MS)) {
        const from = odometry[i] ?? wheels.odometryAt(last.stampMs - LAGS_MS[i]);
        rolled = motionOf(from, (odometry[i] = wheels.odometryAt(next.stampMs - LAGS_MS[i])));
      }
      unexplained[i][0] = kept * unexplained[i][0] + step[0] - rolled[0];
      unexplained[i][1] = kept * unexplained[i][1] + step[1] - rolled[1];
    }
    history.seen = [kept * seen[0] + step[0], kept * seen[1] + step[1]];
    // A body that stands still may be stalled, so it is no evidence that the tracker is late.
    const motion = (history.seen[0] / this.noiseMm) ** 2 + (history.seen[1] / NOISE_RAD) ** 2;
    if (isParked || motion < LEAST_MOTION) return;
    this.topSpeedMmPerS = Math.max(this.topSpeedMmPerS, wheels.spec.topSpeedMmPerS * wheels.speed.share);
    this.weigh(history, Math.min(1, gapMs / INDEPENDENT_MS));
  }

  private weigh({ seen, unexplained }: MotionHistory, weight: number): void {
    const mm2 = this.noiseMm ** 2 + (WHEEL_ERROR * seen[0]) ** 2;
    const rad2 = NOISE_RAD ** 2 + (WHEEL_ERROR * seen[1]) ** 2;
    this.findings = undefined;
    for (const misfits of [this.misfits, this.waryMisfits]) {
      let least = Infinity;
      for (let i = 0; i < misfits.length; i++) {
        const off = unexplained[i];
        misfits[i] += weight * Math.min(off[0] ** 2 / mm2 + off[1] ** 2 / rad2, MOST_PER_FRAME);
        least = Math.min(least, misfits[i]);
      }
      for (let i = 0; i < misfits.length; i++) misfits[i] = Math.min(misfits[i] - least, MOST_MISFIT);
    }
  }
}
