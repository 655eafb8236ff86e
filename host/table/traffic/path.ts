// Discs and paths on the table, in millimetres.
import type { Point } from '../../model/types.js';
import { bearing, between, distance, distanceToSegment, offAxisRad } from '../../model/geometry.js';

/** A robot's body with its margin. */
export interface Disc {
  readonly at: Point;
  readonly radiusMm: number;
}

/** The line along which a robot can drive off with no turn. Either end may lead. */
export interface Axis {
  readonly angleRad: number;
  /** Turning by a radian, where the robot stands, takes as long as driving this far. */
  readonly turnMmPerRad: number;
}

/** The time of the turn before a leg, as a length of driving. */
export const turnMm = (axis: Axis | undefined, from: Point, to: Point): number =>
  axis ? axis.turnMmPerRad * offAxisRad(axis.angleRad, bearing(from, to)) : 0;

/** Straight legs between points. */
export type Path = readonly Point[];

/** The area that a disc sweeps along a path. */
export interface Lane {
  readonly path: Path;
  readonly radiusMm: number;
}

export function distanceToPath(p: Point, path: Path): number {
  let leastMm = distance(p, path[0]);
  for (let i = 1; i < path.length; i++)
    leastMm = Math.min(leastMm, distanceToSegment(p, path[i - 1], path[i]));
  return leastMm;
}

export function lengthOf(path: Path): number {
  return path.reduce((sum, point, i) => (i === 0 ? 0 : sum + distance(path[i - 1], point)), 0);
}

/** The part of a path between two distances along it. */
export function stretchOf(path: Path, fromMm: number, toMm = Infinity): Point[] {
  const points: Point[] = [];
  let legStartMm = 0;
  for (let i = 1; i < path.length; i++) {
    const legMm = distance(path[i - 1], path[i]);
    const at = (mm: number) => between(path[i - 1], path[i], (mm - legStartMm) / legMm);
    if (fromMm < legStartMm + legMm) {
      if (points.length === 0) points.push(at(fromMm));
      if (toMm <= legStartMm + legMm) return [...points, at(toMm)];
      points.push(path[i]);
    }
    legStartMm += legMm;
  }
  return points.length > 0 ? points : path.slice(-1);
}
