import { isCorrect } from '../../model/departures.js';
import type { Departures, RunEvent } from '../../model/events.js';
import { distance, widest2 } from '../../model/geometry.js';
import type { RoundPlan } from '../../model/round.js';
import { extentOf } from '../../model/standstill.js';
import type { Configuration } from '../../model/types.js';

/** What a run has cost, up to some round. */
export interface Cost {
  readonly rounds: number;
  /** An epoch ends once every correct robot has looked, and finished that move. One that has begun counts. */
  readonly epochs: number;
  /** The distance travelled by all robots that are not Byzantine. */
  readonly distanceMm: number;
}

/** Measures one run, round by round. */
export class Meter {
  cost: Cost = { rounds: 0, epochs: 0, distanceMm: 0 };
  /** The cost when the correct robots came within the spread, if they have stayed so. */
  toSpread?: Cost;
  /** The names of the monitors that have failed. */
  readonly broken = new Set<string>();
  private positions: Configuration = [];
  /** The robots that have looked in this epoch, and those of them whose move is over. */
  private readonly looked = new Set<number>();
  private readonly done = new Set<number>();
  private isEpochOver = true;

  constructor(
    private readonly departures: Departures,
    private readonly spreadMm: number,
  ) {}

  takePlan({ round, moves, decisions, pending }: RoundPlan): void {
    const { looked, done, departures, positions } = this;
    if (this.isEpochOver) [looked, done].forEach((robots) => robots.clear());
    const travelMm = moves
      .filter(({ robot }) => !departures.byzantine?.includes(robot))
      .reduce((sum, { robot, to }) => sum + distance(positions[robot], to), 0);
    const { epochs, distanceMm } = this.cost;
    this.cost = {
      rounds: round,
      epochs: epochs + Number(this.isEpochOver),
      distanceMm: distanceMm + travelMm,
    };
    const moving = new Set(pending.map(({ robot }) => robot));
    for (const { robot } of decisions) looked.add(robot);
    for (const robot of looked) if (!moving.has(robot)) done.add(robot);
    this.isEpochOver = positions.every((_, robot) => done.has(robot) || !isCorrect(departures, robot, round));
  }

  takeEvent(event: RunEvent): void {
    if (event.type !== 'header' && event.type !== 'round') return;
    this.positions = event.type === 'header' ? event.robots : event.positions;
    if (event.type === 'round') for (const { theorem } of event.violations ?? []) this.broken.add(theorem);
    const correct = this.positions.filter((_, robot) =>
      isCorrect(this.departures, robot, this.cost.rounds + 1),
    );
    // The widest distance lies between the extent and its diagonal, which saves most of the searches for it.
    const extent = extentOf(correct);
    const isWithin =
      extent * Math.SQRT2 <= this.spreadMm ||
      (extent <= this.spreadMm && widest2(correct) <= this.spreadMm ** 2);
    this.toSpread = isWithin ? (this.toSpread ?? this.cost) : undefined;
  }
}
