import type { Cancel, Clock } from '../../system/clock.js';

export interface PoolMember {
  /** Gives up the radio link. Never rejects. */
  hangUp(): Promise<void>;
}

interface Claim {
  readonly member: PoolMember;
  readonly onSeated: () => void;
}

/** Shares an adapter's few links among a fleet. A robot keeps its seat while idle, until another needs it. */
export class LinkPool {
  private readonly seats = new Map<PoolMember, Set<Claim>>();
  private readonly waiting = new Set<Claim>();
  /** Seats whose last holder has not finished hanging up. */
  private vacating = 0;
  private isEvictionDue = false;

  constructor(
    readonly size: number,
    private readonly clock: Clock,
  ) {}

  /** `onSeated` is called, possibly at once, when the member may connect. It keeps the seat until cancelled. */
  claim(member: PoolMember, onSeated: () => void): Cancel {
    const claim = { member, onSeated };
    this.waiting.add(claim);
    this.serve();
    return () => {
      this.waiting.delete(claim);
      this.seats.get(member)?.delete(claim);
      this.serve();
    };
  }

  private serve(): void {
    for (const claim of this.waiting) {
      const hasRoom = this.seats.size + this.vacating < this.size;
      const seat = this.seats.get(claim.member) ?? (hasRoom ? new Set<Claim>() : undefined);
      if (!seat) continue;
      this.waiting.delete(claim);
      this.seats.set(claim.member, seat.add(claim));
      claim.onSeated();
    }
    if (this.waiting.size === 0 || this.isEvictionDue) return;
    // Not at once: a robot that is between two requests, or is about to be asked, should keep its link.
    this.isEvictionDue = true;
    this.clock.after(0, () => this.evict());
  }

  private evict(): void {
    this.isEvictionDue = false;
    const wanted = new Set([...this.waiting].map(({ member }) => member)).size;
    for (const [member, claims] of this.seats) {
      if (claims.size > 0 || this.vacating >= wanted) continue;
      this.seats.delete(member);
      this.vacating++;
      void member.hangUp().then(() => {
        this.vacating--;
        this.serve();
      });
    }
  }
}
