import { InputError } from '../system/errors.js';
import { checkStart, listExamples, loadExample, type Layout } from '../files/layout/index.js';
import { namedDemon } from '../model/demons/named.js';
import type { HeaderEvent } from '../model/events.js';
import type { Edit } from '../model/fleet.js';
import { SPACES } from '../model/space.js';
import type { SpaceName } from '../model/types.js';
import { checkShowable, editedLayout, freshName } from './layout-edits.js';
import { LiveRun, type LiveRunOptions, type Rig } from './live-run.js';
import {
  EDITED,
  type Command,
  type DemonChoice,
  type HostMessage,
  type SessionState,
  type UserEdit,
} from './protocol.js';
import { presentIn } from './recording.js';

export interface SessionOptions extends Pick<LiveRunOptions, 'traces'> {
  readonly fleet: string;
  /** Real robots stand where they stand: their layout is not the page's to change. */
  readonly isReal?: boolean;
  /** Then two robots, and any bivalent layout, can start. */
  readonly hasOwnRobogram?: boolean;
  readonly space?: SpaceName;
  /** Absent if the fleet knows its own. */
  readonly layout?: Layout;
  /** The name of the layout's example or file. */
  readonly source?: string;
  readonly demon?: DemonChoice;
  readonly seed?: number;
  /** Makes the fleet of each new run. */
  rig(layout: Layout | undefined, seed: number): Promise<Rig>;
}

/** What every page of one `gatherbot ui` shares: the choices made, and the run that follows from them. */
export class Session {
  run!: LiveRun;
  layout?: Layout;
  readonly space: SpaceName;

  private source: string;
  private demon: DemonChoice;
  private seed: number;
  private speed = 1;
  private lastState = '';
  private lastHeader?: HeaderEvent;
  private readonly examples = listExamples().map(({ name, description }) => ({ name, description }));

  constructor(
    private readonly options: SessionOptions,
    private readonly tell: (message: HostMessage) => void,
  ) {
    const { layout, space = 'grid', source = 'layout', demon = 'random', seed = 1 } = options;
    [this.layout, this.space, this.source, this.demon, this.seed] = [layout, space, source, demon, seed];
    if (layout) checkShowable(layout.robots, space, { draft: true });
    void this.restart();
  }

  get state(): SessionState {
    const { examples, source, demon, seed, speed } = this;
    const { fleet, isReal = false } = this.options;
    return { ...this.run.state, fleet, isReal, examples, source, demon, seed, speed };
  }

  /** Tells the pages the state, if it has changed. */
  publish(): void {
    const { state } = this;
    const text = JSON.stringify(state);
    if (text !== this.lastState) this.tell({ type: 'state', state });
    this.lastState = text;
  }

  async obey(command: Command): Promise<void> {
    switch (command.type) {
      case 'play':
      case 'pause':
      case 'step':
      case 'stop':
        return this.run[command.type]();
      case 'activate':
        return this.run.step(command.robots);
      case 'speed':
        this.speed = command.speed;
        return this.run.setSpeed(command.speed);
      case 'restart': {
        const { example, demon = this.demon, seed = this.seed } = command;
        if (example !== undefined) this.setLayout(loadExample(example, this.layoutOptions), example);
        [this.demon, this.seed] = [demon, seed];
        return this.restart();
      }
      default:
        return this.edit(command);
    }
  }

  get layoutOptions(): { space: SpaceName; cellMm?: number } {
    return { space: this.space, cellMm: this.layout?.cellMm };
  }

  async open(layout: Layout, source: string): Promise<void> {
    this.setLayout(layout, source);
    await this.restart();
  }

  /** Nobody is watching any more, so nobody could press Stop. */
  async abandon(): Promise<void> {
    const { isPlaying, isInRound } = this.run.state;
    if (this.run.fleet?.bodies && (isPlaying || isInRound)) await this.run.stop();
  }

  private setLayout(layout: Layout, source: string): void {
    if (this.options.isReal)
      throw new InputError('Real robots start where they stand, so their layout cannot be set here.');
    checkShowable(layout.robots, this.space, { draft: true });
    [this.layout, this.source] = [layout, source];
  }

  private restart(): Promise<void> {
    const { layout, demon, seed, speed, space } = this;
    const previous = this.run as LiveRun | undefined;
    this.lastHeader = previous?.recording?.header ?? this.lastHeader;
    this.run = new LiveRun({
      rig: async () => {
        if (layout) checkStart(layout, space, this.options.hasOwnRobogram);
        return this.options.rig(layout, seed);
      },
      demon: demon === 'you' ? undefined : namedDemon(demon, { seed }),
      seed,
      speed,
      isReal: this.options.isReal ?? false,
      preview: this.preview(),
      after: previous?.close(),
      traces: this.options.traces,
      onMessage: this.tell,
      onChange: () => this.publish(),
    });
    return this.run.shown;
  }

  /** The layout as a run's header, on the table of the run before. */
  private preview(): HeaderEvent | undefined {
    if (!this.layout || this.options.isReal) return undefined;
    const { robots, names, cellMm } = this.layout;
    const { space } = this;
    return {
      ...this.lastHeader,
      type: 'header',
      format: 'gatherbot-trace',
      version: 1,
      robots,
      names,
      cellMm,
      space,
    };
  }

  private async edit(wish: UserEdit): Promise<void> {
    const { layout, run } = this;
    if (!layout || !run.state.canEdit)
      throw new InputError('These robots cannot be moved from the page now.');
    const names = run.hasBegun ? run.fleet!.names : layout.names;
    const placed = wish.type === 'remove' ? wish : { ...wish, at: SPACES[this.space].place(wish.at) };
    const edit: Edit = placed.type === 'add' ? { ...placed, name: freshName(names) } : placed;
    if (!run.hasBegun) return this.open(editedLayout(layout, edit), this.source.replace(EDITED, '') + EDITED);

    const moment = run.recording!.moments.at(-1)!;
    const present = presentIn(moment);
    if (edit.type !== 'add' && !present.includes(edit.robot)) {
      throw new InputError(`Robot ${edit.robot} is not on the table.`);
    }
    const others = present.filter((robot) => edit.type === 'add' || robot !== edit.robot);
    const after = [
      ...others.map((robot) => moment.positions[robot]),
      ...(edit.type === 'remove' ? [] : [edit.at]),
    ];
    checkShowable(after, this.space, { hasOwnRobogram: this.options.hasOwnRobogram });
    await run.edit(edit);
  }
}
