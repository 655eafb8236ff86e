import type { Move } from '../model/fleet.js';
import type { Configuration } from '../model/types.js';
import { sleep } from '../system/clock.js';
import { GatherbotError } from '../system/errors.js';
import { prefixed } from '../system/problem.js';
import { checkPlaces, type Floor } from './floor.js';
import type { CellState } from './cell-state.js';
import type { Carrier } from './hand/carrier.js';
import { berthsAtTowers, placesInLayout } from './hand/places.js';
import type { StopRecorder } from './stop-recorder.js';
import { planArrangement } from './traffic/arrange.js';
import { CENTRE_PULLS } from './traffic/berths.js';
import { betterOf, withSchedule } from './traffic/schedule.js';
import { Dispatch, type DispatchContext } from './traffic/dispatch.js';
import { type ObstacleMap, type Plan, planTrips } from './traffic/plan.js';
import { checkDrift, obstacleMapOf } from './traffic/obstacle-map.js';

/** After each failed move in a row the robots wait this much longer, so that a hand has time to help. */
const BACKOFF_MS = 1000;
/** A round that has been halted this often is getting nowhere. */
const MOST_PLANS = 300;
/** A plan that leaves a robot out of its place may still have cleared the way for the next. */
const MOST_ARRANGEMENTS = 3;
/** A robot that spoils this many plans of one round has failed its move. */
const MOST_SPOILT = 4;
const HALTED = 'stopped on its way';
const CROWDED = 'Take dropped robots off the table, or use a roomier layout or a larger table.';
const DRIFTED = { text: 'Odometry has drifted too far for that.', cause: 'odometry-drift' } as const;

interface Table extends DispatchContext {
  readonly floor: Floor;
  readonly cellState: CellState;
  readonly stopRecorder: StopRecorder;
  readonly carrier: Carrier;
  /** Waits, with every robot at rest, until the position of each is known. */
  settle(): Promise<void>;
  isStopped(): boolean;
  isHalted(): boolean;
}

/** Plans the robots' trips and drives them, and plans again whenever the robots have been halted. */
export class MotionCoordinator {
  constructor(private readonly table: Table) {}

  /** Brings the movers to berths at their towers, first the carried ones. Returns the robots for which there was no way. */
  async toBerths(moves: readonly Move[]): Promise<readonly number[]> {
    const { floor, cellState, robots } = this.table;
    await this.backOff(moves.map(({ robot }) => robot));
    const uncarried = await this.carryToBerths();
    const plan =
      uncarried &&
      (await this.driveBy((obstacleMap) => {
        const towerGoals = cellState.towerGoals();
        checkDrift(floor, robots, towerGoals);
        const planWith = (pull: number) =>
          withSchedule(planTrips(obstacleMap, towerGoals, pull), this.table.linkCount());
        return CENTRE_PULLS.map(planWith).reduce(betterOf);
      }));
    if (!plan && !this.table.isStopped()) cellState.abandonRound(HALTED);
    return plan ? [...uncarried, ...plan.stranded] : [];
  }

  /** Brings the robots into a layout. Returns the cell at which each has arrived. */
  async toPlaces(cells: Configuration): Promise<Move[]> {
    const { floor, cellState, carrier } = this.table;
    checkPlaces(
      floor,
      cells.map((cell) => cellState.spotOf(cell)),
    );
    if (carrier.cards.length === 0) return this.driveToPlaces(cells);
    // A card may be moved again after it has arrived, so this goes on until a pass meets no disturbance.
    for (;;) {
      await this.table.settle();
      const before = cellState.disturbances;
      const arrivals = (await carrier.recoverLost()) && (await this.carryAndDriveToPlaces(cells));
      if (!arrivals) return this.abandonLayout();
      await this.table.settle();
      if (cellState.disturbances === before) return arrivals;
    }
  }

  /** Returns the carried movers for which there was no room, or undefined if the fleet is stopped or halted. */
  private async carryToBerths(): Promise<number[] | undefined> {
    const { floor, cellState, carrier } = this.table;
    if (!(await carrier.recoverLost())) return undefined;
    const movers = carrier.cards.filter((robot) => cellState.isMover(robot));
    const places = berthsAtTowers(floor.table, carrier.discs, movers, cellState.towerGoals());
    const unplaced = movers.filter((robot) => !places.has(robot));
    const isDone = await carrier.carry({ places, isWanted: (robot) => cellState.isMover(robot) });
    return isDone ? [...unplaced, ...places.keys()] : undefined;
  }

  /** The cards go first, but for those whose places a robot has yet to drive off. Undefined if it is cut short. */
  private async carryAndDriveToPlaces(cells: Configuration): Promise<Move[] | undefined> {
    const { floor, cellState, carrier, robots } = this.table;
    const { discs } = carrier;
    const spots = cells.map((cell) => cellState.spotOf(cell));
    const shares = placesInLayout(floor.table, discs, cellState.present, spots);
    const carried = shares.filter(({ robot }) => !robots[robot].wheels);
    const driven = shares.filter(({ robot }) => robots[robot].wheels);
    const unplaced = carried.flatMap(({ robot, place }) => (place ? [] : robot));
    if (unplaced.length > 0) throw this.noWayError(unplaced, CROWDED);
    const errand = {
      places: new Map(carried.map(({ robot, place }) => [robot, place!])),
      isWanted: () => true,
    };
    const reserved = driven.map(({ robot, spot, place }) => ({
      ...discs.get(robot)!,
      at: place ?? spots[spot],
    }));
    if (!(await carrier.carry({ ...errand, reserved }))) return undefined;
    const arrivals = driven.length > 0 ? await this.driveToPlaces(driven.map(({ spot }) => cells[spot])) : [];
    if (!(await carrier.carry(errand))) return undefined;
    if (errand.places.size > 0) throw this.noWayError([...errand.places.keys()], CROWDED);
    return [...arrivals, ...carried.map(({ robot, spot }) => ({ robot, to: cells[spot] }))];
  }

  /** After a stop there is nothing left to do. After a halt each robot gets the cell where it stands. */
  private abandonLayout(): Move[] {
    const { cellState } = this.table;
    if (this.table.isStopped()) return [];
    for (const robot of cellState.present) cellState.disturb(robot, HALTED);
    throw new GatherbotError('The robots were halted on their way into the layout.');
  }

  private noWayError(stranded: readonly number[], fix: typeof CROWDED | typeof DRIFTED): GatherbotError {
    const names = stranded.map((robot) => this.table.robots[robot].name).join(', ');
    return new GatherbotError(prefixed(`There is no way for ${names} into the layout. `, fix));
  }

  private async driveToPlaces(cells: Configuration): Promise<Move[]> {
    const { floor, cellState, robots } = this.table;
    const spots = cells.map((cell) => cellState.spotOf(cell));
    const makePlan = (obstacleMap: ObstacleMap) => {
      const plan = planArrangement(obstacleMap, spots, this.table.linkCount());
      const destinations = [...plan.spotOf].map(([robot, spot]) => ({ at: spots[spot], members: [robot] }));
      checkDrift(floor, robots, destinations);
      return plan;
    };
    for (let tries = 1; ; tries++) {
      const plan = await this.driveBy(makePlan, () => this.backOff(cellState.present));
      if (!plan) return this.abandonLayout();
      if (plan.stranded.length === 0)
        return [...plan.spotOf].map(([robot, spot]) => ({ robot, to: cells[spot] }));
      if (tries < MOST_ARRANGEMENTS) continue;
      throw this.noWayError(plan.stranded, this.table.guard ? CROWDED : DRIFTED);
    }
  }

  private async backOff(movers: readonly number[]): Promise<void> {
    for (let i = 0; i < this.table.cellState.mostFailuresOf(movers) && !this.table.isStopped(); i++)
      await sleep(this.table.clock, BACKOFF_MS);
  }

  /**
   * Drives plans until one is completed, and returns it, or undefined if the fleet is stopped or halted. Any
   * disturbance halts every robot, and the next plan starts from where they then are.
   */
  private async driveBy<P extends Plan>(
    makePlan: (obstacleMap: ObstacleMap) => P,
    afterHalt?: () => Promise<void>,
  ): Promise<P | undefined> {
    const { stopRecorder, cellState } = this.table;
    const spoilt = new Map<number, number>();
    for (let plans = 0; plans < MOST_PLANS; plans++) {
      await this.table.settle();
      if (this.table.isStopped() || this.table.isHalted()) return undefined;
      const obstacleMap = obstacleMapOf(this.table, cellState.present);
      const plan = makePlan(obstacleMap);
      if (plan.trips.length > 0 && (await this.table.carrier.awaitHandsOff())) continue;
      stopRecorder.forget();
      const dispatch = new Dispatch(obstacleMap, plan.trips, this.table);
      if (await dispatch.run().finally(() => stopRecorder.remember())) return plan;
      for (const [robot, cause] of dispatch.spoilers) {
        spoilt.set(robot, (spoilt.get(robot) ?? 0) + 1);
        if (spoilt.get(robot)! >= MOST_SPOILT && cellState.present.includes(robot))
          cellState.fail(robot, cause);
      }
      await afterHalt?.();
    }
    throw new GatherbotError({
      text: `The robots were halted ${MOST_PLANS} times in one round.`,
      cause: 'keeps-halting',
    });
  }
}
