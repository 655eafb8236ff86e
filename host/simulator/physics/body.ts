import type { DriveSpec } from '../../files/config/drive.js';
import { DRIVES } from '../../files/config/drives.js';
import { pointFrom, wrapRad } from '../../model/geometry.js';
import { gaussian, type Random } from '../../model/random.js';
import type { Pose } from '../../model/types.js';
import type { Clock } from '../../system/clock.js';
import { tapPinsOf } from '../../boards/driver/stand-ins.js';
import { BOARD_KINDS } from '../../files/config/boards.js';
import { KITS, MotorBoard, type Outline } from './kits.js';
import { createMotor, type Motor } from './motors.js';

/** How a true robot differs from what its calibration says. */
export interface Flaws {
  /**
   * One wheel travels this share further than the other. Their mean travel and the track are also each wrong,
   * by up to the same share.
   */
  readonly mismatch: number;
  /** The standard deviation of a wheel's slip over a metre. It grows with the root of the distance. */
  readonly slipMm?: number;
}

/** Each dead band is off by up to this share of full output. */
const DEAD_BAND_ERROR = 0.01;

/** A disc on two wheels, moved only by what is written to its pins or its motor board. Its pose is that of its axle. */
export class Body {
  /** Only a kit has these two. Other bodies are discs about the axle, of the size that the world gives all. */
  readonly motorBoard?: MotorBoard;
  readonly outline?: Outline;
  /** Called at each write to its motors that leaves one of them on. */
  onPowered?: () => void;
  readonly #rimsMm = [0, 0];
  readonly #motors: readonly [left: Motor, right: Motor];
  readonly #inputs = new Map<string, { motor: Motor; input: number }>();
  readonly #enablePin: string | undefined;
  readonly #trackMm: number;
  readonly #slipMm: number;
  #pose: Pose;
  #lifted = false;
  #stalled = false;
  #reversedSide?: 0 | 1;
  #isCrossed = false;

  constructor(
    spec: DriveSpec,
    pose: Pose,
    flaws: Flaws,
    private readonly clock: Clock,
    private readonly random: Random,
    private readonly onChange: () => void,
  ) {
    const within = (most: number) => (2 * random() - 1) * most;
    const scale = 1 + within(flaws.mismatch);
    const skew = (random() < 0.5 ? -flaws.mismatch : flaws.mismatch) / 2;
    const mount = (side: 'left' | 'right', index: number, gain: number) => {
      const motor = createMotor(spec, side, {
        fullSpeedMmPerS: spec.fullSpeedMmPerS[index] * scale * gain,
        deadBand: Math.max(0, spec.deadBand[index] + within(DEAD_BAND_ERROR)),
      });
      spec.pins[side].forEach((pin, input) => this.#inputs.set(`D${pin}`, { motor, input }));
      if (spec.driver)
        for (const board of BOARD_KINDS) this.#inputs.set(`D${tapPinsOf(board)[index]}`, { motor, input: 0 });
      motor.enable(spec.pins.enable === undefined, clock.nowMs());
      return motor;
    };
    this.#motors = [mount('left', 0, 1 + skew), mount('right', 1, 1 - skew)];
    this.#enablePin = spec.pins.enable === undefined ? undefined : `D${spec.pins.enable}`;
    this.#trackMm = spec.trackMm * (1 + within(flaws.mismatch));
    this.#slipMm = flaws.slipMm ?? DRIVES[spec.kind].slipMm;
    this.#pose = pose;
    const kit = KITS[spec.kind];
    this.outline = kit?.outline;
    this.motorBoard =
      kit &&
      new MotorBoard(kit, (side, output) => {
        [output, -output].forEach((level, input) =>
          this.#motors[side].write(input, level, undefined, clock.nowMs()),
        );
        this.#noteWrite();
      });
  }

  /** What encoders would tell: how far each rim has gone, whether or not it gripped the table. */
  get rimsMm(): number[] {
    this.#roll();
    return [...this.#rimsMm];
  }

  /** Takes a write to a board's pin, such as `D30`. Pins that lead to no motor are ignored. */
  write(pin: string, level: number, freqHz?: number, atMs = this.clock.nowMs()): void {
    const wire = this.#inputs.get(pin);
    if (wire) wire.motor.write(wire.input, level, freqHz, atMs);
    else if (pin !== this.#enablePin) return;
    else for (const motor of this.#motors) motor.enable(level > 0.5, atMs);
    this.#noteWrite();
  }

  /** Gives both motors this share of their volts. */
  supply(share: number): void {
    for (const motor of this.#motors) motor.supply(share, this.clock.nowMs());
  }

  /** Makes one wheel run backwards, unless one does already. 0 is the left. */
  reverse(side: 0 | 1): void {
    this.#roll();
    this.#reversedSide ??= side;
  }

  /** Makes each wheel do what is asked of the other. */
  crossPlugs(): void {
    this.#roll();
    this.#isCrossed = true;
  }

  get pose(): Pose {
    this.#roll();
    return this.#pose;
  }

  /** Whether either motor is being driven or held. */
  get powered(): boolean {
    return this.#motors[0].powered || this.#motors[1].powered;
  }

  /** Whether the body will stay where it is until a pin changes. */
  get still(): boolean {
    return this.#motors[0].still && this.#motors[1].still;
  }

  /** Moves the body to another pose, as a hand would. */
  push(pose: Pose): void {
    this.#roll();
    this.#pose = pose;
    this.onChange();
  }

  /** Whether the body is held up: its wheels turn freely, it touches nothing and no tracker sees it. */
  get lifted(): boolean {
    return this.#lifted;
  }

  set lifted(isLifted: boolean) {
    this.#roll();
    this.#lifted = isLifted;
    this.onChange();
  }

  /** Whether the body is stuck where it is, whatever its motors do. */
  get stalled(): boolean {
    return this.#stalled;
  }

  set stalled(isStalled: boolean) {
    this.#roll();
    this.#stalled = isStalled;
  }

  #noteWrite(): void {
    this.onChange();
    if (this.onPowered && this.powered) this.onPowered();
  }

  #groundTravelMm(side: 0 | 1): number {
    const motor = this.#motors[this.#isCrossed ? 1 - side : side];
    const rimMm = motor.takeTravelMm(this.clock.nowMs()) * (side === this.#reversedSide ? -1 : 1);
    this.#rimsMm[side] += rimMm;
    return rimMm && rimMm + gaussian(this.random) * this.#slipMm * Math.sqrt(Math.abs(rimMm) / 1000);
  }

  #roll(): void {
    const leftMm = this.#groundTravelMm(0);
    const rightMm = this.#groundTravelMm(1);
    if (this.#lifted || this.#stalled || (leftMm === 0 && rightMm === 0)) return;
    const headingRad = this.#pose[2];
    const forwardMm = (leftMm + rightMm) / 2;
    const turnRad = (rightMm - leftMm) / this.#trackMm;
    const midRad = headingRad + turnRad / 2;
    this.#pose = [...pointFrom(this.#pose, forwardMm, midRad), wrapRad(headingRad + turnRad)];
  }
}
