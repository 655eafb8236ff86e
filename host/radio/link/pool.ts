import type { Cancel, Clock } from '../../system/clock.js';
import type { Connection } from '../radio.js';
import { LinkLimit } from './limit.js';

export interface PoolMember {
  /** Gives up the radio link. Never rejects. A member without it has hung up by the time that it cancels its claim. */
  hangUp?(): Promise<void>;
}

interface Claim {
  readonly member: PoolMember;
  readonly onGranted: () => void;
  readonly onRevoked?: () => void;
}

/**
 * Shares an adapter's few links among a fleet, as one slot each. A robot keeps its slot while idle, until another needs
 * it.
 */
export class LinkPool {
  private readonly slots = new Map<PoolMember, Set<Claim>>();
  private waiting = new Set<Claim>();
  /** The number of slots whose last holder is still hanging up. */
  private vacating = 0;
  private isEvictionDue = false;
  private readonly limit: LinkLimit<PoolMember>;

  /** `say` is told, once, if the adapter proves to hold fewer than `maxLinks`. */
  constructor(
    maxLinks: number,
    private readonly clock: Clock,
    say?: (text: string) => void,
  ) {
    this.limit = new LinkLimit(maxLinks, clock, say);
  }

  get size(): number {
    return this.limit.size;
  }

  /**
   * `onGranted` is called, possibly at once, when the member may connect. It keeps the slot until cancelled, unless
   * the slot proves to have no link. Then `onRevoked` is called, and the member is first in line for another.
   */
  claim(member: PoolMember, onGranted: () => void, onRevoked?: () => void): Cancel {
    const claim = { member, onGranted, onRevoked };
    this.waiting.add(claim);
    this.serve();
    return () => {
      this.waiting.delete(claim);
      const slot = this.slots.get(member);
      slot?.delete(claim);
      if (!slot?.size && ![...this.waiting].some((other) => other.member === member)) {
        this.limit.forget(member);
        if (!member.hangUp) this.slots.delete(member);
      }
      this.serve();
    };
  }

  /** A member with a slot connects through this, so that the pool learns how many links there really are. */
  async dial(member: PoolMember, connect: () => Promise<Connection>): Promise<Connection> {
    this.limit.dialling(member);
    try {
      const connection = await connect();
      this.limit.connected(member, connection.closed);
      return connection;
    } catch (error) {
      if (this.limit.blamesAdapter(member, error, this.slots.size + this.vacating)) this.revokeSlot(member);
      throw error;
    } finally {
      this.serve();
    }
  }

  /** Whether it is too early to blame the member's board for its failures. */
  isInDoubt(member: PoolMember): boolean {
    return this.limit.isInDoubt(member);
  }

  private revokeSlot(member: PoolMember): void {
    const claims = [...(this.slots.get(member) ?? [])];
    this.slots.delete(member);
    this.waiting = new Set([...claims, ...this.waiting]);
    for (const { onRevoked } of claims) onRevoked?.();
  }

  private serve(): void {
    for (const claim of this.waiting) {
      const hasRoom = this.slots.size + this.vacating < this.size;
      const slot = this.slots.get(claim.member) ?? (hasRoom ? new Set<Claim>() : undefined);
      if (!slot) continue;
      this.waiting.delete(claim);
      this.slots.set(claim.member, slot.add(claim));
      claim.onGranted();
    }
    if (this.waiting.size === 0 || this.isEvictionDue) return;
    // Evict a moment later: a robot that is between two requests, or is about to be asked, should keep its link.
    this.isEvictionDue = true;
    this.clock.after(0, () => this.evict());
  }

  private evict(): void {
    this.isEvictionDue = false;
    const wanted = new Set([...this.waiting].map(({ member }) => member)).size;
    for (const [member, claims] of this.slots) {
      if (claims.size > 0 || this.vacating >= wanted) continue;
      this.slots.delete(member);
      this.vacating++;
      void member.hangUp?.().then(() => {
        this.vacating--;
        this.serve();
      });
    }
  }
}

/** A slot in the pool for one connection, whose owner closes it before leaving. */
export class LinkSlot {
  readonly leave: Cancel;
  private readonly member: PoolMember = {};
  private granted!: Promise<void>;

  constructor(private readonly pool: LinkPool) {
    let onSlotGranted!: () => void;
    const onSlotRevoked = () => void (this.granted = new Promise((resolve) => (onSlotGranted = resolve)));
    onSlotRevoked();
    this.leave = pool.claim(this.member, () => onSlotGranted(), onSlotRevoked);
  }

  get isInDoubt(): boolean {
    return this.pool.isInDoubt(this.member);
  }

  async dial(connect: () => Promise<Connection>): Promise<Connection> {
    await this.granted;
    return this.pool.dial(this.member, connect);
  }
}
