import { InputError, messageOf } from '../system/errors.js';
import {
  generatedName,
  generateLayout,
  type GeneratedName,
  type LayoutConstraints,
} from '../files/layout/generate.js';
import { checkStart, listExamples, loadExample, type Layout } from '../files/layout/index.js';
import type { AskStartMode } from '../fleet/description.js';
import { checkLayoutSource, seedOf, tourOf, type LayoutSource, type Show } from '../fleet/show.js';
import { namedDemon } from '../model/demons/named.js';
import type { HeaderEvent } from '../model/events.js';
import type { Edit } from '../model/fleet.js';
import { SPACES } from '../model/space.js';
import type { SpaceName } from '../model/types.js';
import { branchOf } from './branch.js';
import { checkEdit, checkShowable, editedLayout, freshName } from './layout-edits.js';
import { LiveRun, notReady, type LiveRunOptions } from './live-run.js';
import type { Command, DemonChoice, HostMessage, SessionState, UserEdit } from './protocol.js';
import { Question } from './question.js';
import { LayoutHistory, type Named } from './layout-history.js';
import type { Rig } from './venue.js';

export interface SessionOptions extends Pick<LiveRunOptions, 'traces'> {
  readonly fleet: string;
  /** Real robots start where they stand, and come to a layout only by being arranged. */
  readonly isReal?: boolean;
  /** Then two robots, and any bivalent layout, can start. */
  readonly hasOwnRobogram?: boolean;
  readonly space?: SpaceName;
  /** What a new simulated fleet has to fit, such as its bodies' table. */
  readonly constraints?: LayoutConstraints;
  /** Absent if the fleet knows its own. For real robots, the places to arrange them in. */
  readonly layout?: Layout;
  /** The name of the layout's example or file. */
  readonly source?: string;
  readonly demon?: DemonChoice;
  readonly seed?: number;
  /** A trace for each page to open with. */
  readonly trace?: { readonly name: string; readonly text: string };
  /** Makes the fleet of each new run. `ask` puts the question where robots on odometry stand to the page. */
  rig(layout: Layout | undefined, seed: number, ask: AskStartMode): Promise<Rig>;
}

const FEWEST_FOR_EVERY_PHASE = 5;

type Start = Pick<LiveRunOptions, 'places' | 'past' | 'isPlaying'> & {
  layout?: Layout;
  keepsFleet?: boolean;
};

/** What every page of one `gatherbot ui` shares: the choices made, and the run that follows from them. */
export class Session {
  run!: LiveRun;
  layout?: Layout;
  readonly space: SpaceName;

  private source: string;
  private demon: DemonChoice;
  private seed: number;
  private speed = 1;
  /** Whether the layout is shown as places, which the robots have yet to be arranged in. */
  private isMarked: boolean;
  /** How many gatherings the tour has begun, while there is one. */
  private toured?: number;
  private question = new Question(() => this.publish());
  /** The layout that the run began from, which comes back if the places are given up. */
  private current?: Named;
  private lastState = '';
  private lastHeader?: HeaderEvent;
  private readonly history = new LayoutHistory();
  private readonly examples = listExamples({ withBivalent: true }).map(({ name, description }) => ({
    name,
    description,
  }));

  constructor(
    readonly options: SessionOptions,
    private readonly tell: (message: HostMessage) => void,
  ) {
    const { layout, space = 'grid', source = 'layout', demon = 'random', seed = 1, isReal = false } = options;
    [this.layout, this.space, this.source, this.demon, this.seed] = [layout, space, source, demon, seed];
    if (layout) checkShowable(layout.robots, space, { draft: true });
    if (layout && !this.isBuiltIn(source)) this.history.keep({ layout, source });
    this.isMarked = isReal && layout !== undefined;
    void this.start();
  }

  get state(): SessionState {
    const { examples, demon, seed, speed, history, run, layout } = this;
    const { fleet, isReal = false, trace } = this.options;
    const { state } = run;
    const isMarked = this.isMarked && run.show !== undefined;
    const hasPlaces = isMarked || state.stage === 'arranging';
    return {
      ...{ ...state, fleet, isReal, isMarked, examples, demon, seed, speed },
      source: layout ? this.source : '',
      kept: history.sources,
      canUndo: history.canUndo && (this.isMarked || run.isAtLayout),
      hasBodies: (run.fleet?.bodies ?? this.lastHeader?.robotDiameterMm) !== undefined,
      places: hasPlaces ? layout?.robots : undefined,
      isTouring: this.toured !== undefined && state.stage !== 'over',
      question: this.question.shown,
      trace: trace?.name,
    };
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
    const error = await this.obey(command).then(() => undefined, messageOf);
    this.publish();
    return error;
  }

  async obey(command: Command): Promise<void> {
    switch (command.type) {
      case 'play':
        return this.isMarked ? this.arrange(this.demon !== 'you') : this.run.play();
      case 'step':
        return this.isMarked ? this.arrange(false) : this.run.step();
      case 'pause':
      case 'stop':
        return this.run[command.type]();
      case 'activate':
        return command.snapshot === undefined
          ? this.run.step(command.robots)
          : this.branch(command.snapshot, command.robots);
      case 'speed':
        this.speed = command.speed;
        return this.run.setSpeed(command.speed);
      case 'restart':
        return this.restart(command);
      case 'arrange':
        this.endTour();
        return this.arrange(false);
      case 'mark':
        return this.mark(command.isOn);
      case 'tour':
        if (!command.isOn) return this.endTour();
        return this.tour(0);
      case 'undo':
        return this.choose(this.history.undo(), { isDraft: true });
      case 'go on':
        return this.run.fleet?.goOnWithoutCovered?.();
      case 'standing':
        return this.question.answer(command.at);
      default:
        return this.edit(command);
    }
  }

  get layoutOptions(): { space: SpaceName; cellMm?: number } {
    return { space: this.space, cellMm: this.run.fleet?.cellMm ?? this.layout?.cellMm };
  }

  async open(layout: Layout, source: string): Promise<void> {
    // A file named like an example must not hide that.
    const named = { layout, source: this.isBuiltIn(source) ? `${source} (file)` : source };
    const chosen = this.choose(named);
    this.history.keep(named);
    await chosen;
  }

  /** Nobody is watching any more, so nobody could press Stop. Play goes on from here. */
  async abandon(): Promise<void> {
    const { isPlaying, isInRound } = this.run.state;
    // Between two runs of a tour the fleet is changing hands.
    if ((isPlaying || isInRound) && (!this.run.fleet || this.run.fleet.bodies)) await this.run.stop();
  }

  close(): Promise<void> {
    this.question.dismiss();
    return this.run.close();
  }

  private isBuiltIn(source: string): boolean {
    return generatedName(source) !== undefined || this.examples.some(({ name }) => name === source);
  }

  private get openShow(): Show {
    const { show, state } = this.run;
    if (show) return show;
    throw notReady(state.stage);
  }

  private async restart(choices: Extract<Command, { type: 'restart' }>): Promise<void> {
    const { example, demon = this.demon, seed = this.seed } = choices;
    const isDrawnAgain = seed !== this.seed && !this.options.isReal && generatedName(this.source);
    const source = example ?? (isDrawnAgain ? this.source : undefined);
    const named = source === undefined ? undefined : { source, layout: this.layoutNamed(source, seed) };
    const isSameRun = demon === this.demon && seed === this.seed;
    [this.demon, this.seed] = [demon, seed];
    if (named) return this.choose(named, { atOnce: !isSameRun });
    this.endTour();
    this.isMarked &&= this.options.isReal ?? false;
    // Another demon or seed is no reason to lose track of real robots.
    return this.start({ keepsFleet: this.options.isReal && !isSameRun });
  }

  private layoutNamed(source: string, seed: number): Layout {
    const name = generatedName(source);
    if (!name) return this.history.find(source) ?? loadExample(source, this.layoutOptions);
    const show = this.options.isReal ? this.openShow : this.run.show;
    if (!show || (!this.options.isReal && !this.suits(name, seed))) return this.layoutForNewFleet(name, seed);
    const names = show.present.map((robot) => show.fleet.names[robot]);
    return { ...generateLayout(name, show.constraints, seed), names };
  }

  /** A simulation can have as many robots as a phase needs. */
  private layoutForNewFleet(name: GeneratedName, seed: number): Layout {
    const constraints = { ...this.options.constraints, ...this.layoutOptions };
    try {
      return generateLayout(name, constraints, seed);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return generateLayout(name, { ...constraints, robots: FEWEST_FOR_EVERY_PHASE }, seed);
    }
  }

  private suits(act: LayoutSource, seed = this.seed): boolean {
    try {
      return !!checkLayoutSource(act, this.openShow.constraints, seed);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  /** Robots that have to drive there are shown the places. Any others start in the layout, as a new fleet. */
  private choose({ layout, source }: Named, { isDraft = false, atOnce = false } = {}): Promise<void> {
    const { isReal = false } = this.options;
    checkShowable(layout.robots, this.space, { draft: true });
    if (isReal && !isDraft) checkLayoutSource(layout, this.openShow.constraints, this.seed, source);
    const canDrive = !atOnce && this.run.fleet?.bodies !== undefined && this.suits(layout);
    this.isMarked = isReal || (isDraft ? this.isMarked : canDrive);
    [this.layout, this.source] = [layout, source];
    this.endTour();
    return this.isMarked ? this.run.pause() : this.start();
  }

  private async mark(isOn: boolean): Promise<void> {
    if (!isOn) {
      if (this.isMarked && this.current) ({ layout: this.layout, source: this.source } = this.current);
      return void (this.isMarked = false);
    }
    const { present, positions, fleet } = this.openShow;
    if (this.layout?.robots.length !== present.length) {
      const [robots, names] = [present.map((robot) => positions[robot]), present.map((i) => fleet.names[i])];
      [this.layout, this.source] = [{ robots, names, cellMm: fleet.cellMm, notes: [] }, 'as they stood'];
    }
    this.isMarked = true;
    this.endTour();
    await this.run.pause();
  }

  private arrange(isPlaying: boolean): Promise<void> {
    if (!this.layout) throw new InputError('Choose a layout first.');
    const places = checkLayoutSource(this.layout, this.openShow.constraints, this.seed, this.source);
    this.isMarked = false;
    return this.start({ places, isPlaying, keepsFleet: true });
  }

  /** Each gathering is drawn for the robots that are left, with a seed of its own. */
  private tour(index: number): Promise<void> {
    const seed = index === 0 ? this.seed : seedOf(this.seed, 1);
    const { phases } = tourOf(this.openShow.constraints, seed);
    const source = phases[index % phases.length];
    [this.layout, this.source, this.seed] = [this.layoutNamed(source, seed), source, seed];
    if (this.demon === 'you') this.demon = 'random';
    const shown = this.arrange(true);
    this.toured = index + 1;
    this.run.onPlayedOut = () => {
      try {
        void this.tour(index + 1);
      } catch (error) {
        this.endTour();
        this.run.remark(`The tour cannot go on. ${messageOf(error)}`);
      }
    };
    return shown;
  }

  private endTour(): void {
    this.toured = this.run.onPlayedOut = undefined;
  }

  private async branch(snapshot: number, picked: number[]): Promise<void> {
    const { recording } = this.run;
    if (this.options.isReal) throw new InputError('Real robots cannot go back a round.');
    if (this.demon !== 'you' || !recording) throw new InputError('Choose "be the demon" first.');
    const { start: layout, past, next } = branchOf(recording, snapshot, picked);
    checkStart(layout, this.space, this.options.hasOwnRobogram);
    const shown = this.start({ layout, past });
    const { run } = this;
    await shown;
    if (run === this.run && !run.state.isStopped) run.step(next);
  }

  private start({ layout = this.layout, keepsFleet, ...start }: Start = {}): Promise<void> {
    const { demon, seed, speed, space } = this;
    const { isReal = false, hasOwnRobogram, traces } = this.options;
    const previous = this.run as LiveRun | undefined;
    this.lastHeader = previous?.recording?.header ?? this.lastHeader;
    this.current = this.layout && { layout: this.layout, source: this.source };
    this.question.dismiss();
    const { ask } = (this.question = new Question(() => this.publish()));
    this.run = new LiveRun({
      ...{ ...start, seed, speed, isReal, traces },
      rig: async () => {
        if (layout && !isReal) checkStart(layout, space, hasOwnRobogram);
        return this.options.rig(isReal ? undefined : layout, seed, ask);
      },
      demon: demon === 'you' ? undefined : namedDemon(demon, { seed }),
      preview: layout && !isReal ? this.preview(layout) : undefined,
      after: keepsFleet && previous?.show ? previous.handOn() : previous?.close(),
      onMessage: this.tell,
      onChange: () => this.publish(),
    });
    return this.run.shown;
  }

  /** The layout as a run's header, on the table of the run before. */
  private preview({ robots, names, cellMm }: Layout): HeaderEvent {
    const format = { type: 'header', format: 'gatherbot-trace', version: 1 } as const;
    return { ...this.lastHeader, ...format, robots, names, cellMm, space: this.space };
  }

  private async edit(wish: UserEdit): Promise<void> {
    const { layout, run, source, isMarked } = this;
    if (!layout || !(isMarked ? wish.type === 'place' : run.state.canEdit))
      throw new InputError('These robots cannot be moved from the page now.');
    const isOfLayout = isMarked || run.isAtLayout;
    const names = isOfLayout ? layout.names : run.fleet!.names;
    const placed = wish.type === 'remove' ? wish : { ...wish, at: SPACES[this.space].place(wish.at) };
    const edit: Edit = placed.type === 'add' ? { ...placed, name: freshName(names) } : placed;
    if (isOfLayout) {
      const edited = editedLayout(layout, edit);
      checkShowable(edited.robots, this.space, { draft: true });
      return this.choose(this.history.keepEdit({ layout, source }, edited), { isDraft: true });
    }

    checkEdit(run.recording!.snapshots.at(-1)!, edit, this.space, this.options.hasOwnRobogram);
    await run.edit(edit);
  }
}
