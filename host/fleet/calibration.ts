import { configuredSetup } from '../camera/setup.js';
import type { FleetConfig, RobotConfig } from '../files/config/config.js';
import type { Calibration, DriveSpec } from '../files/config/drive.js';
import { DRIVES } from '../files/config/drives.js';
import { seededRandom } from '../model/random.js';
import { loneRobot } from '../simulator/physics/robot.js';
import { simulateTracker } from '../simulator/physics/tracker.js';
import { type Clock, realClock, sleep } from '../system/clock.js';
import { GatherbotError, HardwareError, InputError } from '../system/errors.js';
import { calibrate } from '../table/calibration/calibrate.js';
import { type Ask, rulerGauge } from '../table/calibration/ruler.js';
import { type Surroundings, TrackedGauge } from '../table/calibration/tracked.js';
import type { Wheels } from '../table/drive/wheels.js';
import { openTrackerFeed } from '../table/tracker/feed.js';
import type { TrackerFrame } from '../table/tracker/tracker.js';
import { withLoneWheels } from './lone-wheels.js';
import type { BleSetup, FleetOptions } from './spec.js';

interface CalibrationOptions extends Pick<FleetOptions, 'showCamera'> {
  readonly config: FleetConfig;
  readonly robot: RobotConfig;
  /** By default this computer's adapter, and the files on its disk. */
  readonly setup?: Pick<BleSetup, 'radio' | 'key' | 'stops'>;
  readonly tracker?: 'feed' | 'camera';
  readonly trackerPort?: number;
  readonly adapter?: string;
  /** Tells the user what is going on. */
  readonly say: (text: string) => void;
  readonly ask: Ask;
  /** Told when a tracker has found the robot, which then moves unasked until it has been measured. */
  readonly onMeasuring?: () => void;
  /** Rejects when the user gives up. */
  readonly interrupted: Promise<never>;
}

/** Time to open the camera's page and aim the camera. */
const FIRST_SIGHT_MS = 300_000;
const REHEARSAL_MISMATCH = 0.03;
const CAMERA_STOPPED =
  "The camera's pictures stopped coming. Check that it is plugged in and turned on, and close other programs. " +
  'Nothing is saved.';

function wheelsOf({ name, wheels }: RobotConfig, { path }: FleetConfig): DriveSpec {
  if (wheels) return wheels;
  throw new InputError(`${name} has no motors to calibrate. Give it a "drive" and "pins" in ${path}.`);
}

const surroundingsOf = ({ table, robotDiameterMm }: FleetConfig): Surroundings => ({
  tableMm: [table.widthMm, table.heightMm],
  robotDiameterMm,
});

/** Calibrates a simulated robot that is 3% off, with a simulated tracker. */
export async function rehearse({ config, robot, say }: CalibrationOptions): Promise<Calibration> {
  const surroundings = surroundingsOf(config);
  const [widthMm, heightMm] = surroundings.tableMm;
  const { clock, world, fleet, wheels } = await loneRobot({
    ...surroundings,
    spec: wheelsOf(robot, config),
    flaws: { mismatch: REHEARSAL_MISMATCH },
    start: [widthMm / 2, heightMm / 2, 0],
    seed: 1,
    say,
  });
  const gauge = new TrackedGauge(wheels, clock, surroundings);
  simulateTracker(world, clock, seededRandom(1, 'tracker'), (frame) => gauge.see(frame, 0));
  return clock.drive(calibrate(wheels, gauge)).finally(() => fleet.close());
}

export async function calibrateOverBle(options: CalibrationOptions): Promise<Calibration> {
  const { config, robot, say } = options;
  const spec = wheelsOf(robot, config);
  const clock = realClock();
  const radio =
    options.setup?.radio ??
    (await (await import('../radio/ble/radio.js')).openAdapter({ adapter: options.adapter, say }));
  try {
    const { key, stops } = options.setup ?? (await filesBeside(config));
    say(`Connecting to ${robot.name}...`);
    return await withLoneWheels({ ...options, radio, key, stops, clock, spec }, (wheels) =>
      options.tracker ? byTracker(options, wheels, clock) : byRuler(options, wheels),
    );
  } finally {
    await radio.close();
  }
}

async function filesBeside(config: FleetConfig) {
  const { loadKey } = await import('../files/config/key.js');
  const { poseStoreOf } = await import('../files/config/stops.js');
  return { key: loadKey(config), stops: poseStoreOf(config) };
}

function byRuler({ ask, interrupted }: CalibrationOptions, wheels: Wheels): Promise<Calibration> {
  return Promise.race([calibrate(wheels, rulerGauge(ask, DRIVES[wheels.spec.kind].rulerRunMm)), interrupted]);
}

async function byTracker(options: CalibrationOptions, wheels: Wheels, clock: Clock): Promise<Calibration> {
  const { config, robot, say, interrupted } = options;
  const names = config.robots.map(({ name }) => name);
  const gauge = new TrackedGauge(wheels, clock, surroundingsOf(config));
  const feed = await openTrackerFeed({ names, clock, port: options.trackerPort });
  let page: { url: string; close(): Promise<void> } | undefined;
  try {
    const index = config.robots.indexOf(robot);
    let isInLastFrame = false;
    const onFrame = (frame: TrackerFrame) => {
      isInLastFrame = Boolean(frame.poses[index]);
      gauge.see(frame, index);
    };
    feed.listen({ onFrame, onProblem: say });
    if (options.tracker === 'camera') {
      const camera = { feedUrl: feed.url, setup: configuredSetup(config) };
      if (options.showCamera) options.showCamera(camera);
      else page = await (await import('../camera/serve.js')).serveCameraPage(camera);
    }
    const start = page
      ? `Open ${page.url}`
      : options.showCamera
        ? 'Start the camera'
        : `Send poses to ${feed.address}`;
    say(`${start} and show it ${robot.name}.`);
    for (const startMs = clock.nowMs(); !gauge.isInSight;) {
      if (clock.nowMs() - startMs > FIRST_SIGHT_MS) {
        throw new HardwareError(
          `No pose of ${robot.name} came in five minutes. Check the tracker and its marker.`,
        );
      }
      await Promise.race([sleep(clock, 100), interrupted]);
    }
    say(`Measuring ${robot.name}. Keep clear of it for a minute or two.`);
    options.onMeasuring?.();
    const measuring = calibrate(wheels, gauge).catch((error: unknown) => {
      // A camera that has lost a marker goes on sending frames without it.
      const hasStopped = options.tracker === 'camera' && isInLastFrame && !gauge.isInSight;
      throw hasStopped ? new GatherbotError(CAMERA_STOPPED) : error;
    });
    return await Promise.race([measuring, interrupted]);
  } finally {
    await wheels.halt();
    await page?.close();
    await feed.close();
  }
}
