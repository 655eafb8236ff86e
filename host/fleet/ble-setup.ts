import { withDrivers } from '../boards/driver/config.js';
import { addressOf } from '../files/config/config.js';
import { loadKey } from '../files/config/key.js';
import { findConfig, loadConfig } from '../files/config/load.js';
import { poseStoreOf } from '../files/config/stops.js';
import { openAdapter } from '../radio/ble/radio.js';
import type { BleSetup, RealBoards } from './spec.js';

/**
 * Everything that a flashed fleet needs. A missing adapter is reported before a missing config, address or
 * key, because the commands that supply those need the adapter too.
 */
export async function openBleSetup(
  { configPath, adapter }: RealBoards,
  say: (text: string) => void,
): Promise<BleSetup> {
  const found = findConfig(configPath);
  const compiled = found && (await withDrivers(found));
  const radio = await openAdapter({ adapter, say });
  try {
    const config = compiled ?? loadConfig();
    for (const robot of config.robots) addressOf(config, robot);
    return { radio, config, key: loadKey(config), stops: poseStoreOf(config) };
  } catch (error) {
    await radio.close();
    throw error;
  }
}
