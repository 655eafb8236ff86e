// What `scan`, `flash`, `doctor` and `calibrate` do, over Web Bluetooth.
import { checkBoard } from '../../../boards/doctor/board.js';
import { bootFilesWarning } from '../../../boards/flash/boot-files.js';
import { asBoardFailure } from '../../../boards/flash/failure.js';
import { flashBoard } from '../../../boards/flash/flash.js';
import { identify, type Introduction } from '../../../boards/flash/identify.js';
import { imageOf } from '../../../boards/flash/image.js';
import { BOARD_TITLES, boardAdvertising } from '../../../files/config/boards.js';
import { withBoard, withRobotKey } from '../../../files/config/changes.js';
import {
  CONFIG_FILE,
  type FleetConfig,
  MAX_CONFIG_BYTES,
  parseConfig,
  type RobotConfig,
} from '../../../files/config/config.js';
import { newKey, parseKey } from '../../../files/config/key-text.js';
import { calibrateOverBle } from '../../../fleet/calibration.js';
import type { BleSetup, CameraMount } from '../../../fleet/spec.js';
import { isBluetoothAddress } from '../../../radio/link/keys.js';
import { WebRadio } from '../../../radio/page/web-radio.js';
import { realClock } from '../../../system/clock.js';
import { decodeText, tooLarge } from '../../../system/decode.js';
import { GatherbotError, InputError, messageOf } from '../../../system/errors.js';
import { worded } from '../../../system/problem.js';
import { WEB_FIXES } from '../../fixes.js';
import { Watched } from '../watch.js';
import { storeSetup, type StoredSetup, EMPTY_SETUP, loadSetup } from './stored-setup.js';

/** What the set-up dialog says of one board. */
interface BoardStatus {
  readonly text: string;
  readonly isTrouble?: boolean;
  /** Of an upload, from 0 to 1. */
  readonly share?: number;
}

export interface Calibrating {
  readonly said?: string;
  readonly question?: { readonly text: string; answer(line: string): void };
  readonly camera?: CameraMount;
}

const capitalised = (words: string) => words[0].toUpperCase() + words.slice(1);

export class BoardSetupStore extends Watched {
  stored: StoredSetup = loadSetup() ?? EMPTY_SETUP;
  /** False once the browser has refused to keep the set-up. */
  isStored = true;
  /** By address. */
  readonly statuses = new Map<string, BoardStatus>();
  /** What is going on. One thing does at a time. */
  doing?: string;
  problem?: string;
  calibrating?: Calibrating;
  revision = 0;

  private readonly clock = realClock();
  private readonly radio = new WebRadio(this.clock);
  private readonly context = { radio: this.radio, clock: this.clock };
  private readonly stops: BleSetup['stops'] = {
    read: () => this.stored.stops?.slice(),
    write: (stops) => this.change({ stops }),
  };
  private parsed?: { text: string; config: FleetConfig };
  private interrupt?: (error: Error) => void;

  constructor() {
    super();
    // Two tabs must not each make a key.
    addEventListener('storage', () => {
      this.stored = loadSetup() ?? EMPTY_SETUP;
      this.show();
    });
  }

  /** Empty while the text is one that this release refuses. */
  get config(): FleetConfig {
    const { configText: text } = this.stored;
    try {
      if (this.parsed?.text !== text) this.parsed = { text, config: parseConfig(text) };
    } catch (error) {
      this.problem = messageOf(error, WEB_FIXES);
      this.parsed = { text, config: parseConfig(EMPTY_SETUP.configText) };
    }
    return this.parsed.config;
  }

  isChosen({ address }: RobotConfig): boolean {
    return address !== undefined && this.radio.knows(address);
  }

  /** All that a run needs, once there is a key and every board has been chosen. */
  get setup(): BleSetup | undefined {
    const { config, radio, stops } = this;
    const { key } = this.stored;
    return key && config.robots.length > 0 && config.robots.every((robot) => this.isChosen(robot))
      ? { radio, config, key, stops }
      : undefined;
  }

  /** `meant` is the robot whose board the user says it is. That counts only if the config cannot tell. */
  add(meant?: RobotConfig): Promise<void> {
    return this.attempt('Choose a board in the browser’s list.', async () => {
      const chosen = await this.radio.choose();
      if (!chosen) return;
      this.show(() => (this.doing = `Asking ${chosen.name || 'the board'} who it is…`));
      const introduction = await identify(this.context, chosen.id).catch((error: unknown) => {
        const { message, fix } = asBoardFailure(error, 'Switch it off and on, and add it again.');
        throw new GatherbotError(`${chosen.name || 'The board'}: ${message}. ${worded(fix, WEB_FIXES)}`);
      });
      const robot = this.robotFor(introduction, chosen.name, meant);
      this.radio.assign(chosen.id, robot.address!);
      if (!introduction.isFlashed) this.setStatus(robot, { text: 'Not flashed yet.' });
      else if (this.stored.key) await this.examine(robot);
      else
        this.setStatus(robot, {
          text: 'It is locked. Open the fleet.key that it was flashed with.',
          isTrouble: true,
        });
    });
  }

  flash(): Promise<void> {
    return this.attempt('Flashing. Keep this page in sight.', async () => {
      const { key, isKeySaved } = this.stored;
      if (!key || !isKeySaved)
        throw new InputError('Save the key first: flashed boards obey nobody without it.');
      for (const robot of this.config.robots.filter((one) => this.isChosen(one))) {
        const job = { ...robot, address: robot.address!, image: imageOf(robot, key) };
        this.setStatus(robot, { text: 'Connecting…', share: 0 });
        const result = await flashBoard(this.context, job, (sent, total) =>
          this.setStatus(robot, {
            text: sent < total ? 'Sending the firmware…' : 'Restarting…',
            share: total > 0 ? sent / total : 1,
          }),
        );
        if ('error' in result)
          this.setStatus(robot, {
            text: `Not flashed: ${result.error}. ${worded(result.fix, WEB_FIXES)}`,
            isTrouble: true,
          });
        else if (result.outcome === 'flashed' && result.bootFiles) {
          const { finding, fix } = bootFilesWarning(result.bootFiles);
          this.setStatus(robot, { text: `Flashed. ${finding} ${worded(fix, WEB_FIXES)}` });
        } else await this.examine(robot);
      }
    });
  }

  calibrate(robot: RobotConfig, byCamera: boolean): Promise<void> {
    return this.attempt(`Calibrating ${robot.name}.`, async () => {
      const { config, radio } = this;
      const update = (change: Calibrating) =>
        this.show(() => (this.calibrating &&= { ...this.calibrating, ...change }));
      const interrupted = new Promise<never>((_, reject) => (this.interrupt = reject));
      interrupted.catch(() => {}); // It may come while nothing waits for it.
      this.calibrating = {};
      try {
        const calibration = await calibrateOverBle({
          config,
          robot,
          setup: { radio, key: this.stored.key!, stops: this.stops },
          tracker: byCamera ? 'camera' : undefined,
          interrupted,
          say: (said) => update({ said }),
          ask: (text) =>
            new Promise<string>((answer) => update({ question: { text, answer } })).finally(() =>
              update({ question: undefined }),
            ),
          showCamera: (camera) => update({ camera }),
        });
        this.change({
          configText: withRobotKey(
            this.stored.configText,
            CONFIG_FILE,
            robot.name,
            ['calibration'],
            calibration,
          ),
        });
        this.setStatus(robot, { text: 'Calibrated. Flash it to give it the figures, and save the config.' });
      } finally {
        this.calibrating = this.interrupt = undefined;
      }
    });
  }

  /** Ends a calibration, which halts its robot. */
  giveUp(reason = 'Stopped. Nothing is saved.'): void {
    this.interrupt?.(new GatherbotError(reason));
  }

  /** The key to save, made now if there is none. */
  ensureKey(): string {
    if (!this.stored.key) this.change({ key: newKey(), isKeySaved: false });
    return this.stored.key!;
  }

  confirmKeySaved(): void {
    this.change({ isKeySaved: true });
  }

  openKey(file: File): Promise<void> {
    return this.attempt('Reading the key…', async () => {
      const key = parseKey(await textIn(file), file.name);
      const { key: old, isKeySaved } = this.stored;
      if (
        isKeySaved &&
        old !== key &&
        !confirm('Replace this fleet’s key? Boards flashed with the old one will need its file.')
      )
        return;
      this.change({ key, isKeySaved: true });
      for (const robot of this.config.robots) if (this.isChosen(robot)) await this.examine(robot);
    });
  }

  openConfig(source: File | string): Promise<void> {
    return this.attempt('Reading the config…', async () => {
      const configText = typeof source === 'string' ? source : await textIn(source);
      const { robots } = parseConfig(configText, typeof source === 'string' ? CONFIG_FILE : source.name);
      const isLoss = this.config.robots.some(
        ({ address }) => !robots.some((robot) => robot.address === address),
      );
      if (
        typeof source !== 'string' &&
        isLoss &&
        !confirm('Replace the list of boards with that of the file?')
      )
        return;
      this.change({ configText });
    });
  }

  forget(): void {
    if (
      !confirm('Forget the boards and the key in this browser? Flashed boards will need the saved fleet.key.')
    )
      return;
    this.statuses.clear();
    this.show(() => storeSetup((this.stored = EMPTY_SETUP)));
  }

  private robotFor(
    { address, board, isFlashed }: Introduction,
    name: string,
    meant?: RobotConfig,
  ): RobotConfig {
    const { robots } = this.config;
    const { configText, aliases } = this.stored;
    // Protocol 1 tells no address, but the end of it follows a board's name.
    const ending = /[0-9a-f]{4}$/.exec(name)?.[0];
    const isItsOwn = (known = '') =>
      address
        ? [address, aliases?.[address]].includes(known)
        : !!ending && known.replaceAll(':', '').endsWith(ending);
    const known = robots.find((robot) => isItsOwn(robot.address));
    if (known) return known;
    const isFromMac = (robot: RobotConfig) =>
      robot.address !== undefined && !isBluetoothAddress(robot.address);
    if (meant && isFromMac(meant)) {
      if (address) this.change({ aliases: { ...aliases, [address]: meant.address! } });
      return meant;
    }
    if (meant?.address)
      throw new InputError(
        `That board is not ${meant.name}. Choose another, or press Add a board for a new one.`,
      );
    if (isFlashed && robots.some((robot) => isFromMac(robot) && !this.isChosen(robot))) {
      throw new InputError(
        'This config has addresses that only macOS knows. Press Connect beside the robot that this board is.',
      );
    }
    if (!address)
      throw new InputError(
        `An early gatherbot flashed ${name}. Open the ${CONFIG_FILE} that lists it, and its key.`,
      );
    const kind = board ?? boardAdvertising(name);
    if (!kind) throw new InputError(`${name || 'That device'} is no ${BOARD_TITLES}. Choose one of those.`);
    const added = withBoard(configText, CONFIG_FILE, { address, board: kind });
    parseConfig(added.text); // A 65th board, say, is refused before anything is kept.
    this.change({ configText: added.text });
    return this.config.robots.find((robot) => robot.name === added.name)!;
  }

  private async examine(robot: RobotConfig): Promise<void> {
    this.setStatus(robot, { text: 'Checking…' });
    const checks = await checkBoard(this.context, robot, imageOf(robot, this.stored.key!));
    const amiss = checks.filter(({ status }) => status !== 'ok');
    const told =
      amiss.length > 0
        ? amiss.map(({ finding, fix }) => `${finding} ${worded(fix!, WEB_FIXES)}`)
        : ['Ready.', ...checks.map(({ subject, finding }) => `${capitalised(subject)}: ${finding}`)];
    this.setStatus(robot, {
      text: told.join(' '),
      isTrouble: amiss.some(({ status }) => status === 'failed'),
    });
  }

  private setStatus({ address }: RobotConfig, status: BoardStatus): void {
    this.show(() => this.statuses.set(address!, status));
  }

  private change(change: Partial<StoredSetup>): void {
    this.show(() => (this.isStored = storeSetup((this.stored = { ...this.stored, ...change }))));
  }

  private show(change?: () => unknown): void {
    change?.();
    this.revision++;
    this.changed();
  }

  private async attempt(doing: string, work: () => Promise<void>): Promise<void> {
    if (this.doing) return;
    this.show(() => ([this.doing, this.problem] = [doing, undefined]));
    await work().catch((error: unknown) => (this.problem = messageOf(error, WEB_FIXES)));
    this.show(() => (this.doing = undefined));
  }
}

async function textIn(file: File): Promise<string> {
  if (file.size > MAX_CONFIG_BYTES) throw tooLarge(file.name, MAX_CONFIG_BYTES);
  return decodeText(new Uint8Array(await file.arrayBuffer()), file.name).text;
}
