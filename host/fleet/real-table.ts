import { refuseFlags, type TableOptions } from '../cli/flags/table.js';
import type { FleetConfig } from '../files/config/config.js';
import { InputError } from '../system/errors.js';
import type { BoardFleet } from '../boards/board-fleet.js';
import { checkFloor, type Floor } from '../table/floor.js';
import { leastMarginMm } from '../table/rover.js';
import { isOutside, openOutsideTracker, refuseIdleFlags, sensingOf } from './sensing.js';
import { TableFleet } from '../table/table-fleet.js';

export { simulatedTable } from './simulated-table.js';

/** Real boards with motors, as their configuration describes them. */
export async function realTable(
  boards: BoardFleet,
  config: FleetConfig,
  options: TableOptions,
): Promise<TableFleet> {
  const { path, table, robotDiameterMm } = config;
  const { tracker: source = 'none' } = options;
  refuseFlags(
    options,
    ['drive', 'table', 'robotDiameter'],
    `is for simulated bodies. For real ones, edit ${path}.`,
  );
  refuseFlags(options, ['mismatch', 'mishap'], 'is for simulated bodies. Use --fleet virtual.');
  if (source === 'simulated')
    throw new InputError('Real robots need a real tracker. Use --tracker feed or camera.');
  refuseIdleFlags(options, source);

  const robots = config.robots.map(({ name, wheels, start }) => {
    if (!wheels)
      throw new InputError(`${name} has no drive in ${path}. On a table, every robot needs motors.`);
    if (!start && source === 'none') {
      throw new InputError(
        `${name} has no start in ${path}, and odometry counts from there. Add "start": {"xMm", "yMm", "headingDeg"}, ` +
          'or use --tracker camera or feed.',
      );
    }
    return { name, spec: wheels, start: source === 'none' ? start : undefined };
  });

  const floor: Floor = {
    table: { least: [0, 0], most: [table.widthMm, table.heightMm] },
    diameterMm: robotDiameterMm,
  };
  const sensing = sensingOf(source, options);
  const marginMm = Math.max(...robots.map(({ spec }) => leastMarginMm(spec.kind, sensing)));
  const spots = robots.map(({ name, start }) => ({ name, at: start && ([start[0], start[1]] as const) }));
  checkFloor(floor, spots, robotDiameterMm + 2 * marginMm);

  const tracking = isOutside(source) ? await openOutsideTracker(source, boards, floor, options, config) : {};
  return new TableFleet(boards, { floor, physical: true, sensing, robots, ...tracking });
}
