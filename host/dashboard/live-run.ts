import type { TraceWriter } from '../files/trace/write.js';
import { InputError, messageOf } from '../system/errors.js';
import type { Demon } from '../model/demon.js';
import type { HeaderEvent, RunEvent } from '../model/events.js';
import { Execution, type ExecutionOptions } from '../model/execution.js';
import type { Edit, Fleet, FleetEvent } from '../model/fleet.js';
import type { Pose } from '../model/types.js';
import { ROUND_MS, type CameraMount, type HostMessage, type RunState } from './protocol.js';
import { Recorder } from './recorder.js';
import type { Recording } from './recording.js';
import { RunLog } from './run-log.js';
import { distance } from '../model/spectrum.js';

/** How often a fleet in the real world is looked at between rounds, to see a push or a lost link. */
const IDLE_CENSUS_MS = 500;
/** A fleet that opens within this is shown without a preview, which would only flicker. */
const PREVIEW_AFTER_MS = 400;
/** Between rounds, a pose that differs less than this from the last is a tracker's jitter. */
const [JITTER_MM, JITTER_RAD] = [8, 0.15];

/** A fleet that is not yet open, with all that a run on it needs. */
export interface Rig extends Pick<ExecutionOptions, 'fleet' | 'departures' | 'robogram'> {
  readonly camera?: CameraMount;
  /** Paces a simulation's time against the wall's. */
  setSpeed?(speed: number): void;
}

export interface LiveRunOptions {
  /** Throws an InputError for a start that is refused. */
  rig(): Promise<Rig>;
  /** Without one, the user is the demon. */
  readonly demon?: Demon;
  readonly seed: number;
  readonly speed: number;
  readonly isReal: boolean;
  /** What to show while the fleet is slow to open, or if it does not. */
  readonly preview?: HeaderEvent;
  /** The run before this one, which must let go of the fleet first. */
  readonly after?: Promise<void>;
  /** If given, a run that plays a round is written to a new trace. */
  readonly traces?: { create(): TraceWriter; onStarted(path: string): void };
  onMessage(message: HostMessage): void;
  onChange(): void;
}

const isJitter = (poses: readonly Pose[], last: readonly Pose[]): boolean =>
  poses.length === last.length &&
  poses.every(
    ([x, y, heading], robot) =>
      distance([x, y], last[robot]) < JITTER_MM && Math.cos(heading - last[robot][2]) > Math.cos(JITTER_RAD),
  );

/** One run of the round loop, at a user's pace. A run that has gathered stays open, for a robot to be moved. */
export class LiveRun {
  /** Resolves when there is something to draw, or it is clear that there will not be soon. */
  readonly shown: Promise<void>;
  readonly log = new RunLog((text) => this.remark(text));

  private stage: RunState['stage'] = 'opening';
  private message?: string;
  private isPlaying = false;
  private isInRound = false;
  private isStopped = false;
  private isWatched = true;
  /** The next round that the user has asked for, with whom to activate if they are the demon. */
  private asked?: readonly number[];
  private speed: number;
  private roundStartMs = -Infinity;
  private readonly edits: (() => void)[] = [];
  private wake = () => {};
  private markShown = () => {};
  private rig?: Rig;
  private execution?: Execution;
  private recorder?: Recorder;
  private readonly done: Promise<void>;

  constructor(private readonly options: LiveRunOptions) {
    this.speed = options.speed;
    this.shown = new Promise((resolve) => (this.markShown = resolve));
    this.done = this.live();
  }

  get recording(): Recording | undefined {
    return this.recorder?.recording;
  }

  get fleet(): Fleet | undefined {
    return this.rig?.fleet;
  }

  /** Until the first round, an edit changes the layout and not the run. */
  get hasBegun(): boolean {
    return this.roundStartMs > -Infinity;
  }

  get state(): RunState {
    const { stage, message, isPlaying, isInRound, fleet } = this;
    const canEdit = !this.options.isReal && (!this.hasBegun || (stage === 'ready' && !!fleet?.edit));
    const robots = fleet?.status().map((status, robot) => ({ ...status, name: fleet.names[robot] })) ?? [];
    const camera = stage === 'opening' || stage === 'ready' ? this.rig?.camera : undefined;
    return { stage, message, isPlaying, isInRound, canEdit, robots, camera };
  }

  play(): void {
    this.requireReady();
    if (!this.options.demon) throw new InputError('You are the demon: pick the robots to activate.');
    this.isPlaying = !this.execution?.outcome;
    this.wake();
  }

  /** Lets the round under way finish, and starts no other. */
  pause(): void {
    this.isPlaying = false;
    this.asked = undefined;
  }

  step(robots?: readonly number[]): void {
    const { present } = this.requireReady().scene;
    if (!robots === !this.options.demon) {
      throw new InputError(
        robots ? 'Choose "be the demon" first.' : 'You are the demon: pick the robots to activate.',
      );
    }
    const stranger = robots?.find((robot) => !present.includes(robot));
    if (stranger !== undefined) throw new InputError(`Robot ${stranger} is not on the table.`);
    this.isPlaying = false;
    this.asked = present.filter((robot) => robots?.includes(robot));
    this.wake();
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.rig?.setSpeed?.(speed);
    this.wake();
  }

  /** Resolves once the recording shows the edit or, during a round, once the fleet has taken it. */
  async edit(edit: Edit): Promise<void> {
    this.requireReady();
    if (!this.fleet?.edit) throw new InputError('The robots of this fleet cannot be moved from the page.');
    this.fleet.edit(edit);
    const observed = new Promise<void>((resolve) => this.edits.push(resolve));
    this.wake();
    if (!this.isInRound || !this.fleet.bodies) return observed;
    this.remark('The robots will see this change when the round ends.');
  }

  /** Halts every motor. The run is over. */
  async stop(): Promise<void> {
    if (this.isStopped || this.stage === 'refused' || this.stage === 'over') return;
    this.isStopped = true;
    this.pause();
    this.wake();
    // Halting takes a simulation's time too, which nobody wants to sit through.
    this.rig?.setSpeed?.(Infinity);
    await this.execution?.stop();
    if (this.stage === 'opening') await this.fleet?.close();
  }

  async close(): Promise<void> {
    this.isWatched = false;
    this.markShown();
    await this.stop().catch(() => {}); // Closing the fleet, which follows, stops it again.
    await this.done;
  }

  private requireReady(): Execution {
    if (this.stage === 'ready' && !this.isStopped) return this.execution!;
    throw new InputError(
      this.stage === 'opening' ? 'The fleet is not ready yet.' : 'This run is over. Start again.',
    );
  }

  private async live(): Promise<void> {
    const previewTimer = setTimeout(() => this.show(this.options.preview), PREVIEW_AFTER_MS);
    try {
      await this.options.after;
      await this.open().finally(() => clearTimeout(previewTimer));
      while (this.stage === 'ready' && this.canGoOn) await this.carryOn();
    } catch (error) {
      if (!this.isStopped) this.message = messageOf(error);
      if (!this.isStopped && this.stage === 'opening' && error instanceof InputError) this.stage = 'refused';
    }
    if (!this.recorder) this.show(this.options.preview);
    if (this.stage !== 'refused') this.finish();
    this.log.close();
    this.markShown();
    for (const resolve of this.edits.splice(0)) resolve();
    this.options.onChange();
    this.rig?.setSpeed?.(Infinity);
    await this.fleet?.close().catch((error: unknown) => (this.message ??= messageOf(error)));
  }

  private get canGoOn(): boolean {
    return !this.isStopped && [undefined, 'gathered', 'bivalent'].includes(this.execution!.outcome);
  }

  private async open(): Promise<void> {
    if (this.isStopped) return;
    const { demon, seed } = this.options;
    this.rig = await this.options.rig();
    if (this.isStopped) return;
    this.options.onChange();
    this.execution = new Execution({
      ...this.rig,
      seed,
      demon: demon ?? { name: 'user', activate: () => this.asked },
      onEvent: (event) => this.record(event),
      onOpening: (event) => this.whileOpening(event),
      onPlan: (plan) => this.recorder?.begin(plan),
    });
    await this.execution.open();
    this.rig.setSpeed?.(this.speed);
    this.message = undefined;
    this.stage = 'ready';
    this.options.onChange();
    this.markShown();
  }

  /** Does the one thing that is due next, or waits for it. */
  private async carryOn(): Promise<void> {
    const execution = this.execution!;
    const edits = this.edits.splice(0);
    const waitMs = this.isPlaying ? this.roundStartMs + this.leastRoundMs - performance.now() : Infinity;
    try {
      if (edits.length > 0) await execution.observe();
      else if (!execution.outcome && (this.asked || waitMs <= 0)) await this.playRound(execution);
      else if (await this.rest(waitMs)) await execution.observe();
      this.settle(execution);
    } finally {
      for (const resolve of edits) resolve();
    }
  }

  private get leastRoundMs(): number {
    return (this.fleet!.bodies ? ROUND_MS / 2 : ROUND_MS) / this.speed;
  }

  private async playRound(execution: Execution): Promise<void> {
    const { traces } = this.options;
    const path = !this.hasBegun && traces && this.log.startFile(traces.create());
    if (path) traces.onStarted(path);
    this.roundStartMs = performance.now();
    this.isInRound = true;
    this.options.onChange();
    // The demon has chosen by the time that step() returns its promise.
    const round = execution.step();
    this.asked = undefined;
    await round.finally(() => (this.isInRound = false));
  }

  /** Waits until woken or for `waitMs`. True if it is time for a census instead. */
  private rest(waitMs: number): Promise<boolean> {
    const isCensusFirst = (this.options.isReal || !!this.fleet!.trackerUrl) && IDLE_CENSUS_MS < waitMs;
    const delayMs = isCensusFirst ? IDLE_CENSUS_MS : waitMs;
    return new Promise((resolve) => {
      const timer = delayMs < Infinity ? setTimeout(resolve, delayMs, isCensusFirst) : undefined;
      this.wake = () => {
        clearTimeout(timer);
        resolve(false);
      };
    });
  }

  /** Shows whether the robots have gathered or are stuck, though an edit may yet change that. */
  private settle({ outcome, rounds }: Execution): void {
    if (outcome) this.pause();
    if (this.canGoOn && outcome !== this.recording?.end?.outcome) {
      this.recorder?.update({ type: 'end', end: outcome && { type: 'end', outcome, rounds } });
    }
    this.options.onChange();
  }

  private finish(): void {
    const { execution, message, recording } = this;
    const wasOpen = this.stage === 'ready';
    this.stage = 'over';
    this.pause();
    if (!wasOpen)
      this.recorder?.take({ type: 'end', outcome: this.isStopped ? 'stopped' : 'failed', message });
    // Stopping a fleet that had gathered does not undo that.
    else execution?.finish(message ? 'failed' : recording?.end?.outcome, message);
  }

  private remark(text: string): void {
    this.recorder?.take({ type: 'notice', timeMs: this.fleet!.nowMs(), text });
  }

  private whileOpening(event: FleetEvent): void {
    if (event.type !== 'notice') return;
    this.message = event.text;
    this.options.onChange();
  }

  private record(event: RunEvent): void {
    if (event.type === 'poses' && !this.isInRound && !event.truth) {
      if (isJitter(event.believed ?? [], this.recording?.samples.at(-1)?.poses ?? [])) return;
    }
    this.log.add(event);
    if (event.type === 'header') this.show(event);
    else this.recorder?.take(event);
  }

  private show(header?: HeaderEvent): void {
    const tell = (message: HostMessage) => this.isWatched && this.options.onMessage(message);
    this.recorder = header && new Recorder(header, (update) => tell({ type: 'update', update }));
    tell({ type: 'recording', recording: this.recording });
    if (header === this.options.preview) this.markShown();
  }
}
