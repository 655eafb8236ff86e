import { ROUND_MS } from '../protocol.js';
import type { Recording } from '../../export/recording.js';

// A playhead is a number of milliseconds. For robots with bodies that is the fleet's own time.
// Points arrive at once, so each of their rounds is given the same length.

/** How many of the sorted `items` have a time up to `timeMs`. */
export function countUpTo<T>(items: readonly T[], timeOf: (item: T) => number, timeMs: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const hasPoses = ({ samples }: Recording): boolean => samples.length > 0;

export function startOf(recording: Recording, index: number): number {
  return hasPoses(recording) ? recording.snapshots[index].startMs : index * ROUND_MS;
}

export function lengthOf(recording: Recording): number {
  const last = recording.snapshots.length - 1;
  const startMs = startOf(recording, last);
  if (hasPoses(recording)) return Math.max(startMs, recording.samples.at(-1)!.timeMs);
  return startMs + (recording.snapshots[last].played && !recording.end ? ROUND_MS : 0);
}

export function indexAt(recording: Recording, atMs: number): number {
  const { snapshots } = recording;
  if (!hasPoses(recording)) return Math.min(Math.floor(atMs / ROUND_MS), snapshots.length - 1);
  return Math.max(0, countUpTo(snapshots, (snapshot) => snapshot.startMs, atMs) - 1);
}

/** How far through its round the playhead is, from 0 to 1. */
export function fractionAt(recording: Recording, index: number, atMs: number): number {
  const startMs = startOf(recording, index);
  const endMs = index + 1 < recording.snapshots.length ? startOf(recording, index + 1) : lengthOf(recording);
  return endMs > startMs ? Math.min((atMs - startMs) / (endMs - startMs), 1) : 0;
}

/** The time to show on the clock: the playhead's own where the fleet kept none. */
export function clockAt(recording: Recording, atMs: number): number {
  if (hasPoses(recording) || recording.snapshots.at(-1)!.startMs === 0) return atMs;
  const index = indexAt(recording, atMs);
  const { startMs, played } = recording.snapshots[index];
  return startMs + ((played?.endMs ?? startMs) - startMs) * fractionAt(recording, index, atMs);
}
