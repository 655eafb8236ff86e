import { bearing, distance } from '../../model/geometry.js';
import type { Point, Pose } from '../../model/types.js';
import type { Clock } from '../../system/clock.js';
import type { Floor } from '../floor.js';
import { reachMm, rollToCloseMm } from './reach.js';
import { type Exposure, type GuardedWheels, Track } from './track.js';

/** Wheels are allowed this much driving from now, which is full speed even if a message is lost. */
const LEAD_MS = 300;
/** With poses later than this, a halt comes too late for a robot that a hand has put down near another. */
const PROMPT_MS = 250;
/** So each may then roll only this far unseen, and two robots that are put down 60 mm apart cannot meet. */
const UNSEEN_MM = 28;
/** A robot that starts with no more room than this could never move. It may creep out by CREEP_MM at a time. */
const CRAMPED_MM = 3;
const CREEP_MM = 2;
/** Before each such step it stands for this many frames, whose mean must show that its gap has not shrunk. */
const CREEP_FRAMES = 6;

interface GuardedRobot {
  /** Absent for a card, which only a hand moves. */
  readonly wheels?: GuardedWheels;
  readonly isRemoved: boolean;
}

/** Where a robot was measured, and how far from there it can be by the time that its wheels have stopped. */
export interface Whereabouts {
  readonly at: Point;
  readonly errorMm: number;
  readonly aheadMm: number;
}

/**
 * Keeps bodies apart and on the table. It knows no plan and no estimate: only measured poses, how late they can be,
 * and how far wheels have rolled. It sets each board a limit on its odometer, such that the body could not reach
 * another or an edge even if its wheels turned in the worst way. The board waits at that limit, so a lost or late
 * message or frame can only slow a robot down.
 */
export class Guard {
  /** How many times a marker has been seen where its robot's wheels could not have taken it. */
  jumps = 0;
  private readonly tracks: (Track | undefined)[] = [];
  /** Markers that jumped to where another had been. Until they prove themselves, each may be on any of their robots. */
  private readonly mixedUp = new Set<Track>();
  /** The gap that a creeping robot must keep. It is Infinity once the robot has had room, and so needs to creep no more. */
  private readonly creepGapsMm = new WeakMap<Track, number>();
  /** The robots whose last limit was short of full speed. The next frame may raise it. */
  private readonly slowed = new Set<Track>();
  /** Each robot's own, since a frame may be split over several messages. */
  private readonly stampsMs: number[] = [];
  private latenessMs = 0;
  private isFrameWild = false;

  constructor(
    private readonly floor: Floor,
    private readonly robots: readonly GuardedRobot[],
    private readonly clock: Clock,
    private readonly noiseMm: number,
  ) {}

  /** Takes in a frame, whose picture may be up to `mostLagMs` older than its timestamp. */
  see(poses: readonly (Pose | null)[], stampMs: number, mostLagMs: number): void {
    const exposure: Exposure = [stampMs - mostLagMs, stampMs];
    this.latenessMs = this.clock.nowMs() - exposure[0];
    const jumped: Track[] = [];
    this.robots.forEach(({ wheels }, robot) => {
      const [pose, track] = [poses[robot], this.tracks[robot]];
      if (!pose || stampMs <= this.stampsMs[robot]) return;
      this.stampsMs[robot] = stampMs;
      if (!track) this.tracks[robot] = new Track(wheels, this.noiseMm, pose, exposure);
      else if (track.see(pose, exposure)) jumped.push(track);
    });
    // A frame may come in several messages. A marker that was wild and is then out of sight holds up nobody.
    this.isFrameWild = this.tracks.some((track, robot) => track?.isWild && this.stampsMs[robot] >= stampMs);
    for (const track of jumped) this.noteJump(track);
    this.regroup();
    for (const track of this.tracks)
      if (track && (this.isFrameWild || this.slowed.has(track))) track.wheels?.renewLimit();
  }

  /** Takes a robot's next pose on trust, for when it has been shown which marker it carries. */
  forget(robot: number): void {
    this.tracks[robot] = undefined;
    this.regroup();
  }

  whereaboutsOf(robot: number): Whereabouts | undefined {
    return this.tracks[robot];
  }

  /**
   * The odometer reading up to which a robot may roll. It counts as granted, since it is sent to the board. The robot
   * leaves its `seniors` the room that they need for full speed, which bears only on who is slowed.
   */
  limitMm(robot: number, seniors: readonly number[] = []): number {
    const track = this.tracks[robot];
    if (!track?.wheels) return 0;
    this.slowed.add(track);
    // Robots whose markers are mixed up drive one at a time, so that it shows which marker follows which wheels.
    if (this.isFrameWild || track.carriers.find((one) => one === track || one.wheels?.moving) !== track)
      return 0;
    const { odometer } = track.wheels;
    const nowMs = this.clock.nowMs();
    const readingMm = Math.max(odometer.rolledMm, Math.min(track.allowedMm, odometer.mostAt(nowMs, true)));
    const wantedMm = readingMm + odometer.topMmPerMs * LEAD_MS;
    const freeMm = Math.min(
      ...track.carriers.map((marker) => this.limitUnderMm(track, marker, wantedMm, seniors)),
    );
    // Others keep clear of what was granted before, so noise in one frame need not take it back.
    const limitMm = Math.max(freeMm, track.jumpedFrom ? 0 : track.allowedMm);
    if (limitMm > wantedMm - 1) this.slowed.delete(track);
    track.allow(limitMm, nowMs);
    return limitMm;
  }

  private noteJump(track: Track): void {
    const isHere = (at?: Point) => at !== undefined && distance(at, track.at) < this.floor.diameterMm;
    this.jumps++;
    if (
      this.tracks.some((other) => other && other !== track && (isHere(other.at) || isHere(other.jumpedFrom)))
    )
      this.mixedUp.add(track);
  }

  private regroup(): void {
    if (this.mixedUp.size === 0) return;
    const group = [...this.mixedUp].filter((track) => track.jumpedFrom && this.tracks.includes(track));
    for (const track of this.mixedUp) {
      track.carriers = group.includes(track) ? group : [track];
      if (!group.includes(track)) this.mixedUp.delete(track);
    }
  }

  /** The limit for the wheels of `track`, up to `mostMm`, if they are under `marker`. */
  private limitUnderMm(track: Track, marker: Track, mostMm: number, seniors: readonly number[]): number {
    const { table, diameterMm } = this.floor;
    const { at, errorMm } = marker;
    const { halfTrackMm } = track.wheels!.odometer;
    const seenAtMm = marker.readingMm(track);
    const unseenMm = this.latenessMs > PROMPT_MS ? UNSEEN_MM : Infinity;
    const wantedMm = track.excess * Math.min(mostMm - seenAtMm, unseenMm);
    let rollMm = wantedMm;
    let leastGapMm = Infinity;
    const keepTo = (roomMm: number, towardsRad: number) => {
      if (roomMm < rollMm)
        rollMm = Math.min(rollMm, rollToCloseMm(roomMm, marker.offRad(towardsRad), halfTrackMm));
    };
    for (const axis of [0, 1]) {
      const gapMm =
        Math.min(at[axis] - table.least[axis], table.most[axis] - at[axis]) - diameterMm / 2 - errorMm;
      leastGapMm = Math.min(leastGapMm, gapMm);
      keepTo(gapMm, (axis * Math.PI) / 2);
    }
    this.tracks.forEach((other, robot) => {
      if (!other || other === marker || this.robots[robot].isRemoved) return;
      const gapMm = distance(at, other.at) - diameterMm - Math.sqrt(errorMm ** 2 + other.errorMm ** 2);
      const aheadMm = other.aheadWithoutMm(track);
      leastGapMm = Math.min(leastGapMm, gapMm);
      const leftMm = seniors.includes(robot) && other.wheels?.moving ? Math.max(aheadMm, wantedMm) : aheadMm;
      if (gapMm - leftMm > rollMm) return;
      // Each of two bodies keeps to its side of a line between them.
      const towardsRad = bearing(at, other.at);
      const otherTrackMm = other.wheels?.odometer.halfTrackMm ?? halfTrackMm;
      keepTo(gapMm - reachMm(leftMm, other.offRad(towardsRad), otherTrackMm), towardsRad);
    });
    return seenAtMm + Math.max(rollMm / track.excess, this.mayCreep(marker, leastGapMm) ? CREEP_MM : 0);
  }

  private mayCreep(marker: Track, sureGapMm: number): boolean {
    const { creepGapsMm } = this;
    if (sureGapMm > CRAMPED_MM) creepGapsMm.set(marker, Infinity);
    if (marker.frames < CREEP_FRAMES) return false;
    const gapMm = sureGapMm + marker.errorMm;
    if (!creepGapsMm.has(marker)) creepGapsMm.set(marker, gapMm - CREEP_MM / 2);
    return gapMm > creepGapsMm.get(marker)!;
  }
}
