import { GatherbotError, InputError, messageOf } from '../../system/errors.js';
import type { VirtualFleet } from '../virtual.js';
import { MOVED_BY_USER, type Edit, type FleetEvent, type Move } from '../../model/fleet.js';
import { samePoint } from '../../model/spectrum.js';
import type { Configuration, Point, Pose } from '../../model/types.js';
import type { World } from '../physics/world.js';
import { checkRoom, checkSpot, checkTurningRoom } from '../../table/floor.js';
import { roundedPose } from '../../table/precision.js';
import { TableFleet, type TableSetup } from '../../table/table-fleet.js';
import { freeBerth } from '../../table/traffic/berths.js';
import type { MishapSchedule } from './mishaps.js';
import type { Simulation } from './simulation.js';

/** A table in a simulated world. It reads true poses only for the trace, the contact check and users' edits. */
export class SimulatedTable extends TableFleet<VirtualFleet> {
  readonly world: World;
  private readonly edits: Edit[] = [];

  constructor(
    readonly simulation: Simulation,
    setup: TableSetup,
    readonly mishaps?: MishapSchedule,
  ) {
    super(simulation.boards, setup);
    this.world = simulation.world;
  }

  override async open(report: (event: FleetEvent) => void): Promise<void> {
    await super.open((event) => {
      this.simulation.hand.read(event);
      report(event.type === 'poses' ? { ...event, truth: this.world.poses().map(roundedPose) } : event);
    });
    this.simulation.noteOpened();
  }

  override async move(moves: readonly Move[]): Promise<void> {
    await super.move(moves);
    this.checkVerdict();
  }

  override async arrange(cells: Configuration): Promise<void> {
    await super.arrange(cells);
    this.checkVerdict();
  }

  /** Ends the run after a contact or a fall, since simulated bodies pass through each other and never drop. */
  private checkVerdict(): void {
    const { contacts, offTable } = this.world.verdict();
    if (contacts + offTable === 0) return;
    const what = contacts > 0 ? 'Two robots touched' : 'A robot went over the edge of the table';
    throw new GatherbotError({ text: `${what} in the simulation.`, cause: 'simulated-contact' });
  }

  /** Queues a user's edit. It is applied once the robots have stopped, and the host is told the new pose. */
  edit(edit: Edit): void {
    this.check(edit);
    this.edits.push(edit);
  }

  protected override get isUnsettled(): boolean {
    return this.edits.length > 0 || super.isUnsettled;
  }

  protected override async applyEdits(): Promise<void> {
    for (const edit of this.edits.splice(0)) {
      try {
        this.check(edit);
      } catch (error) {
        this.notice(`That change came too late. ${messageOf(error)}`);
        continue;
      }
      await this.apply(edit);
      this.reportPoses();
    }
  }

  private check(edit: Edit): void {
    const { floor } = this.setup;
    const robot = edit.type === 'add' ? this.robots.length : edit.robot;
    if (edit.type !== 'add' && (this.robots[robot]?.isRemoved ?? true)) {
      throw new InputError(`There is no robot ${robot}.`);
    }
    if (edit.type === 'remove') return;
    if (!edit.at.every(Number.isInteger))
      throw new InputError(`${edit.at} is not a cell. Give two whole numbers.`);
    const others = this.world
      .poses()
      .map(([xMm, yMm], other) => ({ name: this.names[other], at: [xMm, yMm] as const }))
      .filter((_, other) => other !== robot && !this.robots[other].isRemoved);
    const name = edit.type === 'add' ? edit.name : this.names[robot];
    const placed = { name, at: this.spotFor(robot, edit) };
    checkSpot(floor, placed, others);
    checkTurningRoom(floor, placed, others);
    checkRoom(floor, others.length + 1, this.bodies.pitchMm);
  }

  /** Where a robot stands that is put on a cell: in a berth beside any others that have that cell. */
  private spotFor(robot: number, { at: cell, mayPark }: { at: Point; mayPark?: boolean }): Point {
    const { cellState, robots } = this;
    const [centre, radiusMm] = [cellState.spotOf(cell), this.bodies.pitchMm / 2];
    const spots = this.world.poses().map(([xMm, yMm]): Point => [xMm, yMm]);
    const mates = cellState.present.filter(
      (other) => other !== robot && samePoint(cellState.cellOf(other), cell),
    );
    if (mates.length === 0 && !mayPark) return centre;
    const others = spots.flatMap((at, other) =>
      other === robot || robots[other].isRemoved ? [] : { at, radiusMm },
    );
    const { table } = this.setup.floor;
    const mateSpots = mates.map((mate) => spots[mate]);
    return (
      freeBerth(centre, { at: spots[robot] ?? table.least, radiusMm }, others, table, mateSpots) ?? centre
    );
  }

  private async apply(edit: Edit): Promise<void> {
    const { world, simulation } = this;
    if (edit.type === 'place') {
      const pose: Pose = [...this.spotFor(edit.robot, edit), world.bodies[edit.robot].pose[2]];
      world.bodies[edit.robot].push(pose);
      this.robots[edit.robot].place(pose);
      if (!this.boards.isDropped(edit.robot))
        this.cellState.disturb(edit.robot, MOVED_BY_USER, this.cellState.spotOf(edit.at));
      return;
    }
    this.boards.edit(edit);
    if (edit.type === 'remove') {
      world.bodies[edit.robot].lifted = this.robots[edit.robot].isRemoved = true;
      return this.cellState.refresh();
    }
    const pose: Pose = [...this.spotFor(this.robots.length, edit), 0];
    simulation.addBody(pose);
    await this.cellState.refresh();
    this.enrol({ spec: simulation.buildOf(this.robots.length).spec, start: pose });
  }
}
