// A plain breadth-first search of the models outside the theorem, written from docs/reference/checking.md. It shares no
// code with the checker: robots have names, the table does not move, and every subset is played.

/** A robot's cell and, while a move is pending, the cells where it began and where it will end. */
interface Robot {
  readonly at: number;
  readonly move?: readonly [from: number, to: number];
}

interface Model {
  readonly grid: number;
  readonly robots: number;
  readonly async?: boolean;
  readonly midMove?: boolean;
  readonly mostCrashes?: number;
  readonly minMoveCells?: number;
  readonly weakMultiplicity?: boolean;
}

interface Node {
  readonly robots: readonly Robot[];
  readonly depth: number;
  /** For each round that can be played, who is activated, as bits, and where it leads. */
  readonly subsets: number[];
  readonly next: Node[];
  /** Its shape with each set of robots crashed, once that is needed. */
  readonly shapes: string[];
}

type Robogram = (xs: number[], ys: number[], counts: number[], cell2: number) => ArrayLike<number>;

/** For robograms that stay on the grid and answer in exact fractions. */
class PlainSearch {
  readonly nodes = new Map<string, Node>();

  constructor(
    private readonly robogram: Robogram,
    private readonly model: Model,
  ) {}

  private offset(from: number, to: number): [number, number] {
    const { grid } = this.model;
    return [(to % grid) - (from % grid), Math.floor(to / grid) - Math.floor(from / grid)];
  }

  private destination(self: number, robots: readonly Robot[]): number {
    const towers = [...new Set(robots.map(({ at }) => at))];
    const heights = towers.map((tower) => robots.filter(({ at }) => at === tower).length);
    const answer = this.robogram(
      towers.map((tower) => this.offset(self, tower)[0]),
      towers.map((tower) => this.offset(self, tower)[1]),
      heights.map((height) => (this.model.weakMultiplicity ? Math.min(height, 2) : height)),
      1,
    );
    return self + Math.round(answer[0] / answer[2]) + this.model.grid * Math.round(answer[1] / answer[2]);
  }

  /** What a robot that is on its way may be next. */
  private onwards(at: number, from: number, to: number): Robot[] {
    const { grid, midMove, minMoveCells = Infinity } = this.model;
    const options: Robot[] = [{ at: to }];
    if (!midMove && minMoveCells === Infinity) return options;
    const [dx, dy] = this.offset(from, to);
    const length = Math.hypot(dx, dy);
    const along = (cell: number) =>
      (this.offset(from, cell)[0] * dx + this.offset(from, cell)[1] * dy) / length;
    for (let cell = 0; cell < grid * grid; cell++) {
      const [x, y] = this.offset(from, cell);
      const isBeside = Math.abs(x * dy - y * dx) / length < Math.SQRT1_2 + 1e-9;
      if (!isBeside || along(cell) < along(at) + 1e-9 || along(cell) > length - 1e-9) continue;
      if (midMove) options.push({ at: cell, move: [from, to] });
      if (Math.hypot(x, y) > minMoveCells - 1e-9) options.push({ at: cell });
    }
    return options;
  }

  private whenActivated(robot: Robot, robots: readonly Robot[]): Robot[] {
    const { at, move } = robot;
    if (move) return this.onwards(at, ...move);
    const to = this.destination(at, robots);
    if (to === at) return [robot];
    return this.model.async || this.model.midMove ? [{ at, move: [at, to] }] : this.onwards(at, at, to);
  }

  nodeOf(robots: readonly Robot[], depth: number): Node {
    const key = robots.map(({ at, move }) => (move ? `${at}:${move[0]}:${move[1]}` : at)).join();
    if (!this.nodes.has(key)) this.nodes.set(key, { robots, depth, subsets: [], next: [], shapes: [] });
    return this.nodes.get(key)!;
  }

  expand(node: Node): void {
    let rounds: [subset: number, robots: Robot[]][] = [[0, []]];
    node.robots.forEach((robot, name) => {
      const options = this.whenActivated(robot, node.robots);
      rounds = rounds.flatMap(([subset, robots]): typeof rounds => [
        [subset, [...robots, robot]],
        ...options.map((option): (typeof rounds)[0] => [subset | (1 << name), [...robots, option]]),
      ]);
    });
    for (const [subset, robots] of rounds.slice(1)) {
      node.subsets.push(subset);
      node.next.push(this.nodeOf(robots, node.depth + 1));
    }
  }

  /** The same text for states that differ by names, by moving the table, or by swapping x with y. */
  shapeOf(node: Node, crashed: number): string {
    return (node.shapes[crashed] ??= this.describe(node, crashed));
  }

  private describe({ robots }: Node, crashed: number): string {
    const places = robots.map(({ at }) => this.offset(0, at));
    const corner = [0, 1].map((axis) => Math.min(...places.map((place) => place[axis])));
    const texts = [false, true].map((isSwapped) => {
      const show = ([x, y]: number[]) => (isSwapped ? `${y} ${x}` : `${x} ${y}`);
      // Two pending moves are alike if the demon can do the same with them.
      const future = ({ at, move }: Robot): string =>
        move
          ? `(${this.onwards(at, ...move)
              .map((next) => show(this.offset(at, next.at)) + future(next))
              .sort()})`
          : '.';
      const robotText = (robot: Robot, name: number) =>
        show([places[name][0] - corner[0], places[name][1] - corner[1]]) +
        (crashed & (1 << name) ? 'x' : future(robot));
      return robots.map(robotText).sort().join('|');
    });
    return texts.sort()[0];
  }
}

function isBivalent({ robots }: Node): boolean {
  const towers = new Set(robots.map(({ at }) => at));
  const isHalf = robots.filter(({ at }) => at === robots[0].at).length === robots.length / 2;
  return robots.length > 2 && towers.size === 2 && isHalf && robots.every(({ move }) => !move);
}

const countBits = (bits: number): number => (bits === 0 ? 0 : (bits & 1) + countBits(bits >> 1));

/** The states from which the demon can change the state for ever. Only those can be on a cycle with a move. */
function restless(nodes: readonly Node[]): Set<Node> {
  const left = new Set(nodes);
  for (let size = Infinity; left.size < size;) {
    size = left.size;
    for (const node of left)
      if (!node.next.some((next) => next !== node && left.has(next))) left.delete(node);
  }
  return left;
}

/** The fewest rounds, under `below`, that activate all but the crashed and lead from `home` to a state of its shape. */
function shortestCycle(
  search: PlainSearch,
  home: Node,
  crashed: number,
  within: Set<Node>,
  below: number,
): number {
  if (below <= 1) return Infinity;
  const everyone = 2 ** home.robots.length - 1;
  const correct = home.robots.filter((_, name) => !(crashed & (1 << name)));
  const isApart = correct.some(({ at }) => at !== correct[0].at);
  const shape = within.has(home) ? search.shapeOf(home, crashed) : undefined;
  const seen = new Map<Node, Set<number>>();
  const queue = [{ node: home, served: crashed, hasChanged: false, rounds: 0 }];
  for (const { node, served, hasChanged, rounds } of queue) {
    if (rounds + 1 >= below) break;
    for (const [nth, next] of node.next.entries()) {
      if (node.subsets[nth] & crashed || (next !== home && !(within.has(home) && within.has(next)))) continue;
      const step = {
        node: next,
        served: served | node.subsets[nth],
        hasChanged: hasChanged || next !== node,
        rounds: rounds + 1,
      };
      if (!seen.has(next)) seen.set(next, new Set());
      const visits = seen.get(next)!;
      if (visits.size === visits.add(2 * step.served + Number(step.hasChanged)).size) continue;
      const isFailure = step.served === everyone && (isApart || step.hasChanged);
      if (isFailure && (next === home || search.shapeOf(next, crashed) === shape)) return step.rounds;
      queue.push(step);
    }
  }
  return Infinity;
}

function mostMovingRounds(node: Node, known: Map<Node, number>): number {
  if (!known.has(node)) {
    known.set(node, Infinity);
    const moves = (next: Node) => next.robots.some(({ at }, name) => at !== node.robots[name].at);
    const rounds = node.next.map((next) =>
      next === node ? 0 : Number(moves(next)) + mostMovingRounds(next, known),
    );
    known.set(node, Math.max(...rounds));
  }
  return known.get(node)!;
}

/** The rounds of a shortest counterexample; or if there is none, the most rounds with a move in any run. */
export function plainSearch(robogram: Robogram, model: Model) {
  const search = new PlainSearch(robogram, model);
  const [cells, names] = [model.grid ** 2, [...Array(model.robots).keys()]];
  for (let code = 0; code < cells ** model.robots; code++)
    search.nodeOf(
      names.map((name) => ({ at: Math.floor(code / cells ** name) % cells })),
      0,
    );

  let shortest = Infinity;
  for (const node of search.nodes.values()) {
    // A run that is longer than a counterexample cannot give a shorter one.
    if (node.depth + 1 >= shortest) break;
    if (isBivalent(node)) continue;
    search.expand(node);
    if (node.next.some(isBivalent)) shortest = node.depth + 1;
  }
  const nodes = [...search.nodes.values()].filter((node) => node.next.length > 0);
  const within = restless(nodes);
  const crashSets = [...Array(2 ** model.robots).keys()].filter(
    (set) => countBits(set) <= (model.mostCrashes ?? 0),
  );
  // Short cycles are looked for first, since one of them ends every longer search early.
  for (const below of [3, 5, 7, 9, Infinity]) {
    for (const node of nodes) {
      for (const crashed of crashSets) {
        const cycle = shortestCycle(search, node, crashed, within, Math.min(below, shortest) - node.depth);
        shortest = Math.min(shortest, node.depth + cycle);
      }
    }
    if (shortest <= below) break;
  }
  const states = search.nodes.size;
  if (shortest < Infinity) return { outcome: 'counterexample', rounds: shortest, states };
  const known = new Map<Node, number>();
  const most = nodes.reduce((most, node) => Math.max(most, mostMovingRounds(node, known)), 0);
  return { outcome: 'proved', mostMovingRounds: most < Infinity ? most : null, states };
}
