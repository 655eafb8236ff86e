import type { Marker } from '../detect/detect.js';
import { centreOf, distance } from '../../model/geometry.js';

/** Ten times the detector's noise, and less than a hand or a robot moves in a few frames. */
const STILL_PX = 1;

/** Tells which markers have kept their place over the last few frames. */
export class Stillness {
  private recent: (readonly Marker[])[] = [];

  constructor(private readonly frames: number) {}

  /** Takes a frame in which no id repeats. Returns the markers at rest, each averaged over those frames. */
  add(markers: readonly Marker[]): Marker[] {
    this.recent = [...this.recent, markers].slice(-this.frames);
    return markers.flatMap(({ id, corners }) => {
      const isSame = (other: Marker) =>
        other.id === id && other.corners.every((corner, i) => distance(corner, corners[i]) < STILL_PX);
      const same = this.recent.flatMap((frame) => frame.filter(isSame));
      if (same.length < this.frames) return [];
      return { id, corners: corners.map((_, i) => centreOf(same.map((marker) => marker.corners[i]))) };
    });
  }
}
