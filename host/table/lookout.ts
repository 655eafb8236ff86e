import { GatherbotError } from '../system/errors.js';
import { type Clock, sleep } from '../system/clock.js';
import type { Rover } from './rover.js';
import type { Upset } from './sight.js';
import type { Tracker } from './tracker/tracker.js';

const POLL_MS = 50;
/** Time to pick a robot up, look at it and put it back. */
const HIDDEN_PATIENCE_MS = 30_000;
/** Time to set up a camera, or to start a tracker again. */
const TRACKER_PATIENCE_MS = 600_000;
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

  constructor(
    private readonly fleet: Watched,
    private readonly tracker?: Tracker,
  ) {}

  start(): void {
    const { rovers, clock } = this.fleet;
    const problems = new Set<string>();
    this.tracker?.listen({
      onFrame: ({ poses, capturedAtMs }) =>
        poses.forEach((pose, robot) => pose && rovers[robot]?.sight?.see(pose, capturedAtMs)),
      onGone: () => rovers.forEach(({ sight }) => sight?.lose(clock.nowMs())),
      onProblem: (problem) => {
        if (problems.size < 10 && !problems.has(problem)) this.fleet.notice(`From the tracker: ${problem}`);
        if (problems.size < 10) problems.add(problem);
      },
    });
  }

  /** Whether every robot is known to be where it is thought to be. */
  get isSure(): boolean {
    return this.fleet.rovers.every((_, robot) => this.isSureOf(robot));
  }

  /** Waits, with the robots at rest, until it is sure again. What has happened meanwhile goes to the fleet. */
  async survey(): Promise<void> {
    const { rovers, clock } = this.fleet;
    const startMs = clock.nowMs();
    let blindAtMs = startMs;
    while (!this.isSure && !this.fleet.isStopped()) {
      await sleep(clock, POLL_MS);
      rovers.forEach(({ sight }, robot) => {
        const upset = sight?.resolve();
        if (upset && !this.fleet.isDropped(robot)) this.fleet.disturb(robot, upset);
      });
      const nowMs = clock.nowMs();
      const present = [...rovers.keys()].filter((robot) => !this.fleet.isDropped(robot));
      const hidden = present.filter((robot) => !rovers[robot].sight?.isFresh(nowMs));
      const isBlind = hidden.length === present.length;
      if (isBlind) blindAtMs = nowMs;
      if (hidden.length > 0 && nowMs - startMs > 5 * POLL_MS) this.sayHidden(hidden, isBlind);
      for (const robot of hidden) this.dropIfGone(robot, blindAtMs);
      if (nowMs - startMs > TRACKER_PATIENCE_MS) throw this.impatience();
    }
    if (this.said.text && this.isSure) this.fleet.notice('Every robot is in view.');
    this.said.text = '';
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

  private sayHidden(hidden: readonly number[], isBlind: boolean): void {
    const text = isBlind
      ? 'No poses are coming from the tracker. The robots wait.'
      : `The tracker cannot see ${this.namesOf(hidden)}. The robots wait.`;
    const atMs = this.fleet.clock.nowMs();
    if (text === this.said.text || atMs - this.said.atMs < NOTICE_EVERY_MS) return;
    this.said = { text, atMs };
    this.fleet.notice(text);
  }

  private impatience(): GatherbotError {
    const unsure = [...this.fleet.rovers.keys()].filter((robot) => !this.isSureOf(robot));
    return new GatherbotError(
      `The tracker has given no steady pose of ${this.namesOf(unsure)} for ${TRACKER_PATIENCE_MS / 60_000} minutes. ` +
        'Check that it runs and uses these names. If its poses jitter, raise --tracker-noise.',
    );
  }

  private namesOf(robots: readonly number[]): string {
    return robots.map((robot) => this.fleet.rovers[robot].name).join(', ');
  }
}
