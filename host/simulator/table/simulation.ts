import type { RobotBuild } from '../local-fleet.js';
import { type VirtualFleetOptions, type VirtualFleet, virtualFleet } from '../virtual.js';
import type { Layout } from '../../files/layout/index.js';
import { gaussian, type Random, seededRandom } from '../../model/random.js';
import { depthIn, distance, sizeOf, toRadians, wrapRad } from '../../model/geometry.js';
import type { Point, Pose } from '../../model/types.js';
import type { Flaws } from '../physics/body.js';
import { simulateTracker, type TrackerOptions } from '../physics/tracker.js';
import { World } from '../physics/world.js';
import { VirtualClock } from '../../system/virtual-clock.js';
import { EXACTLY } from '../../table/drift.js';
import type { Floor } from '../../table/floor.js';
import { USUAL_NOISE_MM } from '../../table/table-robot.js';
import type { Tracker, TrackerFrame } from '../../table/tracker/tracker.js';
import { SimulatedHand } from './hand.js';
import type { MishapKind } from './mishap-kinds.js';

/** A robot that is set down by hand keeps this gap, if the layout has it. */
const HAND_GAP_MM = 3;
const HAND_TRIES = 20;

export interface SimulatedBuild extends RobotBuild {
  readonly flaws: Flaws;
}

interface Hardware {
  readonly floor: Floor;
  /** In the robots' order. If there are more robots than builds, the builds are taken in turn. */
  readonly builds: readonly SimulatedBuild[];
}

/** The marker that lies on a body. */
interface Marker {
  /** The robot that it was printed for, under whose name the tracker reports it. */
  readonly owner: number;
  /** From the body's heading to the marker's. */
  turnRad: number;
}

export type SimulatedTracking = Omit<TrackerOptions, 'noiseRad'>;

/** All that stands in for the real world: virtual boards, the bodies that their pins move, and a tracker. */
export class Simulation {
  readonly clock: VirtualClock;
  readonly world: World;
  readonly boards: VirtualFleet;
  readonly random: Random;
  readonly hand: SimulatedHand;
  /** While it is set, the tracker's frames are lost. */
  isBlackedOut = false;
  /** The tracker's hidden lag, which may be changed as it runs. */
  readonly camera = { lagMs: 0 };
  /** One for each body. */
  readonly markers: Marker[] = [];
  /** The mishaps so far. */
  readonly struck: { readonly kind: MishapKind; readonly robot: number }[] = [];
  /** When the fleet had opened and checked itself. */
  openedAtMs?: number;
  private readonly onOpened: (() => void)[] = [];

  constructor(
    layout: Layout,
    readonly hardware: Hardware,
    private readonly options: VirtualFleetOptions,
  ) {
    const { seed = 1, clock = new VirtualClock() } = options;
    const { floor } = hardware;
    this.clock = clock;
    this.random = seededRandom(seed, 'table');
    this.world = new World({
      clock: clock.quiet,
      seed,
      tableMm: sizeOf(floor.table),
      tableOriginMm: floor.table.least,
      robotDiameterMm: floor.diameterMm,
    });
    this.boards = virtualFleet(layout, {
      ...options,
      clock,
      drive: {
        buildOf: (robot) => this.buildOf(robot),
        bodyOf: (robot) => this.world.wheeled(robot),
        onPin: (robot, pin, level, freqHz) => this.world.bodies[robot].write(pin, level, freqHz),
      },
    });
    this.hand = new SimulatedHand({
      clock,
      floor,
      world: this.world,
      random: seededRandom(seed, 'carrying'),
      pressButton: (robot) => this.boards.boards[robot].pressButton(),
    });
  }

  buildOf(robot: number): SimulatedBuild {
    return this.hardware.builds[robot % this.hardware.builds.length];
  }

  addBody(pose: Pose): void {
    const { spec, flaws } = this.buildOf(this.world.bodies.length);
    this.markers.push({ owner: this.markers.length, turnRad: 0 });
    if (spec) this.world.add(spec, pose, flaws);
    else this.world.addCard(pose);
  }

  /** Runs `action` this long after the fleet, which must not be open yet, has opened and checked itself. */
  afterOpening(delayMs: number, action: () => void): void {
    this.onOpened.push(delayMs > 0 ? () => this.clock.after(delayMs, action) : action);
  }

  noteOpened(): void {
    this.openedAtMs ??= this.clock.nowMs();
    for (const start of this.onOpened.splice(0)) start();
  }

  /** Where a hand puts a robot that is meant for `pose`. It keeps clear of the edge and of the other `spots`. */
  setDown(pose: Pose, spots: readonly Point[], { mm, rad } = EXACTLY): Pose {
    const { table, diameterMm } = this.hardware.floor;
    const random = seededRandom(this.options.seed ?? 1, `hand ${this.world.bodies.length}`);
    const others = [...this.world.poses(), ...spots.slice(this.world.bodies.length + 1)];
    const gapMm = (at: Point) =>
      Math.min(
        depthIn(at, table) - diameterMm / 2,
        ...others.map((other) => distance(at, other) - diameterMm),
      );
    const meant: Point = [pose[0], pose[1]];
    const headingRad = pose[2] + rad * gaussian(random);
    for (let tries = 0; tries < HAND_TRIES; tries++) {
      const at: Point = [meant[0] + mm * gaussian(random), meant[1] + mm * gaussian(random)];
      if (gapMm(at) >= Math.min(gapMm(meant), HAND_GAP_MM)) return [...at, headingRad];
    }
    return [...meant, headingRad];
  }

  tracker({ noiseMm = USUAL_NOISE_MM, lagMs = 0, ...timing }: SimulatedTracking): Tracker {
    const { seed = 1 } = this.options;
    const noiseRad = toRadians(Math.min(noiseMm, USUAL_NOISE_MM));
    const errors = Object.assign(this.camera, timing, { noiseMm, noiseRad, lagMs });
    let cancel = () => {};
    return {
      listen: (listener) => {
        const onFrame = (frame: TrackerFrame) =>
          this.isBlackedOut || listener.onFrame(this.byMarker(this.hand.obscure(frame)));
        cancel = simulateTracker(this.world, this.clock, seededRandom(seed, 'tracker'), onFrame, errors);
        return cancel;
      },
      close: async () => cancel(),
    };
  }

  /** A tracker sees markers, not bodies. */
  private byMarker(frame: TrackerFrame): TrackerFrame {
    const poses = this.markers.map((): Pose | null => null);
    frame.poses.forEach((pose, body) => {
      const { owner, turnRad } = this.markers[body];
      poses[owner] = pose && [pose[0], pose[1], wrapRad(pose[2] + turnRad)];
    });
    return { ...frame, poses };
  }
}
