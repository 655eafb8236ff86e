// The one way in which the host calls a robogram: what it may answer, and what is said when it does not.
import { GatherbotError, messageOf } from '../system/errors.js';
import { seededRandom, type Random } from './random.js';
import { SPACES } from './space.js';
import type { Answer, Robogram, SpaceName, View } from './types.js';

export type Activation = readonly [seed: number, round: number, robot: number];

export interface Question {
  readonly view: View;
  /** Draws `Math.random`. Absent for a view that the host tries for itself, when `console` is silent too. */
  readonly activation?: Activation;
  /** The robot's. */
  readonly name?: string;
}

/** What stands between the host and a user's code. */
export interface Keeper {
  /** False if `work` was cut off, after ANSWER_LIMIT_MS. */
  within(work: () => void): boolean;
  setQuiet?(isQuiet: boolean): void;
  /** What the robogram threw on this view, with its file and line. */
  describe(thrown: unknown, view: View): string;
  /** Lines that give the view, and a way to run it again. */
  again(question: Question): string;
}

export interface KeptRobogram extends Robogram {
  readonly keeper?: Keeper;
}

/** A board is far slower than Node, so what takes this long here is of no use there. */
export const ANSWER_LIMIT_MS = 3000;
/** A time limit costs a thread, so one serves all the questions that are begun within this. */
const SLICE_MS = 50;

/** A robogram gave no answer to a view. */
export class RobogramError extends GatherbotError {
  constructor(
    robogram: KeptRobogram | undefined,
    { view, activation, name }: Question,
    /** What the robogram did, and the lines that say more. */
    [deed, ...details]: readonly string[],
    /** Asking on would cost seconds each time. */
    readonly isEndless = false,
  ) {
    const whose = activation
      ? `the view of robot ${activation[2]}${name ? ` (${name})` : ''} in round ${activation[1]}`
      : 'a view that it may be sent';
    const again = robogram?.keeper?.again({ view, activation }) ?? `The view: ${JSON.stringify(view)}`;
    super([`The robogram ${deed} on ${whose}.`, ...details, again].join('\n'));
  }
}

export const ENDLESS = [`gave no answer within ${ANSWER_LIMIT_MS / 1000} s`, 'Look for an endless loop.'];

function shown(reply: unknown, isNested = false): string {
  if ((Array.isArray(reply) || ArrayBuffer.isView(reply)) && !isNested)
    return `[${Array.from(reply as unknown[], (item) => shown(item, true)).join(', ')}]`;
  if (typeof reply === 'string') return JSON.stringify(reply);
  if (typeof reply === 'bigint') return `${reply}n`;
  if (Array.isArray(reply)) return 'a list';
  if (reply instanceof Promise) return 'a promise';
  return Object(reply) === reply ? 'an object' : String(reply);
}

export const noAnswer = (reply: unknown): string[] => [
  `answered ${shown(reply)}`,
  'It must return [x, y], or [nx, ny, den] with den above 0, in finite numbers under 2^53.',
];

interface Consultation {
  readonly answers: Answer[];
  /** Whether the robogram called `Math.random`. */
  readonly isRandom: boolean;
}

/** Puts each question in turn. A RobogramError tells of the first that gets no answer. */
export function consult(
  robogram: KeptRobogram,
  space: SpaceName,
  questions: readonly Question[],
): Consultation {
  const { keeper } = robogram;
  const answers: Answer[] = [];
  let isRandom = false;
  let random: Random | undefined;
  let failure: { thrown: unknown } | { reply: unknown } | undefined;

  function askSome(): void {
    const untilMs = keeper ? Date.now() + SLICE_MS : Infinity;
    do {
      const { view, activation } = questions[answers.length];
      random = undefined;
      keeper?.setQuiet?.(!activation);
      try {
        const reply = robogram(view.xs, view.ys, view.counts, view.cell2, view.radius ?? Infinity);
        const answer = SPACES[space].answerOf(reply);
        if (answer) answers.push(answer);
        else failure = { reply };
        // An async robogram is refused for its promise, so what it then throws is no news.
        if (reply instanceof Promise) reply.catch(() => {});
      } catch (thrown) {
        failure = { thrown };
      }
    } while (!failure && answers.length < questions.length && Date.now() < untilMs);
  }

  const unseeded = Math.random;
  if (keeper) {
    Math.random = () => {
      const { activation, view } = questions[answers.length];
      isRandom = true;
      return (random ??= seededRandom(0, `robogram ${activation ?? [view.xs, view.ys]}`))();
    };
  }
  try {
    while (answers.length < questions.length) {
      const isInTime = keeper ? keeper.within(askSome) : (askSome(), true);
      const question = questions[answers.length];
      if (!isInTime && question) throw new RobogramError(robogram, question, ENDLESS, true);
      if (!failure) continue;
      if ('reply' in failure) throw new RobogramError(robogram, question, noAnswer(failure.reply));
      // The keeper may run the view once more, to find the line.
      random = undefined;
      const told = keeper?.describe(failure.thrown, question.view) ?? messageOf(failure.thrown);
      throw new RobogramError(robogram, question, ['threw', told]);
    }
  } finally {
    if (keeper) Math.random = unseeded;
  }
  return { answers, isRandom };
}
