import type { CarryEvent, FleetEvent } from '../../model/fleet.js';
import { between, depthIn, distance, distanceToSegment, pointFrom, wrapRad } from '../../model/geometry.js';
import { gaussian, type Random } from '../../model/random.js';
import type { Point, Pose } from '../../model/types.js';
import { type Clock, sleep } from '../../system/clock.js';
import type { Floor } from '../../table/floor.js';
import type { TrackerFrame } from '../../table/tracker/tracker.js';
import type { World } from '../physics/world.js';

const STEP_MS = 100;
/** The chances, for each card, that the hand first dawdles, stops in the air, and misses the berth. */
const DAWDLES = 0.04;
const HESITATES = 0.25;
const MISSES = 0.35;
/** The chance that a card in the air is held so that the camera sees it. */
const SHOWS = 0.5;
/** A card in the air is nearer the camera, and so seems this much further from the table's middle. */
const PARALLAX = 1.06;
const TREMOR_MM = 2;
/** The arm hides each marker within this distance of it. */
const ARM_MM = 70;
/** The hand is content once a card is within this share of the tolerance. */
const CONTENT_SHARE = 0.9;
/** How long the hand waits for the screen to change before it puts a card down on another after all. */
const BALKS_MS = 8000;
/** How long it waits for a card to be accepted before it tries again. */
const RETRY_MS = 6000;

interface Scene {
  readonly clock: Clock;
  readonly world: World;
  readonly floor: Floor;
  readonly random: Random;
  pressButton(robot: number): void;
}

/** A slow and sloppy person. It knows only what the screen asks for, and carries one card at a time, in any order. */
export class SimulatedHand {
  private readonly asked = new Map<number, CarryEvent>();
  /** When the hand last left each card in a berth. */
  private readonly triedAtMs = new WeakMap<CarryEvent, number>();
  private isWorking = false;
  /** Where the hand is, if it is over the table. The arm reaches there from the table's lower edge. */
  private at?: Point;
  private held?: { readonly robot: number; readonly isShown: boolean };

  constructor(private readonly scene: Scene) {}

  get isOverTable(): boolean {
    return this.at !== undefined;
  }

  read(event: FleetEvent): void {
    if (event.type === 'carry') this.asked.set(event.robot, event);
    if (event.type === 'carried') this.asked.delete(event.robot);
    if (event.type === 'carried' && event.outcome === 'lost')
      this.scene.world.bodies[event.robot].lifted = true;
    if (this.asked.size > 0 && !this.isWorking) void this.work();
  }

  /** A tracker's frame as it is with this hand in the picture. */
  obscure(frame: TrackerFrame): TrackerFrame {
    const { at, held } = this;
    if (!at) return frame;
    const { floor, world, random } = this.scene;
    const shoulder: Point = [at[0], floor.table.least[1]];
    const poses = frame.poses.map((pose, robot): Pose | null => {
      if (robot !== held?.robot)
        return pose && distanceToSegment([pose[0], pose[1]], shoulder, at) > ARM_MM ? pose : null;
      if (!held.isShown) return null;
      const seen = between(between(floor.table.least, floor.table.most, 0.5), at, PARALLAX);
      return [...pointFrom(seen, TREMOR_MM * gaussian(random), this.anyWay()), world.bodies[robot].pose[2]];
    });
    return { ...frame, poses };
  }

  private async work(): Promise<void> {
    const { clock, random } = this.scene;
    this.isWorking = true;
    while (this.asked.size > 0) {
      await (random() < DAWDLES ? this.pause(20_000, 90_000) : this.pause(500, 2500));
      const isDue = (call: CarryEvent) => clock.nowMs() - (this.triedAtMs.get(call) ?? -Infinity) > RETRY_MS;
      const due = [...this.asked.values()].filter(isDue);
      if (due.length > 0) await this.answer(due[Math.floor(random() * due.length)]);
    }
    this.isWorking = false;
  }

  private async answer(call: CarryEvent): Promise<void> {
    const { clock, world, random } = this.scene;
    const { robot, toMm, toleranceMm, until } = call;
    const isAsked = () => this.asked.get(robot) === call;
    const isRetry = this.triedAtMs.has(call);
    const [xMm, yMm] = world.bodies[robot].pose;
    this.at = [xMm, yMm];
    await this.pause(300, 1500);
    const miss = pointFrom(toMm, toleranceMm * (1.5 + 3 * random()), this.anyWay());
    if (!isRetry && isAsked() && random() < MISSES && this.isClear(miss, robot)) {
      await this.carry(robot, miss, isAsked);
      this.at = undefined;
      await this.pause(1000, 8000);
    }
    if (isAsked() && (!isRetry || until === 'seen')) {
      const offMm = CONTENT_SHARE * toleranceMm * Math.sqrt(random());
      await this.carry(robot, pointFrom(toMm, offMm, this.anyWay()), isAsked);
    }
    // The hand rests on the card for a moment.
    await this.pause(200, 2000);
    if (isAsked() && until === 'pressed') this.scene.pressButton(robot);
    this.triedAtMs.set(call, clock.nowMs());
    this.at = undefined;
  }

  private async carry(robot: number, to: Point, isAsked: () => boolean): Promise<void> {
    const { clock, world, random } = this.scene;
    const body = world.bodies[robot];
    if (body.lifted) return;
    const from: Point = [body.pose[0], body.pose[1]];
    body.lifted = true;
    this.held = { robot, isShown: random() < SHOWS };
    await this.sweep(robot, between(from, to, 0.2 + 0.4 * random()));
    if (random() < HESITATES) await this.pause(1000, 6000);
    await this.sweep(robot, to);
    for (let ms = 0; ms < BALKS_MS && isAsked() && !this.isClear(to, robot); ms += STEP_MS)
      await sleep(clock, STEP_MS);
    // A card that is no longer asked for goes wherever there is room.
    for (let reachMm = 0; !isAsked() && !this.isClear(this.at!, robot); reachMm += 2) {
      const spot = pointFrom(to, reachMm % 1000, this.anyWay());
      if (this.isClear(spot, robot)) await this.sweep(robot, spot);
    }
    body.lifted = false;
    this.held = undefined;
  }

  private async sweep(robot: number, to: Point): Promise<void> {
    const { clock, world, random } = this.scene;
    const body = world.bodies[robot];
    const [xMm, yMm, headingRad] = body.pose;
    const speedMmPerS = 120 + 250 * random();
    const steps = Math.max(2, Math.ceil((1000 * distance(body.pose, to)) / speedMmPerS / STEP_MS));
    const turnRad = 0.3 * gaussian(random);
    for (let step = 1; step <= steps; step++) {
      this.at = between([xMm, yMm], to, step / steps);
      body.push([...this.at, wrapRad(headingRad + (turnRad * step) / steps)]);
      await sleep(clock, STEP_MS);
    }
  }

  private isClear(at: Point, robot: number): boolean {
    const { world, floor } = this.scene;
    return (
      depthIn(at, floor.table) > floor.diameterMm / 2 &&
      world.bodies.every((body, other) => other === robot || distance(body.pose, at) > floor.diameterMm)
    );
  }

  private anyWay(): number {
    return 2 * Math.PI * this.scene.random();
  }

  private pause(leastMs: number, mostMs: number): Promise<void> {
    return sleep(this.scene.clock, leastMs + (mostMs - leastMs) * this.scene.random());
  }
}
