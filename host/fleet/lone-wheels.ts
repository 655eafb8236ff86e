import { PATIENCE_MS } from '../boards/board-fleet.js';
import { addressOf, type FleetConfig, type RobotConfig } from '../files/config/config.js';
import type { DriveSpec } from '../files/config/drive.js';
import type { PoseStore } from '../files/config/stops.js';
import { RobotLink } from '../radio/link/link.js';
import { LinkPool } from '../radio/link/pool.js';
import type { Radio } from '../radio/radio.js';
import type { Clock } from '../system/clock.js';
import { HardwareError, messageOf } from '../system/errors.js';
import { Wheels } from '../table/drive/wheels.js';

interface LoneWheels {
  readonly radio: Radio;
  readonly clock: Clock;
  readonly config: FleetConfig;
  readonly key: string;
  readonly stops?: PoseStore;
  readonly robot: RobotConfig;
  readonly spec: DriveSpec;
  /** Rejects when the user gives up. */
  readonly interrupted: Promise<never>;
}

/** Connects to one robot for as long as `use` runs, and stops it however that ends. */
export async function withLoneWheels<T>(
  options: LoneWheels,
  use: (wheels: Wheels) => Promise<T>,
): Promise<T> {
  const { radio, clock, config, key, stops, robot, spec, interrupted } = options;
  const link = new RobotLink(addressOf(config, robot), {
    radio,
    clock,
    key,
    pool: new LinkPool(1, clock),
    patienceMs: PATIENCE_MS,
  });
  try {
    await Promise.race([link.hold().catch((error) => unreachable(robot, error)), interrupted]);
    if (stops) forgetStop(stops, robot);
    return await use(new Wheels(link, clock, spec, [0, 0, 0]));
  } finally {
    await link.stop();
    await link.close();
  }
}

/** The robot is about to drive, and nobody will know where it ends. */
function forgetStop(poseStore: PoseStore, robot: RobotConfig): void {
  const stops = poseStore.read();
  if (stops) poseStore.write(stops.filter(({ name }) => name !== robot.name));
}

function unreachable({ name }: RobotConfig, error: unknown): never {
  throw new HardwareError({ text: `Cannot reach ${name}: ${messageOf(error)}.`, cause: 'board-silent' });
}
