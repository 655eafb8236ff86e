import { bearing, distance, wrapRad } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import type { Floor } from '../floor.js';

/** A line that a robot's rim must not cross. */
interface Wall {
  readonly towardsRad: number;
  readonly gapMm: number;
}

export interface Neighbour {
  readonly at: Point;
  /** Whether it may move too, and so gets half of the gap. */
  readonly mayMove: boolean;
}

/** Until its speed is measured, a body is taken to go up to this many times as far as its wheels count. */
export const EXCESS = 1.25;
/** A measured gap is taken to be right to within this many standard deviations. */
const SIGMAS = 3;
/** However tight its place, a robot must move for anything to be learnt: by half of its gap, within these bounds. */
const LEAST_MM = [1.2, 2.5];

/** How far a robot may move from where it stands, without touching another or crossing an edge. */
export class Room {
  /** The move that is made even if there is no sure room for it. */
  readonly leastMm: number;
  private readonly walls: Wall[];

  /** `errorMm` is the standard deviation of each position. */
  constructor({ table, diameterMm }: Floor, at: Point, neighbours: readonly Neighbour[], errorMm: number) {
    const depthsMm = [
      table.most[0] - at[0],
      table.most[1] - at[1],
      at[0] - table.least[0],
      at[1] - table.least[1],
    ];
    const edgeGapsMm = depthsMm.map((depthMm) => depthMm - diameterMm / 2);
    const gapsMm = neighbours.map((other) => distance(at, other.at) - diameterMm);
    this.leastMm = Math.min(LEAST_MM[1], Math.max(LEAST_MM[0], Math.min(...edgeGapsMm, ...gapsMm) / 2));
    this.walls = [
      ...edgeGapsMm.map((gapMm, side) => ({
        towardsRad: (side * Math.PI) / 2,
        gapMm: gapMm - SIGMAS * errorMm,
      })),
      ...neighbours.map((other, i) => ({
        towardsRad: bearing(at, other.at),
        gapMm: (gapsMm[i] - SIGMAS * Math.SQRT2 * errorMm) / (other.mayMove ? 2 : 1),
      })),
    ];
  }

  /** The free way in any direction within `spreadRad` of `headingRad`. By default, in any direction at all. */
  freeMm(headingRad = 0, spreadRad = Math.PI): number {
    const toWall = ({ towardsRad, gapMm }: Wall) => {
      const closing = Math.cos(Math.max(0, Math.abs(wrapRad(towardsRad - headingRad)) - spreadRad));
      return closing > 0 ? Math.max(0, gapMm) / closing : Infinity;
    };
    return Math.min(...this.walls.map(toWall));
  }
}
