// What is left of a robot's move, as the demon's options. It is measured from the robot, so moving the table keeps it.
import { isCut, isMidway } from '../../model/departures.js';
import type { Departures } from '../../model/events.js';
import { SPACES } from '../../model/space.js';
import type { Point } from '../../model/types.js';

/** One thing that can happen when the robot is next activated. */
interface Leg {
  readonly by: Point;
  /** What is still pending afterwards, if the robot is only midway. */
  readonly rest?: Route;
  readonly isCut?: boolean;
}

/** Moves that leave the demon the same options are one Route, wherever they began. */
export interface Route {
  readonly id: number;
  /** The `id` of the same route with x and y swapped. */
  readonly transposedId: number;
  /** The first leg is the arrival. */
  readonly legs: readonly Leg[];
}

/** The route of a robot that has crashed. A robot with no route counts as 0. */
export const CRASHED: Route = { id: 1, transposedId: 1, legs: [] };

/** A route has a leg for each cell on the way, and mid-move each of those has a route. These keep them in memory. */
const [LONGEST_CUT_CELLS, LONGEST_MIDWAY_CELLS] = [512, 32];
const HERE: Point = [0, 0];

/** The cells that may be on the way to `to`: those beside the line, at each step along its longer axis. */
function cellsNear([dx, dy]: Point): Point[] {
  if (Math.abs(dy) > Math.abs(dx)) return cellsNear([dy, dx]).map(([y, x]) => [x, y]);
  return Array.from({ length: Math.abs(dx) + 1 }, (_, step) => {
    const [x, y] = [step * Math.sign(dx) + 0, Math.round((step * dy) / Math.abs(dx))];
    return [-1, 0, 1].map((aside): Point => [x, y + aside]);
  }).flat();
}

export class Routes {
  /** The longest move, along either axis, that has a route. */
  readonly longestCells: number;
  private readonly ids = new Map<string, number>();
  private readonly routes = new Map<number, Route>();
  private readonly whole = new Map<number, Route>();

  constructor(private readonly model: Pick<Departures, 'midMove' | 'minMoveCells'>) {
    const longestCut = model.minMoveCells === undefined ? 2 ** 15 : LONGEST_CUT_CELLS;
    this.longestCells = model.midMove ? LONGEST_MIDWAY_CELLS : longestCut;
  }

  /** The route of a move that has not begun. Undefined if it is too long. */
  by(to: Point): Route | undefined {
    if (Math.max(Math.abs(to[0]), Math.abs(to[1])) > this.longestCells) return undefined;
    const key = to[0] * 2 ** 17 + to[1];
    if (!this.whole.has(key)) this.whole.set(key, this.build(to));
    return this.whole.get(key);
  }

  private build(to: Point): Route {
    const { midMove, minMoveCells } = this.model;
    const way = { from: HERE, to };
    const isRigid = !midMove && minMoveCells === undefined;
    const cells = isRigid ? [] : cellsNear(to).filter((cell) => isMidway(SPACES.grid, way, HERE, cell));
    const rests = new Map<Point, Route>();
    const restFrom = (at: Point): Route => {
      const by = ([x, y]: Point): Point => [x - at[0], y - at[1]];
      const stops = cells.flatMap((cell): Leg[] => [
        ...(minMoveCells && isCut(SPACES.grid, way, at, cell, minMoveCells)
          ? [{ by: by(cell), isCut: true }]
          : []),
        ...(midMove && isMidway(SPACES.grid, way, at, cell)
          ? [{ by: by(cell), rest: rests.get(cell) ?? restFrom(cell) }]
          : []),
      ]);
      // The order must not depend on which move first led to this route, or workers would differ.
      stops.sort((p, q) => p.by[0] - q.by[0] || p.by[1] - q.by[1]);
      const route = this.routeOf([{ by: by(to) }, ...stops]);
      rests.set(at, route);
      return route;
    };
    return restFrom(HERE);
  }

  private routeOf(legs: readonly Leg[]): Route {
    const idOf = (words: string[]): number => {
      const text = String(words.sort());
      if (!this.ids.has(text)) this.ids.set(text, CRASHED.id + 1 + this.ids.size);
      return this.ids.get(text)!;
    };
    const id = idOf(legs.map(({ by: [x, y], rest, isCut }) => `${x} ${y} ${rest?.id ?? isCut}`));
    const transposedId = idOf(
      legs.map(({ by: [x, y], rest, isCut }) => `${y} ${x} ${rest?.transposedId ?? isCut}`),
    );
    if (!this.routes.has(id)) this.routes.set(id, { id, transposedId, legs });
    return this.routes.get(id)!;
  }
}
