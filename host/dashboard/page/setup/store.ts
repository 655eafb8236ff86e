import type { RadioContext } from '../../../boards/flash/connection.js';
import { type FleetConfig, parseConfig, type RobotConfig } from '../../../files/config/config.js';
import type { PoseStore } from '../../../files/config/stops.js';
import type { CameraMount } from '../../../fleet/spec.js';
import { WebRadio } from '../../../radio/page/web-radio.js';
import { realClock } from '../../../system/clock.js';
import { GatherbotError, HardwareError, messageOf } from '../../../system/errors.js';
import type { Question } from '../../../table/calibration/ruler.js';
import { WEB_FIXES } from '../../fixes.js';
import { Watched } from '../watch.js';
import type { Finding } from './examine.js';
import { loadSetup, STORAGE_KEY, type StoredSetup, storeSetup } from './stored-setup.js';
import { WakeLock } from './wake-lock.js';

export type StepName =
  'robots' | 'boards' | 'key' | 'flash' | 'table' | 'markers' | 'calibrate' | 'run' | 'files';

/** What the screen says in its one place for messages. It lasts until the user does something else. */
interface Message {
  readonly text: string;
  readonly tone: 'good' | 'caution' | 'bad';
  /** The user's choices, by their labels. */
  readonly actions?: Readonly<Record<string, () => unknown>>;
}

/** Work on the boards. There is one at a time. */
interface Task {
  text: string;
  /** Of an upload, from 0 to 1. */
  share?: number;
  isCancelled?: boolean;
}

export interface Calibrating {
  readonly name: string;
  readonly camera?: CameraMount;
  readonly question?: Question & { answer(line: string): void };
  /** Whether the robot may move without another word from the user. */
  readonly isMoving?: boolean;
  /** Halts the robot, and ends the calibration. */
  giveUp(reason?: string): void;
}

/** What the set-up screen knows. The files beside this one each change it in their own way. */
export class SetupStore extends Watched {
  stored = loadSetup();
  /** False once the browser has refused to keep the set-up. */
  isStored = true;
  /** Absent while the screen is closed. */
  step?: StepName;
  message?: Message;
  task?: Task;
  calibrating?: Calibrating;
  isRunning = false;
  /** What each board has said of itself, by address. */
  readonly findings = new Map<string, Finding>();
  /** The addresses of the boards that did not answer when they were last called. */
  readonly silent = new Set<string>();
  /** What is being done to a board, by address. */
  readonly activities = new Map<string, string>();
  /** How many tasks have begun. */
  tasks = 0;
  revision = 0;

  readonly clock = realClock();
  readonly radio = new WebRadio(this.clock, () => this.show());
  readonly stops: PoseStore = {
    read: () => this.stored.stops?.slice(),
    write: (stops) => this.change({ stops }),
  };
  private readonly wakeLock = new WakeLock();
  private parsed?: { text: string; config: FleetConfig };

  constructor() {
    super();
    // Two tabs must not each make a key.
    addEventListener('storage', ({ key }) => {
      if (key === STORAGE_KEY || key === null) this.set({ stored: loadSetup(), message: undefined });
    });
  }

  get config(): FleetConfig {
    const { configText: text } = this.stored;
    if (this.parsed?.text !== text) this.parsed = { text, config: parseConfig(text) };
    return this.parsed.config;
  }

  /** The robots that have not been left out. */
  get included(): RobotConfig[] {
    return this.config.robots.filter((robot) => !this.isLeftOut(robot));
  }

  /** While the boards are being run or worked on, nothing else may touch them or their files. */
  get isBusy(): boolean {
    return this.isRunning || this.task !== undefined;
  }

  isLeftOut({ name }: RobotConfig): boolean {
    return this.stored.leftOut?.includes(name) ?? false;
  }

  set(changes: Partial<Pick<this, 'stored' | 'step' | 'message' | 'calibrating' | 'isRunning'>>): void {
    Object.assign(this, changes);
    this.show();
  }

  /** Changes what is stored, and ends any question or offer to undo, which was about the set-up as it stood. */
  change(change: Partial<StoredSetup>): void {
    this.replace({ ...this.stored, ...change });
  }

  replace(stored: StoredSetup): void {
    this.isStored = storeSetup(stored);
    this.set({ stored, message: this.message?.actions ? undefined : this.message });
  }

  /** Makes a change, says so, and offers to undo it. */
  changeUndoably(change: Partial<StoredSetup>, text: string): void {
    const before = this.stored;
    this.change(change);
    this.tell(text, 'good', { Undo: () => this.replace(before) });
  }

  tell(text: string, tone: Message['tone'], actions?: Message['actions']): void {
    this.set({ message: { text, tone, actions } });
  }

  goTo(step: StepName): void {
    this.set({ step, message: undefined });
  }

  /** Does what the user has asked for, and shows why if it cannot. */
  attempt(work: () => void): void {
    this.set({ message: undefined });
    try {
      work();
    } catch (error) {
      this.tell(messageOf(error, WEB_FIXES), 'bad');
    }
  }

  /** The same for work that takes time. Its radio gives up once the task is cancelled, or the robot is left out. */
  async perform(text: string, work: (context: RadioContext) => Promise<void>): Promise<void> {
    if (this.task) return;
    const task: Task = (this.task = { text });
    const connect = async (address: string) => {
      if (task.isCancelled) throw new GatherbotError('Cancelled.');
      if (this.config.robots.some((robot) => robot.address === address && this.isLeftOut(robot)))
        throw new HardwareError('it has been left out');
      return this.radio.connect(address);
    };
    this.tasks++;
    this.set({ message: undefined });
    try {
      await work({ clock: this.clock, radio: { connect, close: () => this.radio.close() } });
    } catch (error) {
      if (!task.isCancelled) this.tell(messageOf(error, WEB_FIXES), 'bad');
    }
    if (task.isCancelled) this.tell('Cancelled.', 'caution');
    this.task = undefined;
    this.activities.clear();
    this.show();
  }

  showProgress(text: string, share?: number): void {
    Object.assign(this.task!, { text, share });
    this.show();
  }

  cancel(): void {
    this.task!.isCancelled = true;
    this.showProgress('Cancelling…');
    if (!this.isRunning) void this.radio.close();
  }

  /** Draws the screen again. A screen that sleeps would hide the page, which halts all work on the boards. */
  show(): void {
    this.wakeLock.hold(this.isBusy);
    this.revision++;
    this.changed();
  }
}
