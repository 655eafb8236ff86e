import { GatherbotError } from '../system/errors.js';
import { type Clock, sleep } from '../system/clock.js';
import type { AnyRobot } from './any-robot.js';
import { USUAL_NOISE_MM } from './table-robot.js';
import type { Guard } from './guard/guard.js';
import type { DisturbanceKind } from './pose-gate.js';
import { REMEDY } from './tracker/lateness.js';
import { Timing } from './tracker/timing.js';
import type { Sighting, Tracker, TrackerFrame } from './tracker/tracker.js';

const POLL_MS = 50;
/** A hidden robot is dropped after this long, which is enough to pick it up, look at it and put it back. */
const HIDDEN_PATIENCE_MS = 30_000;
/** How long to wait for steady poses: enough to set up a camera, or to restart a tracker. */
const TRACKER_PATIENCE_MS = 600_000;
/** How long to put up with late poses, so that a busy computer can catch up. */
const DELAY_PATIENCE_MS = 10_000;
/** Even a tracker that is running takes this long to be heard. */
const FIRST_FRAME_MS = 1000;
/** A hand is expected over the cards that it carries, so it is not remarked on for this long. */
const HAND_MS = 5000;
/** A marker that flickers must not flood the user. */
const NOTICE_EVERY_MS = 3000;

interface MonitoredFleet {
  readonly robots: readonly AnyRobot[];
  readonly clock: Clock;
  readonly guard?: Guard;
  /** Turns a frame of markers into one of the robots that carry them. */
  byRobot(frame: TrackerFrame): TrackerFrame;
  isStopped(): boolean;
  isDropped(robot: number): boolean;
  disturb(robot: number, disturbance: DisturbanceKind): void;
  drop(robot: number, cause: string): void;
  notice(text: string): void;
  /** A notice that needs no action, and so may wait until the robots set out. */
  remark(text: string): void;
}

/** Passes a tracker's frames to each robot's PoseGate, and says whether it is safe to drive. */
export class TrackingMonitor {
  private said = { text: '', atMs: -Infinity };
  private readonly timing: Timing;

  constructor(
    private readonly fleet: MonitoredFleet,
    private readonly tracker?: Tracker,
  ) {
    this.timing = new Timing(fleet.robots[0]?.poseGate?.noiseMm ?? USUAL_NOISE_MM);
  }

  start(): void {
    const { robots, clock } = this.fleet;
    const problems = new Set<string>();
    this.tracker?.listen({
      onFrame: (frame) => this.see(this.fleet.byRobot(frame)),
      onGone: () => robots.forEach(({ poseGate }) => poseGate?.lose(clock.nowMs())),
      onProblem: (problem) => {
        if (problems.size < 10 && !problems.has(problem)) this.fleet.notice(`From the tracker: ${problem}`);
        if (problems.size < 10) problems.add(problem);
      },
    });
  }

  /** Whether every robot is known to be where it is thought to be. */
  get isSure(): boolean {
    const { timing, fleet } = this;
    return !timing.isDelayed && !timing.isSlow && fleet.robots.every((_, robot) => this.isSureOf(robot));
  }

  /** The robots that the tracker cannot see, provided that it sees some others. */
  get covered(): number[] {
    const { hidden } = this;
    return hidden.length < this.present.length ? hidden : [];
  }

  /** Drops the covered robots now, rather than after HIDDEN_PATIENCE_MS. */
  goOnWithoutCovered(): void {
    for (const robot of this.covered) {
      const { name, isOnTable } = this.fleet.robots[robot];
      if (!isOnTable)
        this.fleet.notice(`${name} has never been seen. Take it off the table, or it may be hit.`);
      this.fleet.drop(robot, 'it was covered, and the user went on without it');
    }
  }

  /** Waits, with the robots at rest, until every pose is certain. Disturbances found meanwhile go to the fleet. */
  async waitUntilSure(): Promise<void> {
    const { robots, clock } = this.fleet;
    const startMs = clock.nowMs();
    let [blindAtMs, promptAtMs] = [startMs, startMs];
    let [hadAnomaly, wasDisturbed] = [false, false];
    while (!this.isSure && !this.fleet.isStopped()) {
      await sleep(clock, POLL_MS);
      hadAnomaly ||= robots.some(
        (one) => one.wheels && one.poseGate?.hasAnomaly && one.poseGate.isFresh(clock.nowMs()),
      );
      if (this.resolveDoubts()) wasDisturbed = true;
      const nowMs = clock.nowMs();
      const { hidden } = this;
      const isBlind = hidden.length === this.present.length;
      if (isBlind) blindAtMs = nowMs;
      if (isBlind || !this.timing.isDelayed) promptAtMs = nowMs;
      if (nowMs - promptAtMs > DELAY_PATIENCE_MS) throw new GatherbotError(this.timing.problem!);
      const { isHandAtWork } = this;
      const quietMs = isHandAtWork ? HAND_MS : this.timing.hasBegun ? 5 * POLL_MS : FIRST_FRAME_MS;
      if (nowMs - startMs > quietMs) this.sayWhy(isBlind);
      for (const robot of hidden) this.dropIfGone(robot, blindAtMs);
      if (nowMs - startMs > TRACKER_PATIENCE_MS && !isHandAtWork && !this.isSure) throw this.timeoutError();
    }
    if (this.said.text && this.isSure) this.sayAllClear();
    this.said.text = '';
    if (clock.nowMs() > startMs && !this.fleet.isStopped()) this.timing.review(hadAnomaly, wasDisturbed);
  }

  /** True if anything seems disturbed. The fleet is told of cards now, and of robots on wheels after their self-check. */
  resolveDoubts(): boolean {
    const disturbances = this.fleet.robots.map(({ poseGate }) => poseGate?.resolve());
    disturbances.forEach((disturbance, robot) => {
      if (disturbance && !this.fleet.robots[robot].wheels && !this.fleet.isDropped(robot))
        this.fleet.disturb(robot, disturbance);
    });
    return disturbances.some(Boolean);
  }

  /** Measures the tracker's lag by a move that a robot has made, now that it is known which marker shows it. */
  timeBy(robot: number, sightings: readonly Sighting[]): void {
    for (const { pose, stampMs } of sightings)
      this.timing.lag.see(this.fleet.robots[robot].wheels!, pose, stampMs);
  }

  /** Whether all that is in doubt is cards that have been seen before, which a person may cover for any time. */
  private get isHandAtWork(): boolean {
    const { robots, clock } = this.fleet;
    const isCard = (robot: number) => !robots[robot].wheels && robots[robot].isOnTable;
    const unsure = [...robots.keys()].filter((robot) => !this.isSureOf(robot));
    return unsure.length > 0 && unsure.every(isCard) && !this.timing.frameProblem(clock.nowMs());
  }

  private see(frame: TrackerFrame): void {
    const { robots, clock } = this.fleet;
    const { poses, capturedAtMs } = frame;
    this.timing.see(frame, clock.nowMs(), (robot) => {
      const one = robots.at(robot);
      return one?.wheels && !one.poseGate?.isSuspect ? one.wheels : undefined;
    });
    this.fleet.guard?.see(poses, capturedAtMs, this.timing.lag.mostMs);
    robots.forEach(({ poseGate, wheels }, robot) => {
      if (wheels && poseGate)
        poseGate.lateness = this.timing.latenessFor(wheels.spec.topSpeedMmPerS * wheels.speed.share);
      if (poses[robot]) poseGate?.see(poses[robot], capturedAtMs);
    });
    const lagNotice = this.timing.lagNotice();
    if (lagNotice) this.fleet.remark(lagNotice);
  }

  private get present(): number[] {
    return [...this.fleet.robots.keys()].filter((robot) => !this.fleet.isDropped(robot));
  }

  private get hidden(): number[] {
    return this.present.filter((robot) => this.isHidden(robot));
  }

  private isHidden(robot: number): boolean {
    return this.fleet.robots[robot].poseGate?.isFresh(this.fleet.clock.nowMs()) === false;
  }

  /** A dropped robot is only an obstacle. If it cannot be seen, it is taken to be where it was. */
  private isSureOf(robot: number): boolean {
    const { poseGate } = this.fleet.robots[robot];
    if (!poseGate) return true;
    return poseGate.isFresh(this.fleet.clock.nowMs()) ? !poseGate.isInDoubt : this.fleet.isDropped(robot);
  }

  /** Drops a driven robot that is hidden too long. Time before its first pose, or with nobody seen, does not count. */
  private dropIfGone(robot: number, blindAtMs: number): void {
    const { poseGate, wheels, isOnTable } = this.fleet.robots[robot];
    const hiddenMs = this.fleet.clock.nowMs() - Math.max(blindAtMs, poseGate?.seenAtMs ?? Infinity);
    if (!wheels || !isOnTable || hiddenMs <= HIDDEN_PATIENCE_MS) return;
    this.fleet.drop(robot, `the tracker has not seen it for ${HIDDEN_PATIENCE_MS / 1000} s`);
  }

  private sayWhy(isBlind: boolean): void {
    const { hidden } = this;
    const reason =
      this.timing.frameProblem(this.fleet.clock.nowMs()) ??
      (isBlind
        ? 'No poses are coming from the tracker.'
        : hidden.length > 0 && `The tracker cannot see ${this.namesOf(hidden)}.`);
    if (!reason) return;
    const text = `${reason} The robots wait.`;
    const atMs = this.fleet.clock.nowMs();
    if (text === this.said.text || atMs - this.said.atMs < NOTICE_EVERY_MS) return;
    this.said = { text, atMs };
    this.fleet.notice(text);
  }

  private sayAllClear(): void {
    const { robots } = this.fleet;
    const unseen = [...robots.keys()].filter((robot) => this.isHidden(robot) && !robots[robot].isRemoved);
    this.fleet.notice(
      unseen.length > 0 ? `The rest go on without ${this.namesOf(unseen)}.` : 'Every robot is in view.',
    );
  }

  private timeoutError(): GatherbotError {
    const minutes = `${TRACKER_PATIENCE_MS / 60_000} minutes`;
    const frameProblem = this.timing.frameProblem(this.fleet.clock.nowMs());
    if (frameProblem)
      return new GatherbotError(`${frameProblem} The robots have waited ${minutes}. ${REMEDY}`);
    const unsure = [...this.fleet.robots.keys()].filter((robot) => !this.isSureOf(robot));
    return new GatherbotError({
      text: `The tracker has given no steady pose of ${this.namesOf(unsure)} for ${minutes}.`,
      cause: 'tracker-jitter',
    });
  }

  private namesOf(robots: readonly number[]): string {
    return robots.map((robot) => this.fleet.robots[robot].name).join(', ');
  }
}
