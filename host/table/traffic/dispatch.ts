import type { Ending } from '../drive/wheels.js';
import { failedWith } from '../../radio/link/error.js';
import { type Cancel, type Clock, sleep } from '../../system/clock.js';
import { stretchOf } from './path.js';
import { type Rover, SILENT_MS } from '../rover.js';
import type { Trip } from './plan.js';
import { Passage } from './right-of-way.js';

const TICK_MS = 50;
/** A shorter stretch is not worth a request, unless it ends the trip. */
const LEAST_GRANT_MM = 40;
/** A robot is told more once it has less than this to go: time for a request to get through a bad link. */
const TOP_UP_MM = 150;
/** A link that breaks this often within one trip will not carry it to its end. */
const MOST_BREAKS = 40;

const FATAL: Partial<Record<Ending, string>> = {
  button: 'its button was pressed',
  fault: 'its drive failed',
};

export interface Road {
  readonly rovers: readonly Rover[];
  readonly clock: Clock;
  /** Asked at every tick, and before any robot starts. True halts every robot, and ends the plan. */
  mustHalt(): boolean;
  onStart(trip: Trip): void;
  /** A robot can go no further. That ends the plan too, since the rest of it counted on that robot. */
  onBreakdown(robot: number, cause: string): void;
}

/** Drives a plan's trips, as many at a time as their paths and the radio's links allow. */
class Dispatch {
  private readonly passages: Passage[];
  private hasEnded = false;

  constructor(
    trips: readonly Trip[],
    private readonly road: Road,
  ) {
    this.passages = trips.map((trip) => new Passage(trip));
  }

  async run(): Promise<boolean> {
    const { clock, rovers } = this.road;
    const isOver = () => this.passages.every((passage) => passage.isOver);
    // Planning may have kept fresh poses waiting.
    await sleep(clock, TICK_MS);
    const drives = this.passages.map((passage) =>
      this.drive(passage).finally(() => (this.hasEnded ||= !passage.isOver)),
    );
    const settled = Promise.allSettled(drives);
    while (!isOver() && !this.isEnded) await sleep(clock, TICK_MS);
    await Promise.all(rovers.map(({ wheels }) => wheels.halt()));
    // An error is thrown on only now, with the motors off.
    await settled.then(() => Promise.all(drives));
    return isOver();
  }

  private get isEnded(): boolean {
    return (this.hasEnded ||= this.road.mustHalt());
  }

  /** Waits for `work`, but no longer than the plan lasts. */
  private async during<T>(work: Promise<T>, onTick?: () => void): Promise<T | undefined> {
    let cancel: Cancel = () => {};
    const ended = new Promise<undefined>((resolve) => {
      const poll = () => {
        if (this.isEnded) return resolve(undefined);
        cancel = this.road.clock.after(TICK_MS, poll);
        onTick?.();
      };
      poll();
    });
    return Promise.race([work, ended]).finally(() => cancel());
  }

  /** How far a trip may go now, if that is worth telling its robot. */
  private offerMm(passage: Passage): number | undefined {
    const clearMm = passage.clearMm(this.passages.slice(0, this.passages.indexOf(passage)));
    const isWorth = clearMm === passage.lengthMm || clearMm - passage.grantedMm >= LEAST_GRANT_MM;
    return isWorth ? clearMm : undefined;
  }

  private async drive(passage: Passage): Promise<void> {
    const { robot } = passage.trip;
    let breaks = 0;
    while (!passage.isOver && !this.isEnded) {
      if (this.offerMm(passage) === undefined) {
        await sleep(this.road.clock, TICK_MS);
        continue;
      }
      const outcome = await this.connected(passage);
      if (outcome === 'halted' && !this.isEnded) breaks++;
      const cause = typeof outcome === 'object' ? outcome.cause : FATAL[outcome];
      if (cause) return this.road.onBreakdown(robot, cause);
      if (breaks > MOST_BREAKS) return this.road.onBreakdown(robot, 'its link keeps failing');
    }
  }

  /** A robot holds a link only while it can move, so one that waits never keeps another from its turn. */
  private async connected(passage: Passage): Promise<Ending | { cause: string }> {
    const rover = this.road.rovers[passage.trip.robot];
    const held = rover.link.hold();
    try {
      if (!(await this.during(held))) return 'halted';
      // An empty route moves nothing, and its report says where a robot stopped that fell silent.
      const rollCall = rover.wheels.unaccounted && !this.isEnded && rover.wheels.follow([]);
      if (rollCall && (await this.during(rollCall)) !== 'arrived') return 'halted';
      if (rover.isLost) return { cause: 'it rebooted on the move, and no tracker knows where it stopped' };
      return await this.stint(passage, rover);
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
  private async stint(passage: Passage, rover: Rover): Promise<Ending> {
    const { wheels } = rover;
    const { clock } = this.road;
    const startMs = clock.nowMs();
    if (this.isEnded) return 'halted';
    if (passage.grantedMm === 0) this.road.onStart(passage.trip);
    passage.pass(rover.passed);
    const grant = (fromMm: number, toMm: number) => {
      passage.grantedMm = toMm;
      return stretchOf(passage.trip.path, fromMm, toMm);
    };
    const first = grant(passage.passedMm, this.offerMm(passage) ?? passage.grantedMm);
    let toldMm = passage.grantedMm;

    const ending = await this.during(wheels.follow(first.length > 1 ? first.slice(1) : first), () => {
      passage.pass(rover.passed);
      if (clock.nowMs() - Math.max(startMs, wheels.heardAtMs) > SILENT_MS) void wheels.halt();
      if (toldMm === passage.lengthMm || toldMm - passage.passedMm > TOP_UP_MM) return;
      const offerMm = this.offerMm(passage);
      if (offerMm && wheels.extend(grant(toldMm, offerMm).slice(1))) toldMm = offerMm;
    });
    if (ending === 'arrived') passage.passedMm = toldMm;
    passage.isOver = ending === 'arrived' && toldMm === passage.lengthMm;
    return ending ?? 'halted';
  }
}

/** Resolves with every robot at rest: true if all trips were made, and false if a new plan is needed. */
export function dispatch(trips: readonly Trip[], road: Road): Promise<boolean> {
  return new Dispatch(trips, road).run();
}
