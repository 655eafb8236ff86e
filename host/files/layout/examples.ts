import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packagePath } from '../../system/paths.js';

interface Example {
  readonly name: string;
  readonly description: string;
  readonly path: string;
}

export const DEFAULT_EXAMPLE = 'ring';

/** The layouts that ship in the package, the default first. Each file opens with its description, as a comment. */
export function listExamples(): Example[] {
  const folder = packagePath('examples', 'layouts');
  const rank = (name: string) => (name === DEFAULT_EXAMPLE ? '' : name);
  return readdirSync(folder)
    .filter((file) => file.endsWith('.csv'))
    .map((file) => {
      const path = join(folder, file);
      const description = /^# (.*)/.exec(readFileSync(path, 'utf8'))?.[1] ?? '';
      return { name: basename(file, '.csv'), description, path };
    })
    .sort((a, b) => rank(a.name).localeCompare(rank(b.name), 'en'));
}

export function findExample(name: string): Example | undefined {
  return listExamples().find((example) => example.name === name.toLowerCase());
}
