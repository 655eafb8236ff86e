import { type FleetConfig, startPoses, addressOf } from '../files/config/config.js';
import { HardwareError, InputError } from '../system/errors.js';
import { imageOf, stalePart } from '../boards/flash/image.js';
import { checkStart, type Layout } from '../files/layout/index.js';
import type { LayoutConstraints } from '../files/layout/generate.js';
import type { Hello } from '../radio/link/session.js';
import type { Fleet } from '../model/fleet.js';
import { realClock } from '../system/clock.js';
import { BoardFleet } from '../boards/board-fleet.js';
import type { BleSetup, Occasion, RealBoards } from './description.js';

/** Real boards, as flash.config.json names them. */
export async function bleFleet(boards: RealBoards, occasion: Occasion): Promise<Fleet> {
  const setup = boards.setup ?? (await (await import('./ble-setup.js')).openBleSetup(boards));
  try {
    return await fleetOn(setup, boards, occasion);
  } catch (error) {
    await setup.radio.close();
    throw error;
  }
}

/** Empty if there is no configuration, which opening the fleet will say. */
export async function bleConstraints({
  setup,
  configPath,
  trackingFor,
}: RealBoards): Promise<LayoutConstraints> {
  const config = setup?.config ?? (await import('../files/config/load.js')).findConfig(configPath);
  if (!config) return {};
  const { robots, table, robotDiameterMm: diameterMm } = config;
  const constraints = { robots: robots.length, tableMm: [table.widthMm, table.heightMm] } as const;
  const tracking = trackingFor(config);
  if (!tracking) return constraints;
  const { pitchOf } = await import('./real-table.js');
  return { ...constraints, cellMm: table.cellMm, diameterMm, pitchMm: pitchOf(config, tracking) };
}

export async function fleetOn(setup: BleSetup, boards: RealBoards, occasion: Occasion): Promise<Fleet> {
  const { radio, config, key } = setup;
  const tracking = boards.trackingFor(config);
  if (tracking && occasion.layout) {
    throw new InputError(
      'Robots with motors start where they stand. Drive them to a layout with gatherbot arrange, run or demo.',
    );
  }
  const layout = occasion.layout ? assign(occasion.layout, config) : layoutOf(config);
  checkStart(layout, 'grid', occasion.robogramCode !== undefined);
  const fleet = new BoardFleet({
    kind: 'ble',
    layout,
    radio,
    key,
    addresses: config.robots.map((robot) => addressOf(config, robot)),
    maxLinks: boards.maxLinks ?? config.maxLinks,
    clock: occasion.clock ?? realClock(),
    notices: config.notes,
    review: (hellos) => reviewImages(setup, hellos, occasion.robogramCode),
  });
  if (!tracking) return fleet;
  const { realTable } = await import('./real-table.js');
  return realTable(fleet, setup, { tracking, standing: boards.standing }, occasion);
}

/** Where the robots start, by the config. */
function layoutOf(config: FleetConfig): Layout {
  const { cellMm } = config.table;
  const poses = startPoses(config);
  return {
    robots: poses.map(([xMm, yMm]) => [Math.round(xMm / cellMm), Math.round(yMm / cellMm)]),
    names: config.robots.map((robot) => robot.name),
    cellMm,
    headingsRad: poses.map(([, , headingRad]) => headingRad),
    notes: [...config.notes],
  };
}

/** Gives each board a position of the layout: by name if the layout has just their names, else in order. */
function assign(layout: Layout, config: FleetConfig): Layout {
  const names = config.robots.map(({ name }) => name);
  if (layout.robots.length !== names.length) {
    throw new InputError(
      `The layout has ${layout.robots.length} robots, and ${config.path} has ${names.length}. ` +
        'Give one position for each, or no layout.',
    );
  }
  const rows = names.map((name) => layout.names.indexOf(name));
  return {
    ...layout,
    names,
    robots: rows.includes(-1) ? layout.robots : rows.map((row) => layout.robots[row]),
  };
}

/** A point robot may run other code than expected, which the monitors will judge. One with motors may not. */
function reviewImages(
  { config, key }: BleSetup,
  hellos: readonly (Hello | undefined)[],
  robogramCode?: string,
): string[] {
  const stale = config.robots.filter((robot, i) => {
    const hello = hellos[i];
    return hello && stalePart(hello, imageOf(robot, key, robogramCode));
  });
  if (stale.length === 0) return [];
  const text =
    `Not flashed with this gatherbot, robogram and ${config.path}: ${stale.map(({ name }) => name).join(', ')}. ` +
    `Run gatherbot flash${robogramCode === undefined ? '' : ' with the same --robogram'}.`;
  if (stale.some(({ wheels }) => wheels)) throw new HardwareError(text);
  return [text];
}
