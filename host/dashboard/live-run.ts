import type { Layout } from '../files/layout/index.js';
import type { TraceWriter } from '../files/trace/write.js';
import { InputError, messageOf } from '../system/errors.js';
import type { Demon } from '../model/demon.js';
import type { HeaderEvent, RunEvent } from '../model/events.js';
import { Execution } from '../model/execution.js';
import type { Change, Edit, Fleet, FleetEvent } from '../model/fleet.js';
import type { Pose } from '../model/types.js';
import { ROUND_MS, type HostMessage, type RunState } from './protocol.js';
import { Recorder } from '../export/recorder.js';
import type { Recording, Update } from '../export/recording.js';
import { RunLog } from './run-log.js';
import { distance } from '../model/geometry.js';
import { Venue, type Rig } from './venue.js';

/** How often a fleet in the real world is looked at between rounds, to see a push or a lost link. */
const IDLE_CENSUS_MS = 500;
/** A fleet that opens within this is shown without a preview, which would only flicker. */
const PREVIEW_AFTER_MS = 400;
/** Between rounds, a pose that differs less than this from the last is a tracker's jitter. */
const [JITTER_MM, JITTER_RAD] = [8, 0.15];
/** How long a run that plays by itself shows its start, and its end. */
const BREATH_MS = 2 * ROUND_MS;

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
  /** The run before this one, which must let go of the fleet first, or hand it on. */
  readonly after?: Promise<Venue | undefined>;
  /** Where to drive the robots before the run begins. */
  readonly places?: Layout;
  /** Whom the user activated in the rounds that are played unseen, before the run is shown. */
  readonly past?: readonly (readonly number[])[];
  readonly isPlaying?: boolean;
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

/** Why nothing can be played or arranged at a stage. */
export function notReady(stage: RunState['stage']): InputError {
  if (stage === 'refused') return new InputError('This cannot start. Change the layout, or choose another.');
  return new InputError(stage === 'over' ? 'This run is over. Start again.' : 'The fleet is not ready yet.');
}

/** One run of the round loop, at a user's pace. A run that has gathered stays open, for a robot to be moved. */
export class LiveRun {
  /** Resolves when there is something to draw, or it is clear that there will not be soon. */
  readonly shown: Promise<void>;
  readonly log = new RunLog((text) => this.remark(text));
  /** If set, a run that plays to its end calls this a little later, for the next to follow. */
  onPlayedOut?: () => void;

  private stage: RunState['stage'] = 'opening';
  private message?: string;
  private isPlaying: boolean;
  private isInRound = false;
  private hasBegun = false;
  private isStopped = false;
  private stops = 0;
  /** How the run is being ended: with its fleet, or to hand that on. */
  private leaving?: 'closing' | 'handing on';
  private isCatchingUp: boolean;
  /** The next round that the user has asked for, with whom to activate if they are the demon. */
  private asked?: readonly number[];
  private speed: number;
  /** While playing, nothing is due until `forMs` at normal speed have passed since `fromMs`. */
  private lull = { fromMs: -Infinity, forMs: 0 };
  private readonly edits: (() => void)[] = [];
  private wake = () => {};
  private markShown = () => {};
  private venue?: Venue;
  private gathering?: Fleet;
  private execution?: Execution;
  private recorder?: Recorder;
  private readonly done: Promise<Venue | undefined>;

  constructor(private readonly options: LiveRunOptions) {
    this.speed = options.speed;
    this.isPlaying = options.isPlaying ?? false;
    this.isCatchingUp = options.past !== undefined;
    this.shown = new Promise((resolve) => (this.markShown = resolve));
    this.done = this.live();
  }

  get recording(): Recording | undefined {
    return this.recorder?.recording;
  }

  get rig(): Rig | undefined {
    return this.venue?.rig;
  }

  get fleet(): Fleet | undefined {
    return this.rig?.fleet;
  }

  /** The fleet as one that can be arranged, while it is open. */
  get show(): Venue['show'] | undefined {
    return this.stage === 'ready' || this.stage === 'arranging' ? this.venue?.show : undefined;
  }

  /** Until the first round, and unless the robots were arranged, an edit changes the layout and not the run. */
  get isAtLayout(): boolean {
    return !this.hasBegun && !this.options.places && !this.options.past && !this.options.isReal;
  }

  get state(): RunState {
    const { stage, message, isInRound, isStopped, fleet } = this;
    const isOpen = stage === 'ready' && !this.execution?.end;
    const isLive = stage !== 'refused' && stage !== 'over';
    return {
      ...{ stage, message, isInRound, isStopped },
      isPlaying: this.isPlaying || (this.isArranging && !isStopped),
      canEdit: this.isAtLayout || (isOpen && !this.options.isReal && !!fleet?.edit),
      robots: fleet?.status().map((status, robot) => ({ ...status, name: fleet.names[robot] })) ?? [],
      covered: (isLive && fleet?.covered?.map((robot) => fleet.names[robot])) || [],
      camera: isLive ? this.venue?.rig.camera : undefined,
    };
  }

  /** Also goes on from a stop, with the arranging if that was cut short. */
  play(): void {
    if (this.isArranging) this.isPlaying ||= !!this.onPlayedOut;
    else {
      const { outcome } = this.requireReady();
      if (!this.options.demon) throw new InputError('You are the demon: pick the robots to activate.');
      this.isPlaying = !outcome || !!this.onPlayedOut;
    }
    this.isStopped = false;
    this.wake();
  }

  /** Lets the round under way finish, and starts no other. Arranging has no rounds, so it is stopped. */
  async pause(): Promise<void> {
    this.isPlaying = false;
    this.asked = undefined;
    if (this.isArranging && !this.isStopped) await this.stop();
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
    this.isPlaying = this.isStopped = false;
    this.asked = present.filter((robot) => robots?.includes(robot));
    this.wake();
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    if (this.show) this.venue!.rig.setSpeed?.(speed);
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

  /** Halts every motor now. None turns again until the user plays or steps. */
  async stop(): Promise<void> {
    if (this.stage === 'refused' || this.stage === 'over') return;
    this.isStopped = true;
    this.stops++;
    void this.pause();
    await this.fleet?.halt?.();
  }

  /** Ends the run, and lets go of its fleet. */
  async close(): Promise<undefined> {
    this.leave('closing');
    this.venue?.rig.setSpeed?.(Infinity);
    // Closing the fleet, which follows, stops it again.
    const stopping = this.execution?.stop() ?? this.venue?.show.stop();
    await (this.stage === 'opening' ? this.venue?.close() : stopping)?.catch(() => {});
    await stopping?.catch(() => {});
    await this.done;
  }

  /** Ends the run, and gives its fleet at rest and still open, unless that has failed. */
  async handOn(): Promise<Venue | undefined> {
    this.leave('handing on');
    await this.stop().catch(() => {}); // The fleet stays halted, and the next run meets whatever is wrong.
    return this.done;
  }

  remark(text: string): void {
    this.recorder?.take({ type: 'notice', timeMs: this.gathering?.nowMs() ?? 0, text });
  }

  /** Also while it waits for the run before to hand on the fleet, since the robots then drive unasked. */
  private get isArranging(): boolean {
    return this.stage === 'arranging' || (this.stage === 'opening' && this.options.places !== undefined);
  }

  private leave(how: LiveRun['leaving']): void {
    this.leaving = how;
    this.markShown();
    this.wake();
  }

  private requireReady(): Execution {
    if (this.stage === 'ready') return this.execution!;
    throw notReady(this.stage);
  }

  private async live(): Promise<Venue | undefined> {
    const { after, preview, places, past = [] } = this.options;
    const previewTimer = setTimeout(() => this.recorder || this.display(preview), PREVIEW_AFTER_MS);
    try {
      this.venue = await after;
      await this.openFleet().finally(() => clearTimeout(previewTimer));
      if (places && !this.leaving) await this.arrange(places);
      if (!this.leaving) await this.begin(past);
      while (!this.leaving && this.execution!.outcome !== 'violation') await this.carryOn();
    } catch (error) {
      if (this.leaving !== 'closing') this.message = messageOf(error);
      if (this.stage === 'opening' && error instanceof InputError) this.stage = 'refused';
      this.leaving &&= 'closing';
    }
    this.isCatchingUp = false;
    if (!this.recorder) this.display(preview);
    if (this.stage !== 'refused') this.finish();
    this.log.close();
    this.markShown();
    for (const resolve of this.edits.splice(0)) resolve();
    this.options.onChange();
    await this.gathering?.close();
    if (this.leaving === 'handing on') return this.venue;
    await this.venue?.close().catch((error: unknown) => (this.message ??= messageOf(error)));
  }

  private async openFleet(): Promise<void> {
    const listener = (event: FleetEvent | Change) => this.beforeBeginning(event);
    if (this.venue) this.venue.listener = listener;
    if (this.venue || this.leaving) return;
    this.venue = new Venue(await this.options.rig(), listener);
    if (this.leaving) return;
    this.options.onChange();
    await this.venue.show.open();
  }

  private async arrange(places: Layout): Promise<void> {
    const { show, rig } = this.venue!;
    this.stage = 'arranging';
    this.message = undefined;
    rig.setSpeed?.(this.speed);
    if (rig.fleet.bodies) await this.showArranging();
    while (!this.leaving) {
      const { stops } = this;
      this.options.onChange();
      if (this.isStopped) await this.rest(Infinity);
      else {
        rig.fleet.resume?.();
        await show.arrange(places).catch((error: unknown) => {
          if (stops === this.stops) throw error;
        });
        if (stops === this.stops) return this.breathe(BREATH_MS);
      }
    }
  }

  /** A recording of its own, which the run's then replaces: a trace begins with the robots in place. */
  private async showArranging(): Promise<void> {
    const { show, rig } = this.venue!;
    const { names, cellMm, space, bodies } = rig.fleet;
    const { robotDiameterMm, tableMm, tableOriginMm } = bodies!;
    const facts = { names: [...names], cellMm, space, robotDiameterMm, tableMm, tableOriginMm };
    this.display({ type: 'header', format: 'gatherbot-trace', version: 1, robots: show.positions, ...facts });
    this.gathering = show.gathering();
    await this.gathering.open((event) => this.recorder?.take(event));
    for (const change of (await this.gathering.census()).changes) this.recorder?.take(change);
    this.markShown();
  }

  private async begin(past: readonly (readonly number[])[]): Promise<void> {
    const { demon, seed } = this.options;
    const { show, rig } = this.venue!;
    this.gathering = show.gathering();
    const execution = (this.execution = new Execution({
      ...rig,
      fleet: this.gathering,
      seed,
      demon: demon ?? { name: 'user', activate: () => this.asked },
      onEvent: (event) => this.record(event),
      onPlan: (plan) => this.recorder?.begin(plan),
    }));
    await execution.open();
    for (this.asked of past) if (!this.leaving && !this.isStopped) await this.playRound(execution);
    this.asked = undefined;
    if (this.isCatchingUp) {
      this.isCatchingUp = false;
      this.tell({ type: 'recording', recording: this.recording });
    }
    rig.setSpeed?.(this.speed);
    this.message = undefined;
    this.stage = 'ready';
    this.settle(execution);
    this.markShown();
  }

  /** Does the one thing that is due next, or waits for it. */
  private async carryOn(): Promise<void> {
    const execution = this.execution!;
    const edits = this.edits.splice(0);
    const { fromMs, forMs } = this.lull;
    const waitMs = this.isPlaying ? fromMs + forMs / this.speed - performance.now() : Infinity;
    try {
      if (edits.length > 0) await execution.observe();
      else if (!execution.outcome && (this.asked || waitMs <= 0)) await this.playRound(execution);
      else if (waitMs <= 0) {
        this.isPlaying = false;
        this.onPlayedOut?.();
      } else if (await this.rest(waitMs)) await (execution.end ? this.venue!.show : execution).observe();
      this.settle(execution);
    } finally {
      for (const resolve of edits) resolve();
    }
  }

  private breathe(forMs: number): void {
    this.lull = { fromMs: performance.now(), forMs };
  }

  private async playRound(execution: Execution): Promise<void> {
    const { traces } = this.options;
    const path = !this.hasBegun && traces && this.log.startFile(traces.create());
    if (path) traces.onStarted(path);
    this.breathe(this.fleet!.bodies ? ROUND_MS / 2 : ROUND_MS);
    this.hasBegun = this.isInRound = true;
    this.options.onChange();
    this.fleet!.resume?.();
    // The demon has chosen by the time that step() returns its promise.
    const round = execution.step();
    this.asked = undefined;
    await round.finally(() => (this.isInRound = false));
    if (execution.outcome) this.breathe(BREATH_MS);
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
  private settle(execution: Execution): void {
    if (this.leaving) return;
    const { outcome, rounds } = execution;
    if (outcome) this.asked = undefined;
    if (outcome && !this.onPlayedOut) this.isPlaying = false;
    const isPlainGatherR2 = this.venue!.rig.departures?.robogram === undefined;
    if (outcome === 'unfinished' || (outcome === 'bivalent' && !isPlainGatherR2)) execution.finish();
    else if (outcome !== 'violation' && !execution.end && outcome !== this.recording?.end?.outcome) {
      this.recorder?.update({ type: 'end', end: outcome && { type: 'end', outcome, rounds } });
    }
    this.options.onChange();
  }

  private finish(): void {
    const { execution, message, recording } = this;
    const wasOpen = this.stage === 'ready';
    this.stage = 'over';
    void this.pause();
    if (!wasOpen) this.recorder?.take({ type: 'end', outcome: message ? 'failed' : 'stopped', message });
    // Stopping a fleet that had gathered does not undo that.
    else execution?.finish(message ? 'failed' : recording?.end?.outcome, message);
  }

  private beforeBeginning(event: FleetEvent | Change): void {
    if (this.stage === 'arranging' && this.gathering) {
      // The fleet's own time, which began long before this recording.
      const timeMs = Math.round(this.gathering.nowMs());
      this.recorder?.take('timeMs' in event ? { ...event, timeMs } : event);
    } else if (event.type === 'notice' && this.stage === 'opening') {
      this.message = event.text;
      this.options.onChange();
    }
  }

  private record(event: RunEvent): void {
    if (event.type === 'poses' && !this.isInRound && !event.truth) {
      if (isJitter(event.believed ?? [], this.recording?.samples.at(-1)?.poses ?? [])) return;
    }
    this.log.add(event);
    if (event.type === 'header') this.display(event);
    else this.recorder?.take(event);
  }

  private tell(message: HostMessage): void {
    if (!this.leaving && !this.isCatchingUp) this.options.onMessage(message);
  }

  private display(header?: HeaderEvent): void {
    const { robogram } = this.rig ?? {};
    const onUpdate = (update: Update) => this.tell({ type: 'update', update });
    this.recorder = header && new Recorder(header, { robogram, onUpdate });
    this.tell({ type: 'recording', recording: this.recording });
    if (header === this.options.preview && !this.isCatchingUp) this.markShown();
  }
}
