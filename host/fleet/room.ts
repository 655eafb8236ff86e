import { generateLayout, type LayoutConstraints, USUAL_ROBOTS } from '../files/layout/generate.js';
import { checkSize, type Layout } from '../files/layout/index.js';
import type { Point } from '../model/types.js';
import { InputError } from '../system/errors.js';
import { type FleetDescription, spaceOf } from './description.js';
import { fitIn } from '../files/layout/fit.js';

interface Wishes extends Pick<LayoutConstraints, 'robots' | 'cellMm'> {
  /** The name of a user's robogram, if one is to run. */
  readonly robogram?: string;
}

/**
 * What a layout must fit before there is a fleet to ask. Real boards have their own number, and real bodies their
 * own cells. A simulated table that has no size is made to hold `spotsMm`.
 */
export async function constraintsFor(
  description: FleetDescription,
  { robots, cellMm, robogram }: Wishes,
  spotsMm: readonly Point[] = [],
): Promise<LayoutConstraints> {
  const wished = {
    robots,
    cellMm,
    space: spaceOf(description),
    hasOwnRobogram: robogram !== undefined,
  } as const;
  if (description.kind === 'ble') {
    const real = await (await import('./ble.js')).bleConstraints(description);
    if (robots !== undefined && real.robots !== undefined && robots !== real.robots)
      throw new InputError(`The fleet has ${real.robots} robots, not ${robots}. Drop --robots.`);
    return { ...wished, ...real };
  }
  if (description.kind === 'ideal' || !description.bodies) return wished;
  const { simulatedConstraints } = await import('./simulated-table.js');
  return { ...wished, ...simulatedConstraints(description.bodies, robots ?? USUAL_ROBOTS, spotsMm) };
}

/** The layout that a fleet starts from. With no name, real boards bring their own, and `robots` are strewn. */
export async function layoutFor(
  description: FleetDescription,
  name: string | undefined,
  wishes: Wishes & { readonly seed?: number; readonly fit?: boolean },
): Promise<Layout | undefined> {
  const { robots, seed } = wishes;
  const constraints = await constraintsFor(description, wishes);
  if (name === undefined && description.kind === 'ble') return undefined;
  if (name === undefined && robots !== undefined) return generateLayout('random', constraints, seed);
  const { loadLayout } = await import('../files/layout/load.js');
  const layout = loadLayout(name, { ...constraints, seed, fit: wishes.fit ? fitIn(constraints) : undefined });
  checkSize(layout, robots, name);
  return layout;
}

/** The same fleet, with simulated bodies on the room's table whatever layout they start from. */
export function within(
  description: FleetDescription,
  { tableMm, tableOriginMm }: LayoutConstraints,
): FleetDescription {
  if (!('bodies' in description) || !description.bodies) return description;
  return { ...description, bodies: { ...description.bodies, tableMm, tableOriginMm } };
}
