import { type Columns, isHeader, readHeader, wordsOf } from './columns.js';
import { bareTable, isRowCount, type Table, withoutCount } from './bare-table.js';
import { hasHash, isComment, isNumeric, type Line, readLines } from './csv-lines.js';
import { refuseUnitIn, type Row, type Sheet } from './rows.js';
import { LineError } from './types.js';
import { ANGLES_RAD, LENGTHS_MM, type Units } from './units.js';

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
  // R and pandas print no label above the rows' numbers. After commas, the extra value may be a decimal part.
  const below = lines.slice(at + 1).map(({ cells }) => cells);
  const isShort =
    delimiter !== ',' && below.every((cells) => cells.length === labels.length + 1 && cells.at(-1));
  if (isShort && isRowCount(below.map(([first]) => first))) labels.unshift('');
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
    body: withoutCount(lines.slice(at + (withUnits ? 2 : 1))),
  };
}

/** Plotting code keeps every x in one row and every y in the next. */
function transposed(lines: readonly Line[]): Table | undefined {
  const rows = lines.slice(-2);
  const labels = rows.map(({ cells }) => cells[0]);
  if (!isHeader(labels) || rows.some(({ cells }) => cells.length < 4 || !isNumeric(cells[1])))
    return undefined;
  const titles = lines.slice(0, -2);
  if (titles.filter((title) => !isComment(title) && title.cells.some(isNumeric)).length > 1) return undefined;
  const length = Math.max(...rows.map(({ cells }) => cells.findLastIndex(Boolean)));
  const [{ line }] = rows;
  const body = Array.from({ length }, (_, i) => ({
    line,
    cells: rows.map(({ cells }) => cells[i + 1] ?? ''),
  }));
  return { titles, columns: readHeader(labels, line), width: 2, body };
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
  const table =
    header < 0 ? (transposed(lines) ?? bareTable(lines, delimiter)) : headedTable(lines, header, delimiter);
  if (!table.columns.x.unit && table.columns.unit === undefined) {
    const fix = (unit: string) =>
      `Put the unit in the header: "x_${unit}${delimiter}y_${unit}", or "x_mm${delimiter}y_mm".`;
    for (const { cells, line } of table.titles) refuseUnitIn(cells.join(' '), line, fix);
  }
  const body = table.body.filter(
    (line) => !isComment(line) || (line.cells[0] !== '#' && holdsPosition(line, table.columns)),
  );
  const doubtful = body.find(hasHash);
  return {
    rows: body.map((line) => toRow(line, table, delimiter)),
    // Locales that write 1.234 for a thousand and more save with semicolons or tabs.
    pointIsDecimal: delimiter !== ';' && delimiter !== '\t',
    notes: [
      ...(table.notes ?? []),
      ...(doubtful
        ? [`Line ${doubtful.line} starts with # but holds a position, so it counts as a robot.`]
        : []),
    ],
  };
}
