import type { RealBoards } from '../../../fleet/spec.js';
import type { RunEnv } from '../../../run/env.js';
import { choicesIn } from '../../../run/spec.js';
import { messageOf } from '../../../system/errors.js';
import { startThread } from '../../../system/page/thread.js';
import { stopIfMoving } from '../setup/calibrating.js';
import { SetupStore } from '../setup/store.js';
import { DashboardStore } from '../store.js';
import { Watched } from '../watch.js';
import { type SessionHost, serve, simulate } from './session-host.js';
import { PortLink } from './port-link.js';
import { FIRST_RUN, hashOf, type LinkedRun, runIn } from './spec-link.js';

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

  private run = FIRST_RUN;
  private sessionHost?: Partial<SessionHost> & Pick<SessionHost, 'close'>;
  private switching = Promise.resolve();

  constructor() {
    super();
    this.followLink();
    addEventListener('hashchange', () => this.mode !== 'boards' && this.followLink());
    // Timers slow down in a hidden page and stop in a frozen one, so nothing could steer the robots.
    document.addEventListener('visibilitychange', () => document.hidden && this.halt());
    document.addEventListener('freeze', () => this.halt());
    addEventListener('pagehide', () => this.halt());
  }

  /** Keeps the layout, the demon and the seed. */
  async simulate(bodies = this.run.bodies): Promise<void> {
    await this.show({ ...(await this.currentRun()), bodies });
  }

  /** Web Bluetooth is not offered to workers, so real boards are run from the page's thread. */
  async runBoards(fleet: RealBoards, env: Partial<RunEnv>): Promise<void> {
    const { choices } = (this.run = await this.currentRun());
    await this.switchTo('boards', (port) => serve(port, { ...choices, fleet }, env));
  }

  async linkToRun(): Promise<string> {
    return new URL(hashOf(await this.currentRun()), location.href.replace(/[?#].*/, '')).href;
  }

  private async currentRun(): Promise<LinkedRun> {
    const { state } = this.link;
    if (!state || state.isReal) return this.run;
    const { source: layout, examples } = state;
    const isExample = examples.some(({ name }) => name === layout);
    const csv = isExample ? undefined : await this.link.post<string>('/save', { format: 'csv' });
    return { layout, csv, choices: choicesIn(state), bodies: this.mode === 'bodies' };
  }

  private followLink(): void {
    try {
      void this.show(runIn(location));
    } catch (error) {
      this.fallBack(messageOf(error));
    }
  }

  private fallBack(problem: string): void {
    void this.show(FIRST_RUN).then(() => this.store.set({ toast: problem }));
  }

  private show(run: LinkedRun): Promise<void> {
    this.run = run;
    return this.switchTo(run.bodies ? 'bodies' : 'points', async (port) => {
      const worker = await fleetThread();
      if (!worker) return simulate(port, run);
      worker.postMessage(run, [port]);
      return { close: async () => worker.terminate() };
    });
  }

  private switchTo(mode: Mode, start: (port: MessagePort) => Promise<WebApp['sessionHost']>): Promise<void> {
    return (this.switching = this.switching.then(async () => {
      await this.sessionHost?.close();
      this.mode = mode;
      this.store.set({ replay: undefined, selected: undefined, toast: undefined });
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
