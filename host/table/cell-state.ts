import { distance, scaled } from '../model/geometry.js';
import type { BoardFleet } from '../boards/board-fleet.js';
import type { Census, Change, Move } from '../model/fleet.js';
import { pointKey, samePoint } from '../model/spectrum.js';
import type { Point } from '../model/types.js';
import { GatherbotError } from '../system/errors.js';
import type { Floor } from './floor.js';
import type { AnyRobot } from './any-robot.js';
import { clusterCentre, clusterRadiusMm } from './traffic/berths.js';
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
  /** Where each mover stood when this round began. */
  private readonly origins = new Map<number, Point>();
  /** The robots that are back after being dropped, and whose bodies may no longer be on their cells. */
  private readonly returned = new Set<number>();
  private towers: Point[] = [];
  private readonly failures = new Map<number, number>();

  constructor(
    private readonly boards: BoardFleet,
    private readonly robots: readonly AnyRobot[],
    private readonly floor: Floor,
    /** Between parked robots, before any drift. */
    private readonly pitchMm: number,
  ) {}

  get present(): number[] {
    return [...this.robots.keys()].filter((robot) => !this.boards.isDropped(robot));
  }

  /** The most failures in a row of any of these robots. */
  mostFailuresOf(robots: readonly number[]): number {
    return Math.max(0, ...robots.map((robot) => this.failures.get(robot) ?? 0));
  }

  /** The cell that a robot has, or will have when this round ends. */
  cellOf(robot: number): Point {
    return this.destinations.get(robot) ?? this.cells[robot];
  }

  spotOf(cell: Point): Point {
    return scaled(cell, this.boards.cellMm);
  }

  /** Asks the boards, and keeps what has changed for the next census. */
  async refresh(): Promise<void> {
    const { positions, changes } = await this.boards.census();
    this.cells = positions;
    this.changes.push(...changes);
    for (const change of changes)
      if (change.type === 'joined' && !change.name) this.returned.add(change.robot);
  }

  /** `settle` finds out where the bodies are. A robot that is back joins at the cell where its body stands. */
  async census(settle: () => Promise<void>): Promise<Census> {
    await this.refresh();
    while (this.returned.size > 0) {
      await settle();
      for (const robot of this.returned) this.rejoin(robot);
      this.returned.clear();
      await this.refresh();
    }
    return { positions: this.cells, changes: this.changes.splice(0) };
  }

  /** Takes the measured positions as the start, with no disturbance. A robot that has a spot takes that instead. */
  async startWhereFound(spots: readonly (Point | undefined)[]): Promise<void> {
    this.robots.forEach(({ isOnTable }, robot) => isOnTable && this.disturb(robot, 'found', spots[robot]));
    await this.refresh();
    this.changes = this.changes.filter(({ type }) => type !== 'disturbance');
  }

  beginRound(moves: readonly Move[]): void {
    for (const { robot, to } of moves) {
      this.destinations.set(robot, to);
      this.origins.set(robot, this.robots[robot].at);
    }
    this.towers = [...new Map(moves.map(({ to }) => [pointKey(to), to])).values()];
  }

  /** Whether the robot is a mover of this round that has not been disturbed. */
  isMover(robot: number): boolean {
    return this.destinations.has(robot);
  }

  towerGoals(): TowerGoal[] {
    return this.towers.map((cell) => ({
      at: this.spotOf(cell),
      members: this.present.filter((robot) => samePoint(this.cellOf(robot), cell)),
    }));
  }

  /** Gives each mover its new cell. The `stranded` ones did not reach a berth, and count a failure instead. */
  async endRound(stranded: readonly number[]): Promise<void> {
    for (const robot of stranded) if (this.destinations.has(robot)) this.fail(robot, 'walled in');
    this.checkProgress();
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
    const [x, y] = this.cellAt(at);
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

  private cellAt(at: Point): Point {
    // Adding 0 turns -0 into 0.
    const [x, y] = at.map((mm) => Math.round(mm / this.boards.cellMm) + 0);
    return [x, y];
  }

  private rejoin(robot: number): void {
    const at = this.cellAt(this.robots[robot].at);
    const index = this.changes.findLastIndex((change) => change.type === 'joined' && change.robot === robot);
    this.changes[index] = { type: 'joined', robot, at };
    this.boards.place(robot, at);
  }

  /**
   * On odometry, margins can grow until a robot is in a berth where it stands. Ends the run if a mover is outside the
   * cluster that all the bodies would make, and has not come half of the way to it.
   */
  private checkProgress(): void {
    for (const { at, members } of this.towerGoals()) {
      const centre = clusterCentre(at, members.length, this.pitchMm / 2, this.floor.table);
      const reachMm = clusterRadiusMm(this.present.length, this.pitchMm) + this.pitchMm;
      const shortMm = (from: Point) => Math.min(distance(from, at), distance(from, centre)) - reachMm;
      const swallowed = members
        .filter((robot) => this.isMover(robot) && this.robots[robot].drift)
        .filter(
          (robot) => shortMm(this.robots[robot].at) > Math.max(0, shortMm(this.origins.get(robot)!) / 2),
        )
        .map((robot) => this.robots[robot]);
      if (swallowed.length === 0) continue;
      const awayMm = Math.round(Math.max(...swallowed.map((one) => distance(one.at, at))));
      const names = swallowed.map(({ name }) => name).join(', ');
      this.abandonRound('kept away by the margins');
      this.destinations.clear();
      throw new GatherbotError({
        text: `By odometry alone the robots need margins so wide that they swallow the moves: ${names} can come no nearer to the others, and ${swallowed.length > 1 ? 'stand up to' : 'stands'} ${awayMm} mm from where they meet.`,
        cause: 'odometry-margin',
      });
    }
  }
}
