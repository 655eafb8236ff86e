import { type ParseError, parse } from 'jsonc-parser';
import { InputError } from '../system/errors.js';
import { robotIndex } from '../model/robot-names.js';
import { refuseOtherKind } from './kinds.js';

/** The script demon's rounds as the file has them, each with its place in the file. */
export type Script = readonly {
  /** Absent for a line that holds only a comment. */
  readonly words?: readonly string[];
  readonly comment?: string;
  readonly where: string;
}[];

export const MAX_SCRIPT_BYTES = 2 ** 20;
/** A spreadsheet's #VALUE! or #N/A is a broken cell, and no comment. */
const COMMENT = /(?<=^|\s)(?<comment>#(?![A-Z/0]+[!?]|N\/A).*)/;
/** A spreadsheet doubles a quote inside quotes, and a word processor curls them. */
const QUOTED =
  /"(?<plain>[^"]+(?:""[^"]*)*)"|[“„](?<curled>[^“”]+)[”“]|['‘](?<single>[^'‘’]+)['’](?![^\s,;])/;
const TOKEN = new RegExp(`${COMMENT.source}|${QUOTED.source}|[^\\s,;"]+`, 'g');
/** Lines that come along with the rounds: a Markdown code fence, and Excel's line that names its delimiter. */
const WRAPPING = /^(```\w*|"?sep=.?"?)[ \t]*$/gm;
/** A spreadsheet may have saved robot 2 as `2.0` or `2.00E+00`. */
const DECIMAL = /^\d+(\.\d*)?(e\+?\d+)?$/i;
const FORM = 'Write one round a line, such as "0 2" or "all".';

/** The rounds of a script: one a line, or a JSON array of arrays. */
export function parseScript(text: string, path: string): Script {
  refuseOtherKind(text, path, { noun: "a demon's script", fix: FORM });
  const bare = text.replace(WRAPPING, '');
  const rounds = /^\s*(\[|\/[/*])/.test(bare) ? jsonRounds(bare, path) : lineRounds(bare, path);
  if (!rounds.some(({ words }) => words)) throw new InputError(`${path} holds no round. ${FORM}`);
  return rounds;
}

/** The robots that each round activates, in a fleet with these names. */
export function roundsOf(rounds: Script, names: readonly string[]): number[][] {
  const robotsOf = (word: string, where: string): number[] => {
    if (word.toLowerCase() === 'all' && !names.includes(word)) return names.map((_, robot) => robot);
    if (word === '-') return [];
    // One letter has several spellings in Unicode, and editors differ in which they save.
    const plain = word.normalize('NFKC');
    const name = names.includes(word) ? word : names.find((each) => each.normalize('NFKC') === plain);
    const number = DECIMAL.test(plain) && Number(plain) < names.length ? String(Number(plain)) : word;
    return [robotIndex(name ?? number, names, where)];
  };
  const hashed = names.filter((name) => name.startsWith('#'));
  return rounds.flatMap(({ words, comment = '', where }) => {
    const name = hashed.find((each) => comment.split(/[\s,;]/, 1)[0] === each);
    if (name) {
      throw new InputError(
        `${where}: ${name} could be a robot or a comment. Write "${name}" in quotes, or a space after #.`,
      );
    }
    return words ? [[...new Set(words.flatMap((word) => robotsOf(word, where)))]] : [];
  });
}

function lineRounds(text: string, path: string): Script {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    const tokens = [...line.matchAll(TOKEN)];
    if (tokens.length === 0) return [];
    const { comment } = tokens.at(-1)!.groups!;
    const words = tokens
      .slice(0, comment ? -1 : undefined)
      .map(
        ({ 0: bare, groups }) =>
          groups!.plain?.replaceAll('""', '"') ?? groups!.curled ?? groups!.single ?? bare,
      );
    return { words: words.length > 0 ? words : undefined, comment, where: `${path}, line ${index + 1}` };
  });
}

function jsonRounds(text: string, path: string): Script {
  let rounds: unknown;
  try {
    const errors: ParseError[] = [];
    const value: unknown = parse(text, errors, { allowTrailingComma: true });
    if (errors.length === 0) rounds = value;
  } catch {
    // Nesting has overflowed the stack. That is reported below, with the form that would work.
  }
  if (!Array.isArray(rounds) || !rounds.every(Array.isArray)) {
    throw new InputError(
      `${path} is not a JSON list of rounds. Write it as [[0, 2], [1]], or one round a line.`,
    );
  }
  return rounds.map((round, index) => ({ words: round.map(String), where: `${path}, round ${index + 1}` }));
}
