import { fleetFrom } from '../../host/cli/flags/fleet.js';
import { openFleet } from '../../host/fleet/open.js';

/** The fleet that a command would build from these flags. What the run brings, such as `layout`, goes with them. */
export const fleetOfFlags = async (options) => openFleet(fleetFrom(options), options);
