import { robotIndex } from '../model/robot-names.js';
import type { TrackerSource } from '../cli/flags/table.js';
import { type DriveKind, driveSpec } from '../files/config/drive.js';
import { InputError } from '../system/errors.js';
import type { FleetOptions } from './open.js';
import type { Layout } from '../files/layout/index.js';
import type { Point, Pose } from '../model/types.js';
import { checkFloor, type Floor, tableFor } from '../table/floor.js';
import { leastMarginMm, USUAL_ERROR } from '../table/rover.js';
import { isOutside, openOutsideTracker, refuseIdleFlags, sensingOf } from './sensing.js';
import { befall } from '../simulator/table/mishaps.js';
import { SimulatedTable } from '../simulator/table/simulated-table.js';
import { Stage } from '../simulator/table/stage.js';

const USUAL_DIAMETER_MM = 70;
/** Cheap motors as they come, which a tracker makes up for. */
const UNCALIBRATED_MISMATCH = 0.03;
/** Mishaps that only a tracker can notice. */
const UNFELT = ['push', 'lift', 'stall', 'blackout'];

/** With no tracker the defaults are the robots that can do without one: calibrated steppers. */
function motorsFor(source: TrackerSource, options: FleetOptions): { kind: DriveKind; mismatch: number } {
  const kind = options.drive ?? (source === 'none' ? 'stepper' : 'dc');
  return {
    kind,
    mismatch: options.mismatch ?? (source === 'none' ? USUAL_ERROR[kind] : UNCALIBRATED_MISMATCH),
  };
}

function floorFor(
  { names }: Layout,
  spots: readonly Point[],
  options: FleetOptions,
  marginMm: number,
): Floor {
  const { table, robotDiameter: diameterMm = USUAL_DIAMETER_MM } = options;
  const pitchMm = diameterMm + 2 * marginMm;
  const floor: Floor = {
    table: table ? { least: [0, 0], most: table } : tableFor(spots, diameterMm, pitchMm),
    diameterMm,
  };
  checkFloor(
    floor,
    spots.map((at, robot) => ({ name: names[robot], at })),
    pitchMm,
  );
  return floor;
}

function mishapsFor(source: TrackerSource, { mishap = [] }: FleetOptions, { names }: Layout) {
  return mishap.map(({ kind, atMs, robot }) => {
    if (source === 'none' && UNFELT.includes(kind)) {
      throw new InputError(`Odometry cannot notice a ${kind}. Drop --tracker none, or this --mishap.`);
    }
    if (source !== 'simulated' && kind === 'blackout') {
      throw new InputError('A blackout is for the simulated tracker. Stop your own to see the same.');
    }
    return { kind, atMs, robot: robot === undefined ? undefined : robotIndex(robot, names, '--mishap') };
  });
}

/** Virtual boards whose pins move simulated bodies. */
export async function simulatedTable(layout: Layout, options: FleetOptions): Promise<SimulatedTable> {
  const { tracker: source = 'simulated' } = options;
  refuseIdleFlags(options, source);
  const mishaps = mishapsFor(source, options, layout);
  const { kind, mismatch } = motorsFor(source, options);
  const odometryError = options.odometryError ?? Math.max(mismatch, USUAL_ERROR[kind]);
  const sensing = sensingOf(source, { ...options, odometryError });
  const spots = layout.robots.map(([x, y]): Point => [x * layout.cellMm, y * layout.cellMm]);
  const floor = floorFor(layout, spots, options, leastMarginMm(kind, sensing));

  const spec = driveSpec(kind);
  const stage = new Stage(layout, { floor, spec, flaws: { mismatch } }, options);
  const robots = spots.map((at, robot) => {
    const start: Pose = [...at, layout.headingsRad?.[robot] ?? (2 * stage.random() - 1) * Math.PI];
    stage.addBody(start);
    return { spec, start: isOutside(source) ? undefined : start };
  });
  for (const mishap of mishaps)
    stage.clock.after(mishap.atMs, () => befall(stage, mishap.kind, mishap.robot));

  // An outside tracker lives in real time.
  if (isOutside(source) && !options.clock) stage.clock.speed = 1;
  const tracking = isOutside(source)
    ? await openOutsideTracker(source, stage.boards, floor, options)
    : { tracker: source === 'simulated' ? stage.tracker() : undefined };
  return new SimulatedTable(stage, { floor, physical: false, sensing, robots, ...tracking });
}
