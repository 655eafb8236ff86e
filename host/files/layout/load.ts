import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../system/errors.js';
import { readBytes } from '../../system/text.js';
import { DEFAULT_EXAMPLE, findExample, listExamples } from './examples.js';
import { type GeneratedName, generatedName, generateLayout, type Room } from './generate.js';
import { MAX_LAYOUT_BYTES, parseLayout } from './parse.js';
import type { Layout, LayoutOptions } from './types.js';

function read(path: string, options?: LayoutOptions): Layout {
  return parseLayout(readBytes(path, MAX_LAYOUT_BYTES), path, options);
}

/** The room and the seed matter only to a layout that is generated. */
type LoadOptions = LayoutOptions & Room & { readonly seed?: number };

/** An example or a generated layout. Never opens a file outside the package, so the name may come from anyone. */
export function loadExample(name = DEFAULT_EXAMPLE, options?: LoadOptions): Layout {
  const example = findExample(name);
  if (example) return read(example.path, options);
  const generated = generatedName(name);
  if (generated) return generateLayout(generated, options, options?.seed);
  const names = listExamples().map((known) => known.name);
  throw new InputError(
    `There is no file or example called "${name}". The examples are ${names.join(', ')}. ` +
      'A layout can also be "random" or a phase, such as Gd.',
  );
}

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
  return isPath(fileOrExample) ? read(fileOrExample, options) : loadExample(fileOrExample, options);
}
