// Pairs in brackets, as geometry programs and programming languages print them.
// No grammar is assumed, so every number must be accounted for: one left over may be a robot.
import { isHeader, readHeader } from './columns.js';
import { isNumeric } from './csv-lines.js';
import { lineFinder } from './line-numbers.js';
import { refuseSetting, refuseUnitIn, type Row, type Sheet, withoutClosingVertex } from './rows.js';
import { MOST_ROBOTS, tooManyRobots } from './start.js';
import { LineError, quoted } from './types.js';

/** Brackets with no others inside. */
interface Group {
  readonly offset: number;
  /** The text since the last group. */
  readonly before: string;
  readonly inside: string;
  readonly depth: number;
  /** Where the brackets around it open. */
  readonly parent?: number;
}

const A_PAIR = 'Write each robot as (x, y), and nothing else with a number.';
const MOST_GROUP_CHARACTERS = 400_000;
const NUMBER_TYPE = /\b(?:np|numpy)\.(?:float|int)\d+\(([^()]{1,40})\)/g;
const COMMENT = /(?:#|\/\/|%).*/g;
/** `A = `, `'A': `, `A = Point` or a plain `A`, just before a bracket. */
const NAME = /(?:["']?([\p{L}\d_]+)["']?\s*(?::?=|:|->) *[\w. ]*|(\p{L}[\p{L}\d_]*) ?)$/u;
/** A number that is no part of a word, and does not label a line or a pair. */
const STRAY = /(?<![\p{L}\d_.])\d+(?![\d.]*(?:["']?\s*[:=]|\.\s))|\.\.\.|…/u;

const unquoted = (text: string) => text.trim().replace(/^(["'])(.*)\1$/s, '$2');

/** Finds the innermost brackets of a text. Undefined unless the brackets balance. */
function groupsOf(text: string): { groups: Group[]; after: string } | undefined {
  const [groups, open]: [Group[], number[]] = [[], []];
  let [end, last] = [0, -1];
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    if ('([{'.includes(bracket)) {
      open.push((last = index));
      continue;
    }
    const offset = open.pop();
    if (offset === undefined) return undefined;
    if (offset !== last) continue;
    const [before, inside] = [text.slice(end, offset), text.slice(offset + 1, index)];
    groups.push({ offset, before, inside, depth: open.length, parent: open.at(-1) });
    if (groups.length > 2 * MOST_ROBOTS.plane) throw tooManyRobots();
    end = index + 1;
  }
  return open.length === 0 ? { groups, after: text.slice(end) } : undefined;
}

function valuesOf(inside: string): string[] {
  // Semicolons and bars come first, since they go with decimal commas.
  const separator = [/[;|]/, /,/].find((one) => one.test(inside)) ?? /\s+/;
  return inside
    .trim()
    .replace(/,$/, '')
    .split(separator)
    .map((value) => value.trim());
}

function rowOf(values: readonly string[], name: string, line: number): Row | undefined {
  const keyed = values.map((value) => /^([^=:]+)[=:](.*)$/s.exec(value)?.slice(1).map(unquoted) ?? ['']);
  const labels = keyed.map(([key]) => key);
  if (isHeader(labels)) {
    const columns = readHeader(labels, line);
    return {
      line,
      cells: [...keyed.map(([, value = '']) => value), name],
      columns: { ...columns, name: columns.name ?? labels.length },
    };
  }
  const cells =
    values.length === 3 && /^["']/.test(values[0])
      ? [unquoted(values[0]), ...values.slice(1)]
      : [name, ...values];
  if (cells.length !== 3 || !cells.slice(1).some(isNumeric)) return undefined;
  return { line, cells, columns: { name: 0, x: { index: 1 }, y: { index: 2 } } };
}

/** One pair, or several as MATLAB and WKT list them: `[1 2; 3 4]`, `(1 2, 3 4)`. */
function rowsOf({ inside }: Group, name: string, line: number): Row[] | undefined {
  if (inside.length > MOST_GROUP_CHARACTERS) throw tooManyRobots();
  const [rows] = [/[;\r\n]+/, /,/]
    .map((separator) => inside.split(separator).filter((part) => part.trim()))
    // "(1,5; 2,5)" is one pair with decimal commas.
    .filter((parts) => parts.length > (/^\S+,\d/.test(inside.trim()) ? 2 : 1))
    .map((parts) =>
      parts.map(valuesOf).map((values) => (values.every(isNumeric) ? rowOf(values, '', line) : undefined)),
    )
    .filter((found): found is Row[] => found.every(Boolean));
  const row = rows ? undefined : rowOf(valuesOf(inside), name, line);
  return rows ?? (row && [row]);
}

/** Drawing code gives a point to several commands, such as one for its dot and one for its label, a little aside. */
function refuseMixedCommands(
  text: string,
  pairs: readonly (Group & { name: string })[],
  lineOf: (at: number) => number,
) {
  const commandOf = ({ offset, parent, before }: Group) =>
    /(\\\p{L}+)[^\\;]*$/u.exec(before.slice(-200))?.[1] ??
    /(\p{L}+)\($/u.exec(text.slice(Math.max(0, (parent ?? offset) - 40), (parent ?? -1) + 1))?.[1] ??
    '';
  const repeatedIn = (words: string[]) => {
    const seen = new Set<string>();
    return new Set(words.filter((word) => word !== '' && seen.size === seen.add(word).size));
  };
  const [commands, names] = [pairs.map(commandOf), pairs.map(({ name }) => name)];
  const words = repeatedIn(commands).size > 0 ? commands : repeatedIn(names).size > 1 ? names : [];
  const first = words.find(Boolean);
  const other = words.findIndex((word) => word !== '' && word !== first);
  if (other < 0) return;
  throw new LineError(
    lineOf(pairs[other].offset),
    `both ${quoted(first!)} and ${quoted(words[other])} have positions, so one robot may be here twice. Keep one kind.`,
  );
}

/** Reads each pair in brackets as a robot. Undefined if the text holds none. */
export function readBrackets(source: string): Sheet | undefined {
  const typed = source.normalize('NFKC').replace(NUMBER_TYPE, '$1');
  const text = typed.replace(COMMENT, (comment) => ' '.repeat(comment.length));
  const { groups = [], after = '' } = groupsOf(text) ?? {};
  const lineOf = lineFinder(text);
  const named = groups.map((group) => {
    const [, given, bare] = NAME.exec(group.before.slice(-120)) ?? [];
    return { ...group, name: given ?? bare ?? '' };
  });
  // A name that every pair has is that of their type, such as Point.
  const isType = new Set(named.map(({ name }) => name)).size === 1;
  const read = named.map((group) => ({
    ...group,
    rows: rowsOf(group, isType ? '' : group.name, lineOf(group.offset)),
  }));
  const first = read.findIndex(({ rows }) => rows);
  if (first < 0) return undefined;

  const refuseStray = (between: string, offset: number) => {
    const stray = STRAY.exec(between);
    if (stray)
      throw new LineError(lineOf(offset + stray.index), `${quoted(stray[0])} belongs to no pair. ${A_PAIR}`);
  };
  refuseMixedCommands(
    text,
    read.filter(({ rows }) => rows),
    lineOf,
  );
  const parents = new Set(read.slice(first).map(({ parent }) => parent)).size;
  for (const [i, { offset, before, inside, name, rows, depth, parent }] of read.entries()) {
    const line = lineOf(offset);
    refuseStray(before, offset - before.length);
    if (i < first && !/\d/.test(inside) && depth === 0) continue; // A title's "(x, y)".
    if (!rows) throw new LineError(line, `x and y cannot be told from ${quoted(inside.trim())}. ${A_PAIR}`);
    refuseSetting(name, line);
    const isApart = parents !== read.length - first && parent !== read[first].parent;
    if (depth !== read[first].depth || isApart || (i > first && rows.length + read[first].rows!.length > 2)) {
      throw new LineError(line, 'a second list of positions starts here. Keep only the robots.');
    }
  }
  refuseStray(after, text.length - after.length);

  const rows = read.flatMap((group) => group.rows ?? []);
  const title = typed.slice(0, read[first].offset - read[first].name.length) + after;
  if (!rows[0].columns.x.unit && !/\p{L}$/u.test(String(rows[0].cells[rows[0].columns.x.index]))) {
    const fix = (unit: string) => `Write ${unit} after each number, or remove the word.`;
    refuseUnitIn(title.replace(/\bM\b/g, ''), 1, fix);
  }
  const sheet = { rows, pointIsDecimal: true, notes: [] };
  return /polygon|linearring/i.test(title) ? withoutClosingVertex(sheet) : sheet;
}
