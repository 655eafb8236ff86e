import { type Spin, TICK_MS } from '../../../shared/wire/drive.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { between, distance, wrapRad } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { failedWith } from '../../radio/link/error.js';
import { type Clock, sleep } from '../../system/clock.js';
import { median } from '../../system/statistics.js';
import type { Effort } from '../drive/speed.js';
import { FATAL_ENDINGS } from '../drive/wheels.js';
import type { Floor } from '../floor.js';
import type { AnyRobot } from '../any-robot.js';
import { SILENT_MS, type TableRobot } from '../table-robot.js';
import { LONGEST_LAG_MS } from '../tracker/lateness.js';
import { type Place, Room } from './room.js';
import type { Snapshot, Survey } from './survey.js';

const POLL_MS = 25;
/** How many frames a pose is the mean of. */
export const FEWEST_FRAMES = 4;
export const MOST_FRAMES = 20;
/** The first reading has more, since the room to move in is measured from it, and twice that if there is little. */
const FIRST_FRAMES = 8;
/** Two readings of a marker that are within this many standard deviations show it in one place. */
const SAME_SIGMAS = 3;
/** A marker that gives no new steady pose for this long is covered, or in a hand. */
const PATIENCE_MS = 3000;
const SLOWEST_FRAME_MS = 350;
/** The time that is allowed beyond the measured lag, for a body to come to rest. */
const SETTLING_MS = 80;
/** A stepper creeps over the last steps of a spin, so it is halted once it has rolled this share. */
const NEARLY = 0.8;
/** A marker has been moved by something else if it goes this many times as far as any wheel was asked to. */
const JUMP = { times: 2, sigmas: 8, rad: 0.3 };

/** Thrown when the table has changed under a check, or the fleet is halted. Nothing that was measured holds any more. */
export class Interrupted extends Error {}

export interface ProbedTable {
  readonly floor: Floor;
  readonly robots: readonly AnyRobot[];
  readonly clock: Clock;
  isStopped(): boolean;
  isHalted(): boolean;
  isDropped(robot: number): boolean;
  onBreakdown(robot: number, cause: string): void;
}

/** A turn on the spot, anticlockwise, or a straight drive, by so many millimetres at each wheel. */
export interface Manoeuvre {
  readonly kind: 'turn' | 'drive';
  readonly mm: number;
  /** The most that a wheel may roll in a tick, if that is less than at top speed. */
  readonly strideMm?: number;
}

/** The table at rest, and all that each robot's motors had been asked by then. */
export interface Reading extends Snapshot {
  readonly efforts: readonly (Effort | undefined)[];
}

function spinOf({ topSpeedMmPerS, fullSpeedMmPerS, deadBand }: DriveSpec, manoeuvre: Manoeuvre): Spin {
  const { kind, mm, strideMm = Infinity } = manoeuvre;
  const mostMm = Math.min(strideMm, (topSpeedMmPerS * TICK_MS) / 1000);
  const ticks = Math.max(1, Math.ceil(Math.abs(mm) / mostMm - 0.2));
  const mmPerS = (Math.min(mostMm, Math.abs(mm) / ticks) * 1000) / TICK_MS;
  const output = (side: 0 | 1) =>
    Math.sign(mm * fullSpeedMmPerS[side]) *
    Math.min(1, deadBand[side] + ((1 - deadBand[side]) * mmPerS) / Math.abs(fullSpeedMmPerS[side]));
  return [kind === 'turn' ? -output(0) : output(0), output(1), ticks];
}

/** Makes the robots' small moves, and measures the markers at rest before and after each. */
export class Probe {
  /** Every reading so far. The last is how the table is now. */
  readonly readings: Reading[] = [];
  /** How long after a move the tracker's stamps show it to be over, once a move has shown that. */
  private waitMs?: number;

  /** `markers` may be on the robots that move. The `watched` ones must stay in sight. */
  constructor(
    private readonly table: ProbedTable,
    private readonly survey: Survey,
    private readonly markers: readonly number[],
    private readonly watched: readonly number[],
  ) {}

  get now(): Reading {
    return this.readings[this.readings.length - 1];
  }

  /** Takes the first reading, from frames that cannot still show an earlier move. */
  async begin(): Promise<void> {
    const restMs = Math.max(...this.table.robots.map(({ wheels }) => wheels?.heardAtMs ?? -Infinity));
    const fromMs = restMs + LONGEST_LAG_MS;
    await this.read(fromMs, FIRST_FRAMES, 0);
    if (!this.markers.some((marker) => this.now.poses[marker] && this.roomOf(marker, []).isCramped)) return;
    this.readings.pop();
    await this.read(fromMs, 2 * FIRST_FRAMES, 0);
  }

  /** The room around a marker, while the `moving` markers may move too. */
  roomOf(marker: number, moving: readonly number[]): Room {
    const { floor, robots } = this.table;
    const { poses, errorMm } = this.now;
    const seen = poses.flatMap((pose, other) =>
      pose && other !== marker ? [{ ...this.placeOf(other), mayMove: moving.includes(other) }] : [],
    );
    // A robot or card that is out of sight is taken to be where it was.
    const isUnseen = ({ at, isOnTable }: AnyRobot) =>
      isOnTable && poses.every((pose) => !pose || distance(pose, at) > floor.diameterMm / 2);
    const unseen = robots.filter(isUnseen).map(({ at }) => ({ at, errorMm, mayMove: false }));
    return new Room(floor, this.placeOf(marker), [...seen, ...unseen]);
  }

  /**
   * Makes the manoeuvres, as many at once as there are links, and takes a reading. Gives how far each robot's wheels
   * rolled by their own count, with the manoeuvre's sign, or undefined for one that failed on the way.
   */
  async move(
    manoeuvres: ReadonlyMap<number, Manoeuvre>,
    frames: number,
  ): Promise<Map<number, number | undefined>> {
    const { clock } = this.table;
    const startsMs: number[] = [];
    const rolls = [...manoeuvres].map(
      async ([robot, manoeuvre]) => [robot, await this.roll(robot, manoeuvre, startsMs)] as const,
    );
    // Any error is thrown only once every motor is off.
    const rolledMm = new Map(await Promise.allSettled(rolls).then(() => Promise.all(rolls)));
    const restMs = clock.nowMs();
    if ([...rolledMm.values()].some(Boolean)) this.waitMs ??= await this.measureWait(startsMs, restMs);
    const mostMm = Math.max(...[...manoeuvres.values()].map(({ mm }) => Math.abs(mm)));
    await this.read(restMs + (this.waitMs ?? LONGEST_LAG_MS), frames, mostMm);
    return rolledMm;
  }

  /** Where a marker in view is, by all the readings since it was last seen elsewhere. */
  private placeOf(marker: number): Place {
    let place: Place | undefined;
    for (const { poses, errorMm } of this.readings.toReversed()) {
      const pose = poses[marker];
      if (!pose || (place && distance(pose, place.at) > SAME_SIGMAS * Math.hypot(errorMm, place.errorMm)))
        break;
      const share = place ? place.errorMm ** 2 / (place.errorMm ** 2 + errorMm ** 2) : 1;
      const at: Point = [pose[0], pose[1]];
      place = { at: between(place?.at ?? at, at, share), errorMm: errorMm * Math.sqrt(share) };
    }
    return place!;
  }

  private get isCutShort(): boolean {
    return this.table.isStopped() || this.table.isHalted();
  }

  private async pause(): Promise<void> {
    if (this.isCutShort) throw new Interrupted();
    await sleep(this.table.clock, POLL_MS);
  }

  /** Waits for `work`, unless the fleet is halted first. */
  private async during<T>(work: Promise<T>, onPoll?: () => void): Promise<T> {
    let isOver = false;
    const watch = async () => {
      for (; !isOver; await this.pause()) onPoll?.();
      return work;
    };
    return Promise.race([work, watch()]).finally(() => (isOver = true));
  }

  private async roll(robot: number, manoeuvre: Manoeuvre, startsMs: number[]): Promise<number | undefined> {
    const { table } = this;
    const { link, wheels } = table.robots[robot] as TableRobot;
    const held = link.hold();
    try {
      await this.during(held);
      // This also tells how far a robot went that fell silent, which must not count as part of this move.
      if (wheels.unaccounted) await this.during(wheels.follow([]));
      if (this.isCutShort) throw new Interrupted();
      const [startMs, fromMm, reboots] = [table.clock.nowMs(), wheels.rolledMm, link.reboots];
      const rolledMm = () => wheels.rolledMm - fromMm;
      startsMs.push(startMs);
      const ending = await this.during(wheels.spin(spinOf(wheels.spec, manoeuvre)), () => {
        const isSilent = table.clock.nowMs() - Math.max(startMs, wheels.heardAtMs) > SILENT_MS;
        if (isSilent || rolledMm() >= NEARLY * Math.abs(manoeuvre.mm)) void wheels.halt();
      });
      const failure = ending === 'fault' && (await this.during(wheels.driverFailure()));
      const cause = failure ? failure.finding : FATAL_ENDINGS[ending];
      if (cause) return void table.onBreakdown(robot, cause);
      // Only the board's next answer tells a reset from a lost link.
      if (wheels.unaccounted) await this.during(wheels.follow([]));
      return wheels.unaccounted || link.reboots > reboots ? undefined : Math.sign(manoeuvre.mm) * rolledMm();
    } catch (error) {
      if (failedWith(error, 'silent', 'refused', 'version')) table.onBreakdown(robot, error.message);
      else if (!failedWith(error, 'interrupted')) throw error;
    } finally {
      await wheels.halt();
      held.then(
        (release) => release(),
        () => {},
      );
    }
  }

  /**
   * Finds the tracker's lag from when markers are seen to turn. The first to turn is paired with the first robot to
   * start, and so on, so a robot that does not turn can only make the lag seem longer.
   */
  private async measureWait(startsMs: readonly number[], restMs: number): Promise<number | undefined> {
    const { survey, now, table } = this;
    for (let stampMs = -Infinity; stampMs < restMs + LONGEST_LAG_MS; await this.pause()) {
      if (table.clock.nowMs() > restMs + LONGEST_LAG_MS + PATIENCE_MS) throw new Interrupted();
      if (survey.stampMs === stampMs) continue;
      ({ stampMs } = survey);
      const turnsMs = this.markers
        .flatMap((marker) => (now.poses[marker] && survey.turnedAtMs(marker, now, startsMs[0])) ?? [])
        .sort((a, b) => a - b)
        .slice(0, startsMs.length);
      const isEnough = 2 * turnsMs.length >= startsMs.length || stampMs >= restMs + LONGEST_LAG_MS;
      if (isEnough && turnsMs.length > 0)
        return SETTLING_MS + Math.max(0, median(turnsMs.map((atMs, i) => atMs - startsMs[i])));
    }
  }

  /** Waits for steady poses from `fromMs` on, and checks that no marker went further than `rolledMm` explains. */
  private async read(fromMs: number, frames: number, rolledMm: number): Promise<void> {
    const { survey, table } = this;
    const untilMs = Math.max(fromMs, table.clock.nowMs()) + PATIENCE_MS + frames * SLOWEST_FRAME_MS;
    for (let stampMs = -Infinity; table.clock.nowMs() < untilMs; await this.pause()) {
      if (survey.stampMs === stampMs || survey.stampMs < fromMs) continue;
      ({ stampMs } = survey);
      const snapshot = survey.snapshot(fromMs, frames);
      if (!this.watched.every((marker) => snapshot.poses[marker])) continue;
      if (this.readings.length > 0 && this.hasJumped(snapshot, rolledMm)) break;
      return void this.readings.push({
        ...snapshot,
        efforts: table.robots.map(({ wheels }) => wheels?.effort),
      });
    }
    throw new Interrupted();
  }

  private hasJumped({ poses, errorMm }: Snapshot, rolledMm: number): boolean {
    const { now, table } = this;
    const trackMm = Math.min(...table.robots.map(({ wheels }) => wheels?.spec.trackMm ?? Infinity));
    return poses.some((pose, marker) => {
      const [before, mostMm] = [now.poses[marker], this.markers.includes(marker) ? JUMP.times * rolledMm : 0];
      if (!pose || !before) return false;
      const allowedMm = mostMm + JUMP.sigmas * Math.hypot(errorMm, now.errorMm);
      const allowedRad = Math.min((2 * mostMm) / trackMm + JUMP.rad, (2 * Math.PI) / 3);
      return (
        distance(pose, before) > Math.min(allowedMm, table.floor.diameterMm) ||
        Math.abs(wrapRad(pose[2] - before[2])) > allowedRad
      );
    });
  }
}
