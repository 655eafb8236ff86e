import { COMMAND_ENV } from '../../host/cli/env.js';
import { specFrom } from '../../host/cli/flags/run.js';
import { openFleet } from '../../host/fleet/open.js';
import { FleetSession } from '../../host/run/fleet-session.js';
import { planRun } from '../../host/run/plan.js';
import { messageOf } from '../../host/system/errors.js';

/** What the command would print for the error that `work` throws or rejects with. Undefined if there is none. */
export const complaintOf = async (work) =>
  (async () => void (await work()))().catch((error) => messageOf(error, COMMAND_ENV.fixes));

/** The plan that a command would make of these flags. `layout` may be a whole layout, which it then starts in. */
async function planOfFlags({ layout, ...flags }, env = COMMAND_ENV) {
  const isWhole = typeof layout === 'object';
  const plan = await planRun({ ...specFrom(flags), layout: isWhole ? undefined : layout }, env);
  return isWhole ? { ...plan, start: layout } : plan;
}

export const sessionOfFlags = async (flags, env = COMMAND_ENV) =>
  FleetSession.open(await planOfFlags(flags, env), env);

/** The bare fleet of these flags. Its own options, such as `layout` and `robogramCode`, go with them. */
export async function fleetOfFlags(options, env = COMMAND_ENV) {
  const { fleet, start } = await planOfFlags({ ...options, robogram: undefined }, env);
  return openFleet(fleet, { ...options, layout: start }, env);
}
