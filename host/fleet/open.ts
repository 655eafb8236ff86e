import { gatherR2 } from '../../shared/gatherR2.js';
import type { Fleet } from '../model/fleet.js';
import { referenceGatherR2 } from '../model/reference.js';
import { directFleet } from '../simulator/direct.js';
import { idealFleet } from '../simulator/ideal.js';
import type { FleetEnv, FleetOptions, FleetSpec } from './spec.js';

/** Puts a fleet of any kind together, and loads only the code of that kind. The caller must close it. */
export async function openFleet(spec: FleetSpec, given: FleetOptions, env: FleetEnv): Promise<Fleet> {
  if (spec.kind === 'ble') return (await import('./ble.js')).bleFleet(spec, given, env);
  const layout = given.layout!;
  if (spec.kind === 'ideal') return idealFleet(layout, given.robogram);
  if (spec.kind === 'direct') {
    const { robogram = spec.space === 'grid' ? gatherR2 : referenceGatherR2 } = given;
    return directFleet({ ...layout, space: spec.space, robogram });
  }
  const { kind, faults, maxLinks, bodies, imagePaths } = spec;
  const platform =
    kind === 'chip'
      ? await (await import('../simulator/chip/platform.js')).chipPlatform(imagePaths)
      : undefined;
  const options = { ...given, faults, maxLinks, platform };
  if (bodies) return (await import('./simulated-table.js')).simulatedTable(layout, bodies, options);
  if (kind === 'espruino') return (await import('../simulator/espruino.js')).espruinoFleet(layout, options);
  return (await import('../simulator/virtual.js')).virtualFleet(layout, options);
}
