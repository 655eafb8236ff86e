import { addressOf, findConfig, type FleetConfig, loadConfig, startPoses } from '../files/config/config.js';
import { loadKey } from '../files/config/key.js';
import type { Layout } from '../files/layout/index.js';
import { type BleRadio, openBleRadio } from '../radio/ble/radio.js';

export interface BleSetup {
  /** The caller closes it. */
  readonly radio: BleRadio;
  readonly config: FleetConfig;
  readonly key: string;
  /** Where the robots start, by the config. */
  readonly layout: Layout;
}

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

/**
 * Everything that a flashed fleet needs. A missing adapter is reported before a missing config, address or
 * key, because the commands that supply those need the adapter too.
 */
export async function openBleSetup(configPath?: string): Promise<BleSetup> {
  const found = findConfig(configPath);
  const radio = await openBleRadio();
  try {
    const config = found ?? loadConfig();
    for (const robot of config.robots) addressOf(config, robot);
    return { radio, config, key: loadKey(config), layout: layoutOf(config) };
  } catch (error) {
    await radio.close();
    throw error;
  }
}
