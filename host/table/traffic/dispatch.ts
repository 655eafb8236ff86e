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
import { Schedule, STEP_MM, winnersOf } from './schedule.js';
import { ActiveTrip } from './right-of-way.js';

const TICK_MS = 50;
/** The shortest stretch of path that is worth a start, and a request on the move, unless it ends the trip. */
const LEAST_START_MM = 40;
const LEAST_GRANT_MM = 15;
/** A robot is sent more path once it has less than this to go: time for a request to get through a bad link. */
const TOP_UP_MM = 150;
/** A link that breaks this often within one trip will not carry it to its end. */
const MOST_BREAKS = 40;
/** A plan in which the guard has held every robot this long is getting nowhere. It outlasts the longest lag that can be measured. */
const HELD_MS = 5000;

export interface DispatchContext {
  readonly robots: readonly AnyRobot[];
  readonly clock: Clock;
  /** Present only with a tracker. */
  readonly guard?: Guard;
  /** How many robots the radio can be connected to. */
  linkCount(): number;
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
  private readonly schedule: Schedule;
  private readonly activeTrips: ActiveTrip[];
  /** Where the plan found each robot, and the trips that it gave it. */
  private readonly itineraries: {
    readonly robot: number;
    readonly start: Point;
    readonly trips: readonly ActiveTrip[];
  }[];
  private readonly jumps?: number;
  /** The trips that hold a link or are calling for one, and of those, the ones that must give it up. */
  private readonly drives = new Map<ActiveTrip, Promise<void>>();
  private readonly yielding = new Set<ActiveTrip>();
  private readonly breaks = new Map<ActiveTrip, number>();
  private hasEnded = false;

  constructor(
    obstacleMap: ObstacleMap,
    trips: readonly Trip[],
    private readonly context: DispatchContext,
  ) {
    this.schedule = Schedule.of(trips, context.linkCount());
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
    while (!isOver() && !this.isEnded) {
      this.shareLinks();
      await sleep(clock, TICK_MS);
      this.findStrays();
      this.findDeadlock();
    }
    await Promise.all(robots.map(({ wheels }) => wheels?.halt()));
    // Any error is rethrown only now, with the motors off.
    await Promise.allSettled(this.drives.values());
    await Promise.all(this.drives.values());
    return isOver() && this.spoilers.size === 0;
  }

  /** A robot holds a link only while it can move, so one that waits never keeps another from its turn. */
  private shareLinks(): void {
    const { activeTrips, drives, yielding } = this;
    const bids = activeTrips.flatMap((active, i) => {
      const hasLink = drives.has(active);
      if (active.isOver || yielding.has(active)) return [];
      if (!hasLink && this.offerMm(active, LEAST_START_MM) === undefined) return [];
      const left = (active.lengthMm - active.passedMm) / STEP_MM;
      return { active, hasLink, left, urgency: this.schedule.urgencyOf(i, active.passedMm) };
    });
    const leftMm = activeTrips.reduce((sum, { lengthMm, passedMm }) => sum + lengthMm - passedMm, 0);
    const winners = winnersOf(bids, this.context.linkCount(), leftMm / STEP_MM);
    for (const bid of bids) if (bid.hasLink && !winners.includes(bid)) yielding.add(bid.active);
    for (const { active, hasLink } of winners) {
      if (hasLink) continue;
      const drive = this.drive(active).then(() => {
        drives.delete(active);
        yielding.delete(active);
        // The next robot need not wait a tick for this link.
        if (active.isOver && !this.isEnded) this.shareLinks();
      });
      drive.catch(() => (this.hasEnded = true));
      drives.set(active, drive);
    }
  }

  /** Ends the plan if the guard lets none of the driving robots move. The first of them is to blame. */
  private findDeadlock(): void {
    const { guard, robots, clock } = this.context;
    const driving = this.activeTrips
      .filter((active) => this.drives.has(active))
      .map(({ trip }) => trip.robot);
    const isHeld = ({ wheels }: AnyRobot) =>
      wheels?.moving && clock.nowMs() - wheels.odometer.rolledAtMs > HELD_MS;
    if (!guard || this.isEnded || driving.length === 0 || !driving.every((robot) => isHeld(robots[robot])))
      return;
    this.spoilers.set(driving[0], 'walled in');
    this.hasEnded = true;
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
  private offerMm(active: ActiveTrip, leastMm: number): number | undefined {
    const clearMm = active.clearMm(this.earlierThan(active));
    return clearMm === active.lengthMm || clearMm - active.passedMm >= leastMm ? clearMm : undefined;
  }

  private earlierThan(active: ActiveTrip): ActiveTrip[] {
    return this.activeTrips.slice(0, this.activeTrips.indexOf(active));
  }

  private async drive(active: ActiveTrip): Promise<void> {
    const outcome = await this.connected(active);
    const isBreak = outcome === 'halted' && !this.isEnded && !this.yielding.has(active);
    const breaks = (this.breaks.get(active) ?? 0) + Number(isBreak);
    this.breaks.set(active, breaks);
    const failure = typeof outcome === 'object' ? outcome.cause : FATAL_ENDINGS[outcome];
    const cause = failure ?? (breaks > MOST_BREAKS ? 'its link keeps failing' : undefined);
    if (!cause) return;
    this.hasEnded = true;
    this.context.onBreakdown(active.trip.robot, cause);
  }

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
    if (this.isEnded || this.yielding.has(active)) return 'halted';
    if (active.grantedMm === 0) this.context.onStart(active.trip);
    active.pass(tableRobot.passed);
    const grant = (fromMm: number, toMm: number) => {
      active.grantedMm = toMm;
      return stretchOf(active.trip.path, fromMm, toMm);
    };
    const first = grant(active.passedMm, this.offerMm(active, 0) ?? active.grantedMm);
    let toldMm = active.grantedMm;

    const seniors = () =>
      this.earlierThan(active).flatMap((one) => (this.drives.has(one) ? one.trip.robot : []));
    const route = wheels.follow(
      first.length > 1 ? first.slice(1) : first,
      guard && (() => guard.limitMm(robot, seniors())),
    );
    const ending = await this.during(route, () => {
      active.pass(tableRobot.passed);
      const isSilent = clock.nowMs() - Math.max(startMs, wheels.heardAtMs) > SILENT_MS;
      if (isSilent || this.yielding.has(active)) void wheels.halt();
      if (toldMm === active.lengthMm || toldMm - active.passedMm > TOP_UP_MM) return;
      const offerMm = this.offerMm(active, toldMm - active.passedMm + LEAST_GRANT_MM);
      if (offerMm && wheels.extend(grant(toldMm, offerMm).slice(1))) toldMm = offerMm;
    });
    if (ending === 'arrived') active.passedMm = toldMm;
    active.isOver = ending === 'arrived' && toldMm === active.lengthMm;
    return ending ?? 'halted';
  }
}
