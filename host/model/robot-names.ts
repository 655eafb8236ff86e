import { InputError } from '../system/errors.js';

/** The index of the robot that the user means by a name or, failing that, a number counted from 0. */
export function robotIndex(word: string, names: readonly string[], where: string): number {
  const exact = names.indexOf(word);
  if (exact >= 0) return exact;
  const alike = names.flatMap((name, robot) => (name.toLowerCase() === word.toLowerCase() ? [robot] : []));
  if (alike.length === 1) return alike[0];
  if (/^\d+$/.test(word) && Number(word) < names.length) return Number(word);
  throw new InputError(
    `${where}: there is no robot "${word}". Give a name, such as ${names[0]}, or a number from 0 to ${names.length - 1}.`,
  );
}
