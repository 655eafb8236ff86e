import type { Board } from '../board/board.js';
import { HardwareError } from '../../system/errors.js';
import type { Random } from '../../model/random.js';
import { sleep, type Cancel, type Clock } from '../../system/clock.js';
import { SimulatedLink, type LinkOwner, type RadioFaults } from './simulated-link.js';
import { type Connection, type Radio, NotAdvertising } from '../../radio/radio.js';

export type { RadioFaults };

interface SimulatedRadioOptions {
  readonly clock: Clock;
  /** A stream of its own, so that faults never shift what the demon draws. */
  readonly random: Random;
  readonly faults?: RadioFaults;
  /** The adapter refuses a connection beyond this many. */
  readonly maxLinks?: number;
}

const ADVERTISING_MS = 50;
const CONNECT_DEADLINE_MS = 2000;
const POWER_CUT_MS = 500;

/** A simulated Bluetooth adapter, with faults. A board's address is its index, as a string. */
export class SimulatedRadio implements Radio, LinkOwner {
  /** The faults may be changed at any time. */
  faults: RadioFaults;
  readonly random: Random;
  private readonly links = new Set<SimulatedLink>();
  private readonly outOfRange = new Set<Board>();
  private readonly timers = new Set<Cancel>();
  private isClosed = false;

  constructor(
    private readonly boards: readonly Board[],
    private readonly options: SimulatedRadioOptions,
  ) {
    this.faults = options.faults ?? {};
    this.random = options.random;
  }

  async connect(address: string): Promise<Connection> {
    const { clock, maxLinks = Infinity } = this.options;
    const board = this.boards[Number(address)];
    for (let waitedMs = 0; waitedMs < CONNECT_DEADLINE_MS; waitedMs += ADVERTISING_MS) {
      await sleep(clock, ADVERTISING_MS);
      if (this.isClosed) throw new HardwareError('the adapter is closed');
      if (this.links.size >= maxLinks) throw new HardwareError('the adapter has no free link');
      const link = new SimulatedLink(board, this, () => this.links.delete(link));
      if (this.outOfRange.has(board) || !link.open()) continue;
      this.links.add(link);
      return link;
    }
    throw new NotAdvertising();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const cancel of this.timers) cancel();
    await Promise.all([...this.links].map((link) => link.close()));
  }

  /** Takes a robot out of range. Neither end is told: each finds out by its own timers. */
  cut(robot: number): void {
    const board = this.boards[robot];
    this.outOfRange.add(board);
    for (const link of this.links) if (link.board === board) link.timeOut();
  }

  restore(robot: number): void {
    this.outOfRange.delete(this.boards[robot]);
  }

  /** Cuts a board's power for a moment. */
  reboot(board: Board): void {
    board.powerOff();
    // A board that cannot start again stays silent, and the fleet reports that.
    this.later(POWER_CUT_MS, () => void board.powerOn().catch(() => {}));
  }

  /** A timer that does not outlive the radio. */
  later(delayMs: number, callback: () => void): void {
    if (this.isClosed) return;
    const cancel = this.options.clock.after(delayMs, () => {
      this.timers.delete(cancel);
      callback();
    });
    this.timers.add(cancel);
  }
}
