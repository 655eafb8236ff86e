import { listAssets, readAsset } from '../../system/assets.js';
import { InputError } from '../../system/errors.js';
import { generatedName, generateLayout, type LayoutConstraints } from './generate.js';
import { parseLayout } from './parse.js';
import type { Layout, LayoutOptions } from './types.js';

interface Example {
  readonly name: string;
  readonly description: string;
  readonly path: string;
}

export const DEFAULT_EXAMPLE = 'ring';
/** gatherR2 cannot run this example, so lists leave it out unless they are asked for it. */
const BIVALENT = 'bivalent';
const FOLDER = 'examples/layouts';

/** The layouts that ship in the package, the default first. Each file opens with its description, as a comment. */
export function listExamples({ withBivalent = false } = {}): Example[] {
  const rank = (name: string) => (name === DEFAULT_EXAMPLE ? '' : name);
  return listAssets(FOLDER)
    .filter((file) => file.endsWith('.csv') && (withBivalent || file !== `${BIVALENT}.csv`))
    .map((file) => {
      const path = `${FOLDER}/${file}`;
      const description = /^# (.*)/.exec(new TextDecoder().decode(readAsset(path)))?.[1] ?? '';
      return { name: file.slice(0, -'.csv'.length), description, path };
    })
    .sort((a, b) => rank(a.name).localeCompare(rank(b.name), 'en'));
}

export function findExample(name: string): Example | undefined {
  return listExamples({ withBivalent: true }).find((example) => example.name === name.toLowerCase());
}

/** The constraints and the seed matter only to a layout that is generated. */
export type LoadOptions = LayoutOptions & LayoutConstraints & { readonly seed?: number };

/** An example or a generated layout. Never opens a file outside the package, so the name may come from anyone. */
export function loadExample(name = DEFAULT_EXAMPLE, options?: LoadOptions): Layout {
  const example = findExample(name);
  if (example) return parseLayout(readAsset(example.path), example.path, options);
  const generated = generatedName(name);
  if (generated) return generateLayout(generated, options, options?.seed);
  const names = listExamples().map((known) => known.name);
  throw new InputError(
    `There is no file or example called "${name}". The examples are ${names.join(', ')}. ` +
      'A layout can also be "random" or a phase, such as Gd.',
  );
}
