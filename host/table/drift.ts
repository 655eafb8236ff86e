import { distance, wrapRad } from '../model/geometry.js';
import type { Trail } from '../files/config/stops.js';
import type { Pose } from '../model/types.js';

/** A safety factor, since the bound is first-order and a calibration's stated error is itself a guess. */
const SAFETY = 1.25;
/** The drift that wheel slip adds for each millimetre driven. */
const WANDER_PER_MM = 0.006;
/** A route that is still to be planned is taken to turn this far, net. */
const FURTHER_TURN_RAD = Math.PI;

/** A placement is allowed this many standard deviations. Two robots touch only if both use up their margins. */
const PLACEMENT_SIGMAS = 2;

/** How well a robot is set on its start, as standard deviations: along each axis, and of its heading. */
export interface Placement {
  readonly mm: number;
  readonly rad: number;
}

export const BY_HAND: Placement = { mm: 2, rad: Math.PI / 90 };
export const EXACTLY: Placement = { mm: 0, rad: 0 };

type Shift = [xMm: number, yMm: number];
const lengthOf = (shift: Shift) => distance(shift, [0, 0]);

/**
 * A bound on the error of odometry alone. Each calibration error bends the robot's path in its own way, so the
 * effects are summed with their signs: driving backwards undoes a curve, and turning back undoes a turn.
 */
export class Drift {
  private drivenMm = 0;
  /** The distance driven forwards less that driven backwards. Unequal wheels turn a robot in proportion to it. */
  private netMm = 0;
  private netRad = 0;
  // The shift that each error would have caused by now, were it 100%.
  private readonly byMismatch: Shift = [0, 0];
  private readonly byTurns: Shift = [0, 0];
  private readonly byScale: Shift = [0, 0];

  /** `error` is the share by which the wheels may differ, and by which travel and track may each be wrong. */
  constructor(
    private pose: Pose,
    private readonly error: number,
    private readonly trackMm: number,
    private readonly placement = EXACTLY,
    trail?: Trail,
  ) {
    if (trail) this.resume(trail);
  }

  /** The sums so far, which are stored so that a later run can resume from them. */
  get trail(): Trail {
    const { drivenMm, netMm, netRad, byMismatch, byTurns, byScale } = this;
    return structuredClone({ drivenMm, netMm, netRad, byMismatch, byTurns, byScale });
  }

  /** Continues from an earlier run's sums, for a robot that has not been touched since. */
  resume(trail: Trail): void {
    Object.assign(this, structuredClone(trail));
  }

  advance(to: Pose): void {
    const step = [to[0] - this.pose[0], to[1] - this.pose[1]];
    const forwardMm = step[0] * Math.cos(to[2]) + step[1] * Math.sin(to[2]);
    this.drivenMm += Math.abs(forwardMm);
    this.netMm += forwardMm;
    this.netRad += wrapRad(to[2] - this.pose[2]);
    this.pose = to;
    step.forEach((stepMm, axis) => {
      this.byMismatch[axis] += (stepMm * this.netMm) / this.trackMm;
      this.byTurns[axis] += stepMm * this.netRad;
      this.byScale[axis] += stepMm;
    });
  }

  /** The bound once the robot has driven this much further, by any route. */
  afterMm(furtherMm: number): number {
    const curved = (furtherMm * (Math.abs(this.netMm) + furtherMm / 2)) / this.trackMm;
    const turned = furtherMm * (Math.abs(this.netRad) + FURTHER_TURN_RAD);
    // Wrong travel and a wrong track each scale every turn.
    const sum =
      lengthOf(this.byMismatch) +
      curved +
      2 * (lengthOf(this.byTurns) + turned) +
      lengthOf(this.byScale) +
      furtherMm;
    // A wrong start heading swings the whole trail about the start.
    const placed = this.placement.mm + this.placement.rad * (lengthOf(this.byScale) + furtherMm);
    return (
      SAFETY * this.error * sum + WANDER_PER_MM * (this.drivenMm + furtherMm) + PLACEMENT_SIGMAS * placed
    );
  }
}
