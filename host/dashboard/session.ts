import {
  generatedName,
  type GeneratedName,
  generateLayout,
  type LayoutConstraints,
} from '../files/layout/generate.js';
import { checkStart, type Layout, listExamples, loadExample } from '../files/layout/index.js';
import type { Edit } from '../model/fleet.js';
import { SPACES } from '../model/space.js';
import type { RunEnv } from '../run/env.js';
import { layoutOf, refusalOf } from '../run/layouts.js';
import type { RunPlan } from '../run/plan.js';
import { choicesIn } from '../run/spec.js';
import { InputError, messageOf } from '../system/errors.js';
import { branchOf } from './branch.js';
import { checkEdit, checkShowable, editedLayout, freshName } from './layout-edits.js';
import { LayoutHistory, type NamedLayout } from './layout-history.js';
import type { Command, HostMessage, SessionState, UserEdit } from './protocol.js';
import { Runs, type RunsOptions } from './runs.js';

export interface SessionOptions extends Pick<RunsOptions, 'traces'> {
  /** What to call the plan's layout: the name of its example or file. */
  readonly source?: string;
  /** A trace for each page to open with. */
  readonly trace?: { readonly name: string; readonly text: string };
}

const FEWEST_FOR_EVERY_PHASE = 5;
const AS_THEY_STOOD = 'as they stood';

/** The layout that all pages of one dashboard choose and edit together. `runs` plays what follows from it. */
export class Session {
  readonly runs: Runs;
  /** Absent until real robots have been given one. */
  layout?: Layout;

  private source: string;
  /** Whether the layout is shown as places, which the robots have yet to be arranged in. */
  private isMarked = false;
  /** The layout that the run began from, which comes back if the places are given up. */
  private begunFrom?: NamedLayout;
  private lastState = '';
  private readonly history = new LayoutHistory();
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
    const { source = 'layout', traces } = options;
    const onLayout = (layout: Layout) => this.replaceOutdated(layout);
    this.runs = new Runs(plan, env, { traces, onLayout, onMessage: tell, onChange: () => this.publish() });
    const places = plan.layouts[0] && layoutOf(plan.layouts[0].source, plan.constraints, plan.choices.seed);
    const layout = places ?? (this.runs.isReal ? undefined : plan.start);
    if (layout) checkShowable(layout.robots, plan.constraints, { isDraft: true });
    if (layout && !this.isBuiltIn(source)) this.history.keep({ layout, source });
    // Rehearsed robots start where their config says, and are shown the places as real ones are.
    [this.layout, this.source] = places && plan.start ? [plan.start, AS_THEY_STOOD] : [layout, source];
    void this.start();
    [this.layout, this.source, this.isMarked] = [layout, source, places !== undefined];
  }

  get state(): SessionState {
    const { examples, history, runs, layout } = this;
    const { current: run, plan, choices, speed, isReal } = runs;
    const { state } = run;
    const isMarked = this.isMarked && run.readySession !== undefined;
    const isLive = state.stage !== 'refused' && state.stage !== 'over';
    return {
      ...{ ...state, ...choices, isReal, isMarked, examples, speed },
      fleet: plan.fleet.kind,
      hasScript: plan.script !== undefined,
      source: layout ? this.source : '',
      kept: history.sources,
      canUndo: history.canUndo && (this.isMarked || run.isAtLayout),
      hasBodies: (run.fleet?.bodies ?? runs.lastHeader?.robotDiameterMm) !== undefined,
      places: isMarked || state.stage === 'arranging' ? layout?.robots : undefined,
      isTouring: run.onPlayedToEnd !== undefined && isLive,
      camera: isLive ? runs.camera : undefined,
      question: runs.prompt?.shown,
      trace: this.options.trace?.name,
    };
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
        return this.choose(this.history.undo(), { isDraft: true });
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
    const named = { layout, source: this.isBuiltIn(source) ? `${source} (file)` : source };
    const chosen = this.choose(named);
    this.history.keep(named);
    await chosen;
  }

  private isBuiltIn(source: string): boolean {
    return generatedName(source) !== undefined || this.examples.some(({ name }) => name === source);
  }

  private async restart({ example, ...command }: Extract<Command, { type: 'restart' }>): Promise<void> {
    const { runs } = this;
    const choices = { ...runs.choices, ...choicesIn(command) };
    if (choices.demon === 'script' && !runs.plan.script) throw new InputError('There is no script to play.');
    const isDrawnAgain = choices.seed !== runs.choices.seed && !runs.isReal && generatedName(this.source);
    const source = example ?? (isDrawnAgain ? this.source : undefined);
    const named =
      source === undefined ? undefined : { source, layout: this.layoutNamed(source, choices.seed) };
    const isSameRun = JSON.stringify(choices) === JSON.stringify(runs.choices);
    runs.choices = choices;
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
    if (!name) return this.history.find(source) ?? loadExample(source, constraints);
    const session = runs.isReal ? runs.openFleet : runs.current.readySession;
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
    if (runs.isReal && !isDraft) runs.openFleet.layoutOf(layout, choices.seed);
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
    const { present, presentNames: names, positions, fleet } = this.runs.openFleet;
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
    const { openFleet: session, choices } = runs;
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
    this.layout = { ...layout, names: this.runs.openFleet.presentNames };
    this.begin();
    this.publish();
  }

  private async branch(snapshot: number, picked: number[]): Promise<void> {
    const { runs } = this;
    const { recording } = runs.current.log;
    if (runs.isReal) throw new InputError('Real robots cannot go back a round.');
    if (runs.choices.demon !== 'you' || !recording) throw new InputError('Choose "be the demon" first.');
    const { start: layout, past, next } = branchOf(recording, snapshot, picked);
    checkStart(layout, runs.plan.constraints);
    const shown = runs.start({ layout, past });
    const run = runs.current;
    await shown;
    if (run === runs.current && !run.state.isStopped) run.step(next);
  }

  /** Takes the layout as that of the next run. */
  private begin(): void {
    this.isMarked = false;
    this.begunFrom = this.layout && { layout: this.layout, source: this.source };
  }

  /** Starts a run on a new fleet. Real robots do not come to the layout by that, so its places stay marked. */
  private start(): Promise<void> {
    if (!this.isMarked) this.begin();
    return this.runs.start({ layout: this.layout });
  }

  private async edit(wanted: UserEdit): Promise<void> {
    const { layout, source, isMarked } = this;
    const { current: run, plan } = this.runs;
    if (!layout || !(isMarked ? wanted.type === 'place' : run.state.canEdit))
      throw new InputError('These robots cannot be moved from the page now.');
    const isOfLayout = isMarked || run.isAtLayout;
    const names = isOfLayout ? layout.names : run.fleet!.names;
    const placed =
      wanted.type === 'remove' ? wanted : { ...wanted, at: SPACES[plan.constraints.space!].place(wanted.at) };
    const edit: Edit = placed.type === 'add' ? { ...placed, name: freshName(names) } : placed;
    if (isOfLayout) {
      const edited = editedLayout(layout, edit);
      checkShowable(edited.robots, plan.constraints, { isDraft: true });
      return this.choose(this.history.keepEdit({ layout, source }, edited), { isDraft: true });
    }
    checkEdit(run.log.recording!.snapshots.at(-1)!, edit, plan.constraints);
    await run.edit(edit);
  }
}
