// Reads a table that has no "x" and "y" header. Other tools put a count, column numbers or an index there.
import { type Columns, isNameLabel } from './columns.js';
import { isComment, isNumeric, type Line } from './csv-lines.js';
import { LineError, quoted } from './types.js';

export interface Table {
  readonly titles: readonly Line[];
  readonly columns: Columns;
  readonly width: number;
  readonly body: readonly Line[];
  readonly notes?: readonly string[];
}

/** What pandas, R, Julia, MATLAB and Excel call two columns that nobody has named. */
const DEFAULT_LABELS = /^(?<stem>|v|x|var|col(umn)?[ _]?)(0,\k<stem>1|1,\k<stem>2)$/i;
/** A suggested header is cut short here, so that the message stays one. */
const MOST_LABELS = 40;

const filled = ({ cells }: Line) => cells.filter(Boolean);
const pairAt = (index: number, name?: number): Columns => ({ x: { index }, y: { index: index + 1 }, name });

/** A spreadsheet may have saved 1 as `1.0` or `1.00E+00`. */
const plain = (cell: string) => cell.normalize('NFKC').replace(/^(\d+)([.,]0*)?(e\+?0+)?$/i, '$1');

/** Whether these cells number the rows, from 0 or from 1. */
export const isRowCount = (cells: readonly string[]): boolean =>
  cells.length > 1 && [0, 1].some((first) => cells.every((cell, i) => plain(cell) === String(first + i)));

/** The header that an error suggests. It fits these rows and their delimiter, so the user can paste it in. */
function headerFor(rows: readonly Line[], delimiter: string): string {
  const hasIds = rows[0].cells.filter(isNumeric).length > 2 && isRowCount(rows.map(({ cells }) => cells[0]));
  const [numbers, words] = [hasIds ? ['id', 'x', 'y'] : ['x', 'y'], ['name']];
  const labels = rows[0].cells
    .slice(0, MOST_LABELS)
    .map((cell) => (isNumeric(cell) ? numbers : cell ? words : []).shift() ?? 'other');
  return `"${labels.join(delimiter)}"${delimiter === '\t' ? ', with tabs between' : ''}`;
}

/** Drops the line that says how many robots follow, and qhull's line for the dimension before it. */
export function withoutCount(rows: readonly Line[]): readonly Line[] {
  const isCount = (row?: Line) => !!row && filled(row).length === 1 && /^\d+$/.test(row.cells[0]);
  const at = isCount(rows[1]) && rows[0].cells[0] === '2' ? 1 : 0;
  const rest = rows.slice(at + 1);
  if (!isCount(rows[at]) || rest.length === 0 || isCount(rest[0])) return rows;
  const [stated, found] = [Number(rows[at].cells[0]), rest.filter((row) => !isComment(row)).length];
  if (stated === found) return rest;
  throw new LineError(
    rows[at].line,
    `y is missing, or this counts ${stated} robots where ${found} follow. Correct the line, or remove it.`,
  );
}

/** Reads a data frame whose columns were never named. Undefined if the lines may be something else. */
function dataFrame(head: Line, rows: readonly Line[]): Omit<Table, 'titles'> | undefined {
  const cells = head.cells.slice(0, head.cells.findLastIndex(Boolean) + 1);
  const [corner, ...extra] = cells.slice(0, -2);
  const labels = cells.slice(-2).map(plain);
  if (rows.length === 0 || extra.length > 0 || !DEFAULT_LABELS.test(labels.join())) return undefined;
  // If the top left cell is empty, a value below it shows an index column, whatever is wrong further down.
  const hasIndex = corner === '' ? rows[0].cells[0] !== '' : rows.every((row) => filled(row).length === 3);
  const isNamed = !isNumeric(rows[0].cells[0]);
  const isSure = hasIndex
    ? // Under a decimal comma "0,1" and then "2,5,7" is no frame, so a missing corner needs the row numbers.
      corner === undefined
      ? isNamed || isRowCount(rows.map(({ cells }) => cells[0]))
      : !isNumeric(corner) && (corner === '' || !isNamed || isNameLabel(corner))
    : corner === undefined && !isNumeric(labels[0]);
  if (!isSure) return undefined;
  return {
    columns: hasIndex ? pairAt(1, isNamed ? 0 : undefined) : pairAt(0),
    width: hasIndex ? 3 : 2,
    body: rows,
  };
}

/** Two numbers on top may be a robot, the columns' numbers, or a count and a dimension. */
function judgeFirstRow(
  first: Line,
  rest: readonly Line[],
  header: string,
): { isRobot: boolean; notes: string[] } {
  const pair = filled(first)
    .map((cell) => cell.normalize('NFKC'))
    .join();
  const isCount = pair === `${rest.length},2`;
  if (rest.length < 2 || !(isCount || DEFAULT_LABELS.test(pair))) return { isRobot: true, notes: [] };
  const role = isCount ? 'a count of robots and columns' : "the columns' numbers";
  const others = rest.flatMap(filled);
  // A program that prints every coordinate with decimals would have printed these so too.
  if (others.every((cell) => /[.,]\d/.test(cell))) {
    return {
      isRobot: false,
      notes: [`Line ${first.line} is read as ${role}. If it is a robot, put ${header} above it.`],
    };
  }
  return {
    isRobot: true,
    notes: [`Line ${first.line} is read as a robot. If it is ${role}, replace it with ${header}.`],
  };
}

function refuseShape(rows: readonly Line[], count: number, header: string): never {
  const isTransposed = rows.length === 2 && count > 2 && !isRowCount(rows.map(({ cells }) => cells[0]));
  const fix =
    count === 1
      ? 'Give each robot a line with its x and y.'
      : isTransposed
        ? 'If one row holds every x and the other every y, put x and y in front of them.'
        : `Put a header above it that names each column, such as ${header}.`;
  const found = count === 1 ? 'only one number' : `${count} numbers`;
  throw new LineError(rows[0].line, `x and y cannot be told from a row with ${found}. ${fix}`);
}

/** A number that no column accounts for would be dropped, or read as part of another. */
function refuseStrays(rows: readonly Line[], { x, y, name }: Columns, header: string): void {
  const stray = rows.find(({ cells }) =>
    cells.some(
      (cell, i) => i < rows[0].cells.length && ![x.index, y.index, name].includes(i) && isNumeric(cell),
    ),
  );
  if (stray) {
    throw new LineError(
      stray.line,
      `this row has more numbers than the first. Correct it, or put ${header} on top.`,
    );
  }
  if (isRowCount(rows.map(({ cells }) => /^(\d+) \d/.exec(cells[x.index] ?? '')?.[1] ?? ''))) {
    throw new LineError(
      rows[0].line,
      `${quoted(rows[0].cells[x.index])} could be one number, or a row's number and its x. Remove the spaces or the rows' numbers.`,
    );
  }
}

/** Only two numbers side by side, and perhaps a name, can be read without guessing. */
export function bareTable(lines: readonly Line[], delimiter: string): Table {
  const comments = (before?: Line) =>
    lines.filter((line) => isComment(line) && line.line < (before?.line ?? 0));
  const content = lines.filter((line) => !isComment(line));
  const isTitle = (line: Line) => filled(line).length === 1 && !line.cells.some(isNumeric);
  const at = content.findIndex((line) => !isTitle(line));
  if (content.length === 0) return { titles: [], columns: pairAt(0), width: 0, body: [] };
  const titles = [...comments(content[at]), ...content.slice(0, at)];
  const frame = at < 0 ? undefined : dataFrame(content[at], content.slice(at + 1));
  if (frame) return { titles, ...frame };

  const rows = withoutCount(content.slice(Math.max(at, 0)));
  const numeric = rows.filter(({ cells }) => cells.some(isNumeric));
  const positions = numeric.filter(({ cells }) => cells.filter(isNumeric).length > 1);
  const header = positions.length > 0 ? headerFor(positions, delimiter) : '"x,y"';
  const [first, ...rest] = rows;
  if (first !== numeric[0]) {
    const fix =
      positions.length > 0 ? `Replace it with ${header}.` : `Write ${header}, and a line for each robot.`;
    throw new LineError(
      first.line,
      `${quoted(filled(first).join(', '))} is neither a position nor a header with x and y. ${fix}`,
    );
  }
  const numbers = first.cells.flatMap((cell, index) => (isNumeric(cell) ? [index] : []));
  if (numbers.length !== 2 || numbers[1] !== numbers[0] + 1) refuseShape(rows, numbers.length, header);
  const name = first.cells.findIndex((cell) => cell !== '' && !isNumeric(cell));
  const columns = pairAt(numbers[0], name < 0 ? undefined : name);
  refuseStrays(rows, columns, header);
  const { isRobot, notes } = judgeFirstRow(first, rest, header);
  const body = lines.slice(lines.indexOf(first) + (isRobot ? 0 : 1));
  return { titles, columns, width: first.cells.length, body, notes };
}
