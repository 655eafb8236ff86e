import { checkStart, loadExample } from '../files/layout/index.js';
import type { Fleet } from '../model/fleet.js';
import { idealFleet } from '../simulator/ideal.js';
import { virtualFleet } from '../simulator/virtual.js';
import { spaceOf, type FleetDescription, type Occasion } from './description.js';

/** Builds a fleet of any kind. The caller opens it, and closes it whatever happens. */
export async function openFleet(description: FleetDescription, occasion: Occasion = {}): Promise<Fleet> {
  if (description.kind === 'ble') return (await import('./ble.js')).bleFleet(description, occasion);
  const space = spaceOf(description);
  const layout = occasion.layout ?? loadExample(undefined, { space });
  checkStart(layout, space, (occasion.robogram ?? occasion.robogramCode) !== undefined);
  if (description.kind === 'ideal') return idealFleet(layout, occasion.robogram);
  const { kind, faults, maxLinks, bodies, imagePath } = description;
  const platform =
    kind === 'chip'
      ? await (await import('../simulator/chip/platform.js')).chipPlatform(imagePath)
      : undefined;
  const options = { ...occasion, faults, maxLinks, platform };
  if (bodies) return (await import('./simulated-table.js')).simulatedTable(layout, bodies, options);
  if (kind === 'espruino') return (await import('../simulator/espruino.js')).espruinoFleet(layout, options);
  return virtualFleet(layout, options);
}
