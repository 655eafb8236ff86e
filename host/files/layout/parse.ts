import { InputError, problemsOf } from '../../system/errors.js';
import type { Problem } from '../../system/problem.js';
import { defaultName } from '../../model/roster.js';
import type { Point } from '../../model/types.js';
import { isKind, type Kind, refuseOtherKind } from '../kinds.js';
import { readBrackets } from './brackets.js';
import { readCsv } from './csv.js';
import { strayUnitNotes } from './doubts.js';
import { fitted, isTiny } from './fit.js';
import { JsonSyntaxError, readJson } from './json.js';
import { readEntries } from './rows.js';
import { isTsplib, readTsplib } from './tsplib.js';
import { type Entry, type Layout, type LayoutOptions, LineError, quoted } from './types.js';
import { scaled } from './units.js';
import { tooLarge, decodeText } from '../../system/decode.js';

/** The largest layout file that is read, which allows 400 bytes a robot for the largest fleet. */
export const MAX_LAYOUT_BYTES = 4_000_000;
export const IS_TINY: Problem = { text: 'The layout is tiny.', cause: 'rounding-merges' };
const MOST_MERGES_NAMED = 5;
/** A Markdown code fence, which comes along when a table is copied from a page or a chat. */
const CODE_FENCE = /^```\w*$/gm;

/** Kinds of file that may hold a layout. They are named only if they turn out not to. */
const MAYBE_LAYOUTS: readonly Kind[] = ['config', 'positions', 'yaml', 'toml', 'xml'];
const A_LAYOUT = {
  noun: 'a layout',
  fix: 'A layout is a CSV file with the header "x,y" and a line for each robot.',
};

type Read = ReturnType<typeof readEntries>;

function readAnyFormat(text: string, fileName: string): Read {
  if (isTsplib(text)) return readEntries(readTsplib(text));
  const isJson = /^\s*(\{|\/[/*]|\[\s*([[{\]]|\/[/*]))/.test(text) || /\.jsonc?$/i.test(fileName);
  try {
    return readEntries(isJson ? readJson(text) : readCsv(text));
  } catch (error) {
    if (!(error instanceof InputError) || (isJson && !(error instanceof JsonSyntaxError))) throw error;
    // For a file that is meant to be JSON, the syntax error helps more than another reader would.
    const sheet = /\.jsonc?$/i.test(fileName) && text.includes('"') ? undefined : readBrackets(text);
    if (!sheet) throw error;
    return readEntries(sheet);
  }
}

function readFile(text: string, fileName: string): Read {
  if (isKind(text, fileName, 'trace'))
    throw new InputError({ text: `${fileName} is a trace, not a layout.`, cause: 'trace-as-layout' });
  refuseOtherKind(text, fileName, { ...A_LAYOUT, reads: ['layout', ...MAYBE_LAYOUTS] });
  try {
    if (text.trim() === '')
      throw new InputError('the file is empty. Write the header "x,y" and a line for each robot.');
    const read = readAnyFormat(text, fileName);
    return read.hasUnit || read.notes.length > 0
      ? read
      : { ...read, notes: strayUnitNotes(text, read.entries) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A config whose robots have starts was meant as a layout, and its fault is the news.
    refuseOtherKind(text, fileName, {
      ...A_LAYOUT,
      reads: /"start"/.test(text) ? ['layout', 'config'] : ['layout'],
    });
    throw new InputError(...problemsOf(error, `${fileName}${error instanceof LineError ? ',' : ':'} `));
  }
}

function mergeNotes(entries: readonly Entry[], layout: Omit<Layout, 'notes'>): Problem[] {
  const towers = new Map<string, number[]>();
  layout.robots.forEach((at, robot) => {
    const cell = at.join(', ');
    if (!towers.get(cell)?.push(robot)) towers.set(cell, [robot]);
  });
  const wasApart = (robots: number[]) =>
    new Set(robots.map((i) => `${entries[i].xMm},${entries[i].yMm}`)).size > 1;
  const merges = [...towers].filter(([, robots]) => wasApart(robots));
  const notes = merges.slice(0, MOST_MERGES_NAMED).map(([cell, robots]) => {
    const names = robots.slice(0, MOST_MERGES_NAMED).map((robot) => quoted(layout.names[robot]));
    if (robots.length > names.length) names.push(`${robots.length - names.length} more`);
    const who = new Intl.ListFormat('en-GB').format(names);
    return `Rounding to ${layout.cellMm} mm cells merges ${who} into one tower, on cell (${cell}).`;
  });
  if (merges.length > notes.length) notes.push(`Rounding merges robots on ${merges.length} cells in all.`);
  return notes;
}

/** Reads a layout in any format. Whether a run can start from it is `checkStart`'s question. */
export function parseLayout(bytes: Uint8Array, fileName: string, options: LayoutOptions = {}): Layout {
  const { cellMm = 1, space = 'grid', fit } = options;
  if (!(cellMm > 0 && Number.isFinite(cellMm)))
    throw new InputError('The cell size must be a positive number.');
  if (bytes.length > MAX_LAYOUT_BYTES) throw tooLarge(fileName, MAX_LAYOUT_BYTES);
  if (/\.(xlsx?|ods|numbers)$/i.test(fileName) && bytes.includes(0)) {
    throw new InputError(`${fileName} is a spreadsheet. Save its sheet as CSV.`);
  }
  const { text, note } = decodeText(bytes, fileName);
  const read = readFile(text.replace(CODE_FENCE, ''), fileName);
  const { entries, notes }: Omit<Read, 'hasUnit'> = fit ? fitted(read, fit) : read;

  // Math.round takes halves towards +infinity; adding 0 turns -0 into 0.
  const toCells = (mm: number) => (space === 'grid' ? Math.round : Number)(scaled(mm, 1 / cellMm)) + 0;
  const hasHeadings = entries.some(({ headingRad }) => headingRad !== undefined);
  const layout = {
    robots: entries.map(({ xMm, yMm }): Point => [toCells(xMm), toCells(yMm)]),
    names: entries.map(({ name }, robot) => name || defaultName(robot)),
    cellMm,
    ...(hasHeadings && { headingsRad: entries.map(({ headingRad }) => headingRad ?? 0) }),
  };
  const guessShows = note !== undefined && layout.names.some((name) => /\P{ASCII}/u.test(name));
  const merges = mergeNotes(entries, layout);
  if (merges.length > 0 && !fit && isTiny(entries)) merges.push(IS_TINY);
  return { ...layout, notes: [...(guessShows ? [note] : []), ...notes, ...merges] };
}
