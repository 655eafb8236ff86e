import { GatherbotError } from '../system/errors.js';
import { type Clock, sleep } from '../system/clock.js';
import { type Rover, USUAL_NOISE_MM } from './rover.js';
import type { Upset } from './sight.js';
import { MOST_LATE_MS, roughly } from './tracker/lateness.js';
import { Timing } from './tracker/timing.js';
import type { Tracker, TrackerFrame } from './tracker/tracker.js';

const POLL_MS = 50;
/** Time to pick a robot up, look at it and put it back. */
const HIDDEN_PATIENCE_MS = 30_000;
/** Time to set up a camera, or to start a tracker again. */
const TRACKER_PATIENCE_MS = 600_000;
/** Time for a busy computer to catch up. */
const DELAY_PATIENCE_MS = 10_000;
/** Even a tracker that is running takes this long to be heard. */
const FIRST_FRAME_MS = 1000;
/** With frames further apart, every one that is missed halts the robots. */
const LONGEST_FRAME_MS = 250;
const RATE_FRAMES = 16;
const NOTABLE_LAG_MS = 80;
/** A marker that flickers must not flood the user. */
const NOTICE_EVERY_MS = 3000;

/** What the lookout needs of its fleet. */
interface Watched {
  readonly rovers: readonly Rover[];
  readonly clock: Clock;
  isStopped(): boolean;
  isDropped(robot: number): boolean;
  disturb(robot: number, upset: Upset): void;
  drop(robot: number, cause: string): void;
  notice(text: string): void;
}

/** Passes a tracker's frames to the robots' sights, and says whether it is safe to drive. */
export class Lookout {
  private said = { text: '', atMs: -Infinity };
  private readonly timing: Timing;
  /** Whether the last measurement of the lag found it too long. */
  private wasTooLate = false;
  private isLagTold = false;
  /** Of the latest frames, oldest first. */
  private stampsMs: number[] = [];

  constructor(
    private readonly fleet: Watched,
    private readonly tracker?: Tracker,
  ) {
    this.timing = new Timing(fleet.rovers[0]?.sight?.noiseMm ?? USUAL_NOISE_MM);
  }

  start(): void {
    const { rovers, clock } = this.fleet;
    const problems = new Set<string>();
    this.tracker?.listen({
      onFrame: (frame) => this.see(frame),
      onGone: () => rovers.forEach(({ sight }) => sight?.lose(clock.nowMs())),
      onProblem: (problem) => {
        if (problems.size < 10 && !problems.has(problem)) this.fleet.notice(`From the tracker: ${problem}`);
        if (problems.size < 10) problems.add(problem);
      },
    });
  }

  /** Whether every robot is known to be where it is thought to be. */
  get isSure(): boolean {
    return !this.isDelayed && this.fleet.rovers.every((_, robot) => this.isSureOf(robot));
  }

  /** The robots that the others wait for, since the tracker sees the others and not them. */
  get covered(): number[] {
    const { hidden } = this;
    return hidden.length < this.present.length ? hidden : [];
  }

  /** Drops the covered robots now, rather than when patience runs out. */
  goOnWithoutCovered(): void {
    for (const robot of this.covered) {
      const { name, isOnTable } = this.fleet.rovers[robot];
      if (!isOnTable)
        this.fleet.notice(`${name} has never been seen. Take it off the table, or it may be hit.`);
      this.fleet.drop(robot, 'it was covered, and the user went on without it');
    }
  }

  /** Waits, with the robots at rest, until it is sure again. What has happened meanwhile goes to the fleet. */
  async survey(): Promise<void> {
    const { rovers, clock } = this.fleet;
    const startMs = clock.nowMs();
    let [blindAtMs, promptAtMs] = [startMs, startMs];
    let [wasSurprised, wasUpset] = [false, false];
    while (!this.isSure && !this.fleet.isStopped()) {
      await sleep(clock, POLL_MS);
      rovers.forEach(({ sight }, robot) => {
        wasSurprised ||= sight?.isSurprised === true && sight.isFresh(clock.nowMs());
        const upset = sight?.resolve();
        wasUpset ||= upset !== undefined;
        if (upset && !this.fleet.isDropped(robot)) this.fleet.disturb(robot, upset);
      });
      const nowMs = clock.nowMs();
      const { hidden } = this;
      const isBlind = hidden.length === this.present.length;
      if (isBlind) blindAtMs = nowMs;
      if (isBlind || !this.isDelayed) promptAtMs = nowMs;
      if (nowMs - promptAtMs > DELAY_PATIENCE_MS) throw new GatherbotError(this.timing.problem!);
      if (nowMs - startMs > (this.stampsMs.length > 0 ? 5 * POLL_MS : FIRST_FRAME_MS)) this.sayWhy(isBlind);
      for (const robot of hidden) this.dropIfGone(robot, blindAtMs);
      if (nowMs - startMs > TRACKER_PATIENCE_MS) throw this.impatience();
    }
    if (this.said.text && this.isSure) this.sayAllClear();
    this.said.text = '';
    if (clock.nowMs() > startMs && !this.fleet.isStopped()) this.reviewLag(wasSurprised, wasUpset);
  }

  private see(frame: TrackerFrame): void {
    const { rovers, clock } = this.fleet;
    const { poses, capturedAtMs } = frame;
    this.stampsMs = [...this.stampsMs.slice(1 - RATE_FRAMES), capturedAtMs];
    this.timing.see(frame, clock.nowMs(), (robot) => rovers[robot]?.wheels);
    const { lateness } = this.timing;
    rovers.forEach(({ sight }, robot) => {
      if (sight) sight.lateness = lateness;
      if (poses[robot]) sight?.see(poses[robot], capturedAtMs);
    });
    const { lagMs } = lateness;
    if (lagMs === undefined) return;
    this.wasTooLate = false;
    if (this.isLagTold || this.timing.lag.leastMs < NOTABLE_LAG_MS) return;
    this.isLagTold = true;
    this.fleet.notice(
      `The tracker lags about ${roughly(lagMs)} ms behind its timestamps. That is allowed for.`,
    );
  }

  /**
   * A lag that has changed and a robot that is meddled with look alike, so after either the lag is measured afresh.
   * The run ends when two measurements in a row are too long.
   */
  private reviewLag(wasSurprised: boolean, wasUpset: boolean): void {
    const problem = wasUpset ? undefined : this.timing.problem;
    if (problem && this.wasTooLate) throw new GatherbotError(problem);
    if (problem) this.wasTooLate = true;
    if (problem || wasSurprised || wasUpset) this.timing.lag.forget();
  }

  /** Whether the timestamps alone show that the poses are too late. */
  private get isDelayed(): boolean {
    return this.timing.delayMs > MOST_LATE_MS;
  }

  private get present(): number[] {
    return [...this.fleet.rovers.keys()].filter((robot) => !this.fleet.isDropped(robot));
  }

  private get hidden(): number[] {
    return this.present.filter((robot) => this.isHidden(robot));
  }

  private isHidden(robot: number): boolean {
    return this.fleet.rovers[robot].sight?.isFresh(this.fleet.clock.nowMs()) === false;
  }

  /** Says so if frames are coming, but too far apart for any pose to stay fresh. */
  private get slowness(): string | undefined {
    const { stampsMs } = this;
    const gapsMs = stampsMs.slice(1).map((stampMs, i) => stampMs - stampsMs[i]);
    const gapMs = gapsMs.sort((a, b) => a - b)[gapsMs.length >> 1];
    const isComing = this.fleet.clock.nowMs() - stampsMs[stampsMs.length - 1] < 2 * gapMs + MOST_LATE_MS;
    if (gapsMs.length < 3 || gapMs <= LONGEST_FRAME_MS || !isComing) return undefined;
    const rate = Number((1000 / gapMs).toFixed(1));
    return `The tracker's frame rate is ${rate} a second, and it must be at least ${1000 / LONGEST_FRAME_MS}.`;
  }

  /** One that is out of the run is only an obstacle. If it cannot be seen, it is taken to be where it was. */
  private isSureOf(robot: number): boolean {
    const { sight } = this.fleet.rovers[robot];
    if (!sight) return true;
    return sight.isFresh(this.fleet.clock.nowMs()) ? !sight.isInDoubt : this.fleet.isDropped(robot);
  }

  /** Time in which the tracker saw nobody does not count, and neither does the wait for a first pose. */
  private dropIfGone(robot: number, blindAtMs: number): void {
    const { sight, isOnTable } = this.fleet.rovers[robot];
    const hiddenMs = this.fleet.clock.nowMs() - Math.max(blindAtMs, sight?.seenAtMs ?? Infinity);
    if (!isOnTable || hiddenMs <= HIDDEN_PATIENCE_MS) return;
    this.fleet.drop(robot, `the tracker has not seen it for ${HIDDEN_PATIENCE_MS / 1000} s`);
  }

  private sayWhy(isBlind: boolean): void {
    const { hidden } = this;
    const reason =
      this.slowness ??
      (isBlind
        ? 'No poses are coming from the tracker.'
        : this.isDelayed
          ? `The tracker's poses come ${roughly(this.timing.delayMs)} ms late.`
          : hidden.length > 0 && `The tracker cannot see ${this.namesOf(hidden)}.`);
    if (!reason) return;
    const text = `${reason} The robots wait.`;
    const atMs = this.fleet.clock.nowMs();
    if (text === this.said.text || atMs - this.said.atMs < NOTICE_EVERY_MS) return;
    this.said = { text, atMs };
    this.fleet.notice(text);
  }

  private sayAllClear(): void {
    const { rovers } = this.fleet;
    const unseen = [...rovers.keys()].filter((robot) => this.isHidden(robot) && !rovers[robot].isRemoved);
    this.fleet.notice(
      unseen.length > 0 ? `The rest go on without ${this.namesOf(unseen)}.` : 'Every robot is in view.',
    );
  }

  private impatience(): GatherbotError {
    const unsure = [...this.fleet.rovers.keys()].filter((robot) => !this.isSureOf(robot));
    return new GatherbotError(
      `The tracker has given no steady pose of ${this.namesOf(unsure)} for ${TRACKER_PATIENCE_MS / 60_000} minutes. ` +
        (this.slowness ??
          'Check that it runs and uses these names. If its poses jitter, raise --tracker-noise.'),
    );
  }

  private namesOf(robots: readonly number[]): string {
    return robots.map((robot) => this.fleet.rovers[robot].name).join(', ');
  }
}
