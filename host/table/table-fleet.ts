import type { DriveSpec } from '../files/config/drive.js';
import type { Stop } from '../files/config/stops.js';
import { GatherbotError } from '../system/errors.js';
import type { BoardFleet } from '../boards/board-fleet.js';
import type { Bodies, Census, Fleet, FleetEvent, Look, Move } from '../model/fleet.js';
import { samePoint } from '../model/spectrum.js';
import type { Configuration, Pose } from '../model/types.js';
import { type Cancel, type Clock, sleep } from '../system/clock.js';
import { MotionCoordinator } from './motion-coordinator.js';
import { checkSpots, type Floor } from './floor.js';
import { distance, sizeOf } from '../model/geometry.js';
import { CellState } from './cell-state.js';
import { CarriedRobot, marginOf } from './hand/carried-robot.js';
import { Guard } from './guard/guard.js';
import { Carrier } from './hand/carrier.js';
import { TrackingMonitor } from './tracking-monitor.js';
import { rounded, roundedPose } from './precision.js';
import type { AnyRobot } from './any-robot.js';
import { TableRobot, type Sensing, USUAL_NOISE_MM } from './table-robot.js';
import type { DisturbanceKind } from './pose-gate.js';
import { SelfCheck } from './self-check/self-check.js';
import { StopRecorder } from './stop-recorder.js';
import type { Tracker } from './tracker/tracker.js';
import type { Trip } from './traffic/plan.js';

interface RobotSetup {
  /** Absent for a board that a person carries. */
  readonly spec?: DriveSpec;
  /** A robot with no start waits for the tracker to find it. */
  readonly start?: Pose;
  /** Whether a person has yet to be asked to put this card on its start. */
  readonly isAstray?: boolean;
  /** Where an earlier fleet left it. */
  readonly stop?: Stop;
}

export interface TableSetup {
  readonly floor: Floor;
  readonly physical: boolean;
  readonly sensing: Sensing;
  /** The fleet closes the tracker when it is closed itself. */
  readonly tracker?: Tracker;
  /** Whether the self-check waits until the robots first set out, for a tracker that cannot follow them before. */
  readonly checksLate?: boolean;
  /** What the user must do before poses can come. */
  readonly advice?: string;
  readonly robots: readonly RobotSetup[];
  /** Called with the robots' stops whenever they come to rest, and with none before any robot drives. */
  remember?(stops: readonly Stop[]): void;
}

const POSES_EVERY_MS = 100;
/** A robot that its self-check leaves this near where it was put starts from there. */
const PUT_MM = 10;
const NUDGE_PATIENCE_MS = 120_000;
const TOO_FEW = 'Only two are left, so no nudge can help.';
const UNSEEN = 'With no tracker a nudge would go unseen. Put them on their starts and run again.';

/**
 * Robots with bodies. The boards keep the logical cells, which the algorithm sees. This drives the bodies, and
 * changes a cell only once its robot is in a berth at the destination, or has been disturbed.
 */
export class TableFleet<Boards extends BoardFleet = BoardFleet> implements Fleet {
  readonly kind: string;
  readonly space = 'grid';
  readonly cellMm: number;
  readonly names: readonly string[];
  readonly bodies: Bodies;
  readonly trackerUrl?: string;

  readonly robots: AnyRobot[] = [];
  protected readonly clock: Clock;
  protected readonly cellState: CellState;
  private readonly trackingMonitor: TrackingMonitor;
  /** Present only with a tracker. */
  private readonly selfCheck?: SelfCheck;
  /** What the first self-check found. It is told as the robots first set out, so that a run's trace holds it, and is then undefined. */
  private findings?: string[] = [];
  private readonly stopRecorder: StopRecorder;
  private readonly carrier: Carrier;
  private readonly coordinator: MotionCoordinator;
  private report?: (event: FleetEvent) => void;
  private cancelPoses?: Cancel;
  private isStopped = false;
  private isHalted = false;

  constructor(
    readonly boards: Boards,
    protected readonly setup: TableSetup,
  ) {
    const { floor, physical, tracker } = setup;
    ({ kind: this.kind, cellMm: this.cellMm, names: this.names, clock: this.clock } = boards);
    const tableOriginMm = samePoint(floor.table.least, [0, 0]) ? undefined : floor.table.least;
    this.bodies = {
      robotDiameterMm: floor.diameterMm,
      tableMm: sizeOf(floor.table),
      tableOriginMm,
      pitchMm:
        floor.diameterMm +
        2 * Math.max(...setup.robots.map(({ spec }) => marginOf(spec?.kind ?? 'hand', setup.sensing))),
      physical,
    };
    this.trackerUrl = tracker?.url;
    for (const robot of setup.robots) this.enrol(robot);
    setup.robots.forEach(({ stop }, robot) => stop?.trail && this.robots[robot].drift?.resume(stop.trail));
    const cellState = (this.cellState = new CellState(boards, this.robots, floor, this.bodies.pitchMm));
    const guard =
      setup.sensing.by === 'tracker'
        ? new Guard(floor, this.robots, this.clock, Math.max(setup.sensing.noiseMm, USUAL_NOISE_MM))
        : undefined;
    const disturb = (robot: number, disturbance: DisturbanceKind) =>
      disturbance === 'stalled' ? cellState.fail(robot, disturbance) : cellState.disturb(robot, disturbance);
    this.trackingMonitor = new TrackingMonitor(
      {
        guard,
        robots: this.robots,
        clock: this.clock,
        isStopped: () => this.isStopped,
        isDropped: (robot) => boards.isDropped(robot),
        byRobot: (frame) => this.selfCheck?.see(frame) ?? frame,
        disturb,
        drop: (robot, cause) => boards.drop(robot, cause),
        notice: (text) => this.notice(text),
        remark: (text) => this.remark(text),
      },
      tracker,
    );
    this.stopRecorder = new StopRecorder(this.robots, setup.remember, (text) => this.notice(text));
    const table = {
      floor,
      cellState,
      stopRecorder: this.stopRecorder,
      robots: this.robots,
      clock: this.clock,
      onBreakdown: (robot: number, cause: string) => boards.drop(robot, cause),
      isStopped: () => this.isStopped,
      isHalted: () => this.isHalted,
    };
    if (setup.sensing.by === 'tracker') {
      this.selfCheck = new SelfCheck(
        {
          ...table,
          disturb,
          isDropped: (robot) => boards.isDropped(robot),
          onChecked: (robot) => guard?.forget(robot),
          onDriven: (robot, sightings) => this.trackingMonitor.timeBy(robot, sightings),
          notice: (text) => this.notice(text),
          remark: (text) => this.remark(text),
        },
        Math.max(setup.sensing.noiseMm, USUAL_NOISE_MM),
      );
    }
    this.carrier = new Carrier({
      ...table,
      takeChanges: () => this.applyEdits().then(() => void this.trackingMonitor.resolveDoubts()),
      report: (event) => this.report?.(event),
      notice: (text) => this.notice(text),
    });
    this.coordinator = new MotionCoordinator({
      ...table,
      carrier: this.carrier,
      guard,
      linkCount: () => boards.linkCount,
      mustHalt: () => this.isUnsettled,
      onStart: (trip) => this.reportPath(trip),
      settle: () => this.settle(),
    });
  }

  nowMs(): number {
    return this.clock.nowMs();
  }

  async open(report: (event: FleetEvent) => void): Promise<void> {
    this.report = report;
    this.trackingMonitor.start();
    this.keepReportingPoses();
    await this.boards.open(report);
    if (this.setup.advice) this.notice(this.setup.advice);
    await this.clock.drive(this.trackingMonitor.waitUntilSure());
    if (this.isStopped) throw new GatherbotError('Stopped while waiting for the first poses.');
    if (this.setup.robots.some(({ start, stop }) => stop || !start)) await this.adoptMeasuredStart();
    else await this.clock.drive(this.checkRobots());
    this.reportPoses();
  }

  async census(): Promise<Census> {
    await this.clock.drive(this.settle());
    return this.cellState.census(() => this.clock.drive(this.settle()));
  }

  recall(): Promise<boolean> {
    return this.boards.recall();
  }

  look(looks: readonly Look[]) {
    return this.boards.look(looks);
  }

  async move(moves: readonly Move[]): Promise<void> {
    this.tellFindings();
    if (moves.length === 0) return;
    this.cellState.beginRound(moves);
    const stranded = await this.clock.drive(this.coordinator.toBerths(moves));
    this.reportPoses();
    if (!this.isStopped) await this.cellState.endRound(stranded);
  }

  async arrange(cells: Configuration): Promise<void> {
    this.tellFindings();
    const arrivals = await this.clock.drive(this.coordinator.toPlaces(cells));
    this.reportPoses();
    if (this.isStopped) return;
    await this.cellState.arrive(arrivals);
    this.stopRecorder.remember(new Map(arrivals.map(({ robot, to }) => [robot, this.cellState.spotOf(to)])));
  }

  async awaitNudge(): Promise<boolean> {
    const { cellState } = this;
    const obstacle = cellState.present.length < 3 ? TOO_FEW : !this.setup.tracker && UNSEEN;
    this.notice(`The robots are bivalent. ${obstacle || 'Please nudge one of them a few centimetres.'}`);
    if (obstacle) return false;
    const [before, untilMs] = [cellState.disturbances, this.nowMs() + NUDGE_PATIENCE_MS];
    while (cellState.disturbances === before && this.nowMs() < untilMs && !this.isStopped) {
      await this.clock.drive(sleep(this.clock, POSES_EVERY_MS).then(() => this.settle()));
    }
    return cellState.disturbances > before;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    for (const { wheels } of this.robots) void wheels?.halt();
    if (this.carrier.hasLitBoards) await this.clock.drive(this.carrier.release());
    await this.boards.stop();
  }

  async halt(): Promise<void> {
    this.isHalted = true;
    await this.clock.drive(Promise.all(this.robots.map(({ wheels }) => wheels?.halt())));
  }

  resume(): void {
    this.isHalted = false;
  }

  async close(): Promise<void> {
    this.report = undefined;
    this.cancelPoses?.();
    try {
      if (!this.isStopped) await this.stop();
    } finally {
      await Promise.all([this.boards.close(), this.setup.tracker?.close()]);
    }
  }

  get covered(): number[] {
    return this.trackingMonitor.covered;
  }

  goOnWithoutCovered(): void {
    this.trackingMonitor.goOnWithoutCovered();
  }

  status() {
    return this.boards.status();
  }

  protected enrol({ spec, start, isAstray = false }: RobotSetup): void {
    const { names, links, clock } = this.boards;
    const [name, link, { sensing }] = [names[this.robots.length], links[this.robots.length], this.setup];
    this.robots.push(
      spec
        ? new TableRobot(name, link, clock, spec, sensing, start)
        : new CarriedRobot(name, link, clock, sensing, start, isAstray),
    );
  }

  protected notice(text: string): void {
    this.report?.({ type: 'notice', timeMs: Math.round(this.nowMs()), text });
  }

  /** Whether the robots must stop for `settle`. */
  protected get isUnsettled(): boolean {
    return this.isStopped || this.isHalted || !this.trackingMonitor.isSure || !!this.selfCheck?.due.length;
  }

  /** Makes the changes that the user has asked for, which only a simulated table can. */
  protected async applyEdits(): Promise<void> {}

  /** Waits, with every robot at rest, until the position of each is known. */
  private async settle(): Promise<void> {
    await this.applyEdits();
    await this.trackingMonitor.waitUntilSure();
    await this.checkRobots();
    const poseQuery = this.robots.map(async ({ poseGate, wheels }, robot) => {
      if (poseGate || !wheels?.unaccounted || this.boards.isDropped(robot) || this.isStopped) return;
      await wheels.follow([]);
      if (wheels.unaccounted) this.boards.drop(robot, 'it fell silent on the move');
    });
    await Promise.all(poseQuery);
  }

  /** Runs the self-check until no robot is due for it. True if any was. */
  private async checkRobots(): Promise<boolean> {
    const { selfCheck, stopRecorder } = this;
    const isDue = () => !!selfCheck?.due.length && !this.isStopped && !this.isHalted;
    if (!isDue() || (this.setup.checksLate && this.findings)) return false;
    const names = selfCheck!.due.map((robot) => this.names[robot]).join(', ');
    if (this.setup.physical) this.notice(`Checking ${names} with a few small moves. Keep your hands clear.`);
    stopRecorder.forget();
    while (isDue()) {
      if (!(await this.carrier.awaitHandsOff())) await selfCheck!.run();
      await this.trackingMonitor.waitUntilSure();
    }
    stopRecorder.remember();
    return true;
  }

  private remark(text: string): void {
    if (this.findings) this.findings.push(text);
    else this.notice(text);
  }

  private tellFindings(): void {
    for (const text of this.findings ?? []) this.notice(text);
    this.findings = undefined;
  }

  private async adoptMeasuredStart(): Promise<void> {
    const { floor, sensing } = this.setup;
    const found = this.robots.filter(({ isOnTable }) => isOnTable);
    checkSpots(floor, found, sensing.by === 'tracker' ? 2 * sensing.noiseMm : 0);
    const foundAt = found.map(({ at }) => at);
    const hasMoved = await this.clock.drive(this.checkRobots());
    const places = this.stopRecorder.untouchedPlaces(this.setup.robots.map(({ stop }) => stop));
    if (hasMoved)
      this.stopRecorder.remember(new Map(places.flatMap((place, robot) => (place ? [[robot, place]] : []))));
    // The check leaves each robot about where some marker was found, which is where the user put it.
    const putAt = this.robots.map(({ at }) => foundAt.find((spot) => distance(spot, at) < PUT_MM));
    await this.cellState.startWhereFound(places.map((place, robot) => place ?? putAt[robot]));
  }

  private reportPath({ robot, path }: Trip): void {
    const waypointsMm = path.map(([xMm, yMm]): [number, number] => [rounded(xMm, 1), rounded(yMm, 1)]);
    this.report?.({ type: 'path', timeMs: Math.round(this.nowMs()), robot, waypointsMm });
  }

  protected reportPoses(): void {
    const believed = this.robots.map(({ pose }) => roundedPose(pose));
    this.report?.({ type: 'poses', timeMs: Math.round(this.nowMs()), believed });
  }

  private keepReportingPoses(): void {
    this.cancelPoses = this.clock.after(POSES_EVERY_MS, () => this.keepReportingPoses());
    this.reportPoses();
  }
}
