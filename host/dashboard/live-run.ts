import { waitedFor } from '../export/recording.js';
import type { Layout } from '../files/layout/index.js';
import type { TraceWriter } from '../files/trace/write.js';
import type { HeaderEvent } from '../model/events.js';
import type { Execution } from '../model/execution.js';
import type { Change, Fleet, FleetEvent } from '../model/fleet.js';
import type { Outcome } from '../model/types.js';
import type { RunRobogram } from '../run/env.js';
import type { FleetSession } from '../run/fleet-session.js';
import type { Choices } from '../run/spec.js';
import type { TourStep } from '../run/tour.js';
import { InputError, messageOf } from '../system/errors.js';
import type { Fixes } from '../system/problem.js';
import { checkEdit, fleetEdit } from './layout-edits.js';
import { LiveRecording } from './live-recording.js';
import { type HostMessage, ROUND_MS, type RunState, type Step, type UserEdit } from './protocol.js';
import { type RunSteps, stepsOf } from './steps.js';

/** How often a fleet in the real world is looked at between rounds, to see a push or a lost link. */
const IDLE_CENSUS_MS = 500;
/** A fleet that opens within this is shown without a preview, which would only flicker. */
const PREVIEW_AFTER_MS = 400;
/** How long a run that plays by itself shows its start, and its end. */
const START_AND_END_PAUSE_MS = 2 * ROUND_MS;

export interface LiveRunOptions {
  /** Makes a new fleet. Throws an InputError for a start that is refused. */
  open(): Promise<FleetSession>;
  readonly choices: Choices;
  readonly isAsync: boolean;
  readonly robogram?: RunRobogram;
  readonly fixes: Fixes;
  readonly speed: number;
  /** The layout that the robots are put in with no driving, if they are a new simulated fleet. */
  readonly layout?: Layout;
  /** Whether a command may wait for the fleet to open. Real robots that are called anew must be looked at first. */
  readonly opensSoon: boolean;
  /** What to show while the fleet is slow to open, or if it does not. */
  readonly preview?: HeaderEvent;
  /** The run before this one, which must let go of the fleet first, or hand it on. */
  readonly after?: Promise<FleetSession | undefined>;
  /** Drives the robots to their places before the run begins. It is called again after each Stop. */
  readonly arrange?: TourStep['arrange'];
  /** The steps that are repeated unseen, before the run is shown. */
  readonly past?: readonly Step[];
  readonly isPlaying?: boolean;
  /** If given, a run that plays a round is written to a new trace. */
  readonly traces?: { create(): TraceWriter; onStarted(path: string): void };
  onMessage(message: HostMessage): void;
  onChange(): void;
  onLayout(layout: Layout): void;
}

/** Why nothing can be played or arranged at a stage. */
export function notReady(stage: RunState['stage']): InputError {
  if (stage === 'refused') return new InputError('This cannot start. Change the layout, or choose another.');
  return new InputError(stage === 'over' ? 'This run is over. Start again.' : 'The fleet is not ready yet.');
}

/** One run of the round loop, at a user's pace. A run that has gathered stays open, for a robot to be moved. */
export class LiveRun {
  /** Resolves when there is something to draw, or it is clear that there will not be soon. */
  readonly shown: Promise<void>;
  readonly log: LiveRecording;
  /** If set, a run that plays to its end calls this a little later, for the next to follow. */
  onPlayedToEnd?: () => void;

  private stage: RunState['stage'] = 'opening';
  private message?: string;
  private isPlaying: boolean;
  private isInRound = false;
  private hasBegun = false;
  private isStopped = false;
  private stops = 0;
  private pauses = 0;
  private markOpen = () => {};
  private readonly opened = new Promise<void>((resolve) => (this.markOpen = resolve));
  /** How the run is being ended: with its fleet, or to hand that on. */
  private leaving?: 'closing' | 'handing on';
  private isCatchingUp: boolean;
  /** The next round that the user has asked for, with whom to activate if they are the demon. */
  private asked?: readonly number[];
  private speed: number;
  /** While playing, nothing is due until `forMs` at normal speed have passed since `fromMs`. */
  private delay = { fromMs: -Infinity, forMs: 0 };
  private readonly edits: (() => void)[] = [];
  private wake = () => {};
  private markShown = () => {};
  private session?: FleetSession;
  private execution?: Execution;
  /** The time since the recording of the arranging began, while there is one. */
  private arrangingMs?: () => number;
  private readonly done: Promise<FleetSession | undefined>;

  constructor(private readonly options: LiveRunOptions) {
    this.speed = options.speed;
    this.isPlaying = options.isPlaying ?? false;
    this.isCatchingUp = options.past !== undefined;
    this.shown = new Promise((resolve) => (this.markShown = resolve));
    const tell = (message: HostMessage) => this.leaving || this.isCatchingUp || options.onMessage(message);
    this.log = new LiveRecording(tell, options.robogram);
    this.done = this.live();
  }

  get fleet(): Fleet | undefined {
    return this.session?.fleet;
  }

  /** The fleet's session, while its robots can be arranged. */
  get readySession(): FleetSession | undefined {
    return this.stage === 'ready' || this.stage === 'arranging' ? this.session : undefined;
  }

  /** Until the first round, and unless the robots were arranged, an edit changes the layout and not the run. */
  get isAtLayout(): boolean {
    return !this.hasBegun && this.layout !== undefined && !this.options.past;
  }

  get layout(): Layout | undefined {
    return this.options.layout;
  }

  /** The run so far, if its start is known. */
  get steps(): RunSteps | undefined {
    const { layout, past = [] } = this.options;
    if (this.log.openingLength > 0 && !this.isCatchingUp) return stepsOf(this.log, layout);
    return layout && { start: layout, steps: past };
  }

  /** Set while the fleet is about to be ready. Gives false if the user has paused, stopped or left by then. */
  get readiness(): Promise<boolean> | undefined {
    if (!this.isAboutToOpen) return undefined;
    const { pauses } = this;
    return this.opened.then(() => this.pauses === pauses && !this.leaving);
  }

  get state(): RunState {
    const { stage, message, isInRound, isStopped, fleet } = this;
    const isOpen = stage === 'ready' && !this.execution?.end;
    const isLive = stage !== 'refused' && stage !== 'over';
    return {
      ...{ stage, message, isInRound, isStopped },
      isPlaying: this.isPlaying || (this.isArranging && !isStopped),
      isAboutToOpen: this.isAboutToOpen,
      canEdit: this.isAtLayout || (isOpen && !this.isOnRealBoards && !!fleet?.edit),
      robots: fleet?.status().map((status, robot) => ({ ...status, name: fleet.names[robot] })) ?? [],
      covered: (isLive && fleet?.covered?.map((robot) => fleet.names[robot])) || [],
    };
  }

  /** Also goes on from a stop, with the arranging if that was cut short. */
  play(): void {
    if (this.isArranging) this.isPlaying ||= !!this.onPlayedToEnd;
    else {
      this.requireReady();
      if (this.isUserDemon) throw new InputError('You are the demon: pick the robots to activate.');
      this.isPlaying = !this.outcome || !!this.onPlayedToEnd;
    }
    this.isStopped = false;
    this.wake();
  }

  /** Lets the round under way finish, and starts no other. Arranging has no rounds, so it is stopped. */
  async pause(): Promise<void> {
    this.pauses++;
    this.isPlaying = false;
    this.asked = undefined;
    if (this.isArranging && !this.isStopped) await this.stop();
  }

  step(robots?: readonly number[]): void {
    const { present } = this.requireReady().scene;
    if (!robots === this.isUserDemon) {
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
    this.readySession?.setSpeed(speed);
    this.wake();
  }

  /** Resolves once the recording shows the edit or, during a round, once the fleet has taken it. */
  async edit(edit: UserEdit): Promise<void> {
    this.requireReady();
    this.editFleet(edit);
    const observed = new Promise<void>((resolve) => this.edits.push(resolve));
    this.wake();
    if (!this.isInRound || !this.fleet!.bodies) return observed;
    this.log.addNotice('The robots will see this change when the round ends.');
  }

  /** Halts every motor now. None turns again until the user plays or steps. */
  async stop(): Promise<void> {
    if (this.stage === 'refused' || this.stage === 'over') return;
    this.isStopped = true;
    this.stops++;
    void this.pause();
    await this.fleet?.halt?.();
  }

  /** Nobody is watching any more, so nobody could press Stop. Play goes on from here. */
  async abandon(): Promise<void> {
    const { isPlaying, isInRound } = this.state;
    this.pauses++;
    // Between two runs of a tour the fleet is changing hands.
    if ((isPlaying || isInRound) && (!this.fleet || this.fleet.bodies)) await this.stop();
  }

  /** Ends the run, and lets go of its fleet. */
  async close(): Promise<undefined> {
    this.leave('closing');
    // A fleet that is still opening is closed at once, which ends its wait for the boards.
    await Promise.allSettled([this.session?.stop(), this.stage === 'opening' && this.session?.close()]);
    await this.done;
  }

  /** Ends the run, and gives its fleet at rest and still open, unless that has failed. */
  async handOn(): Promise<FleetSession | undefined> {
    this.leave('handing on');
    await this.stop().catch(() => {}); // The fleet stays halted, and the next run meets whatever is wrong.
    return this.done;
  }

  private get isAboutToOpen(): boolean {
    return this.stage === 'opening' && !this.isArranging && this.options.opensSoon;
  }

  private get isUserDemon(): boolean {
    return this.options.choices.demon === 'you';
  }

  private get isOnRealBoards(): boolean {
    return this.session?.plan.fleet.kind === 'ble';
  }

  /** Also while it waits for the run before to hand on the fleet, since the robots then drive unasked. */
  private get isArranging(): boolean {
    return this.stage === 'arranging' || (this.stage === 'opening' && this.options.arrange !== undefined);
  }

  /** How the run stands. It is over, too, once a round has shown that all wait for a crashed robot. */
  private get outcome(): Outcome | undefined {
    const { outcome, rounds } = this.execution!;
    return (
      outcome ?? (rounds > 0 && waitedFor(this.log.recording!, rounds).length > 0 ? 'unfinished' : undefined)
    );
  }

  private editFleet(wanted: UserEdit, options: { mayPark?: boolean } = {}): void {
    const { fleet, plan } = this.session!;
    if (!fleet.edit) throw new InputError('The robots of this fleet cannot be moved from the page.');
    const edit = fleetEdit(wanted, fleet.names, plan.constraints);
    checkEdit(this.log.recording!.snapshots.at(-1)!, edit, plan.constraints);
    fleet.edit({ ...edit, ...options });
  }

  private leave(how: LiveRun['leaving']): void {
    this.leaving = how;
    this.markOpen();
    this.markShown();
    this.wake();
  }

  private requireReady(): Execution {
    if (this.stage === 'ready') return this.execution!;
    throw notReady(this.stage);
  }

  private async live(): Promise<FleetSession | undefined> {
    const { after, arrange, past = [], fixes } = this.options;
    const previewTimer = setTimeout(() => this.showPreview(), PREVIEW_AFTER_MS);
    try {
      this.session = await after;
      await this.connectFleet().finally(() => clearTimeout(previewTimer));
      if (arrange && !this.leaving) await this.arrange(arrange);
      if (!this.leaving) await this.begin(past);
      while (!this.leaving && this.execution!.outcome !== 'violation') await this.doNext();
    } catch (error) {
      if (this.leaving !== 'closing') this.message = messageOf(error, fixes);
      if (this.stage === 'opening' && error instanceof InputError) this.stage = 'refused';
      this.leaving &&= 'closing';
    }
    this.isCatchingUp = false;
    this.showPreview();
    if (this.stage !== 'refused') this.finish();
    this.log.closeFile();
    this.markOpen();
    this.markShown();
    for (const resolve of this.edits.splice(0)) resolve();
    this.options.onChange();
    this.session?.endRun();
    if (this.leaving === 'handing on') return this.session;
    await this.session?.close().catch((error: unknown) => (this.message ??= messageOf(error, fixes)));
  }

  private showPreview(): void {
    if (this.log.recorder || this.isCatchingUp) return;
    this.log.show(this.options.preview);
    this.markShown();
  }

  private async connectFleet(): Promise<void> {
    if (this.leaving) return;
    this.session ??= await this.options.open();
    this.session.listener = (event) => this.beforeBeginning(event);
    this.session.onLayout = this.options.onLayout;
    if (this.leaving) return;
    this.options.onChange();
    await this.session.connect();
  }

  private async arrange(arrange: TourStep['arrange']): Promise<void> {
    const session = this.session!;
    session.fleet.mishaps?.cancel();
    this.stage = 'arranging';
    this.message = undefined;
    session.setSpeed(this.speed);
    if (session.fleet.bodies) await this.showArranging(session);
    while (!this.leaving) {
      const { stops } = this;
      this.options.onChange();
      if (this.isStopped) await this.rest(Infinity);
      else {
        session.fleet.resume?.();
        const result = await arrange().catch((error: unknown) => {
          if (stops === this.stops) throw error;
        });
        if (result instanceof InputError) this.onPlayedToEnd?.(); // The tour skips this phase.
        if (stops === this.stops) return this.delayNext(START_AND_END_PAUSE_MS);
      }
    }
  }

  /** A recording of its own, which the run's then replaces: a trace begins with the robots in place. */
  private async showArranging(session: FleetSession): Promise<void> {
    const fleet = session.fleetForOneRun();
    const { names, cellMm, space, bodies } = fleet;
    const { robotDiameterMm, tableMm, tableOriginMm } = bodies!;
    const facts = { names: [...names], cellMm, space, robotDiameterMm, tableMm, tableOriginMm };
    this.log.show({
      type: 'header',
      format: 'gatherbot-trace',
      version: 1,
      robots: session.positions,
      ...facts,
    });
    this.arrangingMs = fleet.nowMs;
    await fleet.open((event) => this.log.recorder?.take(event));
    for (const change of (await fleet.census()).changes) this.log.recorder?.take(change);
    this.markShown();
  }

  private async begin(past: readonly Step[]): Promise<void> {
    const { log } = this;
    // A mishap is meant for the run, so on a fleet that is used again its time counts from here.
    if (!this.layout) this.fleet!.mishaps?.schedule();
    const execution = (this.execution = this.session!.start({
      choices: this.options.choices,
      isAsync: this.options.isAsync,
      demon: this.isUserDemon ? { name: 'user', activate: () => this.asked } : undefined,
      onEvent: (event) => log.add(event, this.isInRound),
      onPlan: (plan) => log.recorder?.begin(plan),
    }));
    await execution.open();
    log.openingLength = log.events.length;
    try {
      for (const step of past) await this.repeat(step, execution);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = messageOf(error, this.options.fixes);
      log.addNotice(`The run cannot be repeated beyond round ${execution.rounds}. ${reason}`);
    }
    this.asked = undefined;
    if (this.isCatchingUp && !this.leaving)
      this.options.onMessage({ type: 'recording', recording: log.recording });
    this.isCatchingUp = false;
    this.session!.setSpeed(this.speed);
    this.message = undefined;
    this.stage = 'ready';
    this.settle(execution);
    this.markShown();
    this.markOpen();
  }

  private async repeat(step: Step, execution: Execution): Promise<void> {
    if (this.leaving || this.isStopped) return;
    if (step.type !== 'rounds' && step.type !== 'activate') {
      // An edit that was made in the middle of a round is repeated after it, when bodies stand elsewhere.
      this.editFleet(step, { mayPark: true });
      return execution.observe();
    }
    if ((step.type === 'activate') !== this.isUserDemon)
      throw new InputError('Another demon played the next.');
    for (let left = step.type === 'rounds' ? step.count : 1; left > 0; left--) {
      if (execution.outcome) throw new InputError('It is over by then.');
      this.asked = step.type === 'activate' ? step.robots : undefined;
      if (!this.leaving && !this.isStopped) await this.playRound(execution);
    }
  }

  /** Does the one thing that is due next, or waits for it. */
  private async doNext(): Promise<void> {
    const execution = this.execution!;
    const edits = this.edits.splice(0);
    const { fromMs, forMs } = this.delay;
    const waitMs = this.isPlaying ? fromMs + forMs / this.speed - performance.now() : Infinity;
    try {
      if (edits.length > 0) await execution.observe();
      else if (!this.outcome && (this.asked || waitMs <= 0)) await this.playRound(execution);
      else if (waitMs <= 0) {
        this.isPlaying = false;
        this.onPlayedToEnd?.();
      } else if (await this.rest(waitMs)) await (execution.end ? this.session! : execution).observe();
      this.settle(execution);
    } finally {
      for (const resolve of edits) resolve();
    }
  }

  private delayNext(forMs: number): void {
    this.delay = { fromMs: performance.now(), forMs };
  }

  private async playRound(execution: Execution): Promise<void> {
    const { traces } = this.options;
    const path = !this.hasBegun && traces && this.log.startFile(traces.create());
    if (path) traces.onStarted(path);
    this.delayNext(this.fleet!.bodies ? ROUND_MS / 2 : ROUND_MS);
    this.hasBegun = this.isInRound = true;
    this.options.onChange();
    this.fleet!.resume?.();
    // The demon has chosen by the time that step() returns its promise.
    const round = execution.step();
    this.asked = undefined;
    await round.finally(() => (this.isInRound = false));
    if (this.outcome) this.delayNext(START_AND_END_PAUSE_MS);
  }

  /** Waits until woken or for `waitMs`. True if it is time for a census instead. */
  private rest(waitMs: number): Promise<boolean> {
    const isCensusFirst = (this.isOnRealBoards || !!this.fleet!.trackerUrl) && IDLE_CENSUS_MS < waitMs;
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
    const [{ outcome }, { rounds }] = [this, execution];
    if (outcome) this.asked = undefined;
    if (outcome && !this.onPlayedToEnd) this.isPlaying = false;
    if (execution.outcome === 'unfinished' || (outcome === 'bivalent' && this.options.robogram))
      execution.finish();
    else if (outcome !== 'violation' && !execution.end) {
      this.log.setProvisionalEnd(outcome && { type: 'end', outcome, rounds });
    }
    this.options.onChange();
  }

  private finish(): void {
    const { execution, message } = this;
    const { recording, recorder } = this.log;
    const wasOpen = this.stage === 'ready';
    this.stage = 'over';
    void this.pause();
    if (!wasOpen) recorder?.take({ type: 'end', outcome: message ? 'failed' : 'stopped', message });
    // Stopping a fleet that had gathered does not undo that.
    else execution?.finish(message ? 'failed' : recording?.end?.outcome, message);
  }

  private beforeBeginning(event: FleetEvent | Change): void {
    if (this.stage === 'arranging' && this.arrangingMs) {
      // The event bears the fleet's own time, which began long before this recording.
      this.log.recorder?.take(
        'timeMs' in event ? { ...event, timeMs: Math.round(this.arrangingMs()) } : event,
      );
    } else if (event.type === 'notice' && this.stage === 'opening') {
      this.message = event.text;
      this.options.onChange();
    }
  }
}
