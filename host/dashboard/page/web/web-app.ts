import type { RealBoards } from '../../../fleet/spec.js';
import type { RunEnv } from '../../../run/env.js';
import { messageOf } from '../../../system/errors.js';
import { startThread } from '../../../system/page/thread.js';
import { stopIfMoving } from '../setup/calibrating.js';
import { SetupStore } from '../setup/store.js';
import { DashboardStore } from '../store.js';
import { storedLayouts, watchStoredLayouts } from '../stored-layouts.js';
import { Watched } from '../watch.js';
import { Address, type Entry, urlOf } from './address.js';
import { type SessionHost, serve, simulate } from './session-host.js';
import { PortLink } from './port-link.js';
import type { ShownRun } from './shown-run.js';
import { FIRST_RUN, type LinkedRun } from './spec-link.js';

type Mode = 'points' | 'bodies' | 'boards';

/** Undefined where the browser, or a host's policy, allows the page no worker. */
async function fleetThread(): Promise<Worker | undefined> {
  try {
    const worker = startThread('fleet');
    return await new Promise((resolve) => {
      worker.onmessage = () => resolve(worker);
      worker.onerror = () => resolve(undefined);
    });
  } catch {
    return undefined;
  }
}

/** The web page: the dashboard's store, and whichever fleet stands behind it. */
export class WebApp extends Watched {
  private readonly link = new PortLink();
  readonly store = new DashboardStore(this.link);
  readonly boardSetup = new SetupStore();
  mode: Mode = 'points';
  /** The simulated run that was on screen last. */
  shownRun?: ShownRun;

  private readonly address = new Address();
  /** What the address was last made from. Absent while the page is on its way to another run. */
  private written?: readonly unknown[];
  private wasTouring = false;
  private sessionHost?: Partial<SessionHost> & Pick<SessionHost, 'close'>;
  private switching = Promise.resolve();

  constructor() {
    super();
    this.link.onRun = (run) => ((this.shownRun = run), this.writeAddress());
    this.store.watch(() => this.writeAddress());
    watchStoredLayouts((layouts) => this.link.offerLayouts(layouts, true));
    void this.followAddress();
    addEventListener('popstate', () => this.mode !== 'boards' && void this.followAddress());
    // Timers slow down in a hidden page and stop in a frozen one, so nothing could steer the robots.
    document.addEventListener('visibilitychange', () => document.hidden && this.halt());
    document.addEventListener('freeze', () => this.halt());
    addEventListener('pagehide', () => this.halt());
  }

  /** The link to what is on screen. */
  get url(): string {
    return this.shownRun ? urlOf(this.entry) : location.href;
  }

  /** Keeps the layout, the demon, the seed and what the user has done. */
  simulate(bodies = this.shownRun?.bodies ?? false): Promise<void> {
    return this.show({ ...(this.shownRun ?? FIRST_RUN), bodies });
  }

  /** Web Bluetooth is not offered to workers, so real boards are run from the page's thread. */
  async runBoards(fleet: RealBoards, env: Partial<RunEnv>): Promise<void> {
    const { choices } = this.shownRun ?? FIRST_RUN;
    await this.switchTo('boards', (port) => serve(port, { ...choices, fleet }, env));
  }

  private get entry(): Entry {
    const { shownRun, store } = this;
    const csv = shownRun!.isNamed ? undefined : shownRun!.csv;
    return { run: { ...shownRun!, csv, isGuessed: store.guesses.isOn }, replay: store.replay?.name };
  }

  private writeAddress(): void {
    const { shownRun, written, store, link } = this;
    const parts = [shownRun, store.replay, store.guesses.isOn];
    if (!shownRun || !written || this.mode === 'boards' || parts.every((part, nth) => part === written[nth]))
      return;
    this.written = parts;
    const liveTrace = () => link.post<string>('/save', { format: 'jsonl' }).then((text) => new Blob([text]));
    const trace = store.replay
      ? Promise.resolve(store.replay.file!)
      : shownRun.isPartial
        ? liveTrace()
        : undefined;
    const isTouring = link.state?.isTouring ?? false;
    this.address.write(this.entry, { isPassing: this.wasTouring && isTouring, trace });
    this.wasTouring = isTouring;
  }

  /** Shows what the address names. A link that cannot be read leaves the run on screen as it is. */
  private async followAddress(): Promise<void> {
    const { store } = this;
    let entry;
    try {
      entry = this.address.read();
    } catch (error) {
      if (!this.shownRun) await this.show(FIRST_RUN);
      this.written &&= [];
      return store.tell(messageOf(error));
    }
    const { run, replay, trace } = entry;
    if (run.isGuessed) store.guesses.turn(true);
    await this.show(run, trace && new File([trace], replay ?? 'this run.jsonl'));
    if (replay !== undefined) {
      if (!trace) store.tell(`A link cannot hold a replay. Open the file ${replay} to see it.`);
    } else if (trace) {
      store.player?.seek(Infinity);
      store.tell('A link cannot hold this run, so it has come back as a replay.', 'info');
    } else if (run.isPartial) {
      store.tell(
        'The run that this link was made from was disturbed, so its later rounds differ. Ask for its trace.',
      );
    }
  }

  /** Goes back to the last run that could be shown. */
  private fallBack(problem: string): void {
    const run = this.shownRun ?? FIRST_RUN;
    this.shownRun = undefined;
    void this.show(run).then(() => this.store.tell(problem));
  }

  /** With a `trace`, that is replayed in front of the run. */
  private async show(run: LinkedRun, trace?: File): Promise<void> {
    this.written = undefined;
    const { shownRun: last } = this;
    const switching = this.switchTo(run.bodies ? 'bodies' : 'points', async (port) => {
      const [worker, simulation] = [await fleetThread(), { run, layouts: storedLayouts() }];
      if (!worker) return simulate(port, simulation);
      worker.postMessage(simulation, [port]);
      return { close: async () => worker.terminate() };
    });
    await switching;
    if (trace) await this.store.open(trace);
    if (switching !== this.switching) return;
    // The address waits for the new session's first word, if that has not come yet.
    this.written = [last, this.store.replay, this.store.guesses.isOn];
    this.writeAddress();
  }

  private switchTo(mode: Mode, start: (port: MessagePort) => Promise<WebApp['sessionHost']>): Promise<void> {
    return (this.switching = this.switching.then(async () => {
      await this.sessionHost?.close();
      this.mode = mode;
      this.store.set({ replay: undefined, selected: undefined, message: undefined });
      this.sessionHost = await start(this.link.reopen((problem) => this.fallBack(problem)));
      this.changed();
    }));
  }

  /** Straight to the session: a message might wait for a turn that never comes. */
  private halt(): void {
    stopIfMoving(this.boardSetup);
    const session = this.mode === 'boards' ? this.sessionHost?.session : undefined;
    // Boards without motors only pause, lest a slowed timer get one dropped.
    void session?.runs.current.abandon().catch(() => {});
    void session?.runs.current.pause();
    session?.publish();
  }
}
