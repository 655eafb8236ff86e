import { InputError } from '../system/errors.js';
import { robotIndex } from '../model/robot-names.js';

/** The script demon's rounds as the file has them, each with its place in the file. */
export type Script = readonly { readonly words: readonly string[]; readonly where: string }[];

export const MAX_SCRIPT_BYTES = 2 ** 20;
/** A spreadsheet's #VALUE! or #N/A is a broken cell, and no comment. */
const COMMENT = /(^|\s)#(?![A-Z/0]+[!?]|N\/A).*/;

/** The rounds of a script: one a line, or a JSON array of arrays. */
export function parseScript(text: string, path: string): Script {
  const rounds = text.trimStart().startsWith('[') ? jsonRounds(text, path) : lineRounds(text, path);
  if (rounds.length === 0)
    throw new InputError(`${path} holds no round. Write one a line, such as "0 2" or "all".`);
  return rounds;
}

/** The robots that each round activates, in a fleet with these names. */
export function roundsOf(rounds: Script, names: readonly string[]): number[][] {
  const robotsOf = (word: string, where: string): number[] => {
    if (word.toLowerCase() === 'all' && !names.includes(word)) return names.map((_, robot) => robot);
    return word === '-' ? [] : [robotIndex(word, names, where)];
  };
  return rounds.map(({ words, where }) => [...new Set(words.flatMap((word) => robotsOf(word, where)))]);
}

function lineRounds(text: string, path: string) {
  return text
    .split(/\r\n?|\n/)
    .map((line, index) => ({
      words: [...line.replace(COMMENT, '').matchAll(/"([^"]+)"|[^\s,;"]+/g)].map(
        (match) => match[1] ?? match[0],
      ),
      where: `${path}, line ${index + 1}`,
    }))
    .filter(({ words }) => words.length > 0);
}

function jsonRounds(text: string, path: string) {
  let rounds: unknown;
  try {
    rounds = JSON.parse(text);
  } catch {
    // Reported below, with the form that would work.
  }
  if (!Array.isArray(rounds) || !rounds.every(Array.isArray)) {
    throw new InputError(
      `${path} is not a JSON list of rounds. Write it as [[0, 2], [1]], or one round a line.`,
    );
  }
  return rounds.map((round, index) => ({ words: round.map(String), where: `${path}, round ${index + 1}` }));
}
