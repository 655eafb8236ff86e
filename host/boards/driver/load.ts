import { dirname, resolve } from 'node:path';
import { firmwareBundle } from '../bundle.js';
import type { Driven, LoadedDrivers } from './types.js';

/** Compiles the user's drivers among these drives, each file once. The compiler is heavy, so it loads only for one. */
export async function loadDrivers(all: readonly Driven[]): Promise<LoadedDrivers> {
  const codes = new Map<string, string>();
  const warnings = new Set<string>();
  const specs = [];
  for (const { spec, board } of all) {
    if (!spec?.driver) {
      specs.push(spec);
      continue;
    }
    const { compileDriver } = await import('../compile/driver.js');
    const { driverStackWarning } = await import('../compile/stack.js');
    const { file, namedIn = '' } = spec.driver;
    const path = resolve(dirname(namedIn), file);
    const driver = { ...spec.driver, code: codes.get(path) ?? (await compileDriver(path)) };
    codes.set(path, driver.code);
    // A driver that is too large is refused here, before any board is touched.
    firmwareBundle(spec.kind, undefined, driver);
    const warning = board && driverStackWarning(file, driver.code, board);
    if (warning) warnings.add(warning);
    specs.push({ ...spec, driver });
  }
  return { specs, warnings: [...warnings] };
}
