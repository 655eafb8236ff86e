import type { Move } from '../model/fleet.js';
import type { Configuration } from '../model/types.js';
import { sleep } from '../system/clock.js';
import { GatherbotError } from '../system/errors.js';
import { prefixed } from '../system/problem.js';
import { checkPlaces, type Floor } from './floor.js';
import type { CellState } from './cell-state.js';
import type { StopRecorder } from './stop-recorder.js';
import { planArrangement } from './traffic/arrange.js';
import { Dispatch, type DispatchContext } from './traffic/dispatch.js';
import { type Plan, planTrips } from './traffic/plan.js';
import { checkDrift, obstacleMapOf } from './traffic/obstacle-map.js';

/** After each failed move in a row the robots wait this much longer, so that a hand has time to help. */
const BACKOFF_MS = 1000;
/** A round that has been halted this often is getting nowhere. */
const MOST_PLANS = 300;
/** A plan that leaves a robot out of its place may still have cleared the way for the next. */
const MOST_ARRANGEMENTS = 3;
const HALTED = 'stopped on its way';
const CROWDED = 'Take dropped robots off the table, or use a roomier layout or a larger table.';
const DRIFTED = { text: 'Odometry has drifted too far for that.', cause: 'odometry-drift' } as const;

interface Table extends DispatchContext {
  readonly floor: Floor;
  readonly cellState: CellState;
  readonly stopRecorder: StopRecorder;
  readonly isTracked: boolean;
  /** Waits, with every robot at rest, until the position of each is known. */
  settle(): Promise<void>;
  isStopped(): boolean;
  isHalted(): boolean;
}

/** Plans the robots' trips and drives them, and plans again whenever the robots have been halted. */
export class MotionCoordinator {
  constructor(private readonly table: Table) {}

  /** Drives the movers to berths at their towers. Returns the robots for which there was no way. */
  async toBerths(moves: readonly Move[]): Promise<readonly number[]> {
    const { floor, cellState, robots } = this.table;
    await this.backOff(moves.map(({ robot }) => robot));
    const plan = await this.driveBy(() => {
      const towerGoals = cellState.towerGoals();
      checkDrift(floor, robots, towerGoals);
      return planTrips(obstacleMapOf(floor, robots, cellState.present), towerGoals);
    });
    if (!plan && !this.table.isStopped()) cellState.abandonRound(HALTED);
    return plan?.stranded ?? [];
  }

  /** Drives the robots into a layout. Returns the cell at which each has arrived. */
  async toPlaces(cells: Configuration): Promise<Move[]> {
    const { floor, cellState, robots } = this.table;
    const spots = cells.map((cell) => cellState.spotOf(cell));
    checkPlaces(floor, spots);
    const makePlan = () => {
      const plan = planArrangement(obstacleMapOf(floor, robots, cellState.present), spots);
      const destinations = [...plan.spotOf].map(([robot, spot]) => ({ at: spots[spot], members: [robot] }));
      checkDrift(floor, robots, destinations);
      return plan;
    };
    for (let tries = 1; ; tries++) {
      const plan = await this.driveBy(makePlan, () => this.backOff(cellState.present));
      if (!plan && !this.table.isStopped()) {
        for (const robot of cellState.present) cellState.disturb(robot, HALTED);
        throw new GatherbotError('The robots were halted on their way into the layout.');
      }
      if (!plan?.stranded.length)
        return [...(plan?.spotOf ?? [])].map(([robot, spot]) => ({ robot, to: cells[spot] }));
      if (tries < MOST_ARRANGEMENTS) continue;
      const names = plan.stranded.map((robot) => robots[robot].name).join(', ');
      const fix = this.table.isTracked ? CROWDED : DRIFTED;
      throw new GatherbotError(prefixed(`There is no way for ${names} into the layout. `, fix));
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
    makePlan: () => P,
    afterHalt?: () => Promise<void>,
  ): Promise<P | undefined> {
    const { stopRecorder } = this.table;
    for (let plans = 0; plans < MOST_PLANS; plans++) {
      await this.table.settle();
      if (this.table.isStopped() || this.table.isHalted()) return undefined;
      const plan = makePlan();
      stopRecorder.forget();
      if (await new Dispatch(plan.trips, this.table).run().finally(() => stopRecorder.remember()))
        return plan;
      await afterHalt?.();
    }
    throw new GatherbotError({
      text: `The robots were halted ${MOST_PLANS} times in one round.`,
      cause: 'keeps-halting',
    });
  }
}
