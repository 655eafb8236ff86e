import { BoardFleet } from '../boards/board-fleet.js';
import { imageOf, stalePart } from '../boards/flash/image.js';
import { keepKnown } from '../boards/keep-known.js';
import { addressOf, type FleetConfig, startLayout } from '../files/config/config.js';
import { checkStart, type Layout } from '../files/layout/index.js';
import type { Fleet } from '../model/fleet.js';
import type { Hello } from '../radio/link/session.js';
import { realClock } from '../system/clock.js';
import { HardwareError, InputError } from '../system/errors.js';
import { type Fixes, worded } from '../system/problem.js';
import type { BleSetup, FleetEnv, FleetOptions, RealBoards } from './spec.js';

/** Real boards, as flash.config.json names them. */
export async function bleFleet(boards: RealBoards, options: FleetOptions, env: FleetEnv): Promise<Fleet> {
  const setup = await env.openBoards!(boards);
  try {
    const fleet = boardsOf(setup, boards, options, env);
    if (setup.radio.remindEveryMs) void keepKnown(fleet, setup.radio.remindEveryMs);
    const { tracking, startMode } = boards;
    if (!tracking) return fleet;
    const { realTable } = await import('./real-table.js');
    return await realTable(fleet, setup, tracking, { ...options, startMode, askStartMode: env.askStartMode });
  } catch (error) {
    await setup.radio.close();
    throw error;
  }
}

function boardsOf(
  setup: BleSetup,
  boards: RealBoards,
  options: FleetOptions,
  { fixes }: FleetEnv,
): BoardFleet {
  const { radio, config, key, clock = realClock() } = setup;
  const layout = options.layout ? assign(options.layout, config) : startLayout(config);
  checkStart(layout, { hasOwnRobogram: options.robogramCode !== undefined });
  return new BoardFleet({
    kind: 'ble',
    layout,
    radio,
    key,
    addresses: config.robots.map((robot) => addressOf(config, robot)),
    maxLinks: boards.maxLinks ?? config.maxLinks,
    clock,
    notices: config.notes,
    review: (hellos) => reviewImages(setup, hellos, fixes, options.robogramCode),
  });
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

/** A point robot may run other code than expected, which the monitors will judge. One with a body may not. */
function reviewImages(
  { config, key }: BleSetup,
  hellos: readonly (Hello | undefined)[],
  fixes: Fixes,
  robogramCode?: string,
): string[] {
  const stale = config.robots.filter((robot, i) => {
    const hello = hellos[i];
    return hello && stalePart(hello, imageOf(robot, key, robogramCode));
  });
  if (stale.length === 0) return [];
  const problem = {
    text: `Not flashed with this gatherbot, robogram and ${config.path}: ${stale.map(({ name }) => name).join(', ')}.`,
    cause: robogramCode === undefined ? 'not-flashed' : 'other-robogram',
  } as const;
  if (stale.some(({ drive }) => drive !== 'none')) throw new HardwareError(problem);
  return [worded(problem, fixes)];
}
