import { bearing, distance, wrapRad } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import type { Floor } from '../floor.js';

/** A line that a robot's rim must not cross. `gapMm` is as measured, and `sureMm` allows for the error of that. */
interface Wall {
  readonly towardsRad: number;
  readonly gapMm: number;
  readonly sureMm: number;
  /** Whether a neighbour beyond it may move too, and so gets half of the gap. */
  readonly isShared: boolean;
}

/** A measured position, and its standard deviation. */
export interface Place {
  readonly at: Point;
  readonly errorMm: number;
}

/** A body is taken to go up to this many times as far as its wheels count. */
const EXCESS = 1.25;
/** A measured gap is taken to be right to within this many standard deviations. */
const SIGMAS = 3;
/** However tight its place, a robot must move for anything to be learnt: by a share of its gap, within these bounds. */
const LEAST_MM = [1.2, 2.5];

const bounded = (mm: number) => Math.min(LEAST_MM[1], Math.max(LEAST_MM[0], mm));

/** How far a robot may move from where it stands, without touching another or crossing an edge. */
export class Room {
  private readonly walls: Wall[];

  constructor(
    { table, diameterMm }: Floor,
    { at, errorMm }: Place,
    neighbours: readonly (Place & { mayMove: boolean })[],
  ) {
    const depthsMm = [
      table.most[0] - at[0],
      table.most[1] - at[1],
      at[0] - table.least[0],
      at[1] - table.least[1],
    ];
    const wall = (towardsRad: number, gapMm: number, gapErrorMm: number, isShared = false): Wall => ({
      towardsRad,
      gapMm,
      sureMm: (gapMm - SIGMAS * gapErrorMm) / (isShared ? 2 : 1) / EXCESS,
      isShared,
    });
    this.walls = [
      ...depthsMm.map((depthMm, side) => wall((side * Math.PI) / 2, depthMm - diameterMm / 2, errorMm)),
      ...neighbours.map((other) =>
        wall(
          bearing(at, other.at),
          distance(at, other.at) - diameterMm,
          Math.hypot(errorMm, other.errorMm),
          other.mayMove,
        ),
      ),
    ];
  }

  /** Whether the robot has to move further than it surely can. */
  get isCramped(): boolean {
    return this.walls.some(({ sureMm }) => sureMm < LEAST_MM[1]);
  }

  /** How far each wheel may count in a turn on the spot. Only a fault makes that use any room. */
  get turnMm(): number {
    return Math.min(...this.walls.map(({ gapMm, sureMm }) => Math.max(sureMm, bounded(gapMm / 2))));
  }

  /** How far the wheels may count in any direction within `spreadRad` of `headingRad`. By default, in any at all. */
  driveMm(headingRad = 0, spreadRad = Math.PI): number {
    const toWall = ({ towardsRad, gapMm, sureMm, isShared }: Wall) => {
      const closing = Math.cos(Math.max(0, Math.abs(wrapRad(towardsRad - headingRad)) - spreadRad));
      return closing > 0 ? Math.max(sureMm, bounded(gapMm / (isShared ? 3 : 2))) / closing : Infinity;
    };
    return Math.min(...this.walls.map(toWall));
  }
}
