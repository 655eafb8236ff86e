import type { Fleet } from '../model/fleet.js';
import { referenceGatherR2 } from '../model/reference.js';
import type { Robogram } from '../model/types.js';
import { directFleet, type DirectFleetOptions } from './direct.js';

/** The paper's robots: real coordinates, any similarity as a frame, and the float reference as their rule. */
export function idealFleet(
  { robots, names, cellMm }: Pick<DirectFleetOptions, 'robots' | 'names' | 'cellMm'>,
  robogram: Robogram = referenceGatherR2,
): Fleet {
  return directFleet({ robots, names, cellMm, robogram, space: 'plane', kind: 'ideal' });
}
