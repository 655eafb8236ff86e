import { HardwareError } from '../system/errors.js';
import { failedWith, LinkError } from '../radio/link/error.js';
import type { Entropy } from '../radio/link/keys.js';
import { RobotLink } from '../radio/link/link.js';
import { LinkPool } from '../radio/link/pool.js';
import type { Hello } from '../radio/link/session.js';
import { consult } from '../model/consult.js';
import { explainDrop, isSilence } from '../model/drop-causes.js';
import type { Census, Change, Fleet, FleetEvent, Look, Move, RobotStatus } from '../model/fleet.js';
import type { Answer, Configuration, Point } from '../model/types.js';
import type { Radio } from '../radio/radio.js';
import type { Clock } from '../system/clock.js';
import type { Problem } from '../system/problem.js';
import { SilentRobots } from './silent-robots.js';
import { RemoteRobot } from './remote-robot.js';

export interface FleetLayout {
  readonly robots: Configuration;
  readonly names: readonly string[];
  readonly cellMm: number;
}

interface BoardFleetOptions {
  readonly kind: string;
  readonly layout: FleetLayout;
  /** One for each robot. */
  readonly addresses: readonly string[];
  /** The fleet closes it. */
  readonly radio: Radio;
  readonly clock: Clock;
  readonly key: string;
  readonly entropy?: Entropy;
  /** How many robots to connect at once, if the adapter can. All of them if absent. */
  readonly maxLinks?: number;
  readonly retryMs?: number;
  /** How long a robot may be silent before it is dropped. */
  readonly patienceMs?: number;
  /** What to do when no robot answers at all. */
  readonly advice?: Problem;
  /** Shown to the user when the fleet opens. */
  readonly notices?: readonly string[];
  /** Judges the hellos of the boards that are entering the run. Gives notices for the user, or throws. */
  readonly review?: (hellos: readonly (Hello | undefined)[]) => string[];
}

/** Time to notice a lost link (4 s), and to connect again twice. */
export const PATIENCE_MS = 15_000;
/** How long a last call waits: time for the slowest systems to connect. */
const LAST_CALL_MS = 8000;
/** A robot that falls silent this often without making a move is not called again, or its run might never end. */
const MOST_SILENCES = 5;
/** How long closing waits for robots to hang up before it closes the adapter under them. */
const HANG_UP_MS = 1500;

/** Point robots that each run the firmware on a board, over any radio. */
export class BoardFleet implements Fleet {
  readonly kind: string;
  readonly space = 'grid';
  readonly cellMm: number;
  readonly clock: Clock;
  readonly names: string[] = [];
  readonly links: RobotLink[] = [];

  protected readonly robots: RemoteRobot[] = [];
  protected readonly changes: Change[] = [];
  private readonly pool: LinkPool;
  private report?: (event: FleetEvent) => void;
  private readonly silentRobots: SilentRobots;
  private closing?: Promise<void>;

  constructor(private readonly options: BoardFleetOptions) {
    const { layout, addresses } = options;
    this.kind = options.kind;
    this.cellMm = layout.cellMm;
    this.clock = options.clock;
    this.pool = new LinkPool(options.maxLinks ?? Infinity, this.clock, (text) => this.tell([text]));
    this.silentRobots = new SilentRobots(this.clock);
    layout.robots.forEach((at, robot) => this.enrol(layout.names[robot], at, addresses[robot]));
  }

  nowMs(): number {
    return this.clock.nowMs();
  }

  async open(report: (event: FleetEvent) => void): Promise<void> {
    this.report = report;
    await this.each(this.present(), (robot) => robot.report());
    this.tell(this.options.notices ?? []);
    this.review(this.robots);
    if (this.present().length > 0) return;
    const [{ robot, cause }] = this.changes.filter((change) => change.type === 'dropped');
    const { advice = { cause: 'board-silent' } } = this.options;
    // The adapter's own trouble comes with a fix for this system.
    const why = /Bluetooth/.test(cause) ? cause : explainDrop(cause).cause;
    throw new HardwareError(`No robot can be reached. ${this.names[robot]}, for one: ${why}.`, advice);
  }

  async census(): Promise<Census> {
    if (this.present().length === 0) await this.recall();
    this.readmit();
    // A robot that had to give up its link has not moved since it last reported, so it is not connected just to ask.
    const isRotating = this.present().length > this.pool.size;
    const asked = this.present().filter((robot) => !isRotating || this.links[robot].connected);
    await this.each(asked, (robot) => robot.report());
    return { positions: this.robots.map(({ cell }) => cell), changes: this.changes.splice(0) };
  }

  async look(looks: readonly Look[]): Promise<(Answer | null)[]> {
    // A user's robogram is tried here first, where it can be stopped and its line is known. No answer from here is used.
    if (looks[0]?.robogram) consult(looks[0].robogram, this.space, looks);
    const robots = looks.map(({ robot }) => robot);
    return this.each(robots, (robot, i) => robot.look(looks[i].view, looks[i]));
  }

  async move(moves: readonly Move[]): Promise<void> {
    const robots = moves.map(({ robot }) => robot);
    await this.each(robots, (robot, i) => robot.move(moves[i].to));
  }

  async recall(): Promise<boolean> {
    const silent = this.robots.filter(({ absence }) => absence === 'silent');
    if (silent.length === 0) return false;
    this.tell([`Calling ${silent.map(({ name }) => name).join(', ')} once more before the end.`]);
    // Those that get no link at first wait until others have been given up.
    const waitMs = Math.floor((silent.length - 1) / this.pool.size) * PATIENCE_MS;
    return this.clock.drive(this.silentRobots.callAll(waitMs + LAST_CALL_MS));
  }

  async stop(): Promise<void> {
    this.silentRobots.stop();
    await this.clock.drive(Promise.all(this.robots.map((robot) => robot.stop())));
  }

  close(): Promise<void> {
    return (this.closing ??= this.shutDown());
  }

  /** How many boards can be connected at once, as far as is known. */
  get linkCount(): number {
    return this.pool.size;
  }

  status(): RobotStatus[] {
    return this.robots.map((robot) => robot.status());
  }

  isDropped(robot: number): boolean {
    return this.robots[robot].absence !== undefined;
  }

  /** Takes a robot out of the run: for good, unless it has only gone quiet. */
  drop(robot: number, cause: string): void {
    if (isSilence(cause)) return this.lose(robot, cause);
    if (!this.isDropped(robot)) this.changes.push({ type: 'dropped', robot, cause });
    this.robots[robot].absence = 'dismissed';
  }

  /** Gives a robot a cell, which the caller must account for. */
  place(robot: number, at: Point): void {
    this.robots[robot].place(at);
  }

  /** Gives a robot a cell that no round gave it. */
  disturb(robot: number, at: Point, cause: string): void {
    this.place(robot, at);
    this.changes.push({ type: 'disturbance', robot, at, cause });
  }

  protected enrol(name: string, at: Point, address: string): void {
    const { radio, clock, key, entropy, retryMs, patienceMs = PATIENCE_MS } = this.options;
    const link = new RobotLink(address, { radio, clock, key, entropy, retryMs, patienceMs, pool: this.pool });
    const robot = this.robots.push(new RemoteRobot(name, at, link)) - 1;
    this.names.push(name);
    this.links.push(link);
    link.onEvent((event) => this.report?.({ type: 'link', timeMs: Math.round(this.nowMs()), robot, event }));
  }

  protected async shutDown(): Promise<void> {
    this.report = undefined;
    await this.stop();
    const hungUp = Promise.all(this.links.map((link) => link.close()));
    const hungUpOrLate = new Promise<void>((resolve) => {
      const cancel = this.clock.after(HANG_UP_MS, resolve);
      void hungUp.then(cancel).then(resolve);
    });
    await this.clock.drive(hungUpOrLate);
    await this.options.radio.close();
  }

  private review(entering: readonly RemoteRobot[]): void {
    const hellos = this.robots.map((robot) => (entering.includes(robot) ? robot.link.hello : undefined));
    this.tell(this.options.review?.(hellos) ?? []);
  }

  private tell(notices: readonly string[]): void {
    for (const text of notices) this.report?.({ type: 'notice', timeMs: Math.round(this.nowMs()), text });
  }

  private present(): number[] {
    return [...this.robots.keys()].filter((robot) => !this.isDropped(robot));
  }

  /** Runs a task on each robot at once. A robot that is dropped, or falls silent now, gives null. */
  private async each<T>(
    robots: readonly number[],
    task: (robot: RemoteRobot, index: number) => Promise<T>,
  ): Promise<(T | null)[]> {
    const unfit: { name: string; error: LinkError }[] = [];
    const attempt = async (robot: number, index: number) => {
      try {
        return this.isDropped(robot) ? null : await task(this.robots[robot], index);
      } catch (error) {
        if (failedWith(error, 'silent')) this.lose(robot, error.message);
        else if (error instanceof LinkError && error.fix) unfit.push({ name: this.names[robot], error });
        else throw error;
        return null;
      }
    };
    const results = await this.clock.drive(Promise.all(robots.map(attempt)));
    if (unfit.length === 0) return results;
    unfit.sort((a, b) => a.name.localeCompare(b.name));
    const fixes = new Set(unfit.map(({ error }) => error.fix!));
    const lines = unfit.map(({ name, error }) => `Robot ${name} cannot take part: ${error.message}.`);
    throw new HardwareError(...lines, ...fixes);
  }

  private lose(robot: number, cause: string): void {
    if (this.isDropped(robot)) return;
    const remote = this.robots[robot];
    remote.absence = ++remote.silences < MOST_SILENCES ? 'silent' : 'dismissed';
    this.changes.push({ type: 'dropped', robot, cause });
    if (remote.absence === 'silent') this.silentRobots.add(remote);
  }

  private readmit(): void {
    for (const robot of this.silentRobots.takeReturned()) {
      this.review([robot]);
      robot.absence = undefined;
      this.changes.push({ type: 'joined', robot: this.robots.indexOf(robot), at: robot.cell });
    }
  }
}
