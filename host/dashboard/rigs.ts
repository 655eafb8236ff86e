// From a description of a fleet to the rig of each run.
import type { LoadedRobogram } from '../boards/compile/robogram.js';
import type { Layout } from '../files/layout/index.js';
import { isOutside, type AskStartMode, type FleetDescription } from '../fleet/description.js';
import { openFleet } from '../fleet/open.js';
import type { Departures } from '../model/events.js';
import type { Fleet } from '../model/fleet.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { CameraMount } from './protocol.js';
import type { Rig } from './venue.js';

export interface Rigging {
  readonly fleet: FleetDescription;
  readonly robogram?: LoadedRobogram;
  readonly hasCamera?: boolean;
  /** Departures name robots, so they depend on the fleet of each run. */
  departuresFor?(fleet: Fleet): Departures;
}

async function cameraFor(
  { names, bodies, trackerUrl }: Fleet,
  boards: FleetDescription,
): Promise<CameraMount> {
  const { cameraSetup } = await import('../camera/setup.js');
  const config =
    boards.kind === 'ble'
      ? (boards.setup?.config ?? (await import('../files/config/load.js')).loadConfig(boards.configPath))
      : undefined;
  // A fleet that has a tracker has bodies and a feed.
  return { feedUrl: trackerUrl!, setup: cameraSetup({ names, ...bodies! }, config) };
}

export async function rigFor(
  rigging: Rigging,
  layout: Layout | undefined,
  seed: number,
  standing?: AskStartMode,
): Promise<Rig> {
  const { fleet: given, robogram } = rigging;
  const description = given.kind === 'ble' && standing ? { ...given, standing } : given;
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
      departures: { ...rigging.departuresFor?.(fleet), robogram: robogram?.name },
      robogram: robogram?.run,
      camera: rigging.hasCamera ? await cameraFor(fleet, description) : undefined,
      setSpeed: clock && ((speed) => (clock.speed = speed)),
    };
  } catch (error) {
    await fleet.close();
    throw error;
  }
}
