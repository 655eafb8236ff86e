import { type LayoutConstraints, USUAL_TABLE_MM } from './generate.js';
import type { Entry, Fit } from './types.js';

const TINY_MM = 200;
const LEAST_MARGIN_MM = 100;

export const fitIn = ({ tableMm = USUAL_TABLE_MM, diameterMm = 0 }: LayoutConstraints): Fit => ({
  tableMm,
  marginMm: Math.max(LEAST_MARGIN_MM, diameterMm),
});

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

/** Rounds a scale to two digits at most, so that whole numbers stay whole, and equal sides and circles survive. */
function roundScale(scale: number): number {
  const step = scale >= 1 && scale < 10 ? 1 : 10 ** (Math.floor(Math.log10(scale)) - 1);
  return Number((Math.floor(scale / step + 1e-9) * step).toPrecision(2));
}

/** Scales a layout to be as large as the table allows, and centres it there. */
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
