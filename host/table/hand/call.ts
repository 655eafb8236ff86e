import { CALL, IDLE, POLL, PRESSED, RELEASE } from '../../../shared/wire/hand.js';
import { distance } from '../../model/geometry.js';
import type { Point } from '../../model/types.js';
import { failedWith } from '../../radio/link/error.js';
import { type Clock, sleep } from '../../system/clock.js';
import { PUT_DOWN_MS } from './card-gate.js';
import { type CarriedRobot, TOLERANCE_MM } from './carried-robot.js';
import { wayInWords } from './words.js';

/** The called boards take turns to be asked, one in this time, since each may need a connection. */
const POLL_MS = 250;
/** With a tracker a board is asked only to keep it lit, and to light it again after a reboot. */
const TRACKED_POLL_MS = 2000;
/** A card that lies outside its berth gets a hint after the first time, and stays there after the second. */
const HINT_MS = 2500;
const STAYS_MS = 20_000;
/** Carrying a card hides its marker, so the user is told only after this long. */
const UNSEEN_MS = 20_000;
/** With no tracker only the board can say that it has arrived. After so long a silence it never will. */
export const LONGEST_SILENCE_MS = 600_000;

interface CallContext {
  readonly clock: Clock;
  /** How many cards are called now. */
  count(): number;
  notice(text: string): void;
}

/** One request to carry a card to a berth. It keeps the board lit, and finds out when the card is there. */
export class Call {
  private isOver = false;
  private isPressed = false;
  private heardAtMs: number;
  private readonly startMs: number;
  private readonly told = new Set<'silent' | 'unseen' | 'off'>();

  constructor(
    private readonly card: CarriedRobot,
    readonly toMm: Point,
    private readonly context: CallContext,
  ) {
    this.startMs = this.heardAtMs = context.clock.nowMs();
    if (card.poseGate) card.poseGate.isCalled = true;
    else card.isLost = true;
    void this.keepLit();
  }

  /** How the call has ended, if it has. A card that has arrived or is misplaced is then placed where it lies. */
  check(): 'arrived' | 'misplaced' | 'silent' | undefined {
    const { card, toMm } = this;
    const { poseGate, name } = card;
    const nowMs = this.context.clock.nowMs();
    if (!poseGate) {
      if (!this.isPressed) return nowMs - this.heardAtMs > LONGEST_SILENCE_MS ? 'silent' : undefined;
      card.place([...toMm, card.pose[2]]);
      return 'arrived';
    }
    const isUnseen = nowMs - Math.max(this.startMs, poseGate.seenAtMs) > UNSEEN_MS;
    this.tellOnce(
      'unseen',
      isUnseen,
      () => `The tracker cannot see ${name}. Lay it flat, and uncover its marker.`,
    );
    const pose = poseGate.stillFor(PUT_DOWN_MS);
    const isThere = pose !== undefined && distance(pose, toMm) <= TOLERANCE_MM;
    const isOff = pose !== undefined && !isThere && poseGate.isMoved(pose);
    if (isThere || (isOff && poseGate.stillFor(STAYS_MS))) {
      card.place(pose, isThere ? toMm : undefined);
      return isThere ? 'arrived' : 'misplaced';
    }
    const needsHint = isOff && poseGate.stillFor(HINT_MS) !== undefined;
    if (poseGate.seen)
      this.tellOnce(
        'off',
        needsHint,
        () => `${name} is not in its berth yet. Move it ${wayInWords(pose!, toMm)}.`,
      );
    return undefined;
  }

  /** Resolves once the board is dark, or has proved out of reach. */
  async end(): Promise<void> {
    this.isOver = true;
    if (this.card.poseGate) this.card.poseGate.isCalled = false;
    await this.card.link.request(RELEASE).catch(() => {});
  }

  private async keepLit(): Promise<void> {
    const { card, context } = this;
    let state = IDLE;
    while (!this.isOver && !this.isPressed) {
      try {
        const reply = await (state === IDLE
          ? card.link.request(CALL, Uint8Array.of(card.poseGate ? 0 : 1))
          : card.link.request(POLL));
        state = reply.getUint8(0);
        this.isPressed = state === PRESSED;
        this.heardAtMs = context.clock.nowMs();
        this.told.delete('silent');
      } catch (error) {
        // The person may have walked out of range, so the board is asked for as long as the call lasts.
        if (failedWith(error, 'rebooted')) state = IDLE;
        else if (failedWith(error, 'silent') && !this.isOver)
          this.tellOnce(
            'silent',
            true,
            () => `${card.name} does not answer. Bring it nearer, or check its battery.`,
          );
      }
      const turnMs = Math.max(POLL_MS * context.count(), card.poseGate ? TRACKED_POLL_MS : 0);
      await sleep(context.clock, state === IDLE ? POLL_MS : turnMs);
    }
  }

  /** Gives a notice each time that its condition begins to hold. */
  private tellOnce(topic: 'silent' | 'unseen' | 'off', holds: boolean, text: () => string): void {
    if (holds && !this.told.has(topic)) this.context.notice(text());
    if (holds) this.told.add(topic);
    else this.told.delete(topic);
  }
}
