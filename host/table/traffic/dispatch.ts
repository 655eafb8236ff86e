import { type Ending, FATAL_ENDINGS } from '../drive/wheels.js';
import { failedWith } from '../../radio/link/error.js';
import { type Cancel, type Clock, sleep } from '../../system/clock.js';
import type { Point } from '../../model/types.js';
import type { Guard } from '../guard/guard.js';
import { stretchOf } from './path.js';
import { hasStrayed } from './strays.js';
import type { AnyRobot } from '../any-robot.js';
import { type TableRobot, SILENT_MS } from '../table-robot.js';
import type { ObstacleMap, Trip } from './plan.js';
import { ActiveTrip } from './right-of-way.js';

const TICK_MS = 50;
/** The shortest stretch of path that is worth a request, unless it ends the trip. */
const LEAST_GRANT_MM = 40;
/** A robot is sent more path once it has less than this to go: time for a request to get through a bad link. */
const TOP_UP_MM = 150;
/** A link that breaks this often within one trip will not carry it to its end. */
const MOST_BREAKS = 40;
/** A robot that the guard has held this long is getting nowhere. It outlasts the longest lag that can be measured. */
const HELD_MS = 5000;

export interface DispatchContext {
  readonly robots: readonly AnyRobot[];
  readonly clock: Clock;
  /** Present only with a tracker. */
  readonly guard?: Guard;
  /** Asked at every tick, and before any robot starts. True halts every robot, and ends the plan. */
  mustHalt(): boolean;
  onStart(trip: Trip): void;
  /** Called when a robot can go no further. That ends the plan too, since the rest of it counted on that robot. */
  onBreakdown(robot: number, cause: string): void;
}

/** Drives a plan's trips, as many at a time as their paths and the radio's links allow. */
export class Dispatch {
  /** The robots that ended the plan by not keeping to it, and how. */
  readonly spoilers = new Map<number, 'strayed' | 'walled in'>();
  private readonly activeTrips: ActiveTrip[];
  /** Where the plan found each robot, and the trips that it gave it. */
  private readonly itineraries: {
    readonly robot: number;
    readonly start: Point;
    readonly trips: readonly ActiveTrip[];
  }[];
  private readonly jumps?: number;
  private hasEnded = false;

  constructor(
    obstacleMap: ObstacleMap,
    trips: readonly Trip[],
    private readonly context: DispatchContext,
  ) {
    this.activeTrips = trips.map((trip) => new ActiveTrip(trip));
    this.itineraries = obstacleMap.robots.map(({ robot, at }) => ({
      robot,
      start: at,
      trips: this.activeTrips.filter(({ trip }) => trip.robot === robot),
    }));
    this.jumps = context.guard?.jumps;
  }

  /** Resolves with every robot at rest: true if all trips were made, and false if a new plan is needed. */
  async run(): Promise<boolean> {
    const { clock, robots } = this.context;
    const isOver = () => this.activeTrips.every((active) => active.isOver);
    // Planning blocks the thread, so let the poses that arrived meanwhile be read.
    await sleep(clock, TICK_MS);
    if (!isOver()) this.findStrays();
    const drives = this.activeTrips.map((active) =>
      this.drive(active).finally(() => (this.hasEnded ||= !active.isOver)),
    );
    const settled = Promise.allSettled(drives);
    while (!isOver() && !this.isEnded) await sleep(clock, TICK_MS).then(() => this.findStrays());
    await Promise.all(robots.map(({ wheels }) => wheels?.halt()));
    // Any error is rethrown only now, with the motors off.
    await settled.then(() => Promise.all(drives));
    return isOver() && this.spoilers.size === 0;
  }

  /** Ends the plan if any robot, moving or not, is not where the plan has it. */
  private findStrays(): void {
    const { guard, robots } = this.context;
    if (!guard || this.isEnded) return;
    this.itineraries.forEach(({ robot, start, trips }) => {
      const [tableRobot, whereabouts] = [robots[robot], guard.whereaboutsOf(robot)];
      if (!whereabouts || !tableRobot.wheels) return;
      if (!hasStrayed(whereabouts, tableRobot.marginMm(), start, trips)) return;
      tableRobot.poseGate?.suspect();
      this.spoilers.set(robot, 'strayed');
    });
    this.hasEnded = this.spoilers.size > 0 || guard.jumps !== this.jumps;
  }

  private get isEnded(): boolean {
    return (this.hasEnded ||= this.context.mustHalt());
  }

  /** Waits for `work`, but no longer than the plan lasts. */
  private async during<T>(work: Promise<T>, onTick?: () => void): Promise<T | undefined> {
    let cancel: Cancel = () => {};
    const ended = new Promise<undefined>((resolve) => {
      const poll = () => {
        if (this.isEnded) return resolve(undefined);
        cancel = this.context.clock.after(TICK_MS, poll);
        onTick?.();
      };
      poll();
    });
    return Promise.race([work, ended]).finally(() => cancel());
  }

  /** How far along its path a robot may go now, if that is worth a request. */
  private offerMm(active: ActiveTrip): number | undefined {
    const clearMm = active.clearMm(this.activeTrips.slice(0, this.activeTrips.indexOf(active)));
    const isWorth = clearMm === active.lengthMm || clearMm - active.grantedMm >= LEAST_GRANT_MM;
    return isWorth ? clearMm : undefined;
  }

  private async drive(active: ActiveTrip): Promise<void> {
    const { robot } = active.trip;
    let breaks = 0;
    while (!active.isOver && !this.isEnded) {
      if (this.offerMm(active) === undefined) {
        await sleep(this.context.clock, TICK_MS);
        continue;
      }
      const outcome = await this.connected(active);
      if (outcome === 'halted' && !this.isEnded) breaks++;
      const cause = typeof outcome === 'object' ? outcome.cause : FATAL_ENDINGS[outcome];
      if (cause) return this.context.onBreakdown(robot, cause);
      if (breaks > MOST_BREAKS) return this.context.onBreakdown(robot, 'its link keeps failing');
    }
  }

  /** A robot holds a link only while it can move, so one that waits never keeps another from its turn. */
  private async connected(active: ActiveTrip): Promise<Ending | { cause: string }> {
    // Only robots on wheels are given trips.
    const tableRobot = this.context.robots[active.trip.robot] as TableRobot;
    const held = tableRobot.link.hold();
    try {
      if (!(await this.during(held))) return 'halted';
      // An empty route moves nothing, and its report says where a robot that fell silent has stopped.
      const poseQuery = tableRobot.wheels.unaccounted && !this.isEnded && tableRobot.wheels.follow([]);
      if (poseQuery && (await this.during(poseQuery)) !== 'arrived') return 'halted';
      if (tableRobot.isLost)
        return { cause: 'it rebooted on the move, and no tracker knows where it stopped' };
      const ending = await this.driveUntilStop(active, tableRobot);
      const failure = ending === 'fault' && (await this.during(tableRobot.wheels.driverFailure()));
      return failure ? { cause: failure.finding } : ending;
    } catch (error) {
      if (failedWith(error, 'interrupted')) return 'halted';
      if (failedWith(error, 'silent', 'refused', 'version')) return { cause: error.message };
      throw error;
    } finally {
      held.then(
        (release) => release(),
        () => {},
      );
    }
  }

  /** Drives until the robot stops, and lets it go further as the way clears. */
  private async driveUntilStop(active: ActiveTrip, tableRobot: TableRobot): Promise<Ending> {
    const { wheels } = tableRobot;
    const { clock, guard } = this.context;
    const { robot } = active.trip;
    const startMs = clock.nowMs();
    if (this.isEnded) return 'halted';
    if (active.grantedMm === 0) this.context.onStart(active.trip);
    active.pass(tableRobot.passed);
    const grant = (fromMm: number, toMm: number) => {
      active.grantedMm = toMm;
      return stretchOf(active.trip.path, fromMm, toMm);
    };
    const first = grant(active.passedMm, this.offerMm(active) ?? active.grantedMm);
    let toldMm = active.grantedMm;

    const route = wheels.follow(
      first.length > 1 ? first.slice(1) : first,
      guard && (() => guard.limitMm(robot)),
    );
    const ending = await this.during(route, () => {
      if (guard && clock.nowMs() - Math.max(startMs, wheels.odometer.rolledAtMs) > HELD_MS) {
        this.spoilers.set(robot, 'walled in');
        this.hasEnded = true;
      }
      active.pass(tableRobot.passed);
      if (clock.nowMs() - Math.max(startMs, wheels.heardAtMs) > SILENT_MS) void wheels.halt();
      if (toldMm === active.lengthMm || toldMm - active.passedMm > TOP_UP_MM) return;
      const offerMm = this.offerMm(active);
      if (offerMm && wheels.extend(grant(toldMm, offerMm).slice(1))) toldMm = offerMm;
    });
    if (ending === 'arrived') active.passedMm = toldMm;
    active.isOver = ending === 'arrived' && toldMm === active.lengthMm;
    return ending ?? 'halted';
  }
}
