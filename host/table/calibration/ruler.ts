import { type Gauge, wheelIsDead } from './calibrate.js';

/** A question, for a front end that has buttons and fields. With no `choices` and no `unit`, it waits for a go-ahead. */
export interface Question {
  readonly text: string;
  /** Each answer, with its label. */
  readonly choices?: Readonly<Record<string, string>>;
  readonly unit?: string;
  /** What was wrong with the last answer. */
  readonly hint?: string;
}

/** Asks the user a question, and returns the line that was typed. `prompt` is the question as a terminal puts it. */
export type Ask = (prompt: string, question: Question) => Promise<string>;

const askToGoOn = (ask: Ask, text: string) => ask(`\n${text}. Then press Enter. `, { text: `${text}.` });

async function askUntil<T>(
  ask: Ask,
  prompt: string,
  { hint, ...question }: Question,
  read: (text: string) => T | undefined,
) {
  for (
    let line = await ask(prompt, question);
    ;
    line = await ask(`  ${hint}\n${prompt}`, { ...question, hint })
  ) {
    const value = read(line.trim().toLowerCase());
    if (value !== undefined) return value;
  }
}

const DIRECTIONS = {
  forwards: 'Forwards',
  backwards: 'Backwards',
  not: 'It did not turn',
  again: 'Show me again',
};

/** A decimal comma is read as a point, except where it could be marking thousands. */
function askNumber(
  ask: Ask,
  question: string,
  unit: 'mm' | 'degrees' | 'turns',
  least: number,
  most: number,
) {
  const hint = `Give ${unit} as a number from ${least} to ${most}, with no thousands separator.`;
  return askUntil(ask, `  ${question} (${unit}): `, { text: question, unit, hint }, (text) => {
    const digits = text.replace(unit === 'degrees' ? /\s*(degrees|°)$/ : new RegExp(`\\s*${unit}$`), '');
    const value = /^[+-]?\d+([.,]\d{1,2})?$/.test(digits) ? Number(digits.replace(',', '.')) : NaN;
    const isWhole = unit !== 'turns' || Number.isInteger(value);
    return isWhole && value >= least && value <= most ? value : undefined;
  });
}

/** Measures the robot by asking a user who has a ruler and a protractor. */
export function rulerGauge(ask: Ask, runMm: number): Gauge {
  return {
    runMm,

    async direction(side, manoeuvre) {
      await askToGoOn(ask, `The ${side} wheel will turn a little. Put the robot on the table`);
      const prompt = '  Did it roll (f)orwards or (b)ackwards, or (n)ot turn? (a)gain repeats it: ';
      const question = {
        text: `Which way did the ${side} wheel roll?`,
        choices: DIRECTIONS,
        hint: 'Type f, b, n or a.',
      };
      for (;;) {
        await manoeuvre();
        const answer = await askUntil(ask, prompt, question, (text) =>
          Object.keys(DIRECTIONS).find((word) => text && word.startsWith(text)),
        );
        if (answer === 'not') throw wheelIsDead(side);
        if (answer !== 'again') return answer === 'forwards' ? 1 : -1;
      }
    },

    async straight(manoeuvre) {
      await askToGoOn(
        ask,
        `The robot will drive about ${runMm} mm, and may curve. Leave it room for twice that.\n` +
          'Point it exactly along a straight line, and mark the middle of its axle',
      );
      await manoeuvre();
      const alongMm = await askNumber(
        ask,
        'How far along the line is the middle of the axle now?',
        'mm',
        100,
        3000,
      );
      const leftMm = await askNumber(
        ask,
        'How far to the left of the line? Right is negative',
        'mm',
        -2000,
        2000,
      );
      // On a circle, the chord leaves the tangent at half the angle that is turned.
      const halfRad = Math.atan2(leftMm, alongMm);
      const chordMm = Math.hypot(alongMm, leftMm);
      return { lengthMm: halfRad ? (chordMm * halfRad) / Math.sin(halfRad) : chordMm, turnRad: 2 * halfRad };
    },

    async turnRad(manoeuvre) {
      await askToGoOn(
        ask,
        'The robot will turn anticlockwise on the spot, about five times. Count the turns.\n' +
          'Point it along the line',
      );
      await manoeuvre();
      const turns = await askNumber(ask, 'How many times did it come round to the line?', 'turns', 1, 30);
      const degrees = await askNumber(
        ask,
        'How far past the line does it point, anticlockwise?',
        'degrees',
        0,
        360,
      );
      return (turns + degrees / 360) * 2 * Math.PI;
    },
  };
}
