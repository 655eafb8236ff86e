// From a description of a fleet to a running dashboard.
import { basename } from 'node:path';
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import { openFleet } from '../fleet/open.js';
import { layoutFor } from '../fleet/room.js';
import { DEFAULT_EXAMPLE, startProblem, type Layout } from '../files/layout/index.js';
import type { Departures } from '../model/events.js';
import type { Fleet } from '../model/fleet.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { Rig } from './live-run.js';
import type { CameraMount, DemonChoice } from './protocol.js';
import { startDashboard, type Dashboard } from './server.js';
import { isOutside, spaceOf, type FleetDescription } from '../fleet/description.js';

/** A browser remembers a camera's permission for each port, so the usual one is worth keeping. */
const USUAL_PORT = 8416;

export interface Launch {
  readonly fleet: FleetDescription;
  /** A file, an example or a generated layout. */
  readonly source?: string;
  readonly robots?: number;
  readonly cellMm?: number;
  readonly demon?: DemonChoice;
  readonly seed?: number;
  readonly robogram?: LoadedRobogram;
  readonly hasCamera?: boolean;
  readonly port?: number;
  /** Departures name robots, so they depend on the fleet of each run. */
  departuresFor?(fleet: Fleet): Departures;
  /** If given, runs are recorded, and it is told the path of each. */
  onTrace?(path: string): void;
}

async function cameraFor(
  { names, bodies, trackerUrl }: Fleet,
  boards: FleetDescription,
): Promise<CameraMount> {
  const { cameraSetup } = await import('../camera/setup.js');
  const config =
    boards.kind === 'ble'
      ? (await import('../files/config/config.js')).loadConfig(boards.configPath)
      : undefined;
  // A fleet that has a tracker has bodies and a feed.
  return { feedUrl: trackerUrl!, setup: cameraSetup({ names, ...bodies! }, config) };
}

async function rigFor(launch: Launch, layout: Layout | undefined, seed: number): Promise<Rig> {
  const { fleet: description, robogram } = launch;
  // Points arrive at once and the page animates them, and an outside tracker keeps real time.
  const isPaced = 'bodies' in description && description.bodies && !isOutside(description.bodies.tracking);
  const clock = isPaced ? new VirtualClock() : undefined;
  const fleet = await openFleet(description, {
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
      departures: { ...launch.departuresFor?.(fleet), robogram: robogram?.name },
      robogram: robogram?.run,
      camera: launch.hasCamera ? await cameraFor(fleet, description) : undefined,
      setSpeed: clock && ((speed) => (clock.speed = speed)),
    };
  } catch (error) {
    await fleet.close();
    throw error;
  }
}

export async function launchDashboard(launch: Launch): Promise<Dashboard> {
  const { fleet, source, demon, seed = 1, robots, cellMm, port, onTrace, hasCamera } = launch;
  const [isReal, space] = [fleet.kind === 'ble', spaceOf(fleet)] as const;
  const layout = await layoutFor(fleet, source, { robots, cellMm, seed });
  // Missing hardware ends the command here. A layout that cannot start is for the page to explain.
  const isForPage = !isReal && layout && startProblem(layout.robots, space);
  const firstRigs = isForPage ? [] : [await rigFor(launch, layout, seed)];
  return startDashboard({
    fleet: fleet.kind,
    isReal,
    space,
    layout,
    source: basename(source ?? (robots === undefined ? DEFAULT_EXAMPLE : 'random')),
    demon,
    seed,
    port: port ?? USUAL_PORT,
    onTrace,
    hasCamera,
    orAnyPort: port === undefined,
    rig: async (layout, seed) => firstRigs.pop() ?? rigFor(launch, layout, seed),
  });
}
