import { addressOf } from '../files/config/config.js';
import { loadKey } from '../files/config/key.js';
import { openBleRadio } from '../radio/ble/radio.js';
import { findConfig, loadConfig } from '../files/config/load.js';
import { stopBookOf } from '../files/config/stops.js';
import type { BleSetup } from './description.js';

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
    return { radio, config, key: loadKey(config), stops: stopBookOf(config) };
  } catch (error) {
    await radio.close();
    throw error;
  }
}
