import type { Entry } from './types.js';

/** The table to scale a layout to. */
export interface Fit {
  readonly tableMm: readonly [width: number, height: number];
  /** From each edge to the nearest robot's centre. */
  readonly marginMm: number;
}

const TINY_MM = 200;

function rangeOf(values: readonly number[]): { middle: number; span: number } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return { middle: least / 2 + most / 2, span: most - least };
}

const rangesOf = (entries: readonly Entry[]) => [
  rangeOf(entries.map(({ xMm }) => xMm)),
  rangeOf(entries.map(({ yMm }) => yMm)),
];

export const isTiny = (entries: readonly Entry[]): boolean =>
  rangesOf(entries).every(({ span }) => span < TINY_MM);

/** Two digits at most, so that whole numbers stay whole and the layout keeps its equal sides and its circles. */
function roundScale(scale: number): number {
  const step = scale >= 1 && scale < 10 ? 1 : 10 ** (Math.floor(Math.log10(scale)) - 1);
  return Number((Math.floor(scale / step + 1e-9) * step).toPrecision(2));
}

/** The same shape, as large as the table allows and in its middle. */
export function fitted(
  { entries, notes }: { entries: Entry[]; notes: string[] },
  { tableMm, marginMm }: Fit,
) {
  const ranges = rangesOf(entries);
  const room = (sideMm: number) => Math.max(sideMm - 2 * marginMm, sideMm / 2);
  const most = Math.min(...ranges.map(({ span }, axis) => room(tableMm[axis]) / span));
  const scale = most > 0 && Number.isFinite(most) ? roundScale(most) : 1;
  const [shiftX, shiftY] = ranges.map(({ middle }, axis) => Math.round(tableMm[axis] / 2 - middle * scale));
  return {
    entries: entries.map((entry) => ({
      ...entry,
      xMm: entry.xMm * scale + shiftX,
      yMm: entry.yMm * scale + shiftY,
    })),
    notes: [...notes, `The layout is scaled by ${scale}, to fit ${tableMm.join(' x ')} mm.`],
  };
}
