// The demon of the impossibility proof. It gives a robot at P, whose other tower is at Q, the frame
// p -> (p - P) / (Q - P). So every robot, in every round, sees its own tower at 0 and the other at 1.
import { GatherbotError, InputError } from '../../system/errors.js';
import { consult } from '../../model/consult.js';
import { FLOAT_DEN } from '../../model/space.js';
import type { Robogram, View } from '../../model/types.js';
import { ExactPoint } from './exact-point.js';

export type Towers = readonly [ExactPoint, ExactPoint];

export interface BivalentRound {
  readonly round: number;
  /** The indices of the towers whose robots are activated. */
  readonly activated: readonly number[];
  /** After the round. */
  readonly towers: Towers;
}

export interface BivalentRun {
  readonly view: View;
  readonly answer: ExactPoint;
  readonly strategy: 'swap' | 'alternate';
  readonly start: Towers;
  readonly rounds: readonly BivalentRound[];
}

const START: Towers = [new ExactPoint(0n, 0n), new ExactPoint(1000n, 0n)];
const OTHER_TOWER = new ExactPoint(1n, 0n);

/** A float within FLOAT_ERROR of a fraction with a small denominator, such as 1 / 3, is taken to mean it. */
const [MOST_PLAIN_DEN, FLOAT_ERROR] = [1000, 1e-9];

function ask(robogram: Robogram, view: View): ExactPoint {
  const { answers, isRandom } = consult(robogram, 'grid', [{ view }]);
  if (isRandom) {
    throw new InputError({
      text: 'The robogram calls Math.random. No demon is sure to beat one that tosses coins.',
      cause: 'random-robogram',
    });
  }
  const [nx, ny, given] = answers[0];
  const isOver = (den: number, n: number) =>
    Math.abs(Math.round((n * den) / given) / den - n / given) < FLOAT_ERROR;
  for (let den = 1; given === FLOAT_DEN && den <= MOST_PLAIN_DEN; den++) {
    if (!isOver(den, nx) || !isOver(den, ny)) continue;
    const [x, y] = [nx, ny].map((n) => BigInt(Math.round((n * den) / given)));
    return new ExactPoint(x, y, BigInt(den));
  }
  return new ExactPoint(BigInt(nx), BigInt(ny), BigInt(given));
}

/** Keeps an even number of robots in two equal towers, whatever their robogram, and activates each every other round. */
export function keepBivalent(robogram: Robogram, robots: number, roundCount: number): BivalentRun {
  // There are no cells here, so `cell2` is 0.
  const view = { xs: [0, 1], ys: [0, 0], counts: [robots / 2, robots / 2], cell2: 0 };
  const answer = ask(robogram, view);
  const strategy = answer.equals(OTHER_TOWER) ? 'swap' : 'alternate';
  const rounds: BivalentRound[] = [];
  for (let round = 1; round <= roundCount; round++) {
    const before = rounds.at(-1)?.towers ?? START;
    const activated = strategy === 'swap' ? [0, 1] : [(round - 1) % 2];
    const after = (tower: number): ExactPoint => {
      const [self, other] = [before[tower], before[1 - tower]];
      return activated.includes(tower) ? self.plus(ask(robogram, view).times(other.minus(self))) : self;
    };
    const towers: Towers = [after(0), after(1)];
    if (towers[0].equals(towers[1])) {
      throw new GatherbotError(
        `In round ${round} the robogram answered the same view differently. It must keep no memory.`,
      );
    }
    rounds.push({ round, activated, towers });
  }
  return { view, answer, strategy, start: START, rounds };
}
