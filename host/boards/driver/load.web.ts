import { needsCompiler } from '../bundle.js';
import type { Driven, LoadedDrivers } from './types.js';

/** The web page has no compiler. */
export async function loadDrivers(all: readonly Driven[]): Promise<LoadedDrivers> {
  for (const { spec } of all) if (spec?.driver) throw needsCompiler(spec.driver);
  return { specs: all.map(({ spec }) => spec), warnings: [] };
}
