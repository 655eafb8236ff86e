import { distance } from '../../model/geometry.js';
import type { Pose } from '../../model/types.js';

/** Reports come every 100 ms, so this many outlast the longest lag of a tracker. */
const MOST_READINGS = 48;

interface Reading {
  readonly atMs: number;
  readonly rolledMm: number;
}

/**
 * How far a robot's faster wheel has rolled, in either direction, by its board's own reports. It says nothing of where
 * that took the body. Times are the host's.
 */
export class Odometer {
  rolledMm = 0;
  /** The reading at which the present route began. The board counts from there. */
  routeStartMm = 0;
  /** When the reading last grew, or a route began. */
  rolledAtMs = -Infinity;
  private odometry?: Pose;
  private readonly readings: Reading[] = [{ atMs: -Infinity, rolledMm: 0 }];

  constructor(
    readonly halfTrackMm: number,
    readonly topMmPerMs: number,
    /** The wheels are this far behind what they count. */
    readonly coastMs = 0,
  ) {}

  beginRoute(nowMs: number): void {
    this.routeStartMm = this.rolledMm;
    this.rolledAtMs = nowMs;
    this.note(nowMs);
  }

  hear(odometry: Pose, atMs: number): void {
    const before = this.odometry ?? odometry;
    const stepMm = distance(before, odometry) + Math.abs(odometry[2] - before[2]) * this.halfTrackMm;
    this.odometry = odometry;
    this.rolledMm += stepMm;
    if (stepMm > 0) this.rolledAtMs = atMs;
    this.note(atMs);
  }

  /** A board that has rebooted counts from zero again. */
  forgetOdometry(): void {
    this.odometry = undefined;
  }

  /** The least that the reading can have been at this time. */
  leastAt(atMs: number): number {
    const index = this.firstAfter(atMs);
    const next = this.readings.at(index);
    if (!next) return this.rolledMm;
    const beforeMm = index > 0 ? this.readings[index - 1].rolledMm : 0;
    return Math.max(beforeMm, next.rolledMm - this.topMmPerMs * (next.atMs - atMs));
  }

  /** The most that the reading can have been at this time. Wheels that `mayRoll` may have gone on since their report. */
  mostAt(atMs: number, mayRoll: boolean): number {
    const next = this.readings.at(this.firstAfter(atMs));
    if (next || !mayRoll) return next?.rolledMm ?? this.rolledMm;
    return this.rolledMm + this.topMmPerMs * (atMs - this.readings.at(-1)!.atMs);
  }

  private firstAfter(atMs: number): number {
    let index = this.readings.length;
    while (index > 0 && this.readings[index - 1].atMs > atMs) index--;
    return index;
  }

  private note(atMs: number): void {
    const { readings, rolledMm } = this;
    readings.push({ atMs: Math.max(atMs, readings.at(-1)!.atMs), rolledMm });
    if (readings.length > MOST_READINGS) readings.shift();
  }
}
