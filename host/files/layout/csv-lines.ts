import { CsvError, type Info, parse } from 'csv-parse/sync';
import { isHeader } from './columns.js';
import { countOf, MOST_VALUES, tooManyValues } from './limits.js';
import { isNotFinite, parseQuantity } from './numbers.js';
import { MOST_ROBOTS, tooManyRobots } from './start.js';
import { LineError } from './types.js';
import { LENGTHS_MM } from './units.js';

export interface Line {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Commas and spaces come last, since both also occur inside numbers. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
/** The header, or the first robot, is among this many lines that are not blank. */
const OPENING_LINES = 100;
/** Each delimiter is tried on no more of them than this. */
const OPENING_CHARACTERS = 30_000;
/** Room for a comment above every robot. Reading stops here, so a huge file is refused at once. */
const MOST_LINES = 2 * MOST_ROBOTS.plane + OPENING_LINES;

/** True of `12` and `12 cm`, but not of a title or a name such as `12 robots`. */
export function isNumeric(cell: string): boolean {
  const unit = parseQuantity(cell)?.unit;
  return unit === undefined ? isNotFinite(cell) : unit === '' || LENGTHS_MM.sizes.has(unit);
}

export const hasHash = ({ cells }: Line) => cells[0].startsWith('#');
/** `#DIV/0!` beside a number is a spreadsheet's error: skipping it would lose a robot. */
const isErrorCell = ({ cells: [first, second = ''] }: Line) =>
  /^#\S+$/.test(first) && !isNumeric(first.slice(1)) && isNumeric(second);
export const isComment = (line: Line) => hasHash(line) && !isErrorCell(line);
/** Whether a line is the row of dashes under the header of a Markdown table. */
const isRule = ({ cells }: Line) => cells.every((cell) => /^(:?-{3,}:?)?$/.test(cell));

function split(text: string, delimiter: string, mostLines: number): Line[] {
  const records = parse(text, {
    delimiter,
    record_delimiter: '\n',
    ltrim: delimiter !== ' ' && delimiter !== '\t',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    info: true,
    to: mostLines,
  }) as unknown as { record: string[]; info: Info }[];
  return records.map(({ record, info }) => {
    const cells = record.map((cell) => cell.trim());
    return { line: info.lines, cells: delimiter === ' ' ? cells.filter(Boolean) : cells };
  });
}

/** Scores a delimiter. Rows that split into numbers count for most, and a header breaks a tie. */
function fitness(text: string, delimiter: string): number {
  try {
    const lines = split(text, delimiter, OPENING_LINES);
    const hasPositions = lines.some(({ cells }) => cells.filter(isNumeric).length >= 2);
    return (hasPositions ? 2 : 0) + (lines.some(({ cells }) => isHeader(cells)) ? 1 : 0);
  } catch (error) {
    if (error instanceof CsvError) return 0;
    throw error;
  }
}

function detectDelimiter(text: string): string {
  // Excel may name the delimiter in a line such as "sep=;".
  const declared = /^"?sep=(.)"?$/im.exec(text)?.[1];
  if (declared) return declared;
  const opening = text
    .trimStart()
    .slice(0, OPENING_CHARACTERS)
    .replace(/\n[^\n]*$/, (cut, at, all) => (all.length < OPENING_CHARACTERS ? cut : ''));
  const scores = DELIMITERS.map((delimiter) => fitness(opening, delimiter));
  const best = Math.max(...scores);
  return best === 0 ? ',' : DELIMITERS[scores.indexOf(best)];
}

/** The lines that are not blank, split at the delimiter that the file turns out to use. */
export function readLines(rawText: string): { lines: Line[]; delimiter: string } {
  // DOS tools end a file with Ctrl-Z.
  const text = rawText.replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
  const delimiter = detectDelimiter(text);
  if (countOf(delimiter === ' ' ? text.replace(/ +/g, ' ') : text, delimiter) > MOST_VALUES)
    throw tooManyValues();
  try {
    const lines = split(text, delimiter, MOST_LINES);
    // Two rows may hold a robot in each column.
    const isTooWide = ({ cells }: Line) => cells.findLastIndex(Boolean) > MOST_ROBOTS.plane;
    if (lines.length === MOST_LINES || lines.some(isTooWide)) throw tooManyRobots();
    return { lines: delimiter === '|' ? lines.filter((line) => !isRule(line)) : lines, delimiter };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const lastWhole =
      Number(error.records) > 0 ? split(text, delimiter, Number(error.records)).at(-1) : undefined;
    throw new LineError((lastWhole?.line ?? 0) + 1, 'a quotation mark is never closed. Close or remove it.');
  }
}
