import { driveSpec } from '../files/config/drive.js';
import { type DriveKind, DRIVES } from '../files/config/drives.js';
import type { LayoutConstraints } from '../files/layout/generate.js';
import type { Layout } from '../files/layout/index.js';
import { robotIndex } from '../model/robot-names.js';
import type { Point, Pose } from '../model/types.js';
import { startMishap } from '../simulator/table/mishaps.js';
import { SimulatedTable } from '../simulator/table/simulated-table.js';
import { Simulation } from '../simulator/table/simulation.js';
import type { VirtualFleetOptions } from '../simulator/virtual.js';
import { checkFloor, checkPlaces, checkScale, checkTurningRoom, tableFor } from '../table/floor.js';
import { boxOf, sizeOf } from '../model/geometry.js';
import { leastMarginMm } from '../table/table-robot.js';
import { standingPlaces } from '../table/traffic/berths.js';
import { openOutsideTracker, sensingOf } from './sensing.js';
import { type FleetOptions, isOutside, type SimulatedBodies } from './spec.js';

/** Cheap motors as they come, which a tracker makes up for. */
const UNCALIBRATED_MISMATCH = 0.03;

/** With no tracker the defaults are the robots that can do without one: calibrated steppers. */
function motorsFor({ tracking, drive, mismatch }: SimulatedBodies): { kind: DriveKind; mismatch: number } {
  const isBlind = tracking.source === 'none';
  const kind = drive ?? (isBlind ? 'stepper' : 'dc');
  return { kind, mismatch: mismatch ?? (isBlind ? DRIVES[kind].usualError : UNCALIBRATED_MISMATCH) };
}

function hardwareOf(bodies: SimulatedBodies, count: number, spots: readonly Point[]) {
  const { kind, mismatch } = motorsFor(bodies);
  const { tracking, tableMm, tableOriginMm, diameterMm = DRIVES[kind].diameterMm } = bodies;
  const sensing = sensingOf(tracking, Math.max(mismatch, DRIVES[kind].usualError));
  const pitchMm = diameterMm + 2 * leastMarginMm(kind, sensing);
  const table = tableMm ? boxOf(tableMm, tableOriginMm) : tableFor(spots, count, diameterMm, pitchMm);
  return { kind, mismatch, sensing, pitchMm, floor: { table, diameterMm } };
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

/** Virtual boards whose pins move simulated bodies. */
export async function simulatedTable(
  layout: Layout,
  bodies: SimulatedBodies,
  options: VirtualFleetOptions & FleetOptions,
): Promise<SimulatedTable> {
  const { tracking } = bodies;
  const mishaps = (bodies.mishaps ?? []).map(({ robot, ...mishap }) => ({
    ...mishap,
    robot: robot === undefined ? undefined : robotIndex(robot, layout.names, 'A mishap'),
  }));
  const cellSpots = layout.robots.map(([x, y]): Point => [x * layout.cellMm, y * layout.cellMm]);
  const { kind, mismatch, sensing, pitchMm, floor } = hardwareOf(bodies, cellSpots.length, cellSpots);
  checkScale(floor, cellSpots);
  const spots = standingPlaces(cellSpots, pitchMm / 2, floor.table);
  const placed = spots.map((at, robot) => ({ name: layout.names[robot], at }));
  checkFloor(floor, placed, pitchMm);
  placed.forEach((robot, i) => checkTurningRoom(floor, robot, placed.slice(0, i)));
  checkPlaces(floor, cellSpots, layout.names);

  const spec = driveSpec(kind);
  const simulation = new Simulation(layout, { floor, spec, flaws: { mismatch } }, options);
  const robots = spots.map((at, robot) => {
    const start: Pose = [...at, layout.headingsRad?.[robot] ?? (2 * simulation.random() - 1) * Math.PI];
    simulation.addBody(
      sensing.by === 'odometry' ? simulation.setDown(start, spots, sensing.placement) : start,
    );
    if (isOutside(tracking)) return { spec };
    // Under a tracker the layout gives a robot its cell, and the host must find its pose.
    return { spec, start: sensing.by === 'odometry' ? start : ([...at, 0] as const) };
  });
  for (const mishap of mishaps)
    simulation.clock.after(mishap.atMs, () => startMishap(simulation, mishap.kind, mishap.robot));

  // An outside tracker lives in real time.
  if (isOutside(tracking) && !options.clock) simulation.clock.speed = 1;
  const watch = isOutside(tracking)
    ? await openOutsideTracker(tracking, simulation.boards, floor, options)
    : { tracker: tracking.source === 'simulated' ? simulation.tracker(tracking) : undefined };
  return new SimulatedTable(simulation, { floor, physical: false, sensing, robots, ...watch });
}
