import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { compileToEs5 } from '../../host/boards/compile/es5.js';
import { flatten } from '../optimise/flatten.js';

/** Compiles the circle that robograms import, and the module that users' own Espruino programs load. */
export async function build(): Promise<void> {
  const circle = await compileToEs5({
    entry: 'shared/core/circle.ts',
    global: 'smallestEnclosingCircle',
    optimiser: flatten,
  });
  const core = readFileSync('dist/firmware/core.js', 'utf8');
  const exported = 'exports.gatherR2=gatherR2;exports.smallestEnclosingCircle=smallestEnclosingCircle;';
  mkdirSync('dist/core', { recursive: true });
  writeFileSync('dist/core/circle.js', circle);
  writeFileSync('dist/core/gatherR2.js', `${core}${circle}${exported}\n`);
}
