import { launchDashboard, type Launch } from '../../dashboard/launch.js';
import type { DemonChoice } from '../../dashboard/protocol.js';
import { fleetFrom, type FleetFlags } from '../flags/fleet.js';
import { departuresFrom, type DepartureFlags } from '../flags/run.js';
import { interruptible } from '../interrupt.js';
import { printable, printJson } from '../output.js';
import { robogramFrom } from '../robogram.js';

export interface UiFlags extends FleetFlags, DepartureFlags {
  readonly demon?: DemonChoice;
  readonly seed?: number;
  readonly fit?: boolean;
  readonly robots?: number;
  readonly cellMm?: number;
  readonly port?: number;
  readonly record?: boolean;
  readonly robogram?: string;
  readonly json?: boolean;
}

export async function launchFrom(source: string | undefined, flags: UiFlags): Promise<Launch> {
  const { demon, seed, robots, cellMm, fit, port } = flags;
  // A simulated run can be had again from its seed, and a real one cannot.
  const isRecorded = flags.record ?? flags.fleet === 'ble';
  const reload = () => robogramFrom(flags.robogram, { isForBoards: flags.fleet !== 'ideal' });
  return {
    fleet: fleetFrom(flags),
    source,
    robots,
    fit,
    cellMm,
    demon,
    seed,
    port,
    reload,
    robogram: await reload(),
    hasCamera: flags.tracker === 'camera',
    departuresFor: (fleet) => departuresFrom(flags, fleet),
    onTrace: isRecorded ? (path) => console.error(`Recording in ${path}`) : undefined,
  };
}

export async function ui(layout: string | undefined, flags: UiFlags): Promise<void> {
  const dashboard = await launchDashboard(await launchFrom(layout, flags));
  for (const note of dashboard.session.layout?.notes ?? []) console.error(printable(note));
  let leave = (): void => {};
  const left = new Promise<void>((resolve) => (leave = resolve));
  await interruptible(leave, async () => {
    if (flags.json) printJson({ url: dashboard.url });
    else
      console.log(
        `Open the dashboard:\n\n  ${dashboard.url}\n\nThe link is its key, and works on this machine only. Ctrl-C stops the robots and quits.`,
      );
    await left;
    await dashboard.close();
  });
}
