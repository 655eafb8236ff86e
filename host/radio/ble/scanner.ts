import type { Noble, Peripheral } from '@stoprocent/noble';
import type { Cancel, Clock } from '../../system/clock.js';
import { within } from '../../system/deadline.js';
import { AdapterError } from './advice.js';

/** One sweep lasts several advertisements: a board sends one every 375 ms. */
const SWEEP_MS = 2000;
const COMMAND_MS = 3000;

type Watcher = (peripheral: Peripheral) => void;

/**
 * Scans while anyone is watching. It does so in short sweeps, because a connection ends a scan on some
 * adapters, and not all of them say so.
 */
export class Scanner {
  /** Whether the adapter has agreed to the latest sweep. */
  started = Promise.resolve(false);
  private readonly watchers = new Set<Watcher>();
  /** What the sweep in progress has seen. */
  private seen?: Set<Peripheral>;
  private endSweep?: () => void;
  private running?: Promise<void>;

  constructor(
    private readonly noble: Noble,
    private readonly clock: Clock,
  ) {
    noble.on('discover', (peripheral) => {
      if (!this.seen) return;
      this.seen.add(peripheral);
      for (const watcher of this.watchers) watcher(peripheral);
    });
  }

  watch(watcher: Watcher): Cancel {
    this.watchers.add(watcher);
    this.seen?.forEach((peripheral) => watcher(peripheral));
    this.running ??= this.run();
    return () => {
      this.watchers.delete(watcher);
      if (this.watchers.size === 0) this.endSweep?.();
    };
  }

  /** Resolves when the last watcher has gone and the adapter has been told to stop. */
  async idle(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.watchers.size > 0) await this.sweep();
    this.running = undefined;
  }

  private async sweep(): Promise<void> {
    this.seen = new Set();
    this.started = this.succeeds(this.noble.startScanningAsync([], true));
    await this.started;
    if (this.watchers.size > 0) await this.sweepEnded();
    this.seen = undefined;
    if (this.noble.state === 'poweredOn') await this.succeeds(this.noble.stopScanningAsync());
  }

  private sweepEnded(): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.clock.after(SWEEP_MS, resolve);
      this.endSweep = () => {
        cancel();
        resolve();
      };
    });
  }

  private succeeds(command: Promise<void>): Promise<boolean> {
    return within(this.clock, COMMAND_MS, command, () => new AdapterError('silent')).then(
      () => true,
      () => false,
    );
  }
}
