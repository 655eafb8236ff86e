import { messageOf } from '../../system/errors.js';
import { MAX_TRACE_BYTES } from '../../export/recording.js';
import {
  type Command,
  type Opened,
  originOf,
  type SaveFormat,
  type SessionState,
  type UserEdit,
} from '../protocol.js';
import { Guesses } from './guesses.js';
import type { Link } from './link.js';
import { Player } from './player.js';
import { Watched } from './watch.js';
import { download } from './download.js';

export type Tab = 'why' | 'eyes' | 'fleet';

interface Replay {
  readonly name: string;
  readonly player: Player;
  readonly file?: File;
}

export interface Message {
  readonly text: string;
  readonly tone: 'warning' | 'success' | 'info';
  /** A button that goes with it. */
  readonly offer?: { readonly label: string; take(): void };
}

/** Such as "ring-edited-fsync-seed1", for the files of a live run. */
function fileNameOf({ source, demon, seed, isAsync }: SessionState): string {
  const layout = source.replace(/\.[a-z]\w{1,4}(?=$|[, ])/i, '').slice(0, 60) || 'robots';
  return `${layout} ${demon} ${isAsync ? 'async' : ''} seed${seed}`
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .replace(/^-/, '');
}

/** All that the user can do, and what they have chosen. An exported page has a replay and no link. */
export class DashboardStore extends Watched {
  selected?: number;
  /** Whom the user, as the demon, will activate next. */
  picked: ReadonlySet<number> = new Set();
  tab: Tab = 'why';
  message?: Message;
  revision = 0;
  readonly guesses = new Guesses(
    () => this.layoutKey,
    () => this.set({}),
  );

  /** How many new runs have been asked for and are not yet shown. */
  private restarts = 0;
  private followed?: Player;
  private hasOpenedTrace = false;

  constructor(
    readonly link?: Link,
    public replay?: Replay,
  ) {
    super();
    if (link) link.onUnstored = (source) => this.warnOfUnstored(source);
    link?.watch(() => {
      if (link.player !== this.followed && !this.replay) this.set({ picked: new Set() });
      this.followed = link.player;
      this.set({});
      if (link.state?.trace && !this.hasOpenedTrace) void this.openGiven(link.state.trace);
    });
  }

  get player(): Player | undefined {
    return this.replay?.player ?? this.link?.player;
  }

  /** The host's state, while it is the live run that is shown. */
  get live(): SessionState | undefined {
    return this.replay || this.link?.status !== 'open' ? undefined : this.link.state;
  }

  /** The same, unless the user has gone back to an earlier round. */
  get present(): SessionState | undefined {
    return this.player?.mode === 'following' ? this.live : undefined;
  }

  /** Names the layout on the table, through any edits of it. */
  get layoutKey(): string {
    const { source = '', seed, examples = [], kept = [] } = this.link?.state ?? {};
    const origin = originOf(source);
    const isDrawn = !kept.includes(origin) && examples.every(({ name }) => name !== origin);
    return this.replay?.name ?? (isDrawn ? `${origin} ${seed}` : origin);
  }

  /** Whether all that gives the meeting point away is hidden, for the class to guess it. */
  get isGuessing(): boolean {
    const { player, live } = this;
    if (!this.guesses.isOn || !player || live?.places || live?.stage === 'refused') return false;
    if (!player.isLive) return player.atMs === 0 && player.mode === 'paused';
    return !player.recording.snapshots[0].played && !player.recording.end;
  }

  /** Whether a new run is about to be ready. The host keeps a click on Play or Step until it is. */
  private get isStarting(): boolean {
    return this.restarts > 0 || (this.present?.isAboutToOpen ?? false);
  }

  get hasMotors(): boolean {
    return this.link?.state?.hasMotors ?? false;
  }

  /** Whether places are shown that the robots have yet to drive to. Edits then move those. */
  get isMarked(): boolean {
    return this.present?.isMarked ?? false;
  }

  get canEdit(): boolean {
    return !this.isMarked && (this.present?.canEdit ?? false);
  }

  get canRun(): boolean {
    return this.present?.stage === 'ready' && !this.player?.recording.end;
  }

  /** Whether Play has something to do besides rounds: to arrange, or to go on with the tour. */
  private get canDrive(): boolean {
    return this.isMarked || this.present?.stage === 'arranging' || (this.present?.isTouring ?? false);
  }

  /** Whether the user is the demon, and looks at an earlier round that could be played differently. */
  get canBranch(): boolean {
    const { live, player } = this;
    const isPast = player?.mode === 'paused' && player.index < player.recording.snapshots.length - 1;
    return isPast && live?.demon === 'you' && live.canGoBack;
  }

  get isDemon(): boolean {
    return this.canBranch || (this.canRun && !this.isMarked && this.present?.demon === 'you');
  }

  get isPlaying(): boolean {
    return this.player?.mode === 'playing' || (this.present?.isPlaying ?? false);
  }

  /** Whether there is a next round to show: a recorded one, or a live one that needs no pick. */
  get canStep(): boolean {
    if (this.isMarked || (this.isStarting && this.live?.demon !== 'you')) return true;
    return this.player?.isAtEnd === false || (this.canRun && (!this.isDemon || this.picked.size > 0));
  }

  get canPlay(): boolean {
    if (this.canDrive) return true;
    if (this.canRun || this.isStarting) return this.live?.demon !== 'you';
    const rounds = (this.player?.recording.snapshots.length ?? 0) - 1;
    return rounds > 0;
  }

  get wouldReplay(): boolean {
    return !!this.player?.isAtEnd && !this.canRun && !this.canDrive && !this.isStarting && this.canPlay;
  }

  set(changes: Partial<Pick<DashboardStore, 'selected' | 'picked' | 'tab' | 'message' | 'replay'>>): void {
    Object.assign(this, changes);
    this.revision++;
    this.changed();
  }

  tell(text: string, tone: Message['tone'] = 'warning', offer?: Message['offer']): void {
    this.set({ message: { text, tone, offer } });
  }

  send(command: Command): Promise<void> {
    return this.attempt(async () => this.link?.send(command));
  }

  togglePlay(): void {
    if (this.player?.mode === 'playing') this.player.pause();
    else if (this.isPlaying) void this.send({ type: 'pause' });
    // The class guesses once the robots are in their places.
    else if (this.isMarked && this.guesses.isOn) void this.send({ type: 'arrange' });
    else if (this.canDrive || (this.canPlay && (this.canRun || this.isStarting)))
      void this.send({ type: 'play' });
    else if (this.canPlay) this.player?.play();
  }

  step(): void {
    if (!this.canStep) return;
    const robots = [...this.picked];
    if (this.canBranch && robots.length > 0)
      void this.send({ type: 'activate', robots, snapshot: this.player!.index });
    else if (this.canRun || this.isMarked || this.isStarting)
      void this.send(this.isDemon ? { type: 'activate', robots } : { type: 'step' });
    else this.player?.playRound();
    this.set({ picked: new Set() });
  }

  /** Looking back pauses a live run, so that nothing happens unseen. */
  seek(move: (player: Player) => void): void {
    if (this.present?.isPlaying) void this.send({ type: 'pause' });
    if (this.picked.size > 0) this.set({ picked: new Set() });
    if (this.player) move(this.player);
  }

  setSpeed(speed: number): void {
    if (this.replay) this.replay.player.setSpeed(speed);
    else void this.send({ type: 'speed', speed });
  }

  restart(choices: Omit<Extract<Command, { type: 'restart' }>, 'type'> = {}): void {
    // A robot's number may be another's in the new run.
    const hasOthers =
      choices.example || this.player?.recording.snapshots.some(({ changes }) => changes.length > 0);
    this.restarts++;
    this.set(hasOthers ? { selected: undefined } : {});
    void this.send({ type: 'restart', ...choices }).then(() => (this.restarts--, this.set({})));
  }

  undo(): void {
    if (this.replay) return this.tell('A replay cannot be edited, so there is nothing to undo.', 'info');
    this.set({ selected: undefined });
    void this.send({ type: 'undo' });
  }

  push(): void {
    if (this.live)
      void this.send({ type: 'push', robot: this.selected }).then(() => this.player?.seek(Infinity));
  }

  stop(): void {
    if (this.player?.mode === 'playing') this.player.pause();
    void this.send({ type: 'stop' });
  }

  /** A click on a robot. */
  choose(robot: number): void {
    if (!this.isDemon)
      return this.set(this.selected === robot ? { selected: undefined } : { selected: robot, tab: 'eyes' });
    const picked = new Set(this.picked);
    if (!picked.delete(robot)) picked.add(robot);
    this.set({ picked, selected: robot });
  }

  async edit(edit: UserEdit): Promise<void> {
    if (edit.type === 'remove') {
      this.set({
        selected: undefined,
        picked: new Set([...this.picked].filter((robot) => robot !== edit.robot)),
      });
    }
    await this.send(edit);
    this.player?.seek(Infinity);
  }

  open(file: File): Promise<void> {
    return this.attempt(async () => {
      if (file.size > MAX_TRACE_BYTES)
        throw new Error(`${file.name} is over ${MAX_TRACE_BYTES / 2 ** 20} MB.`);
      const opened = await this.link!.post<Opened>('/open', { name: file.name }, file);
      const replay = 'recording' in opened && {
        name: file.name,
        file,
        player: new Player(opened.recording, false),
      };
      this.set({ replay: replay || undefined, selected: undefined });
      if ('notes' in opened && opened.notes.length > 0) this.tell(opened.notes.join(' '), 'info');
    });
  }

  save(format: SaveFormat): Promise<void> {
    return this.attempt(async () => {
      const name = this.replay?.name ?? fileNameOf(this.link!.state!);
      const text = await this.link!.post<string>('/save', { format, name }, this.replay?.file);
      download(name.replace(/\.\w+$/, '') + (format === 'positions' ? '-positions.csv' : `.${format}`), text);
    });
  }

  private async openGiven(name: string): Promise<void> {
    this.hasOpenedTrace = true;
    await this.attempt(async () => this.open(new File([await this.link!.post<string>('/trace', {})], name)));
  }

  private warnOfUnstored(source: string): void {
    const text = `This browser will not store "${source}": its storage is full or switched off. Save it as a file.`;
    this.tell(text, 'warning', { label: 'Save the layout', take: () => void this.save('csv') });
  }

  private async attempt(action: () => Promise<void>): Promise<void> {
    if (this.message) this.set({ message: undefined });
    await action().catch((error: unknown) => this.tell(messageOf(error)));
  }
}
