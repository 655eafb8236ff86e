import { Command } from 'commander';
import { COMMAND_ENV } from '../../host/cli/env.js';
import { addRunOptions, specFrom } from '../../host/cli/flags/run.js';
import { FleetSession } from '../../host/run/fleet-session.js';
import { planRun } from '../../host/run/plan.js';

/** The mishaps that leave a robot unable to drive. Any other robot that ends a run dropped was dropped needlessly. */
const DISABLING = ['die', 'reversed', 'crossed', 'brownout'];

/** What `gatherbot run random` does with these further words, in this process, and judged on true poses. */
export async function runCommand(words: readonly string[], onEvent?) {
  const command = new Command().exitOverride();
  addRunOptions(command, '');
  const flags = command.parse(words, { from: 'user' }).opts();
  const plan = await planRun({ ...specFrom(flags), layout: 'random' }, COMMAND_ENV);
  const session = await FleetSession.open(plan, COMMAND_ENV);
  const { fleet } = session;
  const execution = session.start({ onEvent: (event) => onEvent?.(event, fleet) });
  // The end event holds the message.
  const thrown = await execution.run().then(
    () => undefined,
    (error) => error.message,
  );
  const timeMs = fleet.nowMs();
  await session.close();
  const { outcome, message = thrown, disturbances } = session.summary.result;
  const { missing } = session.summary.attendance();
  const disabled = fleet.simulation.struck.filter(({ kind }) => DISABLING.includes(kind));
  const needless = missing.filter(({ name }) => !disabled.some(({ robot }) => fleet.names[robot] === name));
  return {
    outcome,
    message,
    disturbances,
    timeMs,
    robots: fleet.names.length,
    missing,
    needless,
    ...fleet.world.verdict(),
  };
}
