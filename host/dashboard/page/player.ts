import { ROUND_MS } from '../protocol.js';
import { applyUpdate, type Recording, type Update } from '../../export/recording.js';
import { hasPoses, indexAt, lengthOf, startOf } from './timeline.js';
import { Watched } from './watch.js';

/** Live poses come ten times a second. Trailing them by two or three leaves something to glide towards. */
const POSE_LAG_MS = 250;

/** The playhead of a recording. */
export class Player extends Watched {
  atMs = 0;
  speed = 1;
  /** `following` keeps up with a live run. A live player returns to it on reaching the present. */
  mode: 'paused' | 'playing' | 'following' = 'paused';
  /** Counts the changes to the recording, pose samples aside. */
  revision = 0;
  /** Counts every change, the playhead's too. */
  ticks = 0;
  index = 0;

  private untilMs = Infinity;
  private lastFrameMs?: number;

  constructor(
    readonly recording: Recording,
    readonly isLive: boolean,
  ) {
    super();
    if (isLive) this.seek(Infinity);
  }

  /** Whether the playhead is at the end, or on its way to a live run's present. */
  get isAtEnd(): boolean {
    return this.mode === 'following' || this.atMs >= lengthOf(this.recording);
  }

  apply(update: Update): void {
    applyUpdate(this.recording, update);
    if (update.type !== 'sample') this.revision++;
    this.moveTo(this.atMs);
  }

  seek(atMs: number): void {
    this.mode = this.isLive && atMs >= lengthOf(this.recording) ? 'following' : 'paused';
    this.moveTo(atMs);
  }

  seekSnapshot(index: number): void {
    const isLast = index >= this.recording.snapshots.length - 1;
    this.seek(isLast ? Infinity : startOf(this.recording, Math.max(index, 0)));
  }

  play(untilMs = Infinity): void {
    this.untilMs = untilMs;
    this.mode = 'playing';
    this.moveTo(this.atMs >= lengthOf(this.recording) ? 0 : this.atMs);
  }

  playRound(): void {
    const next = this.index + 1;
    if (!this.isAtEnd)
      this.play(next < this.recording.snapshots.length ? startOf(this.recording, next) : Infinity);
  }

  pause(): void {
    this.seek(this.atMs);
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.revision++;
    this.changed();
  }

  private moveTo(atMs: number): void {
    const lengthMs = lengthOf(this.recording);
    this.atMs = Math.max(0, Math.min(atMs, lengthMs));
    this.index = indexAt(this.recording, this.atMs);
    this.ticks++;
    if (this.mode !== 'paused' && this.atMs < lengthMs && this.lastFrameMs === undefined) {
      this.lastFrameMs = performance.now();
      requestAnimationFrame(() => this.advance());
    }
    this.changed();
  }

  private advance(): void {
    const elapsedMs = performance.now() - this.lastFrameMs!;
    this.lastFrameMs = undefined;
    const lengthMs = lengthOf(this.recording);
    if (this.mode === 'following')
      return this.moveTo(this.atMs + elapsedMs * this.catchUp(lengthMs - this.atMs));
    if (this.mode === 'paused') return;
    const [atMs, stopMs] = [this.atMs + elapsedMs * this.speed, Math.min(this.untilMs, lengthMs)];
    if (atMs >= stopMs) this.seek(stopMs);
    else this.moveTo(atMs);
  }

  /** The rate at which to close a lag behind a live run. */
  private catchUp(lagMs: number): number {
    if (hasPoses(this.recording)) return Math.max(lagMs / POSE_LAG_MS, 0.25);
    return this.speed * Math.max(1, lagMs / ROUND_MS) ** 2;
  }
}
