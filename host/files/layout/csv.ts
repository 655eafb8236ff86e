import { type Columns, isHeader, readHeader, wordsOf } from './columns.js';
import { isNumeric, type Line, readLines } from './csv-lines.js';
import type { Row, Sheet } from './rows.js';
import { LineError, quoted } from './types.js';
import { ANGLES_RAD, LENGTHS_MM, type Units } from './units.js';

interface Table {
  readonly titles: readonly Line[];
  readonly columns: Columns;
  readonly width: number;
  readonly body: readonly Line[];
}

const ADD_HEADER = 'Add a header such as "name,x,y".';

const hasHash = ({ cells }: Line) => cells[0].startsWith('#');
/** `#DIV/0!` beside a number is a spreadsheet's error: skipping it would lose a robot. */
const isErrorCell = ({ cells: [first, second = ''] }: Line) =>
  /^#\S+$/.test(first) && !isNumeric(first.slice(1)) && isNumeric(second);
const isComment = (line: Line) => hasHash(line) && !isErrorCell(line);
const filled = ({ cells }: Line) => cells.filter(Boolean);
const holdsPosition = ({ cells }: Line, { x, y }: Columns) =>
  [x, y].every((c) => isNumeric(cells[c.index] ?? ''));

/** Instruments put the units in a row of their own, under the header. */
function withUnitRow(columns: Columns, row: Line | undefined): Columns | undefined {
  const unitAt = (index: number, units: Units) => units.sizes.get(wordsOf(row?.cells[index] ?? '').join(' '));
  const [x, y] = [columns.x, columns.y].map(({ index }) => ({ index, unit: unitAt(index, LENGTHS_MM) }));
  if (!x.unit || !y.unit || columns.x.unit || columns.y.unit) return undefined;
  const { heading } = columns;
  return { ...columns, x, y, heading: heading && { unit: unitAt(heading.index, ANGLES_RAD), ...heading } };
}

function headedTable(lines: readonly Line[], at: number, delimiter: string): Table {
  // NumPy writes its header as a comment.
  const labels = lines[at].cells.filter((cell, i) => !(delimiter === ' ' && i === 0 && cell === '#'));
  const plain = readHeader(labels, lines[at].line);
  const titles = lines.slice(0, at);
  const early = titles.find((title) => !isComment(title) && holdsPosition(title, plain));
  if (early)
    throw new LineError(early.line, 'a position comes before the header. Move the header to the top.');
  const withUnits = withUnitRow(plain, lines[at + 1]);
  return {
    titles,
    columns: withUnits ?? plain,
    width: labels.length,
    body: lines.slice(at + (withUnits ? 2 : 1)),
  };
}

/** With no header, only two numbers side by side, and perhaps a name, can be read without guessing. */
function bareTable(lines: readonly Line[]): Table {
  const at = lines.findIndex((line) => !isComment(line) && line.cells.some(isNumeric));
  const titles = at < 0 ? lines : lines.slice(0, at);
  const unknown = titles.find((title) => !isComment(title) && (at < 0 || filled(title).length > 1));
  if (unknown) {
    const text = quoted(filled(unknown).join(', '));
    throw new LineError(
      unknown.line,
      `${text} is neither a position nor a header with x and y. ${ADD_HEADER}`,
    );
  }
  if (at < 0) return { titles: [], columns: { x: { index: 0 }, y: { index: 1 } }, width: 0, body: [] };
  const { cells, line } = lines[at];
  const numbers = cells.flatMap((cell, index) => (isNumeric(cell) ? [index] : []));
  if (numbers.length !== 2 || numbers[1] !== numbers[0] + 1) {
    const found = numbers.length === 1 ? 'only one number' : `${numbers.length} numbers`;
    throw new LineError(
      line,
      `x and y cannot be told from a row with ${found}. Check the row. ${ADD_HEADER}`,
    );
  }
  const name = cells.findIndex((cell) => cell !== '' && !isNumeric(cell));
  const columns = { x: { index: numbers[0] }, y: { index: numbers[1] }, name: name < 0 ? undefined : name };
  return { titles, columns, width: cells.length, body: lines.slice(at) };
}

/** Taking "Positions in cm" for a mere title would shrink the table tenfold. */
function refuseUnitInTitle({ titles, columns }: Table): void {
  if (columns.x.unit || columns.unit !== undefined) return;
  for (const { cells, line } of titles) {
    // Without the m of "I'm".
    const words = wordsOf(cells.join(' ').replace(/['’]m\b/gi, ''));
    const isUnit = (word: string) => word !== 'in' && (LENGTHS_MM.sizes.get(word) ?? 1) !== 1;
    const unit = words.find((word, i) => isUnit(word) && !/^\d+$/.test(words[i - 1] ?? ''));
    if (unit === undefined) continue;
    const fix = `Put the unit in the header: "x (${unit}),y (${unit})", or "x (mm),y (mm)".`;
    throw new LineError(line, `this line mentions ${quoted(unit)}, but x and y have no unit. ${fix}`);
  }
}

function toRow({ cells, line }: Line, { columns, width }: Table, delimiter: string): Row {
  const used = cells.findLastIndex(Boolean) + 1;
  if (used > width) {
    const fix =
      delimiter === ',' ? 'With decimal commas, separate the values by semicolons.' : 'Check the row.';
    throw new LineError(line, `there are ${used} values where ${width} are expected. ${fix}`);
  }
  // Undoes the apostrophe that keeps a spreadsheet from running a name as a formula.
  const unguarded = cells.map((cell, i) =>
    i === columns.name ? cell.replace(/^'(?=[=+\-@＝＋－＠])/, '') : cell,
  );
  return { line, cells: unguarded, columns };
}

/** A title may mention x and y too, so the header is the last such line above the numbers. */
function findHeader(lines: readonly Line[]): number {
  const first = lines.findIndex((line) => !isComment(line) && isHeader(line.cells));
  const numbers = lines.findIndex((line, i) => i > first && !isComment(line) && line.cells.some(isNumeric));
  const opening = numbers < 0 ? lines : lines.slice(0, numbers);
  return opening.findLastIndex((line) => isHeader(line.cells) && (first < 0 || !isComment(line)));
}

export function readCsv(text: string): Sheet {
  const { lines, delimiter } = readLines(text);
  const header = findHeader(lines);
  const table = header < 0 ? bareTable(lines) : headedTable(lines, header, delimiter);
  refuseUnitInTitle(table);
  const body = table.body.filter(
    (line) => !isComment(line) || (line.cells[0] !== '#' && holdsPosition(line, table.columns)),
  );
  const doubtful = body.find(hasHash);
  return {
    rows: body.map((line) => toRow(line, table, delimiter)),
    // Locales that write 1.234 for a thousand and more save with semicolons or tabs.
    pointIsDecimal: delimiter !== ';' && delimiter !== '\t',
    notes: doubtful
      ? [`Line ${doubtful.line} starts with # but holds a position, so it counts as a robot.`]
      : [],
  };
}
