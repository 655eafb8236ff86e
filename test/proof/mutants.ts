import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compileToEs5 } from '../../host/boards/compile/es5.js';
import { packagePath } from '../../host/system/paths.js';
import { flatten } from '../../scripts/optimise/flatten.js';

/** Does some work in a temporary copy of one of the project's folders. */
export async function inCopyOf(path, work) {
  const folder = mkdtempSync(join(tmpdir(), 'gatherbot-mutant-'));
  try {
    cpSync(packagePath(path), folder, { recursive: true });
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The core, built with one change to a file of shared/. */
export const coreWith = (file, from, to) =>
  inCopyOf('shared', (folder) => {
    const parts = readFileSync(join(folder, file), 'utf8').split(from);
    if (parts.length !== 2) throw new Error(`shared/${file} must hold "${from}" once: update this mutation`);
    writeFileSync(join(folder, file), parts.join(to));
    return compileToEs5({ entry: join(folder, 'gatherR2.ts'), global: 'gatherR2', optimiser: flatten });
  });
