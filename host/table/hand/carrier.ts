import type { FleetEvent } from '../../model/fleet.js';
import { distance } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { type Clock, sleep } from '../../system/clock.js';
import type { CellState } from '../cell-state.js';
import type { Floor } from '../floor.js';
import { rounded } from '../precision.js';
import type { StopRecorder } from '../stop-recorder.js';
import type { AnyRobot } from '../any-robot.js';
import { freeBerth } from '../traffic/berths.js';
import type { Disc } from '../traffic/path.js';
import { Call, LONGEST_SILENCE_MS } from './call.js';
import { CarriedRobot, TOLERANCE_MM } from './carried-robot.js';
import { type Discs, discsBut } from './places.js';

const TICK_MS = 100;
/** The time that a person has to take their hands off the table before a robot drives. */
const HANDS_OFF_MS = 3000;
/** How long a stop waits for the boards to go dark. */
const RELEASE_MS = 3000;
/** A tracked card lies no further than this from where it is measured, in standard deviations of one pose. */
const LYING_SIGMAS = 2;

interface CarrierContext {
  readonly floor: Floor;
  readonly robots: readonly AnyRobot[];
  readonly clock: Clock;
  readonly cellState: CellState;
  readonly stopRecorder: StopRecorder;
  /** Takes in the disturbances that are certain by now, and waits for none. */
  takeChanges(): Promise<void>;
  onBreakdown(robot: number, cause: string): void;
  report(event: FleetEvent): void;
  notice(text: string): void;
  isStopped(): boolean;
  isHalted(): boolean;
}

interface Errand {
  /** Where each card is to lie. A card is taken out once it lies there. */
  readonly places: Map<number, Point>;
  /** False for a card that need no longer go, as after a disturbance. */
  isWanted(robot: number): boolean;
  /** The places of robots that will drive afterwards. A card that must wait for them waits clear of these. */
  readonly reserved?: readonly Disc[];
}

/** Asks a person to carry cards to their places, and waits for as long as that takes. No robot drives meanwhile. */
export class Carrier {
  private readonly calls = new Map<number, Call>();
  private readonly releases = new Set<Promise<void>>();
  private handSeenAtMs = -Infinity;

  constructor(private readonly table: CarrierContext) {}

  /** The carried robots that are in the run. */
  get cards(): number[] {
    return this.table.cellState.present.filter((robot) => this.table.robots[robot] instanceof CarriedRobot);
  }

  get discs(): Discs {
    const { robots, floor } = this.table;
    return new Map(
      robots.flatMap((one, robot) =>
        one.isOnTable
          ? [[robot, { at: one.at, radiusMm: floor.diameterMm / 2 + one.marginMm() }] as const]
          : [],
      ),
    );
  }

  /** With no tracker, has each card that may be anywhere put where it is thought to be. False if that is cut short. */
  async recoverLost(): Promise<boolean> {
    const lost = this.cards.filter((robot) => this.card(robot).isLost);
    const places = new Map(lost.map((robot) => [robot, this.card(robot).at]));
    for (const [robot, place] of places) if (!this.isCutShort) this.call(robot, place);
    return this.carry({ places, isWanted: () => true });
  }

  /**
   * Has the cards carried, each as soon as its place is free. Those that find no room, or must wait for a robot to
   * drive off, stay in `places`. False if the fleet was stopped or halted first.
   */
  async carry(errand: Errand): Promise<boolean> {
    const { table, calls } = this;
    if (errand.places.size === 0) return true;
    table.stopRecorder.forget();
    try {
      let seen = '';
      const arrived = new Map<number, Point>();
      while (!this.isCutShort) {
        this.callAgain(arrived, errand);
        await table.takeChanges();
        this.endCalls(errand, arrived);
        const state = `${[...calls.keys()]} ${errand.places.size} ${table.cellState.disturbances}`;
        if (state !== seen || calls.size === 0) this.makeCalls(errand);
        seen = state;
        if (calls.size === 0) return true;
        await sleep(table.clock, TICK_MS);
      }
      return false;
    } finally {
      this.cancelCalls();
      table.stopRecorder.remember();
    }
  }

  /** Waits until the hand that carried the last card has had time to leave. False if it has had that already. */
  async awaitHandsOff(): Promise<boolean> {
    const { table } = this;
    if (table.clock.nowMs() >= this.handSeenAtMs + HANDS_OFF_MS) return false;
    table.notice('Hands off the table: robots are about to drive.');
    const untilMs = table.clock.nowMs() + HANDS_OFF_MS;
    while (table.clock.nowMs() < untilMs && !this.isCutShort) await sleep(table.clock, TICK_MS);
    return true;
  }

  /** Ends every call, and gives the boards time to go dark. A stop alone reaches only those that have a link. */
  async release(): Promise<void> {
    const { clock } = this.table;
    this.cancelCalls();
    const untilMs = clock.nowMs() + RELEASE_MS;
    while (this.hasLitBoards && clock.nowMs() < untilMs) await sleep(clock, TICK_MS);
  }

  get hasLitBoards(): boolean {
    return this.calls.size + this.releases.size > 0;
  }

  private get isCutShort(): boolean {
    return this.table.isStopped() || this.table.isHalted();
  }

  private card(robot: number): CarriedRobot {
    return this.table.robots[robot] as CarriedRobot;
  }

  /** A card that seemed to arrive may have been held still in the air. If it moves on, it is still being carried. */
  private callAgain(arrived: Map<number, Point>, { places }: Errand): void {
    for (const [robot, place] of arrived) {
      const { poseGate } = this.card(robot);
      if (!poseGate?.seen || !poseGate.isMoved(poseGate.seen)) continue;
      arrived.delete(robot);
      places.set(robot, place);
      this.call(robot, place);
    }
  }

  private endCalls({ places, isWanted }: Errand, arrived: Map<number, Point>): void {
    const { table, calls } = this;
    const { cards } = this;
    for (const robot of places.keys()) {
      const call = calls.get(robot);
      const ending = cards.includes(robot) && isWanted(robot) ? call?.check() : 'unwanted';
      if (ending === 'misplaced') table.cellState.disturb(robot, 'put down outside its berth');
      if (ending === 'silent') {
        this.card(robot).isRemoved = true;
        table.notice(`Nothing tells where ${this.card(robot).name} is. Take it off the table.`);
        table.onBreakdown(robot, `it has not answered for ${LONGEST_SILENCE_MS / 60_000} minutes`);
      }
      if (ending)
        this.endCall(robot, ending === 'arrived' ? ending : ending === 'silent' ? 'lost' : 'cancelled');
      // A card that has only been carried aside still has its place to go to.
      const isDone = ending === 'arrived' && call!.toMm === places.get(robot);
      if (isDone) arrived.set(robot, call!.toMm);
      if (isDone || ending === 'unwanted' || ending === 'silent') places.delete(robot);
    }
  }

  private makeCalls(errand: Errand): void {
    const { places, reserved } = errand;
    const { calls, discs } = this;
    const { table } = this.table.floor;
    const placesBut = (robot: number) =>
      [...places].flatMap(([other, at]) => (other === robot ? [] : [{ ...discs.get(other)!, at }]));
    const waiting: number[] = [];
    for (const robot of places.keys()) {
      const card = this.card(robot);
      const isLeaving = (other: number) => places.has(other) || (reserved && this.table.robots[other].wheels);
      if (this.lyingOn(places.get(robot)!, robot).some((other) => !isLeaving(other))) {
        // A robot has been put on this place, or has parked there.
        const others = [...discsBut(discs, [...places.keys()]), ...placesBut(robot)];
        const berth = freeBerth(places.get(robot)!, discs.get(robot)!, others, table);
        this.endCall(robot, 'cancelled');
        if (berth) places.set(robot, berth);
      }
      const place = places.get(robot)!;
      if (calls.has(robot)) continue;
      if (!card.isLost && distance(card.at, place) <= (card.poseGate ? TOLERANCE_MM : 1))
        places.delete(robot);
      else if (this.lyingOn(place, robot).length === 0) this.call(robot, place);
      else waiting.push(robot);
    }
    if (calls.size > 0) return;
    // Cards that lie on each other's places would wait for ever, so one is carried aside.
    for (const robot of waiting) {
      const disc = discs.get(robot)!;
      const isInTheWay =
        waiting.some((other) => this.lyingOn(places.get(other)!, other).includes(robot)) ||
        reserved?.some(({ at, radiusMm }) => distance(at, disc.at) < radiusMm + disc.radiusMm);
      if (!isInTheWay) continue;
      const widened = (reserved ?? []).map(({ at, radiusMm }) => ({ at, radiusMm: radiusMm + TOLERANCE_MM }));
      const wanted = [...placesBut(robot), ...widened];
      const aside = freeBerth(disc.at, disc, [...discsBut(discs, [robot]), ...wanted], table);
      if (aside) return this.call(robot, aside);
    }
  }

  /** The other robots that a card might touch, if it were put anywhere within the tolerance of this place. */
  private lyingOn(place: Point, card: number): number[] {
    const { robots, floor } = this.table;
    return [...robots.keys()].filter((robot) => {
      const other = robots[robot];
      if (robot === card || !other.isOnTable) return false;
      const errorMm = other.poseGate ? LYING_SIGMAS * other.poseGate.noiseMm : other.marginMm();
      const spots = [other.at, this.calls.get(robot)?.toMm ?? other.at];
      return spots.some((at) => distance(at, place) < floor.diameterMm + TOLERANCE_MM + errorMm);
    });
  }

  private call(robot: number, toMm: Point): void {
    const { table, calls } = this;
    const { clock, notice } = table;
    const card = this.card(robot);
    const tenths = ([xMm, yMm]: Point): [number, number] => [rounded(xMm, 1), rounded(yMm, 1)];
    calls.set(robot, new Call(card, toMm, { clock, notice, count: () => calls.size }));
    table.report({
      type: 'carry',
      timeMs: Math.round(clock.nowMs()),
      robot,
      fromMm: tenths(card.at),
      toMm: tenths(toMm),
      toleranceMm: TOLERANCE_MM,
      until: card.poseGate ? 'seen' : 'pressed',
    });
  }

  private endCall(robot: number, outcome: 'arrived' | 'cancelled' | 'lost'): void {
    const call = this.calls.get(robot);
    if (!call) return;
    this.calls.delete(robot);
    this.handSeenAtMs = this.table.clock.nowMs();
    const release = call.end().finally(() => this.releases.delete(release));
    this.releases.add(release);
    this.table.report({ type: 'carried', timeMs: Math.round(this.handSeenAtMs), robot, outcome });
  }

  private cancelCalls(): void {
    for (const robot of this.calls.keys()) this.endCall(robot, 'cancelled');
  }
}
