import type { BoardFleet } from '../boards/board-fleet.js';
import type { FleetConfig } from '../files/config/config.js';
import { BY_HAND } from '../table/drift.js';
import type { Floor } from '../table/floor.js';
import { sizeOf } from '../model/geometry.js';
import { type Sensing, USUAL_NOISE_MM } from '../table/table-robot.js';
import { openTrackerFeed } from '../table/tracker/feed.js';
import type { Tracker } from '../table/tracker/tracker.js';
import type { FleetOptions, OutsideTracking, Tracking } from './spec.js';

export function sensingOf(tracking: Tracking, usualError?: number): Sensing {
  if (tracking.source === 'none') {
    const { odometryError: error = usualError, placement = BY_HAND } = tracking;
    return { by: 'odometry', error, placement };
  }
  return { by: 'tracker', noiseMm: tracking.noiseMm ?? USUAL_NOISE_MM };
}

/** Opens the feed and, for a camera, the page that sends to it. `advice` tells the user where. */
export async function openOutsideTracker(
  { source, port }: OutsideTracking,
  { names, clock }: BoardFleet,
  floor: Floor,
  { showCamera }: FleetOptions,
  config?: FleetConfig,
): Promise<{ tracker: Tracker; advice: string }> {
  // The camera's page is told the address, so any port will do.
  const feed = await openTrackerFeed({
    names,
    clock,
    port: port ?? (source === 'camera' ? 0 : undefined),
  });
  if (source === 'feed') return { tracker: feed, advice: `Send poses to ${feed.url}` };
  try {
    const { cameraSetup } = await import('../camera/setup.js');
    const table = { names, tableMm: sizeOf(floor.table), robotDiameterMm: floor.diameterMm };
    const camera = { feedUrl: feed.url, setup: cameraSetup(table, config) };
    showCamera?.(camera);
    if (showCamera) return { tracker: feed, advice: 'Choose a camera that sees the whole table.' };
    const page = await (await import('../camera/serve.js')).serveCameraPage(camera);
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
