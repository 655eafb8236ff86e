import { concatBytes } from '@noble/hashes/utils.js';
import {
  ARRIVED,
  BUTTON,
  CORRECTION,
  CORRECTION_MS,
  decodeReport,
  DRIVING,
  encodeCorrection,
  encodeSpin,
  encodeWaypoints,
  EXTEND,
  FAULT,
  FOLLOW,
  HALT,
  MOST_WAYPOINTS,
  REACH_MM,
  REPORT,
  SPIN,
  type Spin,
  TICK_MS,
} from '../../../shared/wire/drive.js';
import { driverFailure, type DriverFailure } from '../../boards/driver/check.js';
import { InputError } from '../../system/errors.js';
import { failedWith } from '../../radio/link/error.js';
import type { RobotLink } from '../../radio/link/link.js';
import type { Point, Pose } from '../../model/types.js';
import { type Cancel, type Clock, sleep } from '../../system/clock.js';
import { Odometer } from '../guard/odometer.js';
import { BoardTime } from './board-time.js';
import { PoseEstimate, type Residual } from './estimate.js';
import type { Effort, Fix, SpeedEstimate } from './speed.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';

/** Why a route ended. `halted` means a call of `halt`, a newer route, or a lost link. */
export type Ending = 'arrived' | 'halted' | 'button' | 'fault';

/** The endings after which a robot drives no more, each with its cause. */
export const FATAL_ENDINGS: Partial<Record<Ending, string>> = {
  button: 'its button was pressed',
  fault: 'its drive failed',
};

/** The watchdog stops the motors 500 ms after the last host message, which may take 100 ms to arrive. */
const SURELY_STOPPED_MS = 600;
/** After a correction that a frame prompted, the next waits this long for the next frame. */
const RENEWED_MS = 110;
/** How long a tired robot waits for its limit to grow by a whole stride. */
const STRIDE_WAIT_MS = 800;

interface Route {
  readonly end: (ending: Ending) => void;
  /** The route's requests so far. Each waits for the one before. */
  sent: Promise<void>;
  /** How many requests the board has not answered. Until it has, a report may be about an earlier route. */
  unanswered: number;
  isStarted: boolean;
  waypoints: number;
  cancelCorrections?: Cancel;
  /** Gives the odometer reading at which the robot must wait. It is asked for each correction. */
  readonly limitMm?: () => number;
}

/** One robot's wheels, as the host sees them. */
export class Wheels {
  /** When the robot's last report arrived. */
  heardAtMs = -Infinity;
  /** How many waypoints of the latest route the robot has passed. */
  reached = 0;
  travelledMm = 0;
  turnedRad = 0;
  /** When and where the latest route began. */
  departure?: { readonly atMs: number; readonly pose: Pose };
  readonly odometer: Odometer;
  readonly #estimate: PoseEstimate;
  readonly #listeners = new Set<() => void>();
  #time = new BoardTime();
  #latest = { boardMs: -Infinity, state: ARRIVED, reached: 0 };
  #route?: Route;
  #halting?: Promise<void>;
  #isUnaccounted = false;
  #renewedAtMs = -Infinity;
  #lastLimit = { mm: 0, atMs: -Infinity };

  constructor(
    private readonly link: RobotLink,
    private readonly clock: Clock,
    readonly spec: DriveSpec,
    start: Pose,
  ) {
    this.#estimate = new PoseEstimate(spec, start);
    this.odometer = new Odometer(spec.trackMm / 2, spec.topSpeedMmPerS / 1000, DRIVES[spec.kind].lagMs);
    link.onNote((type, body) => type === REPORT && this.#receive(body));
    link.onEvent((event) => {
      if (event === 'rebooted') this.#forgetOdometry();
      if (event !== 'reconnected') void this.halt();
    });
  }

  /** The best estimate of where the robot was at its last report. */
  get pose(): Pose {
    return this.#estimate.pose;
  }

  get speed(): SpeedEstimate {
    return this.#estimate.speed;
  }

  /** The sum of all that the motors have been asked, by the latest report. */
  get effort(): Effort {
    return this.#estimate.effort;
  }

  /** How far the faster wheel has rolled in all, by the board's count. */
  get rolledMm(): number {
    return this.travelledMm + (this.turnedRad * this.spec.trackMm) / 2;
  }

  /** False only when the robot is surely at rest. */
  get moving(): boolean {
    return this.#route !== undefined || this.#halting !== undefined;
  }

  /** Whether the robot fell silent while moving. It may then have gone on for half a second from `pose`. */
  get unaccounted(): boolean {
    return this.#isUnaccounted;
  }

  onReport(listener: () => void): Cancel {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Drives in straight legs from where the robot stands. Resolves once it is at rest. */
  follow(pathMm: readonly Point[], limitMm?: Route['limitMm']): Promise<Ending> {
    const waypoints = encodePath(pathMm, 0);
    const body = () => concatBytes(this.#correction(limitMm), waypoints);
    return this.#start(FOLLOW, body, pathMm.length, limitMm);
  }

  /** Lengthens the route without a stop. False if it has ended already. */
  extend(pathMm: readonly Point[]): boolean {
    const route = this.#route;
    if (!route) return false;
    const waypoints = encodePath(pathMm, route.waypoints - this.reached);
    route.waypoints += pathMm.length;
    this.#ask(route, () => this.link.request(EXTEND, waypoints));
    return true;
  }

  /** Sends the next correction now, since the route's limit has changed. Corrections come hardly more often for it. */
  renewLimit(): void {
    const [route, nowMs] = [this.#route, this.clock.nowMs()];
    if (!route?.isStarted || !route.limitMm || nowMs - this.#renewedAtMs < CORRECTION_MS) return;
    this.#renewedAtMs = nowMs;
    route.cancelCorrections?.();
    this.#sendCorrection(route, RENEWED_MS);
  }

  /** Holds raw outputs for some ticks, whatever calibration the board has. */
  spin(spin: Spin): Promise<Ending> {
    return this.#start(SPIN, () => encodeSpin(spin), 0);
  }

  /** Resolves once the robot has reported that it is at rest, or its watchdog must have stopped it. */
  halt(): Promise<void> {
    return this.#abandon('halted');
  }

  /** After a route that ended in a fault: what the robot's driver threw, if that was the cause and it can be asked. */
  driverFailure(): Promise<DriverFailure | undefined> {
    return driverFailure(this.link, this.spec).catch(() => undefined);
  }

  /** Takes in a tracker's measurement, however late. */
  observe(pose: Pose, capturedAtMs: number, noiseMm?: number): void {
    this.#preferExternalPose();
    this.#estimate.observe(pose, this.#time.toBoardMs(capturedAtMs), noiseMm);
  }

  learnSpeed(fixes: readonly Fix[]): void {
    this.#estimate.learnSpeed(fixes);
  }

  residual(pose: Pose, capturedAtMs: number): Residual {
    return this.#estimate.residual(pose, this.#time.toBoardMs(capturedAtMs));
  }

  /** Whether `odometryAt` can answer for this time yet. */
  hasReported(capturedAtMs: number): boolean {
    return this.#estimate.covers(this.#time.toBoardMs(capturedAtMs));
  }

  /** The odometry, at the learnt speed but otherwise uncorrected, at an instant of the last six seconds. */
  odometryAt(capturedAtMs: number): Pose {
    return this.#estimate.shownAt(this.#time.toBoardMs(capturedAtMs));
  }

  /** Starts the estimate afresh, for a robot at rest that has been put somewhere. */
  place(pose: Pose): void {
    this.#preferExternalPose();
    this.#estimate.place(pose);
  }

  /** A measured or placed pose already includes what a silent robot drove, so its next report must not add that. */
  #preferExternalPose(): void {
    if (this.#isUnaccounted && !this.#estimate.lacksOdometry) this.#estimate.dropOdometry();
  }

  #forgetOdometry(): void {
    this.#estimate.dropOdometry();
    this.odometer.forgetOdometry();
    this.#time = new BoardTime();
    this.#latest = { ...this.#latest, boardMs: -Infinity };
  }

  #start(
    type: number,
    body: () => Uint8Array,
    waypoints: number,
    limitMm?: Route['limitMm'],
  ): Promise<Ending> {
    const sent = this.halt();
    let end!: Route['end'];
    const ended = new Promise<Ending>((resolve) => (end = resolve));
    const route: Route = { end, sent, unanswered: 0, isStarted: false, waypoints, limitMm };
    this.#route = route;
    this.reached = 0;
    this.departure = { atMs: this.clock.nowMs(), pose: this.pose };
    // A correction means nothing until the odometry that it applies to is known.
    this.#ask(route, () => (this.#estimate.lacksOdometry || this.#isUnaccounted) && this.link.request(HALT));
    this.#ask(route, async () => {
      this.#estimate.startMoving(this.#time.toBoardMs(this.clock.nowMs()));
      this.odometer.beginRoute(this.clock.nowMs());
      const reply = await this.link.request(type, body());
      route.isStarted = true;
      if (route === this.#route) this.#sendCorrection(route);
      return reply;
    });
    return ended;
  }

  #ask(route: Route, request: () => Promise<DataView> | false): void {
    route.unanswered++;
    route.sent = route.sent.then(async () => {
      try {
        const reply = route === this.#route && (await request());
        route.unanswered--;
        if (reply) this.#receive(reply);
      } catch (error) {
        if (route === this.#route) void this.#abandon(failedWith(error, 'fault') ? 'fault' : 'halted');
      }
    });
  }

  #correction(limitMm?: Route['limitMm']): Uint8Array {
    return encodeCorrection(
      this.#estimate.frame,
      limitMm && this.#inStrides(limitMm()) - this.odometer.routeStartMm,
    );
  }

  /** A tired motor stands still at a low output, so a limit that only creeps is raised a whole stride at a time. */
  #inStrides(limitMm: number): number {
    const [nowMs, last] = [this.clock.nowMs(), this.#lastLimit];
    const strideMm = (this.spec.topSpeedMmPerS * TICK_MS) / 1000;
    const isCreeping =
      limitMm > last.mm && limitMm < last.mm + strideMm && nowMs < last.atMs + STRIDE_WAIT_MS;
    if (isCreeping && this.speed.isWeak && this.spec.deadBand[0] > 0) return last.mm;
    if (limitMm !== last.mm) this.#lastLimit = { mm: limitMm, atMs: nowMs };
    return limitMm;
  }

  /** Sends corrections at a steady rate. They also keep the board's watchdog from stopping the motors. */
  #sendCorrection(route: Route, nextMs = CORRECTION_MS): void {
    // A link that is closed on purpose emits no event, but the board has stopped.
    if (!this.link.connected) return void this.halt();
    this.link.send(CORRECTION, this.#correction(route.limitMm));
    route.cancelCorrections = this.clock.after(nextMs, () => this.#sendCorrection(route));
  }

  #receive(body: DataView): void {
    const report = decodeReport(body);
    if (!report) return;
    this.heardAtMs = this.clock.nowMs();
    const boardMs = this.#time.hear(report.timeMs, this.heardAtMs);
    if (boardMs >= this.#latest.boardMs) {
      this.#latest = { boardMs, state: report.state, reached: report.reached };
      const mayMove = report.state === DRIVING || this.#route !== undefined;
      const [goneMm, turnedRad] = this.#estimate.report(report.odometry, boardMs, mayMove);
      const ageMs = this.#time.toBoardMs(this.heardAtMs) - boardMs;
      this.odometer.hear(report.odometry, this.heardAtMs - ageMs);
      this.travelledMm += goneMm;
      this.turnedRad += turnedRad;
      if (report.state !== DRIVING) this.#isUnaccounted = false;
    }
    if (this.#route?.isStarted) this.#trackProgress(this.#route);
    for (const listener of this.#listeners) listener();
  }

  #trackProgress(route: Route): void {
    const { state, reached } = this.#latest;
    // No more than MOST_WAYPOINTS are ever ahead, so the low byte is enough.
    this.reached += (reached - this.reached) & 0xff;
    if (state > ARRIVED) return;
    if (state === ARRIVED && (route.unanswered > 0 || this.reached < route.waypoints)) return;
    this.#leave(route);
    this.#estimate.settle();
    route.end(({ [ARRIVED]: 'arrived', [BUTTON]: 'button', [FAULT]: 'fault' } as const)[state] ?? 'halted');
  }

  #leave(route: Route): void {
    route.cancelCorrections?.();
    this.#route = undefined;
  }

  async #abandon(ending: Ending): Promise<void> {
    const route = this.#route;
    if (route) {
      this.#leave(route);
      const halting = this.#stopMotors().then(() => {
        if (this.#halting === halting) this.#halting = undefined;
        route.end(route.isStarted && this.#latest.state === BUTTON ? 'button' : ending);
      });
      this.#halting = halting;
    }
    await this.#halting;
  }

  async #stopMotors(): Promise<void> {
    // A stop overtakes the route's requests, and no late copy of them can run after it.
    const reply = this.link.stop().then(() => this.link.request(HALT));
    const deadline = sleep(this.clock, SURELY_STOPPED_MS).then(() => false);
    const confirmed = reply.then(
      (body) => (this.#receive(body), true),
      () => deadline,
    );
    if (!(await Promise.race([confirmed, deadline]))) this.#isUnaccounted = true;
  }
}

function encodePath(pathMm: readonly Point[], alreadyAhead: number): Uint8Array {
  if (pathMm.length + alreadyAhead > MOST_WAYPOINTS) {
    throw new RangeError(`A robot holds at most ${MOST_WAYPOINTS} waypoints at a time.`);
  }
  const coordinatesMm = pathMm.flat();
  if (!coordinatesMm.every((mm) => Math.abs(mm) <= REACH_MM)) {
    throw new InputError(
      `Robots drive no further than ${REACH_MM} mm along either axis. Use a smaller table.`,
    );
  }
  return encodeWaypoints(coordinatesMm);
}
