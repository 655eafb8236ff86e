// The host calls a robogram only through `consult`, which checks its answers and enforces its time limit.
import { GatherbotError, messageOf } from '../system/errors.js';
import { seededRandom, type Random } from './random.js';
import { SPACES } from './space.js';
import type { Answer, Robogram, SpaceName, View } from './types.js';

export type Activation = readonly [seed: number, round: number, robot: number];

export interface Question {
  readonly view: View;
  /** Seeds `Math.random`. Absent when the host tries a view for itself, which also silences `console`. */
  readonly activation?: Activation;
  /** The name of the robot that looks. */
  readonly name?: string;
}

/** Limits the time that a user's robogram takes, and explains its failures. */
export interface RobogramGuard {
  /** Runs `work`, and returns false if it had to be cut off after ANSWER_LIMIT_MS. */
  within(work: () => void): boolean;
  setQuiet?(isQuiet: boolean): void;
  /** What the robogram threw on this view, with its file and line. */
  describe(thrown: unknown, view: View): string;
  /** Lines for an error message, which give the view and a way to run the robogram on it again. */
  again(question: Question): string;
}

export interface GuardedRobogram extends Robogram {
  readonly guard?: RobogramGuard;
}

/** A board is far slower than Node, so what takes this long here is of no use there. */
export const ANSWER_LIMIT_MS = 3000;
/** Each time limit starts a thread, so all the questions that begin within this time share one limit. */
const SLICE_MS = 50;

/** A robogram gave no answer to a view. */
export class RobogramError extends GatherbotError {
  /** The robot that looked, unless the host was trying a view for itself. */
  readonly robot?: number;

  constructor(
    robogram: GuardedRobogram | undefined,
    { view, activation, name }: Question,
    /** What the robogram did, and the lines that say more. */
    [problem, ...details]: readonly string[],
    /** Whether it ran out of time. Callers then stop asking, since each further question would take seconds. */
    readonly isEndless = false,
  ) {
    const whose = activation
      ? `the view of robot ${activation[2]}${name ? ` (${name})` : ''} in round ${activation[1]}`
      : 'a view that it may be sent';
    const again = robogram?.guard?.again({ view, activation }) ?? `The view: ${JSON.stringify(view)}`;
    super([`The robogram ${problem} on ${whose}.`, ...details, again].join('\n'));
    this.robot = activation?.[2];
  }
}

/** Whether other runs or views are worth trying after this error. After a bug or an endless loop they are not. */
export const canGoOnAfter = (error: unknown): boolean =>
  error instanceof GatherbotError && !(error instanceof RobogramError && error.isEndless);

export const ENDLESS = [
  `gave no answer within ${ANSWER_LIMIT_MS / 1000} s`,
  'Look for an endless chain of promises, or an endless loop.',
];

function shown(reply: unknown, isNested = false): string {
  if ((Array.isArray(reply) || ArrayBuffer.isView(reply)) && !isNested)
    return `[${Array.from(reply as unknown[], (item) => shown(item, true)).join(', ')}]`;
  if (typeof reply === 'string') return JSON.stringify(reply);
  if (typeof reply === 'bigint') return `${reply}n`;
  if (Array.isArray(reply)) return 'a list';
  if (Object.prototype.toString.call(reply) === '[object Promise]') return 'a promise';
  return Object(reply) === reply ? 'an object' : String(reply);
}

export const noAnswer = (reply: unknown): string[] => [
  `answered ${shown(reply)}`,
  'It must return [x, y], or [nx, ny, den] with den above 0, in finite numbers under 2^53.',
];

/**
 * Asks the robogram each question in turn. Throws a RobogramError for the first that gets no answer.
 * `isRandom` tells whether it called `Math.random`.
 */
export function consult(
  robogram: GuardedRobogram,
  space: SpaceName,
  questions: readonly Question[],
): { answers: Answer[]; isRandom: boolean } {
  const { guard } = robogram;
  const answers: Answer[] = [];
  let isRandom = false;
  let random: Random | undefined;
  let failure: { thrown: unknown } | { reply: unknown } | undefined;

  function askSome(): void {
    const untilMs = guard ? Date.now() + SLICE_MS : Infinity;
    do {
      const { view, activation } = questions[answers.length];
      random = undefined;
      guard?.setQuiet?.(!activation);
      try {
        const reply = robogram(view.xs, view.ys, view.counts, view.cell2, view.radius ?? Infinity);
        const answer = SPACES[space].answerOf(reply);
        if (answer) answers.push(answer);
        else failure = { reply };
        // An async robogram has just been refused, so a later rejection of its promise adds nothing.
        if (reply instanceof Promise) reply.catch(() => {});
      } catch (thrown) {
        failure = { thrown };
      }
    } while (!failure && answers.length < questions.length && Date.now() < untilMs);
  }

  const unseeded = Math.random;
  if (guard) {
    Math.random = () => {
      const { activation, view } = questions[answers.length];
      isRandom = true;
      return (random ??= seededRandom(0, `robogram ${activation ?? [view.xs, view.ys]}`))();
    };
  }
  try {
    while (answers.length < questions.length) {
      const isInTime = guard ? guard.within(askSome) : (askSome(), true);
      const question = questions[answers.length];
      if (!isInTime && question) throw new RobogramError(robogram, question, ENDLESS, true);
      if (!failure) continue;
      if ('reply' in failure) throw new RobogramError(robogram, question, noAnswer(failure.reply));
      // The guard may run the view once more, to find the line that threw.
      random = undefined;
      const told = guard?.describe(failure.thrown, question.view) ?? messageOf(failure.thrown);
      throw new RobogramError(robogram, question, ['threw', told]);
    }
  } finally {
    if (guard) Math.random = unseeded;
  }
  return { answers, isRandom };
}
