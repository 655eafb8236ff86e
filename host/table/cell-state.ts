import { scaled } from '../model/geometry.js';
import type { BoardFleet } from '../boards/board-fleet.js';
import type { Census, Change, Move } from '../model/fleet.js';
import { pointKey, samePoint } from '../model/spectrum.js';
import type { Point } from '../model/types.js';
import type { AnyRobot } from './any-robot.js';
import type { TowerGoal } from './traffic/plan.js';

/** A robot that fails this many moves in a row is out of the run. */
const MOST_FAILURES = 5;

/** The logical side of a table: each robot's cell, which its board keeps, and the cell that it is going to. */
export class CellState {
  disturbances = 0;
  private cells: readonly Point[] = [];
  /** Changes that the boards have reported, kept until the next census. */
  private changes: Change[] = [];
  /** The destinations of this round's movers that have not been disturbed. */
  private readonly destinations = new Map<number, Point>();
  private towers: Point[] = [];
  private readonly failures = new Map<number, number>();

  constructor(
    private readonly boards: BoardFleet,
    private readonly robots: readonly AnyRobot[],
  ) {}

  get present(): number[] {
    return [...this.robots.keys()].filter((robot) => !this.boards.isDropped(robot));
  }

  /** The most failures in a row of any of these robots. */
  mostFailuresOf(robots: readonly number[]): number {
    return Math.max(0, ...robots.map((robot) => this.failures.get(robot) ?? 0));
  }

  spotOf(cell: Point): Point {
    return scaled(cell, this.boards.cellMm);
  }

  /** Asks the boards, and keeps what has changed for the next census. */
  async refresh(): Promise<void> {
    const { positions, changes } = await this.boards.census();
    this.cells = positions;
    this.changes.push(...changes);
  }

  async census(): Promise<Census> {
    await this.refresh();
    return { positions: this.cells, changes: this.changes.splice(0) };
  }

  /** Takes the measured positions as the start, with no disturbance. A robot that has a spot takes that instead. */
  async startWhereFound(spots: readonly (Point | undefined)[]): Promise<void> {
    this.robots.forEach(({ isOnTable }, robot) => isOnTable && this.disturb(robot, 'found', spots[robot]));
    await this.refresh();
    this.changes = this.changes.filter(({ type }) => type !== 'disturbance');
  }

  beginRound(moves: readonly Move[]): void {
    for (const { robot, to } of moves) this.destinations.set(robot, to);
    this.towers = [...new Map(moves.map(({ to }) => [pointKey(to), to])).values()];
  }

  /** Whether the robot is a mover of this round that has not been disturbed. */
  isMover(robot: number): boolean {
    return this.destinations.has(robot);
  }

  towerGoals(): TowerGoal[] {
    return this.towers.map((cell) => ({
      at: this.spotOf(cell),
      members: this.present.filter((robot) =>
        samePoint(this.destinations.get(robot) ?? this.cells[robot], cell),
      ),
    }));
  }

  /** Gives each mover its new cell. The `stranded` ones did not reach a berth, and count a failure instead. */
  async endRound(stranded: readonly number[]): Promise<void> {
    for (const robot of stranded) if (this.destinations.has(robot)) this.fail(robot, 'walled in');
    const arrivals = [...this.destinations].map(([robot, to]) => ({ robot, to }));
    this.destinations.clear();
    await this.arrive(arrivals);
  }

  /** Gives each mover the cell where it now stands, and counts no failure. */
  abandonRound(cause: string): void {
    for (const robot of this.present) if (this.destinations.has(robot)) this.disturb(robot, cause);
  }

  /** Records that each of these robots has driven to its cell. */
  async arrive(arrivals: readonly Move[]): Promise<void> {
    for (const { robot } of arrivals) this.failures.delete(robot);
    await this.boards.move(arrivals);
  }

  /** Cancels the robot's move, if it has one, and gives it the cell where it now stands. */
  disturb(robot: number, cause: string, at = this.robots[robot].at): void {
    // Adding 0 turns -0 into 0.
    const [x, y] = at.map((mm) => Math.round(mm / this.boards.cellMm) + 0);
    this.cells = this.cells.map((cell, other) => (other === robot ? [x, y] : cell));
    this.destinations.delete(robot);
    this.disturbances++;
    this.boards.disturb(robot, [x, y], cause);
  }

  /** Records a disturbance that may repeat, such as a stall, and drops a robot that has too many in a row. */
  fail(robot: number, cause: string): void {
    this.disturb(robot, cause);
    const failures = (this.failures.get(robot) ?? 0) + 1;
    this.failures.set(robot, failures);
    if (failures >= MOST_FAILURES) this.boards.drop(robot, `${cause} ${failures} times in a row`);
  }
}
