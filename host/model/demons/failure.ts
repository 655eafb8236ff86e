// The adversary's plan outside the theorem's hypotheses. It searches a bounded way ahead for rounds that end bivalent
// with no move pending, or for a fair cycle that never gathers, and plays them.
import { components } from '../../system/components.js';
import type { Choice, Scene } from '../demon.js';
import { IDENTITY } from '../frame.js';
import { type Edge, type Future, Futures, rolesIn } from './futures.js';

/** A set of robots must fit in the bits of a number. */
const MOST_ROBOTS = 24;
/** The work, in robots handled, that a run starts with and that each round adds. A search may use half of what is left. */
const [FIRST_WORK, ROUND_WORK] = [600_000, 500];
/** A search with less work than this would find nothing, and one with more first looks at what it has. */
const LEAST_WORK = 5000;
const MOST_PLAN_STEPS = 50_000;

/** For each state on a cycle that activates every robot, the states that it can reach and be reached from. */
type FairCycles = Map<Future, ReadonlySet<Future>>;

const everyoneIn = ({ robots }: Future): number => 2 ** robots.length - 1;

function fairCyclesIn({ all }: Futures): FairCycles {
  const cycles: FairCycles = new Map();
  const next = new Map(all.map((future) => [future, future.edges.map(({ to }) => to)]));
  for (const component of components(all, (future) => next.get(future)!)) {
    const members = new Set(component);
    let activated = 0;
    for (const { edges } of component)
      for (const edge of edges) if (members.has(edge.to)) activated |= edge.activated;
    if (activated === everyoneIn(component[0])) for (const future of component) cycles.set(future, members);
  }
  return cycles;
}

interface Step {
  readonly future: Future;
  readonly idleRounds: readonly number[];
  /** The robots that have been activated since the path entered the fair cycle that it is on. */
  readonly served: number;
  readonly path: readonly Edge[];
}

/** The fewest rounds that keep the fairness bound, and end bivalent or activate everyone within a fair cycle. */
function shortestFailure(
  from: Future,
  idleRounds: readonly number[],
  bound: number,
  cycles: FairCycles,
): Edge[] | undefined {
  const queue: Step[] = [{ future: from, idleRounds, served: 0, path: [] }];
  const seen = new Map<Future, Set<number>>();
  for (const { future, idleRounds, served: before, path } of queue) {
    const due = idleRounds.reduce((bits, idle, index) => (idle + 1 >= bound ? bits | (1 << index) : bits), 0);
    for (const edge of future.edges) {
      const { to, activated } = edge;
      if (due & ~activated) continue;
      const served = cycles.get(future)?.has(to) ? before | activated : 0;
      if (to.isBivalent || served === everyoneIn(to)) return [...path, edge];
      const visits = seen.get(to) ?? seen.set(to, new Set()).get(to)!;
      if (to.edges.length === 0 || visits.size === visits.add(served).size || queue.length >= MOST_PLAN_STEPS)
        continue;
      const idle = idleRounds.map((rounds, index) => (activated & (1 << index) ? 0 : rounds + 1));
      queue.push({ future: to, idleRounds: idle, served, path: [...path, edge] });
    }
  }
}

function choiceOf({ actions, activated: bits }: Edge, { present, departures }: Scene): Choice {
  const activated = present.filter((_, index) => bits & (1 << index));
  const stops = (kind: 'placed' | 'midway') =>
    actions
      .filter(({ stop }) => stop === kind)
      .map(({ index, becomes }) => [present[index], becomes.at] as const);
  // The plan asked the robogram in the table's frame, and another might round its answer to another cell.
  const frames = departures?.robogram === undefined ? undefined : activated.map(() => IDENTITY);
  return { activated, frames, placed: stops('placed'), midway: stops('midway') };
}

/** Plans the rounds of one run. */
export class FailurePlanner {
  private workLeft = FIRST_WORK;
  private futures?: Futures;
  private cycles: FairCycles = new Map();
  /** The rounds that are left of the plan, and the state from which the first is played. */
  private plan?: { readonly from: Future; readonly path: readonly Edge[] };
  /** Who was present, and who was faulty, when the futures were worked out. */
  private cast = '';

  /** The next round on the way to a failure. Undefined if none is in sight. */
  next(scene: Scene, bound: number): Choice | undefined {
    if (scene.present.length > MOST_ROBOTS) return undefined;
    this.workLeft = Math.min(FIRST_WORK, this.workLeft + ROUND_WORK);
    const cast = `${scene.present} ${rolesIn(scene)} ${bound}`;
    if (cast !== this.cast) [this.cast, this.futures, this.plan] = [cast, undefined, undefined];

    const now = this.futures?.find(scene);
    const idleRounds = scene.present.map((robot) => scene.idleRounds[robot]);
    let path = this.plan && this.plan.from === now && this.plan.path.length > 0 ? this.plan.path : undefined;
    if (!path && now && this.plan) path = shortestFailure(now, idleRounds, bound, this.cycles);
    const isSearched = now && !this.plan && (now === this.futures!.all[0] || this.futures!.isComplete);
    if (!path && !isSearched) path = this.search(scene, idleRounds, bound);
    this.plan = path && { from: path[0].to, path: path.slice(1) };
    return path && choiceOf(path[0], scene);
  }

  private search(scene: Scene, idleRounds: readonly number[], bound: number): Edge[] | undefined {
    const mostWork = this.workLeft / 2;
    this.futures = undefined;
    if (mostWork < LEAST_WORK) return undefined;
    const futures = (this.futures = new Futures(scene));
    let path: Edge[] | undefined;
    for (let work = LEAST_WORK; !path && !futures.isComplete && futures.work < mostWork; work *= 4) {
      while (!futures.isComplete && futures.work < Math.min(work, mostWork)) futures.grow();
      this.cycles = fairCyclesIn(futures);
      if (futures.hasBivalent || this.cycles.size > 0)
        path = shortestFailure(futures.all[0], idleRounds, bound, this.cycles);
    }
    this.workLeft -= futures.work;
    return path;
  }
}
