// The demon of the impossibility proof. It gives a robot at P, whose other tower is at Q, the frame
// p -> (p - P) / (Q - P). So every robot, in every round, sees its own tower at 0 and the other at 1.
import { GatherbotError, messageOf } from '../../system/errors.js';
import { SPACES } from '../../model/space.js';
import type { Robogram, View } from '../../model/types.js';
import { ExactPoint } from './exact-point.js';

export type Towers = readonly [ExactPoint, ExactPoint];

export interface BivalentRound {
  readonly round: number;
  /** Towers, by index. */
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

function ask(robogram: Robogram, { xs, ys, counts, cell2 }: View): ExactPoint {
  let answer: unknown;
  try {
    answer = robogram(xs, ys, counts, cell2);
  } catch (error) {
    throw new GatherbotError(`The robogram threw on a view of two equal towers: ${messageOf(error)}`);
  }
  if (SPACES.grid.isAnswer(answer))
    return new ExactPoint(BigInt(answer[0]), BigInt(answer[1]), BigInt(answer[2]));
  throw new GatherbotError(
    `The robogram answered [${String(answer)}] to a view of two equal towers. ` +
      'It must return [nx, ny, den]: three whole numbers, with den above 0.',
  );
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
