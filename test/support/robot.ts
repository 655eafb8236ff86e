import { packagePath } from '../../host/system/paths.js';
import { driveSpec } from '../../host/files/config/drive.js';
import { seededRandom } from '../../host/model/random.js';
import { loneRobot } from '../../host/simulator/physics/robot.js';
import { simulateTracker } from '../../host/simulator/physics/tracker.js';

export const TABLE = { tableMm: [1500, 1000], robotDiameterMm: 70 };

export const EXAMPLE_DRIVER = packagePath('examples/drivers/drv8830.ts');

/** One robot in the middle of a table. If `tracked`, its wheels are told what a simulated tracker sees. */
export async function robotOnTable(
  kind,
  { seed = 1, mismatch = 0, loss = 0, tracked = false, ...more } = {},
) {
  const robot = await loneRobot({
    ...TABLE,
    seed,
    spec: driveSpec(kind),
    flaws: { mismatch },
    faults: { loss },
    start: [750, 500, 0],
    ...more,
  });
  const { world, clock, wheels } = robot;
  const observe = ({ poses: [pose], capturedAtMs }) => pose && wheels.observe(pose, capturedAtMs);
  if (tracked) simulateTracker(world, clock, seededRandom(seed, 'tracker'), observe);
  return robot;
}

/** The distance to the nearest point of a polyline. */
export function offRouteMm([x, y], route) {
  const toLeg = ([bx, by], i) => {
    const [ax, ay] = route[i];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const share = Math.min(1, Math.max(0, along));
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  };
  return Math.min(...route.slice(1).map(toLeg));
}
