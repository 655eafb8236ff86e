import type { Point } from '../model/types.js';
import { distance } from '../model/spectrum.js';

// Everything here is in millimetres on the table.

/** A robot's body with its margin. */
export interface Disc {
  readonly at: Point;
  readonly radiusMm: number;
}

/** Straight legs between points. */
export type Path = readonly Point[];

/** All that a disc sweeps along a path. */
export interface Lane {
  readonly path: Path;
  readonly radiusMm: number;
}

export interface Box {
  readonly least: Point;
  readonly most: Point;
}

export function between(from: Point, to: Point, share: number): Point {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

export function ringAround([x, y]: Point, radiusMm: number, count: number): Point[] {
  return Array.from({ length: count }, (_, i) => {
    const angleRad = (2 * Math.PI * i) / count;
    return [x + radiusMm * Math.cos(angleRad), y + radiusMm * Math.sin(angleRad)];
  });
}

export const boxOf = ([width, height]: Point, least: Point = [0, 0]): Box => ({
  least,
  most: [least[0] + width, least[1] + height],
});

export const sizeOf = ({ least, most }: Box): Point => [most[0] - least[0], most[1] - least[1]];

export function inset({ least, most }: Box, byMm: number): Box {
  const [dx, dy] = [0, 1].map((axis) => Math.min(byMm, (most[axis] - least[axis]) / 2));
  return { least: [least[0] + dx, least[1] + dy], most: [most[0] - dx, most[1] - dy] };
}

export function clamp([x, y]: Point, { least, most }: Box): Point {
  return [Math.min(Math.max(x, least[0]), most[0]), Math.min(Math.max(y, least[1]), most[1])];
}

/** How far a point is from the nearest side. Negative outside. */
export function depthIn([x, y]: Point, { least, most }: Box): number {
  return Math.min(x - least[0], most[0] - x, y - least[1], most[1] - y);
}

/** The share of a leg at which it comes nearest to a point. */
export function nearestShare(p: Point, from: Point, to: Point): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const share = ((p[0] - from[0]) * dx + (p[1] - from[1]) * dy) / (dx * dx + dy * dy);
  return share > 1 ? 1 : share > 0 ? share : 0;
}

export function distanceToLeg(p: Point, from: Point, to: Point): number {
  const share = nearestShare(p, from, to);
  const dx = from[0] + share * (to[0] - from[0]) - p[0];
  const dy = from[1] + share * (to[1] - from[1]) - p[1];
  return Math.sqrt(dx * dx + dy * dy);
}

export function distanceToPath(p: Point, path: Path): number {
  let leastMm = distance(p, path[0]);
  for (let i = 1; i < path.length; i++) leastMm = Math.min(leastMm, distanceToLeg(p, path[i - 1], path[i]));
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
