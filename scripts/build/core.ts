import { mkdirSync, writeFileSync } from 'node:fs';
import { compileToEs5 } from '../../host/boards/compile/es5.js';

export function compileCore(): Promise<string> {
  return compileToEs5({
    entry: 'shared/gatherR2.ts',
    global: 'gatherR2',
    flat: true,
    budgetBytes: 1400,
  });
}

export async function build(): Promise<void> {
  mkdirSync('dist/firmware', { recursive: true });
  writeFileSync('dist/firmware/core.js', await compileCore());
}
