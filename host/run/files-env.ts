import { findConfig } from '../files/config/load.js';
import { generatedBy, loadLayout } from '../files/layout/load.js';
import { MAX_SCRIPT_BYTES, parseScript } from '../files/script.js';
import { readText } from '../system/text.js';
import type { RunEnv } from './env.js';

/** The part of a RunEnv that reads this computer's files, which the command and the library share. */
export const FILES_ENV = {
  loadLayout: (name, options) => generatedBy(name) ?? loadLayout(name, options),
  loadScript: (path) => parseScript(readText(path, MAX_SCRIPT_BYTES).text, path),
  findConfig,
} satisfies Partial<RunEnv>;
