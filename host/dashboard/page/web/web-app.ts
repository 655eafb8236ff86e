import type { BleSetup, FleetDescription } from '../../../fleet/description.js';
import { messageOf } from '../../../system/errors.js';
import { startThread } from '../../../system/page/thread.js';
import { DashboardStore } from '../store.js';
import { Watched } from '../watch.js';
import { serve, simulate, type Engine } from './engine.js';
import { PortLink } from './port-link.js';
import { FIRST_SCENE, hashOf, sceneIn, type Scene } from './scene.js';
import { BoardSetupStore } from './board-setup-store.js';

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

/** The web page: the dashboard's desk, and whichever fleet stands behind it. */
export class WebApp extends Watched {
  private readonly link = new PortLink();
  readonly store = new DashboardStore(this.link);
  readonly boardSetup = new BoardSetupStore();
  mode: Mode = 'points';

  private scene = FIRST_SCENE;
  private engine?: Partial<Engine> & Pick<Engine, 'close'>;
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
  async simulate(bodies = this.scene.bodies): Promise<void> {
    await this.show({ ...(await this.currentScene()), bodies });
  }

  /** Web Bluetooth is not offered to workers, so real boards are run from the page's thread. */
  async runBoards(setup: BleSetup, hasCamera: boolean): Promise<void> {
    const { demon, seed } = (this.scene = await this.currentScene());
    const fleet: FleetDescription = {
      kind: 'ble',
      setup,
      trackingFor: ({ robots }) =>
        robots.some(({ wheels }) => wheels) ? { source: hasCamera ? 'camera' : 'none' } : undefined,
    };
    await this.switchTo('boards', async (port) =>
      serve(port, { fleet, hasCamera }, { isReal: true, demon, seed }),
    );
  }

  async linkToScene(): Promise<string> {
    return new URL(hashOf(await this.currentScene()), location.href.replace(/[?#].*/, '')).href;
  }

  private async currentScene(): Promise<Scene> {
    const { state } = this.link;
    if (!state || state.isReal) return this.scene;
    const { source: layout, examples, demon, seed } = state;
    const isExample = examples.some(({ name }) => name === layout);
    const csv = isExample ? undefined : await this.link.post<string>('/save', { format: 'csv' });
    return { layout, csv, demon, seed, bodies: this.mode === 'bodies' };
  }

  private followLink(): void {
    try {
      void this.show(sceneIn(location));
    } catch (error) {
      this.fallBack(messageOf(error));
    }
  }

  private fallBack(problem: string): void {
    void this.show(FIRST_SCENE).then(() => this.store.set({ toast: problem }));
  }

  private show(scene: Scene): Promise<void> {
    this.scene = scene;
    return this.switchTo(scene.bodies ? 'bodies' : 'points', async (port) => {
      const worker = await fleetThread();
      if (!worker) return simulate(port, scene);
      worker.postMessage(scene, [port]);
      return { close: async () => worker.terminate() };
    });
  }

  private switchTo(mode: Mode, start: (port: MessagePort) => Promise<WebApp['engine']>): Promise<void> {
    return (this.switching = this.switching.then(async () => {
      await this.engine?.close();
      this.mode = mode;
      this.store.set({ replay: undefined, selected: undefined, toast: undefined });
      this.engine = await start(this.link.reopen((problem) => this.fallBack(problem)));
      this.changed();
    }));
  }

  /** Straight to the session: a message might wait for a turn that never comes. */
  private halt(): void {
    this.boardSetup.giveUp('The page was hidden, so the robot was stopped. Nothing is saved.');
    const session = this.mode === 'boards' ? this.engine?.session : undefined;
    // Boards without motors only pause, lest a slowed timer get one dropped.
    void session?.abandon().catch(() => {});
    session?.run.pause();
    session?.publish();
  }
}
