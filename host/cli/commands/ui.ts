import type { Command } from 'commander';
import { launchDashboard } from '../../dashboard/launch.js';
import type { Dashboard } from '../../dashboard/server.js';
import { COMMAND_ENV } from '../env.js';
import { LAYOUT_KINDS } from '../flags/layout.js';
import { wholeNumber } from '../flags/parsers.js';
import { addSpecOptions, type SpecFlags, specFrom } from '../flags/run.js';
import { interruptible } from '../interrupt.js';
import { note, printJson } from '../output.js';

interface UiFlags extends SpecFlags {
  readonly port?: number;
  readonly record?: boolean;
  readonly json?: boolean;
}

export async function dashboardFrom(layout: string | undefined, flags: UiFlags): Promise<Dashboard> {
  // A simulated run can be had again from its seed, and a real one cannot.
  const isRecorded = flags.record ?? flags.fleet === 'ble';
  const onTrace = isRecorded ? (path: string) => note(`Recording in ${path}`) : undefined;
  return launchDashboard({ ...specFrom(flags), layout }, COMMAND_ENV, { port: flags.port, onTrace });
}

async function ui(layout: string | undefined, flags: UiFlags): Promise<void> {
  const { url, session, close } = await dashboardFrom(layout, flags);
  session.runs.plan.notes.forEach(note);
  let leave = (): void => {};
  const left = new Promise<void>((resolve) => (leave = resolve));
  await interruptible(leave, async () => {
    if (flags.json) printJson({ url });
    else
      console.log(
        `Open the dashboard:\n\n  ${url}\n\nThe link is its key, and works on this machine only. Ctrl-C stops the robots and quits.`,
      );
    await left.then(close);
  });
}

export function register(program: Command): void {
  const command = program
    .command('ui')
    .description('watch, steer and replay a gathering in the browser; with --demon you, you click who wakes')
    .argument('[layout]', `${LAYOUT_KINDS} (default: ring); or a trace, to replay`)
    .option('--port <n>', 'the loopback port (default: 8416, or a free one)', wholeNumber(0, 65_535))
    .option('--record', 'write each run to traces/ (default: with --fleet ble)')
    .option('--no-record', 'write nothing')
    .option('--json', 'print the address as JSON')
    .action(ui);
  addSpecOptions(command, ['you']);
}
