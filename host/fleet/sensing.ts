import { refuseFlags, type TableOptions, type TrackerSource } from '../cli/flags/table.js';
import type { FleetConfig } from '../files/config/config.js';
import type { BoardFleet } from '../boards/board-fleet.js';
import { type Floor } from '../table/floor.js';
import { sizeOf } from '../table/geometry.js';
import { type Sensing, USUAL_NOISE_MM } from '../table/rover.js';
import { openTrackerFeed } from '../table/tracker/feed.js';
import type { Tracker } from '../table/tracker/tracker.js';

export const isOutside = (source: TrackerSource) => source === 'feed' || source === 'camera';

export function sensingOf(source: TrackerSource, { trackerNoise, odometryError }: TableOptions): Sensing {
  if (source === 'none') return { by: 'odometry', error: odometryError };
  return { by: 'tracker', noiseMm: trackerNoise ?? USUAL_NOISE_MM };
}

export function refuseIdleFlags(options: TableOptions, source: TrackerSource): void {
  if (source === 'none')
    refuseFlags(options, ['trackerNoise'], 'needs a tracker. Choose one with --tracker.');
  else refuseFlags(options, ['odometryError'], 'is for runs with no tracker. Use --tracker none.');
  if (!isOutside(source)) refuseFlags(options, ['trackerPort'], 'is for --tracker feed or camera.');
  if (source !== 'simulated') refuseFlags(options, ['trackerDelay'], 'is for the simulated tracker.');
}

/** Opens the feed and, for a camera, the page that sends to it. `advice` tells the user where. */
export async function openOutsideTracker(
  source: 'feed' | 'camera',
  { names, clock }: BoardFleet,
  floor: Floor,
  { trackerPort, servesCamera }: TableOptions,
  config?: FleetConfig,
): Promise<{ tracker: Tracker; advice: string }> {
  // The camera's page is told the address, so any port will do.
  const feed = await openTrackerFeed({
    names,
    clock,
    port: trackerPort ?? (source === 'camera' ? 0 : undefined),
  });
  if (source === 'feed') return { tracker: feed, advice: `Send poses to ${feed.url}` };
  if (servesCamera) return { tracker: feed, advice: 'Choose a camera that sees the whole table.' };
  try {
    const { cameraSetup } = await import('../camera/setup.js');
    const { serveCameraPage } = await import('../camera/serve.js');
    const setup = cameraSetup(
      { names, tableMm: sizeOf(floor.table), robotDiameterMm: floor.diameterMm },
      config,
    );
    const page = await serveCameraPage({ feedUrl: feed.url, setup });
    const close = async () => void (await Promise.all([page.close(), feed.close()]));
    return {
      tracker: { ...feed, close },
      advice: `Open ${page.url} and choose a camera that sees the whole table.`,
    };
  } catch (error) {
    await feed.close();
    throw error;
  }
}
