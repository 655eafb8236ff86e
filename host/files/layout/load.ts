import { existsSync, statSync } from 'node:fs';
import { readBytes } from '../../system/text.js';
import { loadExample, type LoadOptions, DEFAULT_EXAMPLE, findExample } from './examples.js';
import { type GeneratedName, generatedName } from './generate.js';
import { MAX_LAYOUT_BYTES, parseLayout } from './parse.js';
import type { Layout } from './types.js';

function isPath(name: string): boolean {
  if (!existsSync(name)) return /[./\\]/.test(name);
  return !(statSync(name).isDirectory() && (findExample(name) ?? generatedName(name)));
}

/** The generated layout that `loadLayout` would take this name for. */
export const generatedBy = (name: string): GeneratedName | undefined =>
  isPath(name) ? undefined : generatedName(name);

/** Reads a file or, if there is none of that name, an example. With no name, the default example. */
export function loadLayout(fileOrExample?: string, options?: LoadOptions): Layout {
  if (fileOrExample === undefined) return loadExample(DEFAULT_EXAMPLE, options);
  return isPath(fileOrExample)
    ? parseLayout(readBytes(fileOrExample, MAX_LAYOUT_BYTES), fileOrExample, options)
    : loadExample(fileOrExample, options);
}
