// A rough model of how long a plan takes, given the right of way and the radio's links. It chooses between plans, the
// order of their trips, and which robots get a link. Nothing in it bears on safety. Time is counted in steps.
import { bearing, distance, distance2, offAxisRad } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { distanceToPath, lengthOf, stretchOf } from './path.js';
import type { Plan, Trip } from './plan.js';
import { passingMm } from './right-of-way.js';

/** A robot drives this far in a step. Connecting takes a step, and so do starting and stopping together. */
export const STEP_MM = 20;
/** Turning by a radian at a corner takes this many steps, since corners lie close to other robots. */
const STEPS_PER_RAD = 2.2;
/** Of two robots that start with less than this between their margins, the guard holds the later one. */
const HELD_WITHIN_MM = 25;
/** A robot follows this many steps behind another, since poses are late and the guard keeps both their ways clear. */
const TRAILING_STEPS = 4;
/** A robot gives up its link only to one that is this many steps more urgent, since real boards connect slowly. */
const YIELDING_STEPS = 8;
/** The most orders that are tried for one plan. */
const MOST_ORDERS = 80;

/** Before step `step` of a trip, an earlier trip must have made `after` steps. */
interface Wait {
  readonly step: number;
  readonly after: number;
}

/** Where a robot is at each step of its trip. It stays put while it turns. */
function stepsOf({ path, turnMm = 0 }: Trip): Point[] {
  return path.slice(1).flatMap((to, leg) => {
    const from = path[leg];
    const turning =
      leg === 0
        ? 1 + turnMm / STEP_MM
        : STEPS_PER_RAD * offAxisRad(bearing(path[leg - 1], from), bearing(from, to));
    const count = Math.max(1, Math.round(distance(from, to) / STEP_MM));
    return [
      ...Array<Point>(Math.round(turning)).fill(from),
      ...Array.from(
        { length: count },
        (_, i) => stretchOf([from, to], ((i + 1) * distance(from, to)) / count)[0],
      ),
    ];
  });
}

/** A trip, with what it must wait for if it goes after each of the others. */
class Job {
  readonly steps: Point[];
  private readonly waits = new Map<Job, Wait[]>();

  constructor(readonly trip: Trip) {
    this.steps = stepsOf(trip);
  }

  waitsFor(earlier: Job): Wait[] {
    let waits = this.waits.get(earlier);
    if (!waits) this.waits.set(earlier, (waits = this.findWaits(earlier)));
    return waits;
  }

  /** Whether the plan stays safe if this trip goes before one that it now follows. */
  mayOvertake({ trip: earlier }: Job): boolean {
    const { robot, path, radiusMm } = this.trip;
    const apartMm = radiusMm + earlier.radiusMm;
    return (
      robot !== earlier.robot &&
      distanceToPath(earlier.path[0], path) >= apartMm &&
      distanceToPath(path[path.length - 1], earlier.path) >= apartMm
    );
  }

  private findWaits({ trip, steps }: Job): Wait[] {
    if (trip.robot === this.trip.robot) return [{ step: 0, after: steps.length }];
    const near2 = passingMm(this.trip, trip) ** 2;
    const heldMm = this.trip.radiusMm + trip.radiusMm + HELD_WITHIN_MM;
    const gone = steps.findIndex((at) => distance(this.steps[0], at) >= heldMm);
    const waits: Wait[] = gone === 0 ? [] : [{ step: 0, after: gone < 0 ? steps.length : gone + 1 }];
    let met = -1;
    this.steps.forEach((at, step) => {
      let last = steps.length - 1;
      while (last > met && distance2(at, steps[last]) >= near2) last--;
      if (last > met) waits.push({ step, after: Math.min(steps.length, (met = last) + TRAILING_STEPS) });
    });
    return waits;
  }
}

/** A trip that could move now. `urgency` is the steps that must yet follow one another, from its next step on. */
interface Bid {
  readonly urgency: number;
  readonly hasLink: boolean;
  /** The steps that the trip itself has left. */
  readonly left: number;
}

/** The most urgent get the links. One takes a link from another only if it would else be the last to finish. */
export function winnersOf<B extends Bid>(bids: readonly B[], links: number, stepsLeft: number): readonly B[] {
  if (bids.length <= links) return bids;
  const deadline = Math.max(stepsLeft / links, ...bids.map(({ urgency }) => urgency));
  const rankOf = ({ urgency, hasLink, left }: Bid) => {
    if (hasLink) return urgency + (left > YIELDING_STEPS ? YIELDING_STEPS : deadline);
    return urgency + YIELDING_STEPS / 2 >= deadline ? urgency : urgency - deadline;
  };
  return bids.toSorted((one, other) => rankOf(other) - rankOf(one)).slice(0, links);
}

/** Trips in one order of precedence. */
export class Schedule {
  /** How many steps all trips take. */
  readonly steps: number;
  /** For each trip, its waits for all earlier trips, in the order in which it meets them. */
  private readonly waits: (Wait & { readonly job: number })[][];
  /** For each trip and each of its steps. */
  private readonly urgencies: number[][];
  /** The sum of the times at which the trips end. It tells apart orders that take equally long. */
  private endings = 0;

  private constructor(
    private readonly jobs: readonly Job[],
    private readonly links: number,
  ) {
    this.waits = jobs.map((job, i) =>
      jobs
        .slice(0, i)
        .flatMap((earlier, j) => job.waitsFor(earlier).map(({ step, after }) => ({ step, after, job: j })))
        .sort((one, other) => one.step - other.step),
    );
    this.urgencies = jobs.map(({ steps }) => Array<number>(steps.length + 1).fill(0));
    for (let i = jobs.length - 1; i >= 0; i--) {
      const own = this.urgencies[i];
      for (let step = own.length - 2; step >= 0; step--) own[step] = Math.max(own[step], own[step + 1] + 1);
      for (const { step, after, job } of this.waits[i])
        this.urgencies[job][after] = Math.max(this.urgencies[job][after], own[step]);
    }
    this.steps = this.play();
  }

  static of(trips: readonly Trip[], links: number): Schedule {
    return new Schedule(
      trips.map((trip) => new Job(trip)),
      links,
    );
  }

  get trips(): Trip[] {
    return this.jobs.map(({ trip }) => trip);
  }

  urgencyOf(index: number, passedMm: number): number {
    const { trip, steps } = this.jobs[index];
    return this.urgencies[index][Math.floor(steps.length * Math.min(1, passedMm / lengthOf(trip.path) || 0))];
  }

  /** The same trips in the quickest order that is found by letting one at a time go ahead of another that it waits for. */
  improved(): Schedule {
    let best: Schedule = this as Schedule;
    let tries = 0;
    for (let wasBetter = true; wasBetter;) {
      wasBetter = false;
      for (let later = best.jobs.length - 1; later > 0; later--) {
        for (let earlier = later - 1; earlier >= 0 && tries < MOST_ORDERS; earlier--) {
          const jobs = best.overtaking(later, earlier);
          const tried = jobs && ++tries && new Schedule(jobs, this.links);
          if (tried && (tried.steps - best.steps || tried.endings - best.endings) < 0)
            [best, wasBetter] = [tried, true];
        }
      }
    }
    return best;
  }

  /** The order in which a trip goes just before an earlier one, with those between them that must precede it. */
  private overtaking(later: number, earlier: number): Job[] | undefined {
    const { jobs } = this;
    if (jobs[later].waitsFor(jobs[earlier]).length === 0) return undefined;
    const moved = [jobs[later]];
    for (let i = later - 1; i >= earlier; i--)
      if (!moved.every((job) => job.mayOvertake(jobs[i]))) moved.unshift(jobs[i]);
    if (moved[0] === jobs[earlier]) return undefined;
    return [
      ...jobs.slice(0, earlier),
      ...moved,
      ...jobs.slice(earlier).filter((job) => !moved.includes(job)),
    ];
  }

  private play(): number {
    const runs = this.jobs.map(({ steps }) => ({
      left: steps.length,
      made: 0,
      met: 0,
      urgency: 0,
      hasLink: false,
    }));
    let stepsLeft = runs.reduce((sum, { left }) => sum + left, 0);
    let time = 0;
    for (; stepsLeft > 0; time++) {
      const bids = runs.filter((run, i) => {
        const waits = this.waits[i];
        while (run.met < waits.length && runs[waits[run.met].job].made >= waits[run.met].after) run.met++;
        run.urgency = this.urgencies[i][run.made];
        const isReady = run.left > 0 && !(run.met < waits.length && waits[run.met].step <= run.made);
        run.hasLink &&= isReady;
        return isReady;
      });
      const winners = winnersOf(bids, this.links, stepsLeft);
      for (const run of bids) {
        const hadLink = run.hasLink;
        run.hasLink = winners.includes(run);
        if (!hadLink || !run.hasLink) continue;
        stepsLeft--;
        run.made++;
        if (--run.left === 0) this.endings += time;
      }
    }
    return time;
  }
}

/** A plan with what it costs: its time as a length of driving, and its looseness. */
type Scheduled<P extends Plan> = P & { readonly costMm: number };

/** The same plan, with its trips in a quick order. */
export function withSchedule<P extends Plan>(plan: P, links: number): Scheduled<P> {
  const { trips, steps } = Schedule.of(plan.trips, links).improved();
  return { ...plan, trips, costMm: steps * STEP_MM + (plan.loosenessMm ?? 0) };
}

/** Leaving no robot out counts before cost. Of equals, the first is taken. */
export function betterOf<P extends Scheduled<Plan>>(one: P, other: P): P {
  return (other.stranded.length - one.stranded.length || other.costMm - one.costMm) < 0 ? other : one;
}
