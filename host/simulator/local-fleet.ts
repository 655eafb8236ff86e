import { bytesToHex, randomBytes } from '@noble/hashes/utils.js';
import { FIRMWARE_FILE, KEY_FILE, type RobotSettings, SETTINGS_FILE } from '../../shared/wire/settings.js';
import { BoardFleet, type FleetLayout, PATIENCE_MS } from '../boards/board-fleet.js';
import { firmwareBundle } from '../boards/bundle.js';
import { supplemented } from '../boards/supplements.js';
import { type BoardKind, DEFAULT_BOARD } from '../files/config/boards.js';
import { driveSettings, type DriveSpec } from '../files/config/drive.js';
import { MOST_ROBOTS } from '../files/layout/index.js';
import {
  type Census,
  type Edit,
  type FleetEvent,
  MOVED_BY_USER,
  REMOVED_BY_USER,
  type RobotStatus,
} from '../model/fleet.js';
import { seededRandom } from '../model/random.js';
import { type Entropy, keyFileOf, newCard } from '../radio/link/keys.js';
import { textOf } from '../system/bytes.js';
import { type Clock, sleep } from '../system/clock.js';
import { InputError } from '../system/errors.js';
import type { Body } from './physics/body.js';
import type { Board, BoardOptions } from './board/board.js';
import { type RadioFaults, SimulatedRadio } from './radio/simulated.js';

/** What one simulated robot is made of. */
export interface RobotBuild {
  /** Absent for a board that a person carries. */
  readonly spec?: DriveSpec;
  /** Without it any board will do, and the drive is wired to pins that the board has free. */
  readonly board?: BoardKind;
}

export interface LocalDrive {
  buildOf(robot: number): RobotBuild;
  /** For what a body has besides pins: a kit's motor board, and the encoders of a user's driver. */
  bodyOf?(robot: number): Pick<Body, 'motorBoard' | 'rimsMm'> | undefined;
  onPin(robot: number, pin: string, value: number, freqHz?: number, boardMs?: number): void;
}

export interface LocalFleetOptions {
  /** The seed for the radio's faults. */
  readonly seed?: number;
  readonly faults?: RadioFaults;
  readonly maxLinks?: number;
  /** A compiled robogram to run in place of the core. */
  readonly robogramCode?: string;
  readonly drive?: LocalDrive;
  /** For the user, as the fleet opens. */
  readonly notices?: readonly string[];
}

interface Enrolment {
  readonly robot: number;
  readonly name: string;
  readonly key: string;
  /** Gives the user a notice, now or later. */
  say(text: string): void;
}

/** What sets one kind of local fleet apart from another. */
export interface Platform<B extends Board> {
  readonly kind: string;
  readonly clock: Clock;
  readonly retryMs: number;
  /** How long a board takes to start its firmware. */
  readonly bootMs?: number;
  /** The source of keys and challenges, for a platform on which even their bytes must follow from the seed. */
  readonly entropy?: Entropy;
  createBoard(options: BoardOptions, robot: number): B;
  /** Sets a board up before it is first switched on, if it cannot start with ready-made Storage. */
  prepare?(board: B, enrolment: Enrolment): Promise<void>;
  statusOf?(board: B): Partial<RobotStatus>;
}

/** A request with one chance in n of getting through and back fails in 25n tries once in 10^10 times. */
const TRIES_PER_CHANCE = 25;
const MAX_PATIENCE_MS = 300_000;

/** How long to wait for a robot, so that packet loss alone does not drop it unless nothing gets through. */
function patienceFor(loss: number, retryMs: number): number {
  const neededMs = loss < 1 ? (retryMs * TRIES_PER_CHANCE) / (1 - loss) ** 2 : 0;
  return Math.min(MAX_PATIENCE_MS, Math.max(PATIENCE_MS, neededMs));
}

/** The drive as a simulated board runs it: a user's driver goes on stand-ins. */
export const simulated = (spec: DriveSpec): DriveSpec =>
  spec.driver ? { ...spec, driver: { ...spec.driver, isSimulated: true } } : spec;

function standInNotices({ robots }: FleetLayout, drive: LocalDrive | undefined, platform: string): string[] {
  const files = new Set(robots.flatMap((_, robot) => drive?.buildOf(robot).spec?.driver?.file ?? []));
  const encoders = platform === 'virtual' ? "give the body's travel" : 'are not used';
  return [...files].map(
    (file) =>
      `The driver ${file} runs on stand-ins for pins, I2C, SPI and Serial, so its hardware is not tested. ` +
      `The body moves by what set() is given, and any encoders ${encoders}.`,
  );
}

/** Boards on this computer, over a simulated radio. */
export class LocalFleet<B extends Board> extends BoardFleet {
  readonly boards: B[];
  readonly radio: SimulatedRadio;
  private readonly createBoard: (robot: number) => B;
  private readonly key: string;
  private readonly edits: Edit[] = [];
  private say: Enrolment['say'] = () => {};
  private isStopped = false;

  constructor(
    layout: FleetLayout,
    options: LocalFleetOptions,
    private readonly platform: Platform<B>,
  ) {
    const { seed = 1, faults, maxLinks, drive } = options;
    const { kind, clock, retryMs, entropy = randomBytes } = platform;
    const key = bytesToHex(entropy(32));
    const createBoard = (robot: number) => {
      const { spec, board = DEFAULT_BOARD } = drive?.buildOf(robot) ?? {};
      const firmware = firmwareBundle(
        spec?.kind ?? (drive ? 'hand' : 'none'),
        options.robogramCode,
        spec && simulated(spec).driver,
      );
      const settings: RobotSettings = { drive: spec && driveSettings(spec) };
      return platform.createBoard(
        {
          kind: board,
          files: {
            [FIRMWARE_FILE]: supplemented(firmware, board),
            [SETTINGS_FILE]: JSON.stringify(settings),
            [KEY_FILE]: textOf(keyFileOf(key, newCard(robot.toString(16).padStart(12, '0'), entropy))),
          },
          onPin: drive && ((...change) => drive.onPin(robot, ...change)),
          i2cDevice:
            drive?.bodyOf && ((...levels) => drive.bodyOf!(robot)?.motorBoard?.onLines(...levels) ?? false),
          encodersMm: drive?.bodyOf && (() => drive.bodyOf!(robot)?.rimsMm ?? [0, 0]),
        },
        robot,
      );
    };
    const boards = layout.robots.map((_, robot) => createBoard(robot));
    const radio = new SimulatedRadio(boards, {
      clock,
      random: seededRandom(seed, 'radio'),
      faults,
      maxLinks,
    });
    const hasFaults = Object.values(faults ?? {}).some(Boolean);
    super({
      kind,
      layout,
      radio,
      clock,
      key,
      entropy,
      maxLinks,
      retryMs,
      notices: [...standInNotices(layout, drive, kind), ...(options.notices ?? [])],
      addresses: boards.map((_, robot) => String(robot)),
      patienceMs: patienceFor(faults?.loss ?? 0, retryMs),
      advice: hasFaults
        ? { text: 'Too little gets through the simulated radio.', cause: 'simulated-radio' }
        : "The firmware did not start. If it holds your robogram, check the code outside the file's functions.",
    });
    this.boards = boards;
    this.radio = radio;
    this.key = key;
    this.createBoard = createBoard;
  }

  override async open(report: (event: FleetEvent) => void): Promise<void> {
    this.say = (text) => report({ type: 'notice', timeMs: Math.round(this.nowMs()), text });
    await this.switchOn([...this.names.entries()]);
    await super.open(report);
  }

  override stop(): Promise<void> {
    this.isStopped = true;
    return super.stop();
  }

  override status(): RobotStatus[] {
    return super
      .status()
      .map((status, robot) => ({ ...status, ...this.platform.statusOf?.(this.boards[robot]) }));
  }

  override async census(): Promise<Census> {
    for (const edit of this.edits.splice(0)) await this.apply(edit);
    return super.census();
  }

  edit(edit: Edit): void {
    const pending = (type: Edit['type']) => this.edits.filter((other) => other.type === type).length;
    const count = this.robots.length + pending('add');
    const removed = this.robots.filter(({ absence }) => absence === 'dismissed').length + pending('remove');
    if (edit.type === 'add' && count - removed >= MOST_ROBOTS.grid) {
      throw new InputError(`A fleet of boards holds at most ${MOST_ROBOTS.grid} robots. Remove one first.`);
    }
    if (edit.type !== 'add' && !(Number.isInteger(edit.robot) && edit.robot >= 0 && edit.robot < count)) {
      throw new InputError(`There is no robot ${edit.robot}.`);
    }
    if (edit.type !== 'remove' && !edit.at.every((value) => value === (value | 0))) {
      throw new InputError(`${edit.at} is not a cell. Give two whole numbers within ±2^31.`);
    }
    this.edits.push(edit);
  }

  protected override async shutDown(): Promise<void> {
    try {
      await super.shutDown();
    } finally {
      await Promise.all(this.boards.map((board) => board.close()));
    }
  }

  private async switchOn(robots: readonly [robot: number, name: string][]): Promise<void> {
    const { platform, boards, clock, key, say } = this;
    for (const [robot, name] of robots) {
      if (platform.prepare && !this.isStopped)
        await platform.prepare(boards[robot], { robot, name, key, say });
    }
    await Promise.all(robots.map(([robot]) => boards[robot].powerOn()));
    if (platform.bootMs && !this.isStopped) await clock.drive(sleep(clock, platform.bootMs));
  }

  private async apply(edit: Edit): Promise<void> {
    if (edit.type === 'add') {
      const robot = this.boards.push(this.createBoard(this.boards.length)) - 1;
      await this.switchOn([[robot, edit.name]]);
      this.enrol(edit.name, edit.at, String(robot));
      this.changes.push({ type: 'joined', robot, at: edit.at, name: edit.name });
    } else if (edit.type === 'remove') {
      this.drop(edit.robot, REMOVED_BY_USER);
      await this.clock.drive(this.links[edit.robot].close());
      await this.boards[edit.robot].close();
    } else if (!this.isDropped(edit.robot)) this.disturb(edit.robot, edit.at, MOVED_BY_USER);
  }
}
