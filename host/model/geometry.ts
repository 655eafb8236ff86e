// Plane geometry in floating point, in whatever unit the caller uses.
import { mean } from '../system/statistics.js';
import type { Point, Pose } from './types.js';

/** A point, or a pose whose heading is ignored. */
type Position = readonly number[];

export const distance2 = (p: Position, q: Position): number => (p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2;

/** Unlike `Math.hypot`, a square root rounds alike in every engine, which seeded traces rely on. */
export const distance = (p: Position, q: Position): number => Math.sqrt(distance2(p, q));

/** The greatest squared distance between two of the points. */
export function widest2(points: readonly Point[]): number {
  let most = 0;
  for (let i = 1; i < points.length; i++) {
    for (let j = 0; j < i; j++) most = Math.max(most, distance2(points[i], points[j]));
  }
  return most;
}

/** Linear interpolation: `from` at a share of 0, and `to` at 1. */
export const mix = (from: number, to: number, share: number): number => from + (to - from) * share;

export function between(from: Point, to: Point, share: number): Point {
  return [mix(from[0], to[0], share), mix(from[1], to[1], share)];
}

export const scaled = ([x, y]: Point, factor: number): Point => [x * factor, y * factor];

export function centreOf(points: readonly Position[]): Point {
  return [mean(points.map(([x]) => x)), mean(points.map(([, y]) => y))];
}

/** How far along a segment its nearest point to `p` is, from 0 to 1. */
export function nearestShare(p: Point, from: Point, to: Point): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const share = ((p[0] - from[0]) * dx + (p[1] - from[1]) * dy) / (dx * dx + dy * dy);
  return share > 1 ? 1 : share > 0 ? share : 0;
}

/** The planner's inner loop calls this, so it allocates no point. */
export function distanceToSegment(p: Point, from: Point, to: Point): number {
  const share = nearestShare(p, from, to);
  const dx = mix(from[0], to[0], share) - p[0];
  const dy = mix(from[1], to[1], share) - p[1];
  return Math.sqrt(dx * dx + dy * dy);
}

/** A rectangle along the axes, by its lower left and upper right corners. */
export interface Box {
  readonly least: Point;
  readonly most: Point;
}

export function boxOf([width, height]: Point, least: Point = [0, 0]): Box {
  return { least, most: [least[0] + width, least[1] + height] };
}

export function boxAround(points: Iterable<Point>): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
  }
  return { least: [left, bottom], most: [right, top] };
}

export const sizeOf = ({ least, most }: Box): Point => [most[0] - least[0], most[1] - least[1]];

/** Moves each side of a box inwards, at most to the middle. A negative length moves it outwards. */
export function inset(box: Box, length: number): Box {
  const [dx, dy] = sizeOf(box).map((side) => Math.min(length, side / 2));
  return { least: [box.least[0] + dx, box.least[1] + dy], most: [box.most[0] - dx, box.most[1] - dy] };
}

/** The point of the box that is nearest to the given one. */
export function clamp([x, y]: Point, { least, most }: Box): Point {
  return [Math.min(Math.max(x, least[0]), most[0]), Math.min(Math.max(y, least[1]), most[1])];
}

/** How far a point is from the nearest side of a box. It is negative outside. */
export function depthIn([x, y]: Position, { least, most }: Box): number {
  return Math.min(x - least[0], most[0] - x, y - least[1], most[1] - y);
}

export const toDegrees = (angleRad: number): number => (angleRad * 180) / Math.PI;

export const toRadians = (angleDeg: number): number => (angleDeg * Math.PI) / 180;

/** The same angle, from -pi to pi. */
export function wrapRad(angleRad: number): number {
  return angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
}

/** The direction from one point to another, anticlockwise from +x. */
export const bearing = (from: Point, to: Point): number => Math.atan2(to[1] - from[1], to[0] - from[0]);

/** The angle between a line and a direction, from 0 to a quarter turn. */
export const offAxisRad = (axisRad: number, towardsRad: number): number =>
  Math.abs(wrapRad(2 * (towardsRad - axisRad))) / 2;

/** The point at this distance and bearing from (x, y). */
export function pointFrom([x, y]: Position, length: number, angleRad: number): Point {
  return [x + length * Math.cos(angleRad), y + length * Math.sin(angleRad)];
}

export function ringAround(centre: Point, radius: number, count: number, firstRad = 0): Point[] {
  return Array.from({ length: count }, (_, i) =>
    pointFrom(centre, radius, firstRad + (2 * Math.PI * i) / count),
  );
}

/** The pose that is `local` as seen from `frame`. */
export function compose([x, y, turnRad]: Pose, local: Pose): Pose {
  const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
  return [
    x + cos * local[0] - sin * local[1],
    y + sin * local[0] + cos * local[1],
    wrapRad(turnRad + local[2]),
  ];
}

/** The frame from which `pose` is seen as `local`. */
export function frameOf(pose: Pose, local: Pose): Pose {
  const turnRad = wrapRad(pose[2] - local[2]);
  const [x, y] = compose([0, 0, turnRad], local);
  return [pose[0] - x, pose[1] - y, turnRad];
}
