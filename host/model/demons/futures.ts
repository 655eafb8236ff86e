// The states that a run outside the hypotheses can reach from a scene, as a graph that grows breadth first. A move may
// be stopped anywhere, so only the telling stops are tried: halfway, and where another robot is or is going.
import type { Scene } from '../demon.js';
import { hasCrashed, isCut, isMidway, type Way } from '../departures.js';
import type { Departures } from '../events.js';
import { between } from '../geometry.js';
import { moverTest } from '../phases.js';
import { SPACES, type Space } from '../space.js';
import { isBivalent, pointKey, spectrumOf } from '../spectrum.js';
import type { Configuration, Point } from '../types.js';
import { CALL_TOWERS, unlessFailing } from './timetable.js';

/** With more choices than this in a round, only single robots, whole towers and everyone are tried. */
const MOST_SUBSETS = 81;

/** One robot. Equal ones are one object, as are equal points, so that `===` compares them. */
interface Robot {
  readonly id: number;
  readonly at: Point;
  readonly way?: Way;
}

/** What an activation makes of a robot, which is known by its index among those that are present. */
interface Action {
  readonly index: number;
  readonly becomes: Robot;
  readonly stop?: 'placed' | 'midway';
}

export interface Edge {
  readonly actions: readonly Action[];
  /** A bit for each robot that is activated: those that act, and all that would stay. */
  readonly activated: number;
  readonly to: Future;
}

export interface Future {
  readonly robots: readonly Robot[];
  /** Two equal towers of correct robots, with no move pending. */
  readonly isBivalent: boolean;
  edges: readonly Edge[];
}

type Role = 'correct' | 'crashed' | 'byzantine';

export function rolesIn({ present, departures = {}, round }: Scene): Role[] {
  return present.map((robot) => {
    if (departures.byzantine?.includes(robot)) return 'byzantine';
    return hasCrashed(departures, robot, round) ? 'crashed' : 'correct';
  });
}

export class Futures {
  readonly all: Future[] = [];
  /** The work so far, in robots handled. */
  work = 0;
  hasBivalent = false;
  private expanded = 0;
  private readonly byKey = new Map<string, Future>();
  private readonly points = new Map<string, Point>();
  private readonly standing = new Map<Point, Robot>();
  private readonly moving = new Map<string, Robot>();
  private readonly goals = new Map<string, Map<Point, Point> | undefined>();
  private readonly roles: Role[];
  private readonly departures: Departures;
  private readonly space: Space;

  constructor(private readonly scene: Scene) {
    [this.roles, this.departures, this.space] = [rolesIn(scene), scene.departures ?? {}, SPACES[scene.space]];
    this.futureOf(this.robotsIn(scene));
  }

  get isComplete(): boolean {
    return this.expanded === this.all.length;
  }

  /** The state of a later scene of the run, if it was foreseen. */
  find(scene: Scene): Future | undefined {
    return this.byKey.get(keyOf(this.robotsIn(scene)));
  }

  /** Adds the rounds from the nearest state that has none yet. */
  grow(): void {
    const future = this.all[this.expanded++];
    const { robots } = future;
    const goals = future.isBivalent || this.isLost(robots) ? undefined : this.goalsIn(robots);
    if (!goals) return;
    const options = robots.map((_, index) => this.optionsOf(index, robots, goals));
    const correct = [...robots.keys()].filter((index) => this.roles[index] === 'correct');
    const mustAct = correct.filter((index) => options[index].length > 0);
    if (mustAct.length === 0 && correct.every((index) => robots[index].at === robots[correct[0]].at)) return;
    const stayers = mustAct.reduce((bits, index) => bits & ~(1 << index), 2 ** robots.length - 1);
    future.edges = choicesAmong(options, robots).map((actions) => {
      const next = robots.slice();
      for (const { index, becomes } of actions) next[index] = becomes;
      this.work += robots.length;
      const activated = actions.reduce((bits, { index }) => bits | (1 << index), stayers);
      return { actions, activated, to: this.futureOf(next) };
    });
  }

  private robotsIn({ present, positions, pending = [] }: Scene): Robot[] {
    return present.map((robot) =>
      this.robotAt(
        positions[robot],
        pending.find((move) => move.robot === robot),
      ),
    );
  }

  private pointAt(point: Point): Point {
    const key = pointKey(point);
    if (!this.points.has(key)) this.points.set(key, point);
    return this.points.get(key)!;
  }

  private robotAt(point: Point, way?: Way): Robot {
    const { standing, moving } = this;
    const at = standing.has(point) ? point : this.pointAt(point);
    if (!standing.has(at)) standing.set(at, { id: standing.size + moving.size, at });
    if (!way) return standing.get(at)!;
    const [from, to] = [this.robotAt(way.from), this.robotAt(way.to)];
    const key = `${standing.get(at)!.id} ${from.id} ${to.id}`;
    if (!moving.has(key))
      moving.set(key, { id: standing.size + moving.size, at, way: { from: from.at, to: to.at } });
    return moving.get(key)!;
  }

  private futureOf(robots: readonly Robot[]): Future {
    const key = keyOf(robots);
    const known = this.byKey.get(key);
    if (known) return known;
    const isAtRest =
      robots.length > 2 && robots.every(({ way }, index) => !way && this.roles[index] === 'correct');
    const future = {
      robots,
      isBivalent: isAtRest && isBivalent(spectrumOf(robots.map(({ at }) => at))),
      edges: [],
    };
    this.hasBivalent ||= future.isBivalent;
    this.byKey.set(key, future);
    this.all.push(future);
    return future;
  }

  /** Whether gatherR2 must gather from here, because no round can take the lead from the tallest tower. */
  private isLost(robots: readonly Robot[]): boolean {
    const { byzantine, weakMultiplicity, midMove, minMoveCells } = this.departures;
    if (this.scene.destinations || byzantine?.length || weakMultiplicity) return false;
    const [first, second] = spectrumOf(robots.map(({ at }) => at)).toSorted((p, q) => q.height - p.height);
    // Robots that can be stopped on their way may all meet there.
    const rival = midMove || minMoveCells ? robots.length - first.height : (second?.height ?? 0);
    return first.height > rival && robots.every(({ way }) => !way || way.to === first.at);
  }

  /** Where a robot that looks from each tower would go. Undefined if the robogram fails. */
  private goalsIn(robots: readonly Robot[]): Map<Point, Point> | undefined {
    const positions = robots.map(({ at }) => at);
    const key = String(positions.map((at) => this.robotAt(at).id).sort());
    if (!this.goals.has(key)) {
      const towers = [...new Set(positions)];
      const goals = unlessFailing<Point[] | undefined>(() => this.destinations(positions, towers), undefined);
      this.goals.set(key, goals && new Map(goals.map((goal, nth) => [towers[nth], this.robotAt(goal).at])));
    }
    return this.goals.get(key);
  }

  private destinations(positions: Configuration, selves: Configuration): Point[] {
    const { destinations } = this.scene;
    this.work += selves.length * positions.length + (destinations ? CALL_TOWERS : 0);
    if (destinations) return destinations(positions, selves);
    const seen = this.space.analyse(spectrumOf(positions, { weak: this.departures.weakMultiplicity }));
    const moves = moverTest(seen);
    return selves.map((self) => (moves(self) ? seen.target : self));
  }

  /** What an activation can do to one robot, besides nothing. For a correct robot, the first is its whole move. */
  private optionsOf(index: number, robots: readonly Robot[], goals: Map<Point, Point>): Action[] {
    const { space, departures, roles } = this;
    const { at, way: pending } = robots[index];
    if (roles[index] === 'crashed') return [];
    const places = () =>
      new Set(robots.flatMap((robot) => (robot.way ? [robot.at, robot.way.to] : [robot.at])));
    if (roles[index] === 'byzantine')
      return [...places()]
        .filter((to) => to !== at)
        .map((to) => ({ index, becomes: this.robotAt(to), stop: 'placed' }));

    const way = pending ?? { from: at, to: goals.get(at)! };
    if (way.to === at) return [];
    if (departures.async && !pending) return [{ index, becomes: this.robotAt(at, way) }];
    const options: Action[] = [{ index, becomes: this.robotAt(way.to) }];
    const { midMove, minMoveCells } = departures;
    if (!midMove && !minMoveCells) return options;
    for (const stop of places().add(this.pointAt(space.place(between(way.from, way.to, 0.5))))) {
      if (midMove && isMidway(space, way, at, stop))
        options.push({ index, becomes: this.robotAt(stop, way), stop: 'midway' });
      if (minMoveCells && stop !== way.to && isCut(space, way, at, stop, minMoveCells))
        options.push({ index, becomes: this.robotAt(stop), stop: 'placed' });
    }
    return options;
  }
}

const keyOf = (robots: readonly Robot[]): string => robots.map(({ id }) => id).join();

/** The sets of actions to try in one round, the largest first, since those leave the most room to be fair later. */
function choicesAmong(options: readonly Action[][], robots: readonly Robot[]): Action[][] {
  if (options.reduce((count, { length }) => count * (length + 1), 1) <= MOST_SUBSETS) {
    return options.reduce<Action[][]>(
      (sets, own) => sets.flatMap((set) => [...own.map((action) => [...set, action]), set]),
      [[]],
    );
  }
  const firsts = options.flatMap((own) => own.slice(0, 1));
  const towers = [...new Set(robots)].map((robot) => firsts.filter(({ index }) => robots[index] === robot));
  return [
    firsts,
    ...towers.filter(({ length }) => length > 1),
    ...options.flat().map((action) => [action]),
    [],
  ];
}
