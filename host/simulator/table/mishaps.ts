import { depthIn, distance, pointFrom } from '../../model/geometry.js';
import { isBuildMishap, type MishapKind } from './mishap-kinds.js';
import type { Cancel } from '../../system/clock.js';
import type { Simulation } from './simulation.js';

/** How long a lift, a stall, a cut radio or a blackout lasts. */
const DURATION_MS = 3000;
/** The lag that the `lag` mishap adds, as a webcam does when the light fades or its buffer fills. */
const FURTHER_LAG_MS = 200;
/** A pushed robot lands at least this far from any other: more than one covers before it can be stopped. */
const HAND_GAP_MM = 60;
/** The share of their volts that `weak` leaves the motors. */
const WEAK_SUPPLY = 0.8;
/** How long a poor supply holds up under the motors' load. */
const SAG_MS = 20;

/** Every robot on wheels that is on the table. */
const wheeledOf = ({ world }: Simulation) =>
  [...world.bodies.keys()].filter((robot) => world.wheeled(robot)?.lifted === false);

/** Exchanges a robot's marker with that of its nearest neighbour on wheels. */
function swapMarkers(simulation: Simulation, robot: number): void {
  const { world, markers } = simulation;
  const awayMm = (other: number) => distance(world.bodies[other].pose, world.bodies[robot].pose);
  const [other = robot] = wheeledOf(simulation)
    .filter((one) => one !== robot)
    .sort((a, b) => awayMm(a) - awayMm(b));
  [markers[robot], markers[other]] = [markers[other], markers[robot]];
}

/** Resets a robot's board whenever its motors run. */
function brownOut({ world, boards, clock }: Simulation, robot: number): void {
  const body = world.wheeled(robot)!;
  let isSagging = false;
  const reset = () => {
    isSagging = false;
    if (!body.powered) return;
    boards.radio.reboot(boards.boards[robot]);
    // One battery feeds both, so a kit's motor board starts afresh too.
    if (body.motorBoard?.isOn) for (const isOn of [false, true]) body.motorBoard.isOn = isOn;
  };
  body.onPowered = () => {
    if (!isSagging) clock.after(SAG_MS, reset);
    isSagging = true;
  };
  if (body.powered) body.onPowered();
}

/** Moves a robot to a free spot nearby, or leaves it if there is none. */
function shove({ world, hardware: { floor }, random }: Simulation, robot: number): void {
  const { pose } = world.bodies[robot];
  const others = world.poses().filter((_, other) => other !== robot);
  for (let reachMm = floor.diameterMm; reachMm < 10 * floor.diameterMm; reachMm += 2) {
    const at = pointFrom(pose, reachMm, 2 * Math.PI * random());
    const isClear = others.every((other) => distance(at, other) > floor.diameterMm + HAND_GAP_MM);
    if (isClear && depthIn(at, floor.table) > floor.diameterMm / 2 + HAND_GAP_MM) {
      return world.bodies[robot].push([...at, 2 * Math.PI * random()]);
    }
  }
}

/** Each function starts a mishap, and returns the function that ends it, if it has an end. */
const MISHAPS: Record<MishapKind, (simulation: Simulation, robot: number) => (() => void) | void> = {
  push: shove,
  lift(simulation, robot) {
    const body = simulation.world.bodies[robot];
    body.lifted = true;
    return () => {
      shove(simulation, robot);
      body.lifted = false;
    };
  },
  stall({ world }, robot) {
    world.bodies[robot].stalled = true;
    return () => void (world.bodies[robot].stalled = false);
  },
  die({ boards, world }, robot) {
    boards.boards[robot].powerOff();
    // One battery feeds both.
    const motorBoard = world.wheeled(robot)?.motorBoard;
    if (motorBoard) motorBoard.isOn = false;
  },
  cut({ boards }, robot) {
    boards.radio.cut(robot);
    return () => boards.radio.restore(robot);
  },
  blackout(simulation) {
    simulation.isBlackedOut = true;
    return () => void (simulation.isBlackedOut = false);
  },
  lag: ({ camera }) => void (camera.lagMs += FURTHER_LAG_MS),
  swap: swapMarkers,
  turn: ({ markers }, robot) => void (markers[robot].turnRad += Math.PI),
  weak: ({ world }, robot) => world.wheeled(robot)!.supply(WEAK_SUPPLY),
  reversed: ({ world, random }, robot) => world.wheeled(robot)!.reverse(random() < 0.5 ? 0 : 1),
  crossed: ({ world }, robot) => world.wheeled(robot)!.crossPlugs(),
  brownout: brownOut,
};

/** Starts a mishap. If no robot is given, it picks one at random, and prefers those that are driving. */
export function startMishap(simulation: Simulation, kind: MishapKind, robot?: number): void {
  const { bodies } = simulation.world;
  const onTable = isBuildMishap(kind)
    ? wheeledOf(simulation)
    : [...bodies.keys()].filter((one) => !bodies[one].lifted);
  const driving = [...bodies.keys()].filter((one) => bodies[one].powered);
  const candidates = driving.length > 0 ? driving : onTable;
  const struck = robot ?? candidates[Math.floor(simulation.random() * candidates.length)];
  if (struck === undefined) return;
  simulation.struck.push({ kind, robot: struck });
  const end = MISHAPS[kind](simulation, struck);
  if (end) simulation.clock.after(DURATION_MS, end);
}

interface TimedMishap {
  readonly kind: MishapKind;
  readonly atMs: number;
  readonly robot?: number;
}

/** The mishaps that are to come. One that lasts for good strikes only once, however often they are scheduled. */
export class MishapSchedule {
  private cancels: Cancel[] = [];

  constructor(
    private readonly simulation: Simulation,
    private mishaps: readonly TimedMishap[],
  ) {}

  schedule(): void {
    this.cancel();
    this.cancels = this.mishaps.map((mishap) =>
      this.simulation.clock.after(mishap.atMs, () => {
        const { kind, robot } = mishap;
        const isLasting = kind === 'die' || kind === 'lag' || isBuildMishap(kind);
        if (isLasting) this.mishaps = this.mishaps.filter((other) => other !== mishap);
        startMishap(this.simulation, kind, robot);
      }),
    );
  }

  cancel(): void {
    for (const cancel of this.cancels.splice(0)) cancel();
  }
}
