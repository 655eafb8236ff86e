import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../system/errors.js';
import { readBytes } from '../../system/text.js';
import { DEFAULT_EXAMPLE, findExample, listExamples } from './examples.js';
import { MAX_LAYOUT_BYTES, parseLayout } from './parse.js';
import type { Layout, LayoutOptions } from './types.js';

function read(path: string, options?: LayoutOptions): Layout {
  return parseLayout(readBytes(path, MAX_LAYOUT_BYTES), path, options);
}

/** Never opens a file outside the package, so the name may come from anyone. */
export function loadExample(name = DEFAULT_EXAMPLE, options?: LayoutOptions): Layout {
  const example = findExample(name);
  if (example) return read(example.path, options);
  const names = listExamples().map((known) => known.name);
  throw new InputError(`There is no file or example called "${name}". The examples are ${names.join(', ')}.`);
}

/** Reads a file or, if there is none of that name, an example. With no name, the default example. */
export function loadLayout(fileOrExample?: string, options?: LayoutOptions): Layout {
  if (fileOrExample === undefined) return loadExample(DEFAULT_EXAMPLE, options);
  const isPath = existsSync(fileOrExample)
    ? !(statSync(fileOrExample).isDirectory() && findExample(fileOrExample))
    : /[./\\]/.test(fileOrExample);
  return isPath ? read(fileOrExample, options) : loadExample(fileOrExample, options);
}
