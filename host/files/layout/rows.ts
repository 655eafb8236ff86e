import { type Column, type Columns, wordsOf } from './columns.js';
import { summaryNotes } from './doubts.js';
import { type DecimalMark, isNotFinite, parseQuantity, provenMark, type Quantity } from './numbers.js';
import { type Entry, LineError, quoted } from './types.js';
import { ANGLES_RAD, LENGTHS_MM, scaled, type Units } from './units.js';

/** One robot's values, from a line of CSV or an item of JSON. */
export interface Row {
  readonly line: number;
  readonly cells: readonly (string | number)[];
  readonly columns: Columns;
}

export interface Sheet {
  readonly rows: readonly Row[];
  /** Whether `1.234` may be taken as a fraction when no other number in the file settles it. */
  readonly pointIsDecimal: boolean;
  /** The size of the unit that the file names for all its lengths. */
  readonly unitMm?: number;
  readonly notes: readonly string[];
}

const MOST_NAME_CHARACTERS = 100;
const SUMMARY_NAME = /^((grand |sub)?totals?|sum|average|mean):?$/i;
const SETTING = /^(size|bounds|dimensions|extent|resolution|[xy]lim)$/;

const textAt = (row: Row, index?: number) =>
  index === undefined ? '' : String(row.cells[index] ?? '').trim();

export function unitSize(word: string, units: Units, line: number): number | undefined {
  const size = units.sizes.get(wordsOf(word).join(' '));
  if (word === '' || size !== undefined) return size;
  throw new LineError(line, `${quoted(word)} is not a known unit. Use ${units.choices}.`);
}

/** Refuses a title that names a unit. Ignoring "Positions in cm" would shrink the layout tenfold. */
export function refuseUnitIn(title: string, line: number, fix: (unit: string) => string): void {
  // The m of "I'm" is no unit.
  const words = wordsOf(title.replace(/['’]m\b/gi, ''));
  const isUnit = (word: string) => word !== 'in' && (LENGTHS_MM.sizes.get(word) ?? 1) !== 1;
  const unit = words.find((word, i) => isUnit(word) && !/^\d+$/.test(words[i - 1] ?? ''));
  if (unit)
    throw new LineError(line, `this line mentions ${quoted(unit)}, but x and y have no unit. ${fix(unit)}`);
}

/** Refuses a pair with a name such as "size", which would otherwise be read as one more robot. */
export function refuseSetting(name: string, line: number): void {
  if (!wordsOf(name).some((word) => SETTING.test(word))) return;
  throw new LineError(line, `${quoted(name)} looks like a setting, not a robot. Remove or rename it.`);
}

function quantityAt(row: Row, column: Column, label: string): Quantity {
  const cell = row.cells[column.index];
  const text = textAt(row, column.index);
  const quantity = typeof cell === 'number' ? { readings: { '.': cell }, unit: '' } : parseQuantity(text);
  if (quantity && Object.values(quantity.readings).every(Number.isFinite)) return quantity;
  if (text === '') throw new LineError(row.line, `${label} is missing. Give a number, or remove the robot.`);
  const problem = quantity || isNotFinite(text) ? 'not a finite number' : 'not a number';
  throw new LineError(row.line, `${label} is ${quoted(text)}, which is ${problem}. Write one such as 120.5.`);
}

class RowReader {
  /** Whether any length so far had a unit. */
  hasUnit = false;
  private readonly mark: DecimalMark | undefined;

  constructor(private readonly sheet: Sheet) {
    const cells = sheet.rows.flatMap(({ cells, columns: { x, y, heading } }) =>
      [x, y, heading].map((column) => column && cells[column.index]),
    );
    this.mark = provenMark(cells.filter((cell) => typeof cell === 'string'));
  }

  entry(row: Row): Entry {
    const [x, y] = [this.length(row, 'x'), this.length(row, 'y')];
    if ((x.unit === undefined) !== (y.unit === undefined) && (x.unit ?? y.unit) !== 1) {
      throw new LineError(row.line, 'only one of x and y has a unit. Give both a unit, as in "y (cm)".');
    }
    const [xMm, yMm] = [x, y].map(({ value, unit }) => scaled(value, unit ?? 1));
    return { name: nameOf(row), xMm, yMm, headingRad: this.headingRad(row) };
  }

  private length(row: Row, axis: 'x' | 'y'): { value: number; unit?: number } {
    const column = row.columns[axis];
    const quantity = quantityAt(row, column, axis);
    const words = [quantity.unit, textAt(row, row.columns.unit)];
    const stated = [
      ...words.map((word) => unitSize(word, LENGTHS_MM, row.line)),
      column.unit,
      this.sheet.unitMm,
    ];
    const [unit, other] = new Set(stated.filter((size) => size !== undefined));
    if (other) throw new LineError(row.line, `${axis} is given in two different units. Keep one.`);
    this.hasUnit ||= unit !== undefined;
    return { value: this.value(quantity, row, column), unit };
  }

  private headingRad(row: Row): number | undefined {
    const column = row.columns.heading;
    if (!column || !hasHeadingUnit(row) || textAt(row, column.index) === '') return undefined;
    const quantity = quantityAt(row, column, 'the heading');
    const unit = unitSize(quantity.unit, ANGLES_RAD, row.line) ?? column.unit ?? 1;
    return this.value(quantity, row, column) * unit;
  }

  private value({ readings }: Quantity, row: Row, column: Column): number {
    const [first, second = first] = Object.values(readings);
    if (first === second) return first;
    const text = textAt(row, column.index);
    const mark = this.mark ?? (this.sheet.pointIsDecimal && text.includes('.') ? '.' : undefined);
    if (mark) return readings[mark] ?? first;
    const [fraction, whole] = [first, second].sort((a, b) => Math.abs(a) - Math.abs(b));
    const fix = `Write ${whole} for the one, or add a zero to the decimals for the other.`;
    throw new LineError(row.line, `${quoted(text)} could mean ${whole} or ${fraction}. ${fix}`);
  }
}

function hasHeadingUnit(row: Row): boolean {
  const column = row.columns.heading;
  return (
    column?.unit !== undefined || ANGLES_RAD.sizes.has(parseQuantity(textAt(row, column?.index))?.unit ?? '')
  );
}

function nameOf(row: Row): string {
  const name = textAt(row, row.columns.name);
  if (name.length > MOST_NAME_CHARACTERS) {
    throw new LineError(row.line, `the name is over ${MOST_NAME_CHARACTERS} characters long. Shorten it.`);
  }
  return name;
}

function refuseSummary(row: Row): void {
  const label = [row.columns.name, 0]
    .map((index) => textAt(row, index))
    .find((text) => SUMMARY_NAME.test(text));
  if (label === undefined) return;
  throw new LineError(row.line, `${quoted(label)} looks like a summary, not a robot. Remove or rename it.`);
}

/** A log lists every robot again at each time. Only its first time is a layout. */
function atFirstTime(sheet: Sheet): Sheet {
  const { rows, notes } = sheet;
  const timeOf = (row: Row) => textAt(row, row.columns.time?.index);
  const first = rows.filter((row) => timeOf(row) === timeOf(rows[0]));
  if (first.length < 2 || first.length === rows.length) return sheet;
  // Rows that each have a name of their own are different robots, whatever their times.
  if (new Set(rows.map(nameOf)).size === rows.length) return sheet;
  const when = `${quoted(rows[0].columns.time?.label ?? '')} is ${quoted(timeOf(rows[0]))}`;
  const note = `The file follows its robots over time. Only the ${first.length} rows where ${when} are read.`;
  return { ...sheet, rows: first, notes: [...notes, note] };
}

export function readEntries(whole: Sheet): { entries: Entry[]; notes: string[]; hasUnit: boolean } {
  const sheet = atFirstTime(whole);
  const reader = new RowReader(sheet);
  sheet.rows.forEach(refuseSummary);
  const entries = sheet.rows.map((row) => reader.entry(row));
  const labelled = sheet.rows.map((row) => {
    const { name, x, y } = row.columns;
    return { line: row.line, label: textAt(row, name ?? (x.index > 0 && y.index > 0 ? 0 : undefined)) };
  });
  const notes = [...sheet.notes, ...(sheet.rows[0]?.columns.notes ?? []), ...summaryNotes(entries, labelled)];
  if (sheet.rows.some((row) => textAt(row, row.columns.heading?.index) !== '' && !hasHeadingUnit(row))) {
    notes.push(
      'Headings with no unit were ignored. Call them "heading (deg)" or "heading (rad)" to use them.',
    );
  }
  return { entries, notes, hasUnit: reader.hasUnit };
}

/** WKT and GeoJSON repeat a polygon's first vertex at its end, which would make a tower. */
export function withoutClosingVertex(sheet: Sheet): Sheet {
  const { rows, notes } = sheet;
  if (rows.length < 2 || rows[0].cells.join() !== rows.at(-1)!.cells.join()) return sheet;
  return {
    ...sheet,
    rows: rows.slice(0, -1),
    notes: [...notes, 'The last vertex only closes the polygon, so it is no robot.'],
  };
}
