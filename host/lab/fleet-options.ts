// The options of `execute` that choose a simulated fleet, and the FleetSpec that they come to.
import { z } from 'zod';
import { BODY_KINDS, DRIVER_FILE, type DriveName } from '../files/config/drives.js';
import { pathOf } from '../files/trace/replay-file.js';
import { RANGES } from '../fleet/ranges.js';
import type { FleetSpec, Mishap, SimulatedBodies } from '../fleet/spec.js';
import type { SpaceName } from '../model/types.js';
import { MISHAP_KINDS } from '../simulator/table/mishap-kinds.js';
import { InputError } from '../system/errors.js';
import { checkOptions, numberFrom, PATH, type Rules, wholeFrom } from './arguments.js';

/** Each is the flag of the same name, with its unit. */
export interface BodiesOptions {
  /** A kind of drive, or the path of a driver's file. */
  readonly drive?: string;
  readonly tableMm?: readonly [width: number, height: number];
  readonly robotDiameterMm?: number;
  readonly mismatch?: number;
  readonly mishaps?: readonly {
    readonly kind: Mishap['kind'];
    readonly atMs: number;
    readonly robot?: string | number;
  }[];
  /** `simulated` by default. */
  readonly tracker?: 'simulated' | 'none';
  readonly trackerNoiseMm?: number;
  readonly trackerDelayMs?: number;
  readonly trackerLagMs?: number;
  readonly trackerFps?: number;
  readonly trackerDrop?: number;
  readonly odometryError?: number;
  readonly placementError?: { readonly mm: number; readonly rad: number };
}

export interface FleetChoice {
  /** `grid`, the default, is exact over whole cells. `plane` takes any reals, in doubles. */
  readonly space?: SpaceName;
  /** Without it there are no boards, unless another of these options needs them. Then it is `virtual`. */
  readonly fleet?: 'virtual' | 'espruino' | 'chip' | 'ideal';
  /** Espruino's images, for the `chip` fleet. */
  readonly image?: string | URL | readonly (string | URL)[];
  /** The chance of this radio fault for each packet, as are the next four. */
  readonly loss?: number;
  readonly duplicate?: number;
  readonly late?: number;
  readonly disconnect?: number;
  readonly reboot?: number;
  readonly maxLinks?: number;
  /** Simulates discs on wheels in place of points. */
  readonly bodies?: boolean | BodiesOptions;
  /** With `bodies`, the config of a fleet to rehearse. */
  readonly config?: string | URL;
}

const CHANCE = numberFrom(...RANGES.faultChance);
const [side, sideWords] = numberFrom(...RANGES.tableSideMm);

export const FLEET_RULES: Record<keyof FleetChoice, Rules[string]> = {
  space: [z.enum(['grid', 'plane']), 'grid or plane'],
  fleet: [
    z.enum(['virtual', 'espruino', 'chip', 'ideal']),
    'virtual, espruino, chip or ideal, since execute only simulates',
  ],
  image: [z.union([PATH[0], z.array(PATH[0])]), 'a path, or a list of paths'],
  ...{ loss: CHANCE, duplicate: CHANCE, late: CHANCE, disconnect: CHANCE, reboot: CHANCE },
  maxLinks: wholeFrom(...RANGES.maxLinks),
  bodies: [z.union([z.boolean(), z.object({})]), 'true, false or an object of options'],
  config: PATH,
};

const BODIES_RULES: Record<keyof BodiesOptions, Rules[string]> = {
  drive: [
    z.union([z.enum(BODY_KINDS), z.string().regex(DRIVER_FILE)]),
    `one of ${BODY_KINDS.join(', ')}, or a driver's file`,
  ],
  tableMm: [z.tuple([side, side]), `[width, height], each ${sideWords}`],
  robotDiameterMm: numberFrom(...RANGES.robotDiameterMm),
  mismatch: numberFrom(...RANGES.wheelError),
  mishaps: [
    z.array(
      z.object({
        kind: z.enum(MISHAP_KINDS),
        atMs: z.number().min(0),
        robot: z.union([z.string(), z.int()]).optional(),
      }),
    ),
    `a list of { kind, atMs } and perhaps a robot, each of the kind ${MISHAP_KINDS.join(', ')}`,
  ],
  tracker: [z.enum(['simulated', 'none']), 'simulated or none'],
  trackerNoiseMm: numberFrom(...RANGES.trackerNoiseMm),
  trackerDelayMs: numberFrom(...RANGES.trackerLatenessMs),
  trackerLagMs: numberFrom(...RANGES.trackerLatenessMs),
  trackerFps: numberFrom(...RANGES.trackerFps),
  trackerDrop: numberFrom(...RANGES.trackerDropShare),
  odometryError: numberFrom(...RANGES.wheelError),
  placementError: [
    z.object({ mm: z.number().min(0).max(10), rad: z.number().min(0).max(0.2) }),
    '{ mm, rad }, up to 10 and 0.2',
  ],
};

/** An option that would do nothing is refused, so that nobody believes in a fault that was never simulated. */
function refuseGiven(options: Record<string, unknown>, reason: string): void {
  const name = Object.keys(options).find((key) => options[key]);
  if (name) throw new InputError(`The option "${name}" ${reason}.`);
}

function bodiesOf(options: BodiesOptions, isRehearsal: boolean): SimulatedBodies {
  checkOptions('bodies', options, BODIES_RULES);
  const {
    drive,
    tableMm,
    robotDiameterMm,
    mismatch,
    mishaps = [],
    tracker,
    odometryError,
    placementError,
  } = options;
  const { trackerNoiseMm, trackerDelayMs, trackerLagMs, trackerFps, trackerDrop } = options;
  if (isRehearsal)
    refuseGiven({ drive, tableMm, robotDiameterMm }, 'does not go with "config". Edit the config');
  if (tracker === 'none')
    refuseGiven({ trackerNoiseMm, trackerDelayMs, trackerLagMs, trackerFps, trackerDrop }, 'needs a tracker');
  else refuseGiven({ odometryError, placementError }, 'needs the tracker "none"');
  const timing = { delayMs: trackerDelayMs, lagMs: trackerLagMs, rateHz: trackerFps };
  return {
    tracking:
      tracker === 'none'
        ? { source: 'none', odometryError, placement: placementError }
        : { source: 'simulated', noiseMm: trackerNoiseMm, dropShare: trackerDrop, ...timing },
    drive: drive as DriveName,
    tableMm,
    diameterMm: robotDiameterMm,
    mismatch,
    mishaps: mishaps.map(({ kind, atMs, robot }) => ({ kind, atMs, robot: robot?.toString() })),
  };
}

export function fleetOf(options: FleetChoice): FleetSpec {
  const { space, image, loss, duplicate, late, disconnect, reboot, maxLinks, bodies, config } = options;
  const faults = { loss, duplicate, late, disconnect, reboot };
  const ofBoards = { ...faults, maxLinks, bodies };
  const kind = options.fleet ?? (Object.values(ofBoards).some(Boolean) ? 'virtual' : undefined);
  if (kind !== 'chip') refuseGiven({ image }, 'needs the fleet "chip"');
  if (!bodies) refuseGiven({ config }, 'needs the option "bodies"');
  if (!kind) return { kind: 'direct', space: space ?? 'grid' };
  if (space && space !== (kind === 'ideal' ? 'plane' : 'grid'))
    throw new InputError(`The ${kind} fleet does not run on the ${space}. Leave out the option "space".`);
  if (kind === 'ideal') {
    refuseGiven(ofBoards, 'needs boards. Use the fleet "virtual"');
    return { kind };
  }
  if (kind === 'espruino') refuseGiven({ bodies }, 'needs the fleet "virtual" or "chip"');
  return {
    kind,
    faults,
    maxLinks,
    imagePaths: image === undefined ? undefined : [image].flat().map(pathOf),
    configPath: config && pathOf(config),
    bodies: bodies ? bodiesOf(bodies === true ? {} : bodies, config !== undefined) : undefined,
  };
}
