// A rehearsal simulates the very fleet that a config describes.
import { type FleetConfig, startLayout } from '../files/config/config.js';
import { generateLayout, type LayoutConstraints } from '../files/layout/generate.js';
import type { Layout } from '../files/layout/index.js';
import { InputError } from '../system/errors.js';
import type { SimulatedBoards } from './spec.js';

/** The simulated fleet with the config's boards, drives, sizes and links. */
export function rehearsalOf(fleet: SimulatedBoards, config: FleetConfig): SimulatedBoards {
  const { path, table, robotDiameterMm: diameterMm } = config;
  const bodies = fleet.bodies!;
  const builds = config.robots.map(({ name, board, drive, wheels: spec, start }) => {
    if (drive === 'none')
      throw new InputError(`${name} has no drive in ${path}. On a table, every robot needs one.`);
    if (spec && !start && bodies.tracking.source === 'none')
      throw new InputError({
        text: `${name} has no start in ${path}, and odometry counts from there.`,
        cause: 'no-start',
      });
    return { spec, board };
  });
  if (builds.length === 0) throw new InputError({ text: `${path} has no robots.`, cause: 'no-robots' });
  const tableMm = [table.widthMm, table.heightMm] as const;
  return {
    ...fleet,
    maxLinks: fleet.maxLinks ?? config.maxLinks,
    bodies: { ...bodies, builds, tableMm, diameterMm },
  };
}

/** The config's starts. Under a tracker it need not give any, and the robots are then strewn over the table. */
export function rehearsalStart(config: FleetConfig, constraints: LayoutConstraints, seed: number): Layout {
  const unplaced = config.robots.filter(({ start }) => !start).map(({ name }) => name);
  if (unplaced.length === 0) return startLayout(config);
  const notes = [...config.notes];
  if (unplaced.length < config.robots.length)
    notes.push(`${config.path} gives no start for ${unplaced.join(', ')}, so all robots start at random.`);
  return {
    ...generateLayout('random', constraints, seed),
    names: config.robots.map(({ name }) => name),
    notes,
  };
}
