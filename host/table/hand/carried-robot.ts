import type { BodyKind } from '../../files/config/drives.js';
import type { Point, Pose } from '../../model/types.js';
import type { RobotLink } from '../../radio/link/link.js';
import type { Clock } from '../../system/clock.js';
import { leastMarginMm, type Sensing, USUAL_NOISE_MM } from '../table-robot.js';
import { CardGate } from './card-gate.js';

/** How near the middle of its berth a person must put a card: about a finger's width. */
export const TOLERANCE_MM = 20;

/** The margin around a card: the tolerance, and the error of the measurement that it is checked by. */
const cardMarginMm = (sensing: Sensing): number =>
  TOLERANCE_MM + Math.max(USUAL_NOISE_MM, sensing.by === 'tracker' ? sensing.noiseMm : 0);

/** The least margin around a robot of any kind, driven or carried. */
export const marginOf = (kind: BodyKind, sensing: Sensing): number =>
  kind === 'hand' ? cardMarginMm(sensing) : leastMarginMm(kind, sensing);

/** A board on a printed card, which a person carries. To the robots that drive it is an obstacle. */
export class CarriedRobot {
  readonly wheels = undefined;
  readonly drift = undefined;
  /** Present only with a tracker. */
  readonly poseGate?: CardGate;
  /** Whether the card has been taken off the table. */
  isRemoved = false;
  /** Whether, with no tracker, the card may not be at `at`. A person must then put it there and press its button. */
  isLost = false;
  private placed: Pose = [0, 0, 0];

  constructor(
    readonly name: string,
    readonly link: RobotLink,
    clock: Clock,
    private readonly sensing: Sensing,
    start?: Pose,
    isAstray = false,
  ) {
    if (sensing.by === 'tracker')
      this.poseGate = new CardGate(clock, Math.max(sensing.noiseMm, USUAL_NOISE_MM));
    if (start) this.place(start);
    this.isLost = isAstray;
  }

  /** Where the card last lay. */
  get at(): Point {
    const [xMm, yMm] = this.poseGate?.latest ?? this.placed;
    return [xMm, yMm];
  }

  /** The pose to show, which follows a card in the air for as long as the tracker does. */
  get pose(): Pose {
    return this.poseGate?.seen ?? this.poseGate?.latest ?? this.placed;
  }

  get isOnTable(): boolean {
    return !this.isRemoved && (!this.poseGate || this.poseGate.latest !== undefined);
  }

  marginMm(): number {
    return cardMarginMm(this.sensing);
  }

  /** `berthMm` is the berth that it was asked to, if it lies in that. */
  place(pose: Pose, berthMm?: Point): void {
    this.placed = pose;
    this.isLost = false;
    this.poseGate?.expect(pose, berthMm && { at: berthMm, radiusMm: TOLERANCE_MM });
  }
}
