import type { FleetConfig } from '../../files/config/config.js';
import { loadDrivers } from './load.js';

/** The config with its robots' own drivers compiled. Its notes gain any warnings about them. */
export async function withDrivers(config: FleetConfig): Promise<FleetConfig> {
  const { specs, warnings } = await loadDrivers(
    config.robots.map(({ wheels, board }) => ({ spec: wheels, board })),
  );
  const robots = config.robots.map((robot, i) => ({ ...robot, wheels: specs[i] }));
  return { ...config, robots, notes: [...config.notes, ...warnings] };
}
