import { loadDrivers } from '../../boards/driver/load.js';
import type { DriveSpec } from '../../files/config/drive.js';
import type { Pose } from '../../model/types.js';
import { VirtualClock } from '../../system/virtual-clock.js';
import { Wheels } from '../../table/drive/wheels.js';
import type { RadioFaults } from '../radio/simulated.js';
import { virtualFleet } from '../virtual.js';
import type { Flaws } from './body.js';
import { World, type WorldOptions } from './world.js';

interface LoneRobotOptions extends Omit<WorldOptions, 'clock'> {
  /** The drive that the board and the host are told of. */
  readonly spec: DriveSpec;
  /** The drive that the body really has, before its flaws, if it differs from `spec`. */
  readonly trueSpec?: DriveSpec;
  readonly flaws: Flaws;
  readonly start: Pose;
  readonly faults?: RadioFaults;
  /** Takes the fleet's notices for the user. */
  readonly say?: (text: string) => void;
}

/** One connected robot, alone on a simulated table: the built firmware on a virtual board, in a body. */
export async function loneRobot(options: LoneRobotOptions) {
  const [spec = options.spec] = (await loadDrivers([options])).specs;
  const { trueSpec = spec, flaws, start, seed, faults } = options;
  const clock = new VirtualClock();
  const world = new World({ ...options, clock: clock.quiet });
  const body = world.add(trueSpec, start, flaws);
  const fleet = virtualFleet(
    { robots: [[0, 0]], names: ['robot'], cellMm: 1 },
    {
      clock,
      seed,
      faults,
      drive: {
        buildOf: () => ({ spec }),
        bodyOf: () => body,
        onPin: (_robot, pin, level, freqHz) => body.write(pin, level, freqHz),
      },
    },
  );
  const [link] = fleet.links;
  const wheels = new Wheels(link, clock, spec, start);
  await fleet.open((event) => event.type === 'notice' && options.say?.(event.text));
  await clock.drive(link.hold());
  return { clock, world, body, fleet, link, wheels };
}
