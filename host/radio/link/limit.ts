// No system says that an adapter is full: a connection just fails or hangs, as one to a flat board does. So a board
// that fails beside others is tried again with fewer links open. If it then connects, the adapter was full.
import type { Clock } from '../../system/clock.js';
import { counted } from '../../system/words.js';
import { AdapterError } from '../ble/advice.js';
import { NotAdvertising } from '../radio.js';

/** One failure says nothing: adapters often fail a first attempt. */
const FAILURES = 2;
/**
 * How long a found limit holds at first. Another Bluetooth device may free a link, and a board may have failed by
 * chance.
 */
const LIMIT_LIFETIME_MS = 60_000;
const LIFETIME_GROWTH = 4;

/** One member's attempts to connect, for as long as it is wanted. */
interface Attempts {
  failures: number;
  /** The most links that others have had open meanwhile, so the adapter holds that many. */
  proven: number;
  /** The links allowed while it is tried again. */
  trialSize?: number;
  /** The member has had a link, or has failed with links to spare, so any further failure is its board's. */
  isSettled?: boolean;
}

/** Finds how many links an adapter really holds. */
export class LinkLimit<Member extends object> {
  private readonly attemptsOf = new Map<Member, Attempts>();
  /** Members whose boards were at fault, so that their return says nothing of the adapter. */
  private readonly absent = new WeakSet<Member>();
  private open = 0;
  private mostOpen = 0;
  private found = { links: Infinity, untilMs: 0 };
  private limitsFound = 0;
  private hasSaid = false;

  constructor(
    private readonly maxLinks: number,
    private readonly clock: Clock,
    private readonly say?: (text: string) => void,
  ) {}

  get size(): number {
    let size = Math.min(this.maxLinks, this.foundLimit);
    for (const { trialSize = size } of this.attemptsOf.values()) size = Math.min(size, trialSize);
    return size;
  }

  private get foundLimit(): number {
    return this.clock.nowMs() < this.found.untilMs ? this.found.links : Infinity;
  }

  dialling(member: Member): void {
    if (!this.attemptsOf.has(member)) this.attemptsOf.set(member, { failures: 0, proven: this.open });
  }

  forget(member: Member): void {
    this.attemptsOf.delete(member);
  }

  connected(member: Member, closed: Promise<void>): void {
    this.mostOpen = Math.max(this.mostOpen, ++this.open);
    void closed.then(() => this.open--);
    for (const other of this.attemptsOf.values()) other.proven = Math.max(other.proven, this.open);
    const attempts = this.attemptsOf.get(member);
    const wasAbsent = this.absent.delete(member);
    if (attempts?.trialSize && !wasAbsent) this.adoptLimit(attempts.trialSize, attempts.proven);
    if (attempts) settle(attempts);
  }

  /** Notes a failure. If the adapter may be full, `size` falls below `slots` until the member has been tried again. */
  blamesAdapter(member: Member, error: unknown, slots: number): boolean {
    if (error instanceof AdapterError) this.forget(member);
    const attempts = this.attemptsOf.get(member);
    if (!attempts || attempts.isSettled) return false;
    const isNotAdvertising = error instanceof NotAdvertising;
    if (!isNotAdvertising && (++attempts.failures < FAILURES || attempts.proven === 0)) return false;
    if (isNotAdvertising || (attempts.trialSize ?? Infinity) <= attempts.proven) {
      this.absent.add(member);
      settle(attempts);
      return false;
    }
    attempts.trialSize = Math.max(attempts.proven, Math.min(this.size, slots) - 1);
    attempts.failures = 0;
    return true;
  }

  isInDoubt(member: Member): boolean {
    const attempts = this.attemptsOf.get(member);
    if (!attempts || attempts.isSettled) return false;
    if (attempts.failures < FAILURES || attempts.proven > 0) return true;
    // Others that are still at their first attempts may be holding all the links.
    return [...this.attemptsOf.values()].some(({ failures, isSettled }) => failures === 0 && !isSettled);
  }

  private adoptLimit(links: number, proven: number): void {
    const isNew = this.foundLimit === Infinity;
    const untilMs = isNew
      ? this.clock.nowMs() + LIMIT_LIFETIME_MS * LIFETIME_GROWTH ** this.limitsFound++
      : this.found.untilMs;
    this.found = { links: Math.min(links, this.foundLimit), untilMs };
    // If the adapter has held more links before, one board's failure is too little evidence to tell the user.
    const isSure = links <= proven && (links >= this.mostOpen || !isNew || this.limitsFound > 1);
    if (!isSure || this.hasSaid) return;
    this.hasSaid = true;
    this.say?.(
      `The adapter holds only ${counted(links, 'link')} at a time, so the robots take turns. ` +
        `Disconnect other Bluetooth devices, or set "maxLinks" to ${links} to spare the search.`,
    );
  }
}

function settle(attempts: Attempts): void {
  attempts.isSettled = true;
  attempts.trialSize = undefined;
}
