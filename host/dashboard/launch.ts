// From the flags of `gatherbot ui` to a running dashboard.
import { basename } from 'node:path';
import type { FleetFlags } from '../cli/flags/fleet.js';
import { departuresFrom, type DepartureFlags } from '../cli/flags/run.js';
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import { openFleet } from '../fleet/open.js';
import { DEFAULT_EXAMPLE, loadLayout, startProblem, type Layout } from '../files/layout/index.js';
import type { Fleet } from '../model/fleet.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { Rig } from './live-run.js';
import type { CameraMount, DemonChoice } from './protocol.js';
import { startDashboard, type Dashboard } from './server.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8416;

export interface UiFlags extends FleetFlags, DepartureFlags {
  readonly demon?: DemonChoice;
  readonly seed?: number;
  readonly cellMm?: number;
  readonly port?: number;
  readonly record?: boolean;
  readonly robogram?: string;
}

async function cameraFor({ names, bodies, trackerUrl }: Fleet, flags: UiFlags): Promise<CameraMount> {
  const { cameraSetup } = await import('../camera/setup.js');
  const config =
    flags.fleet === 'ble' ? (await import('../files/config/config.js')).loadConfig(flags.config) : undefined;
  // A fleet that has a tracker has bodies and a feed.
  return { feedUrl: trackerUrl!, setup: cameraSetup({ names, ...bodies! }, config) };
}

async function rigFor(
  flags: UiFlags,
  robogram: LoadedRobogram | undefined,
  layout: Layout | undefined,
  seed: number,
): Promise<Rig> {
  // Points arrive at once and the page animates them, and an outside tracker keeps real time.
  const isPaced =
    flags.bodies && flags.fleet !== 'ble' && flags.tracker !== 'feed' && flags.tracker !== 'camera';
  const clock = isPaced ? new VirtualClock() : undefined;
  const fleet = await openFleet({
    ...flags,
    layout,
    seed,
    clock,
    servesCamera: true,
    robogram: robogram?.run,
    robogramCode: robogram?.source,
  });
  try {
    return {
      fleet,
      departures: { ...departuresFrom(flags, fleet), robogram: robogram?.name },
      robogram: robogram?.run,
      camera: flags.tracker === 'camera' ? await cameraFor(fleet, flags) : undefined,
      setSpeed: clock && ((speed) => (clock.speed = speed)),
    };
  } catch (error) {
    await fleet.close();
    throw error;
  }
}

/** `onTrace` is told the path of each run that is recorded. */
export async function launchDashboard(
  source: string | undefined,
  flags: UiFlags,
  onTrace: (path: string) => void = () => {},
): Promise<Dashboard> {
  const { fleet = 'virtual', demon, seed = 1, cellMm, port } = flags;
  const [isReal, space] = [fleet === 'ble', fleet === 'ideal' ? 'plane' : 'grid'] as const;
  const layout = isReal && source === undefined ? undefined : loadLayout(source, { cellMm, space });
  const robogram = flags.robogram
    ? await (await import('../boards/compile/robogram.js')).loadRobogram(flags.robogram)
    : undefined;
  // Wrong flags and missing hardware end the command here. A layout that cannot start is for the page to explain.
  const isForPage = !isReal && layout && startProblem(layout.robots, space);
  const firstRigs = isForPage ? [] : [await rigFor(flags, robogram, layout, seed)];
  return startDashboard({
    fleet,
    isReal,
    space,
    layout,
    source: basename(source ?? DEFAULT_EXAMPLE),
    demon,
    seed,
    port: port ?? USUAL_PORT,
    // A simulated run can be had again from its seed, and a real one cannot.
    onTrace: (flags.record ?? isReal) ? onTrace : undefined,
    hasCamera: flags.tracker === 'camera',
    orAnyPort: port === undefined,
    rig: async (layout, seed) => firstRigs.pop() ?? rigFor(flags, robogram, layout, seed),
  });
}
