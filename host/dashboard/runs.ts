import type { Layout } from '../files/layout/index.js';
import type { CameraMount } from '../fleet/spec.js';
import type { HeaderEvent } from '../model/events.js';
import type { RunEnv } from '../run/env.js';
import { FleetSession } from '../run/fleet-session.js';
import type { RunPlan } from '../run/plan.js';
import type { Choices } from '../run/spec.js';
import { phasesFor, tour, type TourStep } from '../run/tour.js';
import { LiveRun, type LiveRunOptions, notReady } from './live-run.js';
import { StartPrompt } from './start-prompt.js';

export type RunsOptions = Pick<LiveRunOptions, 'traces' | 'onMessage' | 'onChange' | 'onLayout'>;

interface Start extends Pick<LiveRunOptions, 'arrange' | 'past' | 'isPlaying'> {
  /** Where simulated robots start, if they are made anew. */
  readonly layout?: Layout;
  readonly keepsFleet?: boolean;
}

/** The dashboard's runs, one after another. Each takes over the open fleet of the last, or has a new one made. */
export class Runs {
  current!: LiveRun;
  choices: Choices;
  isAsync: boolean;
  speed = 1;
  /** While set, no new fleet is made: the user's robogram does not load, and the old one would be stale. */
  refusal?: unknown;
  prompt?: StartPrompt;
  camera?: CameraMount;
  lastHeader?: HeaderEvent;
  /** Settles once the first fleet has been put together, has failed to be, or waits for the user's answer. */
  readonly firstFleet: Promise<unknown>;
  private settleFirst!: { resolve(value?: unknown): void; reject(error: unknown): void };

  constructor(
    public plan: RunPlan,
    readonly env: RunEnv,
    private readonly options: RunsOptions,
  ) {
    this.choices = plan.choices;
    this.isAsync = !!(plan.departures.async || plan.departures.midMove);
    this.firstFleet = new Promise((resolve, reject) => (this.settleFirst = { resolve, reject }));
    this.firstFleet.catch(() => {}); // The page shows the error too, so nobody need wait for it.
  }

  /** Real robots start where they stand, and come to a layout only by being arranged. */
  get isReal(): boolean {
    return this.plan.fleet.kind === 'ble';
  }

  /** The fleet, if it is ready to be arranged. */
  get fleetSession(): FleetSession {
    if (this.current.readySession) return this.current.readySession;
    throw notReady(this.current.state.stage);
  }

  /** Resolves when the new run has something to show. */
  start({ layout, keepsFleet, ...start }: Start): Promise<void> {
    const { choices, isAsync, speed, plan, isReal } = this;
    const previous = this.current as LiveRun | undefined;
    const isKept = keepsFleet && previous?.readySession !== undefined;
    this.lastHeader = previous?.log.recording?.header ?? this.lastHeader;
    this.prompt?.dismiss();
    const { ask } = (this.prompt = new StartPrompt(this.options.onChange));
    const open = async () => {
      if (start.arrange) throw notReady('over');
      if (this.refusal) throw this.refusal;
      // Where the user said that the robots stand holds only until they have moved.
      const fleet =
        previous && plan.fleet.kind === 'ble' ? { ...plan.fleet, startMode: undefined } : plan.fleet;
      const askStartMode: RunEnv['askStartMode'] = (question) => (this.settleFirst.resolve(), ask(question));
      const opening = FleetSession.open(
        { ...plan, fleet, choices, start: isReal ? plan.start : layout },
        { ...this.env, askStartMode },
        { isPaced: true, showCamera: (camera) => (this.camera = camera) },
      );
      opening.then(this.settleFirst.resolve, this.settleFirst.reject);
      return opening;
    };
    if (!isKept) this.camera = undefined;
    this.current = new LiveRun({
      ...{ ...this.options, ...start, choices, isAsync, speed, open },
      robogram: plan.robogram,
      fixes: this.env.fixes,
      layout: isReal || isKept ? undefined : layout,
      opensSoon: !isReal || !!isKept,
      preview: layout && !isReal && !isKept ? this.preview(layout) : undefined,
      after: isKept ? previous.handOn() : previous?.close(),
    });
    return this.current.shown;
  }

  /** Arranges and gathers each phase in turn, again and again. `onStep` hears of each before its run starts. */
  tour(onStep: (step: TourStep) => void): Promise<void> {
    const { fleetSession: session, choices } = this;
    const steps = tour(session, phasesFor(session.constraints, choices.seed).layouts, {
      firstSeed: choices.seed,
    });
    const next = async () => {
      const step = steps.next().value;
      this.endTour();
      if (!step)
        return this.current.log.addNotice(
          'The tour cannot go on: the robots that are left can form no phase.',
        );
      this.choices = {
        ...choices,
        seed: step.seed,
        demon: choices.demon === 'you' ? 'random' : choices.demon,
      };
      onStep(step);
      const shown = this.start({ arrange: step.arrange, isPlaying: true, keepsFleet: true });
      this.current.onPlayedToEnd = next;
      return shown;
    };
    return next();
  }

  endTour(): void {
    this.current.onPlayedToEnd = undefined;
  }

  close(): Promise<void> {
    this.prompt?.dismiss();
    return this.current.close();
  }

  /** The layout as a run's header, on the table of the run before. */
  private preview({ robots, names, cellMm }: Layout): HeaderEvent {
    const format = { type: 'header', format: 'gatherbot-trace', version: 1 } as const;
    return { ...this.lastHeader, ...format, robots, names, cellMm, space: this.plan.constraints.space };
  }
}
