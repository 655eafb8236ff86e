// What is known of a fleet from its spec and config alone, before it is put together.
import type { FleetConfig } from '../files/config/config.js';
import { type LayoutConstraints, USUAL_ROBOTS } from '../files/layout/generate.js';
import type { Point } from '../model/types.js';
import { InputError } from '../system/errors.js';
import { rehearsalOf } from './rehearsal.js';
import type { FleetSpec } from './spec.js';

/** Completes a spec from its config. Real boards with bodies go without a tracker, unless one is named. */
export function withConfig(fleet: FleetSpec, config?: FleetConfig): FleetSpec {
  if (!config) return fleet;
  if (fleet.kind !== 'ble') return 'bodies' in fleet ? rehearsalOf(fleet, config) : fleet;
  if (config.robots.some(({ drive }) => drive !== 'none'))
    return { ...fleet, tracking: fleet.tracking ?? { source: 'none' } };
  if (fleet.tracking)
    throw new InputError({ text: `${config.path} names no robot with motors.`, cause: 'no-motors' });
  return fleet;
}

/**
 * What a layout must fit, given what the user has `asked` for. A config has its own number of robots, and its bodies
 * their own cells. A simulated table that has no size is made to hold `spotsMm`.
 */
export async function constraintsOf(
  fleet: FleetSpec,
  config: FleetConfig | undefined,
  asked: LayoutConstraints,
  spotsMm: readonly Point[] = [],
): Promise<LayoutConstraints> {
  const space = fleet.kind === 'direct' ? fleet.space : fleet.kind === 'ideal' ? 'plane' : 'grid';
  const robots = config?.robots.length ?? asked.robots;
  if (asked.robots !== undefined && asked.robots !== robots)
    throw new InputError({
      text: `The fleet has ${robots} robots, not ${asked.robots}.`,
      cause: 'robots-given',
    });
  if ('bodies' in fleet && fleet.bodies) {
    const { simulatedConstraints } = await import('./simulated-table.js');
    const cellMm = config?.table.cellMm ?? asked.cellMm;
    return {
      ...asked,
      space,
      robots,
      cellMm,
      ...simulatedConstraints(fleet.bodies, robots ?? USUAL_ROBOTS, spotsMm),
    };
  }
  if (fleet.kind !== 'ble' || !config) return { ...asked, space };
  const { table, robotDiameterMm: diameterMm } = config;
  const points = { ...asked, space, robots, tableMm: [table.widthMm, table.heightMm] } as const;
  if (!fleet.tracking) return points;
  const { pitchOf } = await import('./real-table.js');
  return { ...points, cellMm: table.cellMm, diameterMm, pitchMm: pitchOf(config, fleet.tracking) };
}

/** The same fleet, with simulated bodies on the constraints' table whatever layout they start from. */
export function onTableOf(fleet: FleetSpec, { tableMm, tableOriginMm }: LayoutConstraints): FleetSpec {
  if (!('bodies' in fleet) || !fleet.bodies) return fleet;
  return { ...fleet, bodies: { ...fleet.bodies, tableMm, tableOriginMm } };
}
