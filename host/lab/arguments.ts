// The library is called from plain JavaScript too, so what it is given is checked as a flag would be.
import { z } from 'zod';
import { InputError } from '../system/errors.js';

const isFunction = (value: unknown): boolean => typeof value === 'function';

export const aFunction = z.custom(isFunction);
export const whole = (least: number) => z.int().min(least);

/** These have always taken null for "none". */
const NULL_IS_ABSENT = /^(monitors|maxRounds|async|weakMultiplicity|fairnessRounds|repeat)$/;

/** Each option's shape, and the words for it. */
export type Rules = Readonly<Record<string, readonly [shape: z.ZodType, words: string]>>;

export const SEED: Rules[string] = [z.number(), 'a number'];
export const PATH: Rules[string] = [z.union([z.string().min(1), z.instanceof(URL)]), 'a path or a file URL'];
export const DISTANCE: Rules[string] = [z.number().positive(), 'a finite number above 0'];
export const FLAG: Rules[string] = [z.boolean(), 'true or false'];

export const wholeFrom = (least: number, most: number): Rules[string] => [
  whole(least).max(most),
  `a whole number from ${least} to ${most}`,
];
export const numberFrom = (least: number, most: number): Rules[string] => [
  z.number().min(least).max(most),
  `a number from ${least} to ${most}`,
];

export function checkArgument(name: string, value: unknown, [shape, words]: Rules[string]): void {
  if (!shape.safeParse(value).success) throw new InputError(`"${name}" must be ${words}.`);
}

/**
 * Refuses an option of the wrong shape, and one whose name is nearly that of a known one. Any other only gets a
 * warning, so that a program may hand on an object that holds more.
 */
export function checkOptions(owner: string, options: unknown, rules: Rules): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(
      `${owner} takes its options as one object, with any of ${Object.keys(rules).join(', ')}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (value === null && NULL_IS_ABSENT.test(name))) continue;
    if (Object.hasOwn(rules, name)) {
      checkArgument(name, value, rules[name]);
      continue;
    }
    const stem = name
      .toLowerCase()
      .replace(/[^a-z]|mm$/g, '')
      .replace(/s$/, '');
    const meant = Object.keys(rules).find((known) => stem.length > 3 && known.toLowerCase().startsWith(stem));
    if (meant && !(meant in options))
      throw new InputError(`${owner} has no option "${name}". Did you mean "${meant}"?`);
    warnOfOption(`${owner} has no option "${name}", and ignores it.`);
  }
}

export function warnOfOption(text: string): void {
  process.emitWarning(text, { type: 'GatherbotWarning', code: 'GATHERBOT_IGNORED_OPTION' });
}
