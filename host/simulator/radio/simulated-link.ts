import { PACKET_BYTES } from '../../../shared/wire/protocol.js';
import type { Board, BoardConnection, Central } from '../board/board.js';
import type { Random } from '../../model/random.js';
import type { Connection, Service } from '../../radio/radio.js';

/** The chance of each fault for one packet of the robot service, in either direction. */
export interface RadioFaults {
  readonly loss?: number;
  readonly duplicate?: number;
  /** The packet is held up, so that it arrives after later ones. */
  readonly late?: number;
  /** The link falls silent and times out. */
  readonly disconnect?: number;
  /** The board loses power for a moment. */
  readonly reboot?: number;
}

/** What a link needs from its radio. */
export interface LinkOwner {
  readonly faults: RadioFaults;
  readonly random: Random;
  later(delayMs: number, callback: () => void): void;
  reboot(board: Board): void;
}

/** A packet's time on its way: half a connection interval. */
const LATENCY_MS = 7.5;
const MAX_LATE_MS = 500;
/** How long BLE takes to notice that the other end has gone. */
const SUPERVISION_MS = 4000;

/** One simulated connection. A board reaches the host only through a timer, so its own timers may be quiet. */
export class SimulatedLink implements Connection, Central {
  private end!: () => void;
  readonly closed = new Promise<void>((resolve) => (this.end = resolve));
  private readonly listeners = new Map<Service, (packet: Uint8Array) => void>();
  private far?: BoardConnection;
  private services: Service[] = [];
  private carries = true;

  constructor(
    readonly board: Board,
    private readonly owner: LinkOwner,
    private readonly onClosed: () => void,
  ) {}

  open(): boolean {
    this.services = (['robot', 'repl'] as const).filter((service) => this.board.offers(service));
    this.far = this.board.accept(this);
    return this.far !== undefined;
  }

  offers(service: Service): boolean {
    return this.services.includes(service);
  }

  async listen(service: Service, onPacket: (packet: Uint8Array) => void): Promise<void> {
    this.listeners.set(service, onPacket);
  }

  async write(service: Service, packet: Uint8Array): Promise<void> {
    if (packet.length > PACKET_BYTES) throw new RangeError(`A packet of ${packet.length} bytes is too long.`);
    this.carry(service, () => this.far?.write(service, packet));
  }

  async close(): Promise<void> {
    // A board that is out of range keeps its end open until that times out as well.
    if (this.carries) this.far?.close();
    this.carries = false;
    this.onClosed();
    this.end();
  }

  notify(service: Service, packet: Uint8Array): void {
    this.carry(service, () => this.listeners.get(service)?.(packet));
  }

  dropped(cause: 'hung-up' | 'power'): void {
    if (cause === 'power') this.timeOut();
    else this.owner.later(LATENCY_MS, () => void this.close());
  }

  /** Lets nothing more through, so that both ends time out. */
  timeOut(): void {
    if (!this.carries) return;
    this.carries = false;
    this.owner.later(SUPERVISION_MS, () => {
      this.far?.close();
      void this.close();
    });
  }

  private carry(service: Service, deliver: () => void): void {
    if (!this.carries) return;
    const { owner } = this;
    const { random, faults } = owner;
    const happens = (chance = 0) => service === 'robot' && chance > 0 && random() < chance;
    // The reboot is deferred, since the board may be in the middle of sending this packet.
    if (happens(faults.reboot)) return owner.later(0, () => this.carries && owner.reboot(this.board));
    if (happens(faults.disconnect)) return this.timeOut();
    for (let copies = happens(faults.duplicate) ? 2 : 1; copies > 0; copies--) {
      if (happens(faults.loss)) continue;
      const delayMs = LATENCY_MS + (happens(faults.late) ? random() * MAX_LATE_MS : 0);
      owner.later(delayMs, () => this.carries && deliver());
    }
  }
}
