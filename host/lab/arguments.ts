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
export const FLAG: Rules[string] = [z.boolean(), 'true or false'];

export function checkArgument(name: string, value: unknown, [shape, words]: Rules[string]): void {
  if (!shape.safeParse(value).success) throw new InputError(`"${name}" must be ${words}.`);
}

/**
 * Refuses an option of the wrong shape, and one whose name is nearly that of a known one. Any other is passed over,
 * so that a program may hand on an object that holds more.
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
  }
}
