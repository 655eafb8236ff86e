import { boxOf, depthIn, distance, pointFrom } from '../../model/geometry.js';
import type { DriveSpec } from '../../files/config/drive.js';
import { seededRandom } from '../../model/random.js';
import type { Point, Pose } from '../../model/types.js';
import type { Clock } from '../../system/clock.js';
import { Body, type Flaws } from './body.js';
import { CardBody } from './card.js';

export interface WorldOptions {
  readonly clock: Clock;
  readonly seed: number;
  readonly tableMm: readonly [width: number, height: number];
  /** The table's lower left corner, if that is not (0, 0). */
  readonly tableOriginMm?: Point;
  readonly robotDiameterMm: number;
}

interface Disc {
  readonly centre: Point;
  readonly radiusMm: number;
}

interface Verdict {
  /** The pairs of robots that have ever touched. */
  readonly contacts: number;
  /** The robots of which any part has ever been past the table's edge. */
  readonly offTable: number;
  /** The least distance between two rims so far. */
  readonly leastGapMm: number;
}

/** Two robots at top speed close 4 mm in this time, so a touch missed between two checks is under 0.03 mm deep. */
const JUDGE_EVERY_MS = 25;

/** The true state of a simulated table. Bodies are checked for contact, and do not push each other. */
export class World {
  readonly bodies: (Body | CardBody)[] = [];
  readonly #moving = new Set<Body | CardBody>();
  readonly #contacts = new Set<string>();
  readonly #offTable = new Set<Body | CardBody>();
  #leastGapMm = Infinity;
  #isWatching = false;

  constructor(private readonly options: WorldOptions) {}

  add(spec: DriveSpec, pose: Pose, flaws: Flaws): Body {
    const { clock, seed } = this.options;
    const random = seededRandom(seed, `body ${this.bodies.length}`);
    const body: Body = new Body(spec, pose, flaws, clock, random, () => this.#markMoving(body));
    this.bodies.push(body);
    this.#markMoving(body);
    return body;
  }

  addCard(pose: Pose): CardBody {
    const card: CardBody = new CardBody(pose, () => this.#markMoving(card));
    this.bodies.push(card);
    this.#markMoving(card);
    return card;
  }

  /** Undefined for a card. */
  wheeled(robot: number): Body | undefined {
    const body = this.bodies[robot];
    return body instanceof Body ? body : undefined;
  }

  poses(): Pose[] {
    return this.bodies.map((body) => body.pose);
  }

  verdict(): Verdict {
    this.#judge();
    return { contacts: this.#contacts.size, offTable: this.#offTable.size, leastGapMm: this.#leastGapMm };
  }

  /** Only moving bodies are checked for contact, so parked robots cost nothing. */
  #markMoving(body: Body | CardBody): void {
    this.#moving.add(body);
    if (!this.#isWatching) this.#watch();
  }

  #watch(): void {
    this.#isWatching = true;
    this.options.clock.after(JUDGE_EVERY_MS, () => {
      this.#judge();
      this.#isWatching = false;
      if (this.#moving.size > 0) this.#watch();
    });
  }

  #judge(): void {
    const discs = this.bodies.map((body) => this.#discOf(body));
    for (const body of this.#moving) {
      if (!body.lifted) this.#judgeBody(this.bodies.indexOf(body), discs);
      if (body.still) this.#moving.delete(body);
    }
  }

  #discOf(body: Body | CardBody): Disc {
    const { pose } = body;
    const outline = body instanceof Body && body.outline;
    if (!outline) return { centre: [pose[0], pose[1]], radiusMm: this.options.robotDiameterMm / 2 };
    return { centre: pointFrom(pose, outline.aheadMm, pose[2]), radiusMm: outline.diameterMm / 2 };
  }

  #judgeBody(robot: number, discs: readonly Disc[]): void {
    const { tableMm, tableOriginMm } = this.options;
    const { centre, radiusMm } = discs[robot];
    if (depthIn(centre, boxOf(tableMm, tableOriginMm)) < radiusMm) {
      this.#offTable.add(this.bodies[robot]);
    }
    discs.forEach((disc, other) => {
      if (other === robot || this.bodies[other].lifted) return;
      const gapMm = distance(disc.centre, centre) - (disc.radiusMm + radiusMm);
      this.#leastGapMm = Math.min(this.#leastGapMm, gapMm);
      if (gapMm <= 0) this.#contacts.add(`${Math.min(robot, other)} ${Math.max(robot, other)}`);
    });
  }
}
