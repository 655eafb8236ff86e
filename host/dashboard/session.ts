import {
  generatedName,
  type GeneratedName,
  generateLayout,
  type LayoutConstraints,
} from '../files/layout/generate.js';
import {
  checkStart,
  DEFAULT_EXAMPLE,
  type Layout,
  listExamples,
  loadExample,
} from '../files/layout/index.js';
import { seededRandom } from '../model/random.js';
import { pointKey } from '../model/spectrum.js';
import type { RunEnv } from '../run/env.js';
import { layoutOf, loadSource, refusalOf } from '../run/layouts.js';
import type { RunPlan } from '../run/plan.js';
import { choicesIn } from '../run/spec.js';
import { InputError, messageOf } from '../system/errors.js';
import { counted } from '../system/words.js';
import { checkShowable, editedLayout, fleetEdit } from './layout-edits.js';
import { LayoutHistory, type NamedLayout } from './layout-history.js';
import type { Command, HostMessage, LayoutTexts, SessionState, Step, UserEdit } from './protocol.js';
import { pushOf } from './push.js';
import { Runs, type RunsOptions } from './runs.js';
import { branchOf, upToLastChoice } from './steps.js';

export interface SessionOptions extends Pick<RunsOptions, 'traces'> {
  /** What to call the plan's layout: the name of its example or file. */
  readonly source?: string;
  /** What the browser has stored, if that is known from the start. */
  readonly layouts?: LayoutTexts;
  /** What has been done in the first run already. */
  readonly steps?: readonly Step[];
  /** A trace for each page to open with. */
  readonly trace?: { readonly name: string; readonly text: string };
}

const FEWEST_FOR_EVERY_PHASE = 5;
const AS_THEY_STOOD = 'as they stood';
/** These wait for a fleet that is opening, since a click may come straight after a new seed. */
const NEED_FLEET: readonly Command['type'][] = [
  'play',
  'step',
  'activate',
  'arrange',
  'tour',
  'mark',
  'push',
];

const placesKey = ({ robots }: Layout): string => robots.map(pointKey).sort().join(' ');

/** The layout that all pages of one dashboard choose and edit together. `runs` plays what follows from it. */
export class Session {
  readonly runs: Runs;
  readonly history = new LayoutHistory((source, csv) => this.tell({ type: 'layout', source, csv }));
  /** Absent until real robots have been given one. */
  layout?: Layout;

  private source: string;
  /** Whether the layout is shown as places, which the robots have yet to be arranged in. */
  private isMarked = false;
  /** The layout that the run began from, which comes back if the places are given up. */
  private begunFrom?: NamedLayout;
  private lastState = '';
  private readonly examples = listExamples({ withBivalent: true }).map(({ name, description }) => ({
    name,
    description,
  }));

  constructor(
    plan: RunPlan,
    env: RunEnv,
    readonly options: SessionOptions,
    private readonly tell: (message: HostMessage) => void,
  ) {
    const { traces, layouts = [], steps = [] } = options;
    this.history.restore(layouts);
    const onLayout = (layout: Layout) => this.replaceOutdated(layout);
    this.runs = new Runs(plan, env, { traces, onLayout, onMessage: tell, onChange: () => this.publish() });
    const places = plan.layouts[0] && layoutOf(plan.layouts[0].source, plan.constraints, plan.choices.seed);
    const layout = places ?? (this.runs.isReal ? undefined : plan.start);
    if (layout) checkShowable(layout.robots, plan.constraints, { isDraft: true });
    const source = this.keepFirst(options.source ?? 'layout', layout);
    // Rehearsed robots start where their config says, and are shown the places as real ones are.
    [this.layout, this.source] = places && plan.start ? [plan.start, AS_THEY_STOOD] : [layout, source];
    void this.start(steps.length > 0 ? steps : undefined);
    [this.layout, this.source, this.isMarked] = [layout, source, places !== undefined];
  }

  get state(): SessionState {
    const { examples, history, runs, layout } = this;
    const { current: run, plan, choices, speed, isReal } = runs;
    const { state } = run;
    const isMarked = this.isMarked && run.readySession !== undefined;
    const isLive = state.stage !== 'refused' && state.stage !== 'over';
    const hasBodies = (run.fleet?.bodies ?? runs.lastHeader?.robotDiameterMm) !== undefined;
    return {
      ...{ ...state, ...choices, hasBodies, isMarked, examples, speed },
      canGoBack: !isReal,
      canArrange: isReal || hasBodies,
      hasMotors: isReal && hasBodies,
      fleet: plan.fleet.kind,
      hasScript: plan.script !== undefined,
      isAsync: runs.isAsync,
      source: layout ? this.source : '',
      kept: history.sources,
      canUndo: typeof this.nextUndo() !== 'string',
      places: isMarked || state.stage === 'arranging' ? layout?.robots : undefined,
      isTouring: run.onPlayedToEnd !== undefined && isLive,
      camera: isLive ? runs.camera : undefined,
      question: runs.prompt?.shown,
      trace: this.options.trace?.name,
    };
  }

  /** Whether the layout is that of the next run, and not of the one on screen. */
  get hasPlaces(): boolean {
    return this.isMarked || this.runs.current.state.stage === 'arranging';
  }

  /** What a layout must fit: the open fleet, or else a new one. */
  get constraints(): LayoutConstraints {
    const { current, plan } = this.runs;
    return current.readySession?.constraints ?? { ...plan.constraints, cellMm: this.layout?.cellMm };
  }

  /** Tells the pages the state, if it has changed. */
  publish(): void {
    const { state } = this;
    const text = JSON.stringify(state);
    if (text !== this.lastState) this.tell({ type: 'state', state });
    this.lastState = text;
  }

  /** Obeys a page, and tells all pages the state. Gives the reason if it could not. */
  async answer(command: Command): Promise<string | undefined> {
    const error = await this.obey(command).then(
      () => undefined,
      (error: unknown) => messageOf(error, this.runs.env.fixes),
    );
    this.publish();
    return error;
  }

  async obey(command: Command): Promise<void> {
    const { runs } = this;
    const run = runs.current;
    const readiness = NEED_FLEET.includes(command.type) && run.readiness;
    if (readiness && !(await readiness)) return;
    switch (command.type) {
      case 'play':
        return this.isMarked ? this.arrange(runs.choices.demon !== 'you') : run.play();
      case 'step':
        return this.isMarked ? this.arrange(false) : run.step();
      case 'pause':
      case 'stop':
        return run[command.type]();
      case 'activate':
        return command.snapshot === undefined
          ? run.step(command.robots)
          : this.branch(command.snapshot, command.robots);
      case 'speed':
        return run.setSpeed((runs.speed = command.speed));
      case 'restart':
        return this.restart(command);
      case 'arrange':
        return this.arrange(false);
      case 'mark':
        return this.mark(command.isOn);
      case 'tour':
        return command.isOn ? runs.tour(({ name, seed }) => this.showTourStep(name, seed)) : runs.endTour();
      case 'undo':
        return this.undo();
      case 'forget':
        return this.forget();
      case 'push':
        return this.push(command.robot);
      case 'go on':
        return run.fleet?.goOnWithoutCovered?.();
      case 'standing':
        return runs.prompt?.answer(command.at);
      default:
        return this.edit(command);
    }
  }

  async open(layout: Layout, source: string): Promise<void> {
    // A file named like an example must not hide that.
    const wanted = this.isBuiltIn(source) ? `${source} (file)` : source;
    const named = { layout, source: this.history.nameFor({ layout, source: wanted }) };
    const chosen = this.choose(named);
    this.history.keep(named);
    await chosen;
  }

  isBuiltIn(source: string): boolean {
    return (
      generatedName(source) !== undefined || this.examples.some(({ name }) => name === source.toLowerCase())
    );
  }

  /** Gives the name of the first layout. A link may hold one of the user's with its places taken in another order. */
  private keepFirst(source: string, layout?: Layout): string {
    if (!layout || this.isBuiltIn(source)) return source;
    try {
      if (placesKey(this.keptLayout(source, this.runs.plan.constraints)!) === placesKey(layout))
        return source;
    } catch {
      // Nothing that can be read has that name.
    }
    const named = { layout, source: this.history.nameFor({ layout, source }) };
    this.history.keep(named);
    return named.source;
  }

  private keptLayout(name: string, constraints: LayoutConstraints): Layout | undefined {
    const csv = this.history.csvOf(name);
    return csv === undefined ? undefined : (loadSource({ name, csv }, constraints) as Layout);
  }

  private async restart({ example, ...command }: Extract<Command, { type: 'restart' }>): Promise<void> {
    const { runs } = this;
    const { isAsync = runs.isAsync } = command;
    const choices = { ...runs.choices, ...choicesIn(command) };
    if (choices.demon === 'script' && !runs.plan.script) throw new InputError('There is no script to play.');
    const isDrawnAgain = choices.seed !== runs.choices.seed && !runs.isReal && generatedName(this.source);
    const source = example ?? (isDrawnAgain ? this.source : undefined);
    const named =
      source === undefined ? undefined : { source, layout: this.layoutNamed(source, choices.seed) };
    const isSameRun = JSON.stringify(choices) === JSON.stringify(runs.choices) && isAsync === runs.isAsync;
    [runs.choices, runs.isAsync] = [choices, isAsync];
    // Another demon or seed is no reason for robots to jump to the places shown, or to lose track of real ones.
    const keepsFleet = !isSameRun && (runs.isReal || (this.isMarked && !!runs.current.readySession));
    if (named) await this.choose(named, { atOnce: !isSameRun && !keepsFleet });
    if (keepsFleet && (this.isMarked || !named))
      return runs.start({ layout: this.begunFrom?.layout, keepsFleet });
    if (named) return;
    this.isMarked &&= runs.isReal;
    return this.start();
  }

  private layoutNamed(source: string, seed: number): Layout {
    const { runs, constraints } = this;
    const name = generatedName(source);
    if (!name) return this.keptLayout(source, constraints) ?? loadExample(source, constraints);
    const session = runs.isReal ? runs.fleetSession : runs.current.readySession;
    if (!session || (!runs.isReal && refusalOf(name, constraints, seed)))
      return this.layoutForNewFleet(name, seed);
    return { ...generateLayout(name, constraints, seed), names: session.presentNames };
  }

  /** A simulation can have as many robots as a phase needs. */
  private layoutForNewFleet(name: GeneratedName, seed: number): Layout {
    const usual = { ...this.runs.plan.constraints, robots: undefined };
    return generateLayout(
      name,
      refusalOf(name, usual, seed) ? { ...usual, robots: FEWEST_FOR_EVERY_PHASE } : usual,
      seed,
    );
  }

  /** Robots that have to drive there are shown the places. Any others start in the layout, as a new fleet. */
  private choose({ layout, source }: NamedLayout, { isDraft = false, atOnce = false } = {}): Promise<void> {
    const { runs } = this;
    const { current: run, choices } = runs;
    checkShowable(layout.robots, runs.plan.constraints, { isDraft: true });
    if (runs.isReal && !isDraft) runs.fleetSession.layoutOf(layout, choices.seed);
    const canDrive =
      !atOnce && run.readySession?.fleet.bodies && !refusalOf(layout, this.constraints, choices.seed);
    this.isMarked = runs.isReal || (isDraft ? this.isMarked : !!canDrive);
    [this.layout, this.source] = [layout, source];
    runs.endTour();
    return this.isMarked ? run.pause() : this.start();
  }

  private async mark(isOn: boolean): Promise<void> {
    if (!isOn) {
      if (this.isMarked && this.begunFrom) ({ layout: this.layout, source: this.source } = this.begunFrom);
      return void (this.isMarked = false);
    }
    const { present, presentNames: names, positions, fleet } = this.runs.fleetSession;
    if (this.layout?.robots.length !== present.length) {
      const robots = present.map((robot) => positions[robot]);
      [this.layout, this.source] = [{ robots, names, cellMm: fleet.cellMm, notes: [] }, AS_THEY_STOOD];
    }
    this.isMarked = true;
    this.runs.endTour();
    await this.runs.current.pause();
  }

  private arrange(isPlaying: boolean): Promise<void> {
    const { layout, runs } = this;
    if (!layout) throw new InputError('Choose a layout first.');
    const { fleetSession: session, choices } = runs;
    const generatedAs = generatedName(this.source);
    this.replaceOutdated(session.layoutOf(layout, choices.seed, generatedAs));
    this.begin();
    return runs.start({
      arrange: () => session.arrange(layout, choices.seed, generatedAs),
      isPlaying,
      keepsFleet: true,
    });
  }

  private showTourStep(name: string, seed: number): void {
    // The robots that are left may be too few for it, and the tour then skips it.
    if (refusalOf(generatedName(name)!, this.constraints, seed)) return;
    [this.layout, this.source] = [this.layoutNamed(name, seed), name];
    this.begin();
  }

  /** A generated layout is made anew when robots have been dropped or have come back. */
  private replaceOutdated(layout: Layout): void {
    if (layout.robots.length === this.layout?.robots.length) return;
    this.layout = { ...layout, names: this.runs.fleetSession.presentNames };
    this.begin();
    this.publish();
  }

  private async branch(snapshot: number, picked: number[]): Promise<void> {
    const { runs } = this;
    const { log, layout: first } = runs.current;
    if (runs.isReal) throw new InputError('Real robots cannot go back a round.');
    if (runs.choices.demon !== 'you' || log.openingLength === 0)
      throw new InputError('Choose "be the demon" first.');
    const { start: layout, steps: past, next } = branchOf(log, first, snapshot, picked);
    checkStart(layout, runs.plan.constraints);
    const shown = runs.start({ layout, past });
    const run = runs.current;
    await shown;
    if (run === runs.current && !run.state.isStopped) run.step(next);
  }

  /** What Undo would do, or why it can do nothing. */
  private nextUndo(): string | (() => Promise<void>) {
    const { runs, history } = this;
    const run = runs.current;
    const undoLayout = (isDraft: boolean) => () => this.choose(history.undo(), { isDraft });
    if (this.isMarked || run.isAtLayout)
      return history.lastEdited ? undoLayout(true) : 'There is no edit to undo.';
    if (runs.isReal) return 'Real robots cannot go back. To undo an edit of the layout, press Places first.';
    const { start, steps = [], gapRound } = run.steps ?? {};
    if (gapRound !== undefined)
      return `Nothing can be undone: a robot was disturbed or lost in round ${gapRound}, which cannot be played again. Press Start again.`;
    const chosen = upToLastChoice(steps);
    const last = chosen.at(-1);
    if (!last)
      return history.lastEdited === this.source ? undoLayout(false) : 'There is no edit of this run to undo.';
    const since = steps.at(-1)!;
    const what = last.type === 'activate' ? 'Your last round is' : 'The last edit is';
    const rounds = since.type === 'rounds' ? `, with the ${counted(since.count, 'round')} since` : '';
    return async () => {
      const past = chosen.slice(0, -1);
      runs.endTour();
      const shown = runs.start({
        layout: start,
        past: past.length === 0 && start === this.layout ? undefined : past,
      });
      const { log } = runs.current;
      await shown;
      log.addNotice(`${what} undone${rounds}.`);
    };
  }

  private undo(): Promise<void> {
    const undo = this.nextUndo();
    if (typeof undo === 'string') throw new InputError(undo);
    return undo();
  }

  private async forget(): Promise<void> {
    const { layout, source, runs } = this;
    if (!layout) throw new InputError('Choose a layout first.');
    this.history.forget({ layout, source });
    if (!runs.isReal)
      await this.choose(
        { layout: loadExample(DEFAULT_EXAMPLE, this.constraints), source: DEFAULT_EXAMPLE },
        { atOnce: true },
      );
  }

  private async push(chosen?: number): Promise<void> {
    const { current: run, choices } = this.runs;
    const { log, state } = run;
    if (!state.canEdit || this.isMarked)
      throw new InputError('These robots cannot be pushed from the page now.');
    if (run.isAtLayout) throw new InputError('A push disturbs a run. Play a round first.');
    const recording = log.recording!;
    const hadGathered = recording.end?.outcome === 'gathered';
    const { robot, at } = pushOf(recording, seededRandom(choices.seed, `push ${log.events.length}`), chosen);
    await run.edit({ type: 'place', robot, at });
    log.addNotice(`${recording.names[robot]} is pushed. With no memory, the robots have nothing to repair.`);
    if (hadGathered && choices.demon !== 'you' && run.state.stage === 'ready' && !run.state.isStopped)
      run.play();
  }

  /** Takes the layout as that of the next run. */
  private begin(): void {
    this.isMarked = false;
    this.begunFrom = this.layout && { layout: this.layout, source: this.source };
  }

  /** Starts a run on a new fleet. Real robots do not come to the layout by that, so its places stay marked. */
  private start(past?: readonly Step[]): Promise<void> {
    if (!this.isMarked) this.begin();
    return this.runs.start({ layout: this.layout, past });
  }

  private async edit(wanted: UserEdit): Promise<void> {
    const { layout, source, isMarked } = this;
    const { current: run, plan } = this.runs;
    if (!layout || !(isMarked ? wanted.type === 'place' : run.state.canEdit))
      throw new InputError('These robots cannot be moved from the page now.');
    if (!isMarked && !run.isAtLayout) return run.edit(wanted);
    const edited = editedLayout(layout, fleetEdit(wanted, layout.names, plan.constraints));
    checkShowable(edited.robots, plan.constraints, { isDraft: true });
    return this.choose(this.history.keepEdit({ layout, source }, edited), { isDraft: true });
  }
}
