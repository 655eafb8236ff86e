// What may make a layout that reads well a wrong one: rows that are no robots, and a unit that was passed over.
import { lineFinder } from './line-numbers.js';
import { type Entry, LineError, quoted } from './types.js';

/** A sum or a mean may have been rounded to a whole millimetre. */
const ROUNDING_MM = 0.51;
/** A unit other than mm, but not in a length such as "2 m". A lone m counts only after "in", or in brackets or quotes. */
const UNIT =
  /(?<![\p{L}\d]|\d )(?:cm|centimet(?:re|er)s?|met(?:re|er)s?|inch(?:es)?|feet|ft|(?<=in |[(["])m(?![\d=]| *=))(?!\p{L})/iu;

function summaryKind(entry: Entry, others: readonly Entry[]): 'sum' | 'mean' | undefined {
  const [x, y] = (['xMm', 'yMm'] as const).map((key) => others.reduce((sum, other) => sum + other[key], 0));
  const size = Math.max(...others.map(({ xMm, yMm }) => Math.abs(xMm) + Math.abs(yMm)));
  const isAt = (share: number) =>
    Math.max(Math.abs(entry.xMm - share * x), Math.abs(entry.yMm - share * y)) <=
    Math.min(ROUNDING_MM, size / 500);
  // The middle of a figure that is drawn about the origin is no summary.
  if (entry.xMm === 0 && entry.yMm === 0) return undefined;
  return isAt(1) ? 'sum' : isAt(1 / others.length) ? 'mean' : undefined;
}

/**
 * A spreadsheet's total, at the foot or on top, has no label that a list could hold in every language. So it is told by
 * its numbers. Where it alone has no label it is refused, and otherwise it stays a robot, with a note.
 */
export function summaryNotes(
  entries: readonly Entry[],
  rows: readonly { line: number; label: string }[],
): string[] {
  const last = entries.length - 1;
  if (last < 2) return [];
  const isWhole = ({ xMm, yMm }: Entry) => Number.isInteger(xMm) && Number.isInteger(yMm);
  const trials = [
    [last - 1, 0, last - 1],
    [last, 0, last],
    [0, 1, last + 1],
  ].filter(([, from, to]) => to - from > 1);
  for (const [at, from, to] of trials) {
    const others = entries.slice(from, to);
    const kind = summaryKind(entries[at], others);
    if (!kind) continue;
    const { line, label } = rows[at];
    const isUnnamed = label === '' && rows.slice(from, to).every((row) => row.label !== '');
    if (isUnnamed && others.length > 2) {
      throw new LineError(
        line,
        `this row has no name, and is the ${kind} of the others. Remove it, or name the robot.`,
      );
    }
    // The far corner of a rectangle at the origin is a sum, and a robot may well stand in the middle of the others.
    const isParallelogram = others.length === 3 && others.some(({ xMm, yMm }) => xMm === 0 && yMm === 0);
    const isFigure = kind === 'sum' ? isParallelogram : isWhole(entries[at]) || !others.every(isWhole);
    if (isUnnamed || (others.length > 2 && !isFigure))
      return [
        `Line ${line} is the ${kind} of the other rows, and is read as a robot. If it is none, remove it.`,
      ];
  }
  return [];
}

/** For a file whose positions have no unit, and which names one somewhere else, such as in a comment. */
export function strayUnitNotes(text: string, entries: readonly Entry[]): string[] {
  const found = UNIT.exec(text);
  if (!found || entries.some(({ name }) => UNIT.test(`"${name}"`))) return [];
  return [
    `Line ${lineFinder(text)(found.index)} mentions ${quoted(found[0])}, but x and y have no unit, so they are read ` +
      'as millimetres. If they are not, give their unit.',
  ];
}
