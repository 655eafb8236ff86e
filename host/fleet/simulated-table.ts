import { loadDrivers } from '../boards/driver/load.js';
import { cardDiameterMm } from '../files/config/card.js';
import { driveSpec } from '../files/config/drive.js';
import { type BodyKind, DRIVES } from '../files/config/drives.js';
import type { LayoutConstraints } from '../files/layout/generate.js';
import type { Layout } from '../files/layout/index.js';
import { robotIndex } from '../model/robot-names.js';
import type { Point, Pose } from '../model/types.js';
import { isBuildMishap, type MishapKind } from '../simulator/table/mishap-kinds.js';
import { MishapSchedule, startMishap } from '../simulator/table/mishaps.js';
import { SimulatedTable } from '../simulator/table/simulated-table.js';
import { type SimulatedBuild, Simulation } from '../simulator/table/simulation.js';
import type { VirtualFleetOptions } from '../simulator/virtual.js';
import { InputError } from '../system/errors.js';
import { checkFloor, checkPlaces, checkScale, checkTurningRoom, tableFor } from '../table/floor.js';
import { boxOf, sizeOf } from '../model/geometry.js';
import { marginOf } from '../table/hand/carried-robot.js';
import { standingPlaces } from '../table/traffic/berths.js';
import { openOutsideTracker, sensingOf } from './sensing.js';
import { type FleetOptions, isOutside, type SimulatedBodies, type Tracking } from './spec.js';

/** Cheap motors as they come, which a tracker makes up for. */
const UNCALIBRATED_MISMATCH = 0.03;

const usualErrorOf = (kind: BodyKind) => (kind === 'hand' ? 0 : DRIVES[kind].usualError);
const diameterOf = (kind: BodyKind) => (kind === 'hand' ? cardDiameterMm() : DRIVES[kind].diameterMm);

/** With no tracker the default is the robot that can do without one: calibrated steppers. */
function buildsOf({ tracking, drive, builds, mismatch }: SimulatedBodies): SimulatedBuild[] {
  const isBlind = tracking.source === 'none';
  const spec = drive === 'hand' ? undefined : driveSpec(drive ?? (isBlind ? 'stepper' : 'dc'));
  return (builds ?? [{ spec }]).map((build) => ({
    board: build.spec && DRIVES[build.spec.kind].board,
    ...build,
    flaws: {
      mismatch: mismatch ?? (isBlind ? usualErrorOf(build.spec?.kind ?? 'hand') : UNCALIBRATED_MISMATCH),
    },
  }));
}

function hardwareOf(bodies: SimulatedBodies, count: number, spots: readonly Point[]) {
  const builds = buildsOf(bodies);
  const most = (valueOf: (kind: BodyKind) => number) =>
    Math.max(...builds.map(({ spec }) => valueOf(spec?.kind ?? 'hand')));
  const { tracking, tableMm, tableOriginMm, diameterMm = most(diameterOf) } = bodies;
  // Odometry allows for each drive's usual error, unless the wheels are simulated as worse than that.
  const isWorse =
    bodies.mismatch !== undefined &&
    builds.some(({ spec }) => spec && bodies.mismatch! > DRIVES[spec.kind].usualError);
  const sensing = sensingOf(tracking, isWorse ? Math.max(bodies.mismatch!, most(usualErrorOf)) : undefined);
  const pitchMm = diameterMm + 2 * most((kind) => marginOf(kind, sensing));
  const table = tableMm ? boxOf(tableMm, tableOriginMm) : tableFor(spots, count, diameterMm, pitchMm);
  return { builds, sensing, pitchMm, floor: { table, diameterMm } };
}

export function simulatedConstraints(
  bodies: SimulatedBodies,
  count: number,
  spots: readonly Point[],
): LayoutConstraints {
  const { floor, pitchMm } = hardwareOf(bodies, count, spots);
  return {
    tableMm: sizeOf(floor.table),
    tableOriginMm: floor.table.least,
    diameterMm: floor.diameterMm,
    pitchMm,
  };
}

/** Refuses a mishap that would do nothing under this tracking, or that nothing could notice. */
function checkMishap(kind: MishapKind, { source }: Tracking): void {
  const refuse = (text: string) => {
    throw new InputError({ text, cause: 'mishap-unnoticed' });
  };
  const isOneOf = (...kinds: MishapKind[]) => kinds.includes(kind);
  if (source === 'none' && isOneOf('push', 'lift', 'stall', 'blackout'))
    refuse(`Odometry cannot notice a ${kind}.`);
  if (source === 'none' && isOneOf('weak', 'reversed', 'crossed'))
    refuse(`Odometry cannot notice ${kind} motors.`);
  if (source !== 'simulated' && isOneOf('swap', 'turn'))
    refuse(`A ${kind} is for the simulated tracker's markers.`);
  if (source !== 'simulated' && isOneOf('blackout', 'lag')) refuse(`A ${kind} is for the simulated tracker.`);
}

/** Virtual boards whose pins move simulated bodies. */
export async function simulatedTable(
  layout: Layout,
  bodies: SimulatedBodies,
  options: VirtualFleetOptions & FleetOptions,
): Promise<SimulatedTable> {
  const { tracking } = bodies;
  for (const { kind } of bodies.mishaps ?? []) checkMishap(kind, tracking);
  const mishaps = (bodies.mishaps ?? []).map(({ robot, ...mishap }) => ({
    ...mishap,
    robot: robot === undefined ? undefined : robotIndex(robot, layout.names, 'A mishap'),
  }));
  const cellSpots = layout.robots.map(([x, y]): Point => [x * layout.cellMm, y * layout.cellMm]);
  const { builds, sensing, pitchMm, floor } = hardwareOf(bodies, cellSpots.length, cellSpots);
  checkScale(floor, cellSpots);
  const spots = standingPlaces(cellSpots, pitchMm / 2, floor.table);
  const placed = spots.map((at, robot) => ({ name: layout.names[robot], at }));
  checkFloor(floor, placed, pitchMm);
  placed.forEach((robot, i) => checkTurningRoom(floor, robot, placed.slice(0, i)));
  checkPlaces(floor, cellSpots, layout.names);

  const { specs, warnings } = await loadDrivers(builds);
  const compiled = builds.map((build, i) => ({ ...build, spec: specs[i] }));
  const simulation = new Simulation(layout, { floor, builds: compiled }, { ...options, notices: warnings });
  const robots = spots.map((at, robot) => {
    const { spec } = simulation.buildOf(robot);
    const start: Pose = [...at, layout.headingsRad?.[robot] ?? (2 * simulation.random() - 1) * Math.PI];
    simulation.addBody(
      sensing.by === 'odometry' ? simulation.setDown(start, spots, sensing.placement) : start,
    );
    if (isOutside(tracking)) return { spec };
    // Under a tracker the layout gives a robot its cell, and the host must find its pose.
    return { spec, start: sensing.by === 'odometry' ? start : ([...at, 0] as const) };
  });
  for (const { kind, atMs, robot } of mishaps) {
    const hasWheels = robot === undefined ? robots.some(({ spec }) => spec) : robots[robot].spec;
    if (isBuildMishap(kind) && !hasWheels) {
      const who = robot === undefined ? 'every robot here' : layout.names[robot];
      throw new InputError(`The mishap "${kind}" is for robots on wheels, and ${who} is carried by hand.`);
    }
    if (isBuildMishap(kind) && atMs === 0) startMishap(simulation, kind, robot);
  }
  const schedule = new MishapSchedule(
    simulation,
    mishaps.filter(({ kind, atMs }) => !isBuildMishap(kind) || atMs > 0),
  );
  simulation.afterOpening(0, () => schedule.schedule());

  // An outside tracker lives in real time.
  if (isOutside(tracking) && !options.clock) simulation.clock.speed = 1;
  const watch = isOutside(tracking)
    ? // It can learn where simulated bodies are only from the run's trace, which begins once the fleet is open.
      { ...(await openOutsideTracker(tracking, simulation.boards, floor, options)), checksLate: true }
    : { tracker: tracking.source === 'simulated' ? simulation.tracker(tracking) : undefined };
  return new SimulatedTable(simulation, { floor, physical: false, sensing, robots, ...watch }, schedule);
}
