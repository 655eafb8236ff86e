import { existsSync } from 'node:fs';
import { InputError } from '../../system/errors.js';
import { readText } from '../../system/text.js';
import { CONFIG_FILE, type FleetConfig, MAX_CONFIG_BYTES, parseConfig } from './config.js';

export function loadConfig(path = CONFIG_FILE): FleetConfig {
  if (!existsSync(path)) {
    throw new InputError({ text: `There is no ${path}.`, cause: 'no-config' });
  }
  const { text, note } = readText(path, MAX_CONFIG_BYTES);
  const config = parseConfig(text, path);
  return note ? { ...config, notes: [note, ...config.notes] } : config;
}

/** The named file, or the usual one if the current folder has it. */
export function findConfig(path?: string): FleetConfig | undefined {
  return path !== undefined || existsSync(CONFIG_FILE) ? loadConfig(path) : undefined;
}

/** The config if there is one, or else the defaults, for commands that open no fleet. */
export const configOrDefaults = (path?: string): FleetConfig =>
  findConfig(path) ?? parseConfig('{ "robots": [] }');
