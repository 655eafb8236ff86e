import type { BoardFleet } from '../boards/board-fleet.js';
import { type FleetConfig, startPoses } from '../files/config/config.js';
import { InputError } from '../system/errors.js';
import { checkFloor, type Floor } from '../table/floor.js';
import { marginOf } from '../table/hand/carried-robot.js';
import { TableFleet } from '../table/table-fleet.js';
import { openOutsideTracker, sensingOf } from './sensing.js';
import { type BleSetup, type FleetOptions, isOutside, type Tracking } from './spec.js';
import { type StartSource, stopsToResume } from './start-mode.js';

/** From centre to centre of two parked robots. */
export function pitchOf({ robots, robotDiameterMm }: FleetConfig, tracking: Tracking): number {
  const marginsMm = robots.map(({ drive }) => (drive === 'none' ? 0 : marginOf(drive, sensingOf(tracking))));
  return robotDiameterMm + 2 * Math.max(0, ...marginsMm);
}

/** Real boards that drive or are carried, as their configuration describes them. */
export async function realTable(
  boards: BoardFleet,
  { config, stops: poseStore }: BleSetup,
  tracking: Tracking,
  options: FleetOptions & StartSource,
): Promise<TableFleet> {
  const { path, table, robotDiameterMm } = config;
  const { source } = tracking;

  const configured = config.robots.map(({ name, drive, wheels, start }, robot) => {
    if (drive === 'none')
      throw new InputError(
        `${name} has no drive in ${path}. On a table, every robot needs motors, or "drive": "hand".`,
      );
    // A person can be asked to put a card anywhere, so it needs no start.
    if (!wheels && !start && source === 'none')
      return { name, start: startPoses(config)[robot], isAstray: true };
    if (!start && source === 'none') {
      throw new InputError({
        text: `${name} has no start in ${path}, and odometry counts from there.`,
        cause: 'no-start',
      });
    }
    return { name, spec: wheels, start: source === 'none' ? start : undefined };
  });

  const floor: Floor = {
    table: { least: [0, 0], most: [table.widthMm, table.heightMm] },
    diameterMm: robotDiameterMm,
  };
  const sensing = sensingOf(tracking);
  const stops =
    poseStore && sensing.by === 'odometry'
      ? await stopsToResume(config, sensing, poseStore, options)
      : poseStore?.read();
  const robots = configured.map((robot) => {
    const stop = stops?.find(({ name }) => name === robot.name);
    return {
      ...robot,
      stop,
      isAstray: robot.isAstray && !stop,
      start: robot.start && (stop?.pose ?? robot.start),
    };
  });
  const spots = robots.map(({ name, start }) => ({ name, at: start && ([start[0], start[1]] as const) }));
  checkFloor(floor, spots, pitchOf(config, tracking));

  const outside = isOutside(tracking)
    ? await openOutsideTracker(tracking, boards, floor, options, config)
    : {};
  return new TableFleet(boards, {
    floor,
    physical: true,
    sensing,
    robots,
    remember: poseStore?.write,
    ...outside,
  });
}
