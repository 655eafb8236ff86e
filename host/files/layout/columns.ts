import { LineError, quoted } from './types.js';
import { ANGLES_RAD, LENGTHS_MM, type Units } from './units.js';

export interface Column {
  readonly index: number;
  /** The size of the unit that the header names. */
  readonly unit?: number;
}

/** Where a table keeps what a layout needs. Its other columns are ignored. */
export interface Columns {
  readonly x: Column;
  readonly y: Column;
  readonly heading?: Column;
  readonly name?: number;
  readonly unit?: number;
  /** The round or the frame, in a log. */
  readonly time?: { readonly index: number; readonly label: string };
  /** What was guessed from the labels. */
  readonly notes?: readonly string[];
}

const TIME =
  /^(round|frame|step|tick|iteration|epoch|slice|t|time|timestamp|timestep)( (ms|s|id|no|number))?$/;
/** `xm` and `xcm` may be x in a unit, or the x of a middle or a centre of mass. */
const JOINED = /^[xy]c?m$/i;
const FILLER = /^(pos|position|coord|coordinate|axis|start|initial|location|robot|cent(re|er))$/;
const AXES = {
  x: [/^x$/, /^((p|c|pos|loc|coord)x|x(0|s|cor|mass))$/],
  y: [/^y$/, /^((p|c|pos|loc|coord)y|y(0|s|cor|mass))$/],
};
const HEADING = /^(heading|theta|yaw|angle|orientation)$/;
/** The labels that a column of names may have, best first. */
const NAME_LABELS = ['name', 'names', 'robot name', 'label', 'robot', 'robot id', 'id'];

/** `xMm`, `X (mm)` and `x_mm` all give `x` and `mm`. */
export function wordsOf(label: string): string[] {
  const spaced = label.normalize('NFKC').replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  const joinedUnit = /^([xy])(mm|cm|m|pos|coord)$/;
  const words = spaced.toLowerCase().match(/[\p{L}\d]+|°/gu) ?? [];
  return words.flatMap((word) => joinedUnit.exec(word)?.slice(1) ?? word);
}

interface Candidate {
  readonly index: number;
  readonly label: string;
  /** What follows the quantity's name: nothing, a unit, or something else, as in `x error`. */
  readonly suffix: string;
}

function candidates(labels: readonly string[], quantity: RegExp): Candidate[] {
  return labels.flatMap((label, index) => {
    if (label === '') return [];
    // ImageJ's XM and YM are the centre of mass, in whatever unit the picture has.
    const words = wordsOf(label.replace(/\b([XY])M\b/, '$1MASS'));
    const [first = '', ...rest] = words.filter((word) => !FILLER.test(word));
    return quantity.test(first) ? [{ index, label, suffix: rest.join(' ').replace(/^in /, '') }] : [];
  });
}

/** Programs also say `px`, `cx`, `posx`, `xs` or `x0`, which count only where there is no plain `x`. */
function axisCandidates(labels: readonly string[], axis: 'x' | 'y'): Candidate[] {
  const [plain, other] = AXES[axis];
  const found = candidates(labels, plain);
  const isBare = ({ label }: Candidate) => label.trim().toLowerCase() === axis;
  if (found.some(isBare)) return found.filter(({ label }) => !JOINED.test(label.trim()));
  return found.length > 0 ? found : candidates(labels, other);
}

function joinedNotes(labels: readonly string[], x: Column, y: Column): string[] {
  if (!JOINED.test(labels[x.index].trim())) return [];
  const taken = { 1: 'millimetres', 10: 'centimetres', 1000: 'metres' }[x.unit ?? 1];
  const both = `${quoted(labels[x.index])} and ${quoted(labels[y.index])}`;
  return [
    `${both} are read as x and y in ${taken}. For another unit, write labels such as "x (in)" and "y (in)".`,
  ];
}

function choose(found: readonly Candidate[], units: Units, line: number): Column | undefined {
  const [chosen, rival] = found.filter(({ suffix }) => suffix === '' || units.sizes.has(suffix));
  if (rival) {
    throw new LineError(line, `${quoted(chosen.label)} and ${quoted(rival.label)} mean the same. Keep one.`);
  }
  return chosen && { index: chosen.index, unit: units.sizes.get(chosen.suffix) };
}

function coordinate(found: readonly Candidate[], line: number): Column {
  const column = choose(found, LENGTHS_MM, line);
  if (column) return column;
  throw new LineError(line, `the unit of ${quoted(found[0].label)} is not known. Use ${LENGTHS_MM.choices}.`);
}

export const isNameLabel = (label: string): boolean =>
  [...NAME_LABELS, 'index'].includes(wordsOf(label).join(' '));

export function isHeader(labels: readonly string[]): boolean {
  return axisCandidates(labels, 'x').length > 0 && axisCandidates(labels, 'y').length > 0;
}

/** The columns of a row for which `isHeader` holds. */
export function readHeader(labels: readonly string[], line: number): Columns {
  const plain = labels.map((label) => wordsOf(label).join(' '));
  const indexOf = (names: readonly string[]) => names.map((name) => plain.indexOf(name)).find((i) => i >= 0);
  const [x, y] = (['x', 'y'] as const).map((axis) => coordinate(axisCandidates(labels, axis), line));
  const time = plain.findIndex((label) => TIME.test(label));
  return {
    x,
    y,
    time: time < 0 ? undefined : { index: time, label: labels[time] },
    notes: joinedNotes(labels, x, y),
    heading: choose(candidates(labels, HEADING), ANGLES_RAD, line),
    name: indexOf(NAME_LABELS),
    unit: indexOf(['unit', 'units']),
  };
}
