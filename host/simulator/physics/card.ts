import type { Pose } from '../../model/types.js';

/** The body of a board on a printed card. It has no motors, so it moves only when it is pushed or carried. */
export class CardBody {
  readonly powered = false;
  readonly still = true;
  stalled = false;
  /** The pins that are high, which on a bare board are its lights. */
  readonly lit = new Set<string>();
  #lifted = false;

  constructor(
    public pose: Pose,
    private readonly onChange: () => void,
  ) {}

  write(pin: string, level: number): void {
    if (level > 0) this.lit.add(pin);
    else this.lit.delete(pin);
  }

  push(pose: Pose): void {
    this.pose = pose;
    this.onChange();
  }

  /** Whether the card is in the air, where it is over the table and touches nothing. */
  get lifted(): boolean {
    return this.#lifted;
  }

  set lifted(isLifted: boolean) {
    this.#lifted = isLifted;
    this.onChange();
  }
}
