import type { GeneratedName, LayoutConstraints } from '../files/layout/generate.js';
import { checkStart, type Layout } from '../files/layout/index.js';
import { openFleet } from '../fleet/open.js';
import { type FleetOptions, isOutside } from '../fleet/spec.js';
import type { Demon } from '../model/demon.js';
import type { Departures } from '../model/events.js';
import { Execution, type ExecutionOptions } from '../model/execution.js';
import type { Census, Change, Fleet, FleetEvent } from '../model/fleet.js';
import { pointKey } from '../model/spectrum.js';
import type { Configuration } from '../model/types.js';
import { GatherbotError, InputError, problemsOf } from '../system/errors.js';
import { VirtualClock } from '../system/virtual-clock.js';
import type { RunEnv } from './env.js';
import { checkedLayout, type LayoutSource } from './layouts.js';
import type { RunPlan } from './plan.js';
import { demonOf, departuresOf } from './rules.js';
import type { Choices } from './spec.js';
import { RunSummary } from './summary.js';

/** Arranging starts again when a robot is pushed or dropped on the way. */
const MOST_ARRANGINGS = 5;

interface OpenOptions extends Pick<FleetOptions, 'showCamera'> {
  /** Simulated bodies then move at the speed given to `setSpeed`, and not as fast as they can. */
  readonly isPaced?: boolean;
}

interface StartOptions extends Pick<ExecutionOptions, 'monitors' | 'onEvent' | 'onPlan'> {
  /** The plan's by default. */
  readonly choices?: Choices;
  /** In place of the one that the choices name. */
  readonly demon?: Demon;
  /** In place of what the plan's departures say. */
  readonly isAsync?: boolean;
}

const keyOf = (cells: Configuration) => cells.map(pointKey).sort().join(' ');

/** Owns one fleet from opening to closing, and arranges and runs it any number of times. */
export class FleetSession {
  /** Hears all that happens outside a run. */
  listener: (event: FleetEvent | Change) => void = () => {};
  /** Hears of each layout as the robots set out for it. */
  onLayout?: (layout: Layout) => void;
  isStopped = false;
  /** Where the robots were at the last census. */
  positions: Configuration = [];
  /** Of the run that was started last. */
  summary = new RunSummary();

  /** Why each robot that is out of the fleet was dropped. */
  private readonly absent = new Map<number, string>();
  private readonly departures: Departures;
  private isConnected = false;
  private execution?: Execution;
  /** While a run is open, the fleet's events go to it and not to the listener. */
  private report?: (event: FleetEvent) => void;
  private lastPoses?: FleetEvent;

  /** Puts the plan's fleet together. Nothing moves, and no board is called, until `connect` or the first run. */
  static async open(
    plan: RunPlan,
    env: RunEnv,
    { isPaced, showCamera }: OpenOptions = {},
  ): Promise<FleetSession> {
    const { fleet: spec, start: layout, choices, robogram } = plan;
    // The model itself can play any start, and the library has always let it.
    if (layout && spec.kind !== 'direct') checkStart(layout, plan.constraints, plan.startName);
    // Points arrive at once, and an outside tracker keeps real time.
    const hasOwnTime = 'bodies' in spec && spec.bodies && !isOutside(spec.bodies.tracking);
    const clock = isPaced && hasOwnTime ? new VirtualClock() : undefined;
    const code = { robogram: robogram?.run, robogramCode: robogram?.source };
    const fleet = await openFleet(spec, { layout, seed: choices.seed, clock, showCamera, ...code }, env);
    try {
      if (choices.demon === 'script') demonOf(plan, choices, fleet); // It may name a robot that is not there.
      return new FleetSession(fleet, plan, env, clock);
    } catch (error) {
      await fleet.close();
      throw error;
    }
  }

  private constructor(
    readonly fleet: Fleet,
    readonly plan: RunPlan,
    private readonly env: RunEnv,
    private readonly clock?: VirtualClock,
  ) {
    this.departures = departuresOf(plan, fleet);
  }

  get present(): number[] {
    return [...this.fleet.names.keys()].filter((robot) => !this.absent.has(robot));
  }

  get presentNames(): string[] {
    return this.present.map((robot) => this.fleet.names[robot]);
  }

  /** What a layout must fit now, with the robots that are left. */
  get constraints(): LayoutConstraints {
    const { cellMm, bodies } = this.fleet;
    const { tableMm, tableOriginMm, pitchMm, robotDiameterMm: diameterMm } = bodies ?? {};
    return {
      ...this.plan.constraints,
      robots: this.present.length,
      cellMm,
      tableMm,
      tableOriginMm,
      diameterMm,
      pitchMm,
    };
  }

  /** Calls the boards and finds the robots, if that has not been done. */
  async connect(): Promise<void> {
    if (!this.isConnected) await this.unlessStopped(() => this.connectFleet().then(() => this.observe()));
  }

  /** Takes in what has happened to the fleet between runs. */
  async observe(): Promise<void> {
    for (const change of (await this.census()).changes) this.listener(change);
  }

  /**
   * The layout for the robots that are present, or a refusal. If it is for another number of them and was generated,
   * as `generatedAs` tells, it is made anew.
   */
  layoutOf(source: LayoutSource, seed: number, generatedAs?: GeneratedName): Layout {
    const isOutdated = typeof source !== 'string' && source.robots.length !== this.present.length;
    try {
      return checkedLayout((isOutdated && generatedAs) || source, this.constraints, seed);
    } catch (error) {
      if (this.absent.size === 0 || !(error instanceof InputError)) throw error;
      const lost = [...this.absent.keys()].map((robot) => this.fleet.names[robot]).join(', ');
      throw new GatherbotError(...problemsOf(error, `The fleet has lost ${lost}. `));
    }
  }

  /** Puts each robot on a cell of the layout, and gives the time that it took in ms. Undefined if it was stopped. */
  async arrange(source: LayoutSource, seed = 1, generatedAs?: GeneratedName): Promise<number | undefined> {
    const { fleet } = this;
    this.endRun();
    await this.connect();
    return this.unlessStopped(async () => {
      const startMs = fleet.nowMs();
      await this.observe();
      for (let tries = 0; tries < MOST_ARRANGINGS; tries++) {
        const layout = this.layoutOf(source, seed, generatedAs);
        this.onLayout?.(layout);
        const cells = this.cellsOf(layout);
        await (fleet.arrange?.(cells) ??
          fleet.move(this.present.map((robot, i) => ({ robot, to: cells[i] }))));
        await this.observe();
        const isArranged = keyOf(this.present.map((robot) => this.positions[robot])) === keyOf(cells);
        if (isArranged || this.isStopped) return Math.round(fleet.nowMs() - startMs);
      }
      throw new GatherbotError('The robots keep being disturbed as they arrive. Keep the table clear.');
    });
  }

  /** A new run from where the robots stand, which the caller plays whole or round by round. */
  start({ choices = this.plan.choices, isAsync, onEvent, ...options }: StartOptions = {}): Execution {
    const { plan, env } = this;
    const isAsPlanned =
      isAsync === undefined || isAsync === !!(this.departures.async || this.departures.midMove);
    const departures = isAsPlanned
      ? this.departures
      : { ...this.departures, async: isAsync || undefined, midMove: undefined };
    const demon = options.demon ?? demonOf(plan, choices, this.fleet);
    const summary = (this.summary = new RunSummary());
    return (this.execution = new Execution({
      ...options,
      fleet: this.fleetForOneRun(),
      demon: env.beforeRound
        ? { ...demon, activate: (scene) => env.beforeRound!().then(() => demon.activate(scene)) }
        : demon,
      seed: choices.seed,
      maxRounds: choices.maxRounds,
      departures,
      robogram: plan.robogram?.run,
      fixes: env.fixes,
      onOpening: (event) => this.listener(event),
      onEvent(event) {
        summary.add(event);
        onEvent?.(event);
      },
    }));
  }

  /** The fleet as one run sees it: its time starts at 0, and its first census tells who was dropped before. */
  fleetForOneRun(): Fleet {
    const { fleet } = this;
    const { kind, space, cellMm, names, bodies } = fleet;
    let startMs = 0;
    let dropped: Change[] = [];
    return {
      ...{ kind, space, cellMm, names, bodies },
      nowMs: () => fleet.nowMs() - startMs,
      open: async (report) => {
        startMs = this.isConnected ? Math.round(fleet.nowMs()) : 0;
        dropped = [...this.absent].map(([robot, cause]) => ({ type: 'dropped', robot, cause }));
        this.report = (event) => report({ ...event, timeMs: Math.max(0, event.timeMs - startMs) });
        if (this.lastPoses) this.report(this.lastPoses);
        if (!this.isConnected) await this.connectFleet();
      },
      census: async () => {
        const { positions, changes } = await this.census();
        return { positions, changes: [...dropped.splice(0), ...changes] };
      },
      look: (looks) => fleet.look(looks),
      move: (moves) => fleet.move(moves),
      stop: () => fleet.stop(),
      close: async () => this.endRun(),
      status: () => fleet.status(),
      recall: fleet.recall?.bind(fleet),
      awaitNudge: fleet.awaitNudge?.bind(fleet),
    };
  }

  /** Leaves the robots connected, and gives the fleet's events to the listener again. */
  endRun(): void {
    this.report = this.execution = undefined;
  }

  /** Paces a simulation's time against the wall's, if it was opened for that. */
  setSpeed(speed: number): void {
    if (this.clock) this.clock.speed = speed;
  }

  /** Halts every motor now and for good, and ends the run. */
  stop(): Promise<void> {
    this.isStopped = true;
    // Halting takes a simulation's time too, which nobody wants to sit through.
    this.setSpeed(Infinity);
    return (this.execution ?? this.fleet).stop();
  }

  close(): Promise<void> {
    this.setSpeed(Infinity);
    return this.fleet.close();
  }

  private connectFleet(): Promise<void> {
    this.isConnected = true;
    return this.fleet.open((event) => {
      if (event.type === 'poses') this.lastPoses = event;
      (this.report ?? this.listener)(event);
    });
  }

  /** Stopping cuts short whatever the fleet was asked, which is no failure. */
  private async unlessStopped<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      const result = this.isStopped ? undefined : await work();
      return this.isStopped ? undefined : result;
    } catch (error) {
      if (this.isStopped) return undefined;
      throw error;
    }
  }

  private async census(): Promise<Census> {
    const census = await this.fleet.census();
    this.positions = census.positions;
    for (const change of census.changes) {
      if (change.type === 'dropped') this.absent.set(change.robot, change.cause);
      if (change.type === 'joined') this.absent.delete(change.robot);
    }
    return census;
  }

  /** A cell for each robot that is present: by name if the layout has just their names, else in order. */
  private cellsOf({ robots, names }: Layout): Configuration {
    const rows = this.presentNames.map((name) => names.indexOf(name));
    return rows.includes(-1) ? robots : rows.map((row) => robots[row]);
  }
}
