import { driveSettings, type DriveSpec } from '../../files/config/drive.js';
import { type VirtualFleetOptions, type VirtualFleet, virtualFleet } from '../virtual.js';
import type { Layout } from '../../files/layout/index.js';
import { type Random, seededRandom } from '../../model/random.js';
import type { Pose } from '../../model/types.js';
import type { Flaws } from '../physics/body.js';
import { simulateTracker } from '../physics/tracker.js';
import { World } from '../physics/world.js';
import { VirtualClock } from '../../system/virtual-clock.js';
import type { Floor } from '../../table/floor.js';
import { sizeOf } from '../../table/geometry.js';
import { USUAL_NOISE_MM } from '../../table/rover.js';
import type { Tracker, TrackerFrame } from '../../table/tracker/tracker.js';

interface Hardware {
  readonly floor: Floor;
  readonly spec: DriveSpec;
  readonly flaws: Flaws;
}

export interface SimulatedTracking {
  readonly noiseMm?: number;
  readonly delayMs?: number;
}

/** All that stands in for the real world: virtual boards, the bodies that their pins move, and a tracker. */
export class Stage {
  readonly clock: VirtualClock;
  readonly world: World;
  readonly boards: VirtualFleet;
  readonly random: Random;
  /** While it is set, the tracker's frames are lost. */
  isDark = false;

  constructor(
    layout: Layout,
    readonly hardware: Hardware,
    private readonly options: VirtualFleetOptions,
  ) {
    const { seed = 1, clock = new VirtualClock() } = options;
    const { floor, spec } = hardware;
    this.clock = clock;
    this.random = seededRandom(seed, 'table');
    this.world = new World({
      clock: clock.quiet,
      seed,
      tableMm: sizeOf(floor.table),
      tableOriginMm: floor.table.least,
      robotDiameterMm: floor.diameterMm,
    });
    this.boards = virtualFleet(layout, {
      ...options,
      clock,
      drive: {
        kind: spec.kind,
        settings: () => driveSettings(spec),
        onPin: (robot, pin, level, freqHz) => this.world.bodies[robot].write(pin, level, freqHz),
      },
    });
  }

  addBody(pose: Pose): void {
    this.world.add(this.hardware.spec, pose, this.hardware.flaws);
  }

  tracker({ noiseMm = USUAL_NOISE_MM, delayMs }: SimulatedTracking): Tracker {
    const { seed = 1 } = this.options;
    const errors = { noiseMm, noiseRad: (Math.min(noiseMm, USUAL_NOISE_MM) * Math.PI) / 180, delayMs };
    let cancel = () => {};
    return {
      listen: (listener) => {
        const onFrame = (frame: TrackerFrame) => this.isDark || listener.onFrame(frame);
        cancel = simulateTracker(this.world, this.clock, seededRandom(seed, 'tracker'), onFrame, errors);
        return cancel;
      },
      close: async () => cancel(),
    };
  }
}
