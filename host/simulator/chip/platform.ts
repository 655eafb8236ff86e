import { setImmediate as nextTurn } from 'node:timers/promises';
import { flashBoard } from '../../boards/flash/flash.js';
import { filesOf, type Image, imageOf } from '../../boards/flash/image.js';
import { type BoardKind, BOARDS } from '../../files/config/boards.js';
import { driveSpec, type DriveSpec } from '../../files/config/drive.js';
import { type DriveKind, type DrivePins, DRIVES } from '../../files/config/drives.js';
import { type Random, randomInt, seededRandom } from '../../model/random.js';
import { type Clock, sleep } from '../../system/clock.js';
import { HardwareError, InputError } from '../../system/errors.js';
import { VirtualClock } from '../../system/virtual-clock.js';
import { type Platform, simulated } from '../local-fleet.js';
import { SimulatedRadio } from '../radio/simulated.js';
import type { MakePlatform } from '../virtual.js';
import { ChipBoard } from './board.js';
import type { Incident } from './chip.js';
import { type ChipImage, loadImage, WHERE_TO_GET_IMAGE } from './image.js';
import { loadUnicorn, type Unicorn } from './unicorn.js';

/** The wait before a request is repeated, as over real Bluetooth. A shorter one only slows a busy board. */
const RETRY_MS = 200;
/** The wait for a boot, with time to spare. A host that came sooner would find only the slower UART. */
const BOOT_MS = 1500;
const TIMERS_PER_PAUSE = 64;
/** The most by which a board's TIMERs are fast or slow. */
const MOST_TIMER_SKEW = 0.06;

const INCIDENTS: Record<Incident['kind'], string> = {
  'hard-fault': 'stopped with a hard fault',
  'stack-overflow': 'overflowed its stack',
  unmodelled: 'used what the emulator does not model',
  watchdog: 'was reset by its watchdog',
  reset: 'reset itself',
};

const describe = ({ kind, detail }: Incident) => INCIDENTS[kind] + (detail ? `: ${detail}` : '');

const entropyOf = (random: Random) => (length: number) =>
  Uint8Array.from({ length }, () => randomInt(random, 0, 255));

/** A busy chip takes real time over each timer, so it must let signals and the dashboard be heard. */
function pausing(clock: VirtualClock): Clock {
  let timers = 0;
  return {
    ...clock.quiet,
    after(delayMs, callback) {
      if (++timers % TIMERS_PER_PAUSE === 0) clock.hold(nextTurn());
      return clock.quiet.after(delayMs, callback);
    },
  };
}

/** Simulated bodies are wired for Puck.js. Gives the drive on pins that this board has free, and the way back. */
function rewire(drive: DriveKind, board: BoardKind): { spec: DriveSpec; bodyPins: Map<string, string> } {
  const { left, right, enable } = driveSpec(drive).pins;
  const { freePins, cautions } = BOARDS[board];
  const spare = freePins.filter((pin) => !cautions[pin] && ![...left, ...right, enable].includes(pin));
  const bodyPins = new Map<string, string>();
  const move = (pin: number) => {
    const onBoard = freePins.includes(pin) ? pin : spare.shift()!;
    bodyPins.set(`D${onBoard}`, `D${pin}`);
    return onBoard;
  };
  const pins: DrivePins = {
    left: left.map(move),
    right: right.map(move),
    enable: enable === undefined ? undefined : move(enable),
  };
  return { spec: driveSpec(drive, pins), bodyPins };
}

interface Setup {
  readonly unicorn: Unicorn;
  readonly path: string;
  readonly espruino: ChipImage;
}

/** Boots a blank board and flashes it, on a clock and a radio of its own. Gives all that its flash then holds. */
async function flashed({ unicorn, path, espruino }: Setup, robot: number, image: Image): Promise<Uint8Array> {
  const clock = new VirtualClock();
  const random = seededRandom(robot, 'flashing');
  const incidents: Incident[] = [];
  const board = new ChipBoard({
    ...espruino,
    unicorn,
    serialNumber: robot,
    clock: pausing(clock),
    random,
    onIncident: (incident) => incident.kind !== 'reset' && incidents.push(incident),
  });
  const radio = new SimulatedRadio([board], { clock, random });
  try {
    await board.powerOn();
    const { startupMs } = BOARDS[espruino.kind];
    if (startupMs) await clock.drive(sleep(clock, startupMs));
    const job = { name: '', address: '0', board: espruino.kind, image };
    const radioContext = { radio, clock, entropy: entropyOf(random) };
    const result = await clock.drive(flashBoard(radioContext, job));
    if (!('error' in result)) return board.chip.memory.flash;
    const seen = incidents.length > 0 ? ` The chip ${describe(incidents[0])}.` : '';
    throw result.outcome === 'unreachable'
      ? new InputError(`${path} does not start on the emulated chip.${seen}`, WHERE_TO_GET_IMAGE)
      : new InputError(`A board with ${path} cannot be flashed: ${result.error}.${seen}`, result.fix);
  } finally {
    await radio.close();
    await board.close();
  }
}

/** The dashboard builds its fleet anew for each run. Only the latest flash of each board is kept. */
const lastFlashed = new Map<number, { what: string; flash: Uint8Array }>();

async function flashedOnce(
  setup: Setup,
  robot: number,
  image: Image,
  onWork: () => void,
): Promise<Uint8Array> {
  const what = JSON.stringify([setup.espruino.crc, image.key, filesOf(image).map(({ crc }) => crc)]);
  if (lastFlashed.get(robot)?.what !== what) {
    onWork();
    lastFlashed.set(robot, { what, flash: await flashed(setup, robot, image) });
  }
  return lastFlashed.get(robot)!.flash;
}

/** The image for a kind of board, or the first if any will do. */
function imageFor(setups: readonly Setup[], board?: BoardKind): Setup {
  const setup = setups.find(({ espruino }) => espruino.kind === (board ?? espruino.kind));
  if (setup) return setup;
  const given = setups
    .map(({ path, espruino }) => `${path} is for ${BOARDS[espruino.kind].title}`)
    .join(', ');
  const text = `The fleet has a ${BOARDS[board!].title}, and no image for it: ${given}.`;
  throw new InputError({ text, cause: 'other-image' }, WHERE_TO_GET_IMAGE);
}

/** Boards that run the Espruino images in these files on emulated chips. */
export async function chipPlatform(paths: readonly string[] = []): Promise<MakePlatform> {
  if (paths.length === 0) throw new HardwareError({ cause: 'no-image' }, WHERE_TO_GET_IMAGE);
  // Of two images for one kind of board, the later counts.
  const images = paths.map((path) => ({ path, espruino: loadImage(path) })).reverse();
  const unicorn = await loadUnicorn();
  const setups = images.map((image) => ({ ...image, unicorn }));
  return ({ clock, seed = 1, drive, robogramCode }): Platform<ChipBoard> => {
    const random = seededRandom(seed, 'boards');
    const partsOf = (robot: number) => {
      const { spec, board } = drive?.buildOf(robot) ?? {};
      const setup = imageFor(setups, board);
      const wiring =
        spec && !board && DRIVES[spec.kind].wiring ? rewire(spec.kind, setup.espruino.kind) : undefined;
      return { setup, wheels: wiring?.spec ?? (spec && simulated(spec)), bodyPins: wiring?.bodyPins };
    };
    const reporters: ((incident: Incident) => void)[] = [];
    return {
      kind: 'chip',
      clock,
      retryMs: RETRY_MS,
      bootMs: BOOT_MS + Math.max(...setups.map(({ espruino }) => BOARDS[espruino.kind].startupMs)),
      // The chip's time depends on every byte that it is sent, so even keys must be the same in each run.
      entropy: entropyOf(seededRandom(0, 'keys')),
      createBoard({ onPin, i2cDevice }, robot) {
        const { setup, bodyPins } = partsOf(robot);
        return new ChipBoard({
          ...setup.espruino,
          unicorn,
          serialNumber: robot,
          timerSkew: MOST_TIMER_SKEW * (2 * seededRandom(seed, `skew ${robot}`)() - 1),
          clock: pausing(clock),
          random,
          onPin: onPin && ((pin, ...level) => onPin(bodyPins?.get(pin) ?? pin, ...level)),
          i2cDevice,
          onIncident: (incident) => reporters[robot]?.(incident),
        });
      },
      async prepare(board, { robot, name, key, say }) {
        const { setup, wheels } = partsOf(robot);
        const { kind, version } = setup.espruino;
        const config = { board: kind, drive: wheels?.kind ?? (drive ? 'hand' : 'none'), wheels } as const;
        reporters[robot] = (incident) => say(`The chip of ${name} ${describe(incident)}.`);
        const announce = () =>
          say(`Flashing ${name}, an emulated ${BOARDS[kind].title} with Espruino ${version}.`);
        const image = imageOf({ ...config, name, markerId: robot, markerHeightMm: 0 }, key, robogramCode);
        board.chip.memory.flash.set(await flashedOnce(setup, robot, image, announce));
      },
      statusOf: (board) => ({ chip: board.figures }),
    };
  };
}
