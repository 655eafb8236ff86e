import { type Problem, worded } from '../system/problem.js';
import { COMMAND_FIXES } from './fixes.js';

/** Users' text for a terminal: control characters are shown, never obeyed. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** A problem's sentences, with the fix for a user of the command. */
export const withFix = (problem: Problem): string => worded(problem, COMMAND_FIXES);

/** Prints one line of a command's result. */
export const print = (line: string): void => console.log(printable(line));

/** Prints one line on standard error, so that the output of --json stays one object. */
export const note = (problem: Problem): void => console.error(printable(withFix(problem)));

export const noteLines = (text: string): void => text.split('\n').forEach(note);

/** The one object that a command prints under --json. */
export function printJson(result: object): void {
  console.log(JSON.stringify(result));
}

/** The options that have a value, as they would be typed: `['--config', 'a.json']`. */
export const optionWords = (options: Record<string, string | undefined>): string[] =>
  Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, value]));

/** A command to suggest, as it would be typed here: a clone has npm scripts, and no `gatherbot` on PATH. */
export function commandLine(...words: string[]): string {
  const quoted = words.map((word) =>
    /^[\w./\\:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`,
  );
  if (process.env.npm_package_name !== 'gatherbot') return ['gatherbot', ...quoted].join(' ');
  return words.join() === 'ui' ? 'npm run ui' : ['npx gatherbot', ...quoted].join(' ');
}
