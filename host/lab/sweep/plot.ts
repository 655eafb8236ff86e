// One column of panels for each setting of the faults, one row for each measure, one line for each demon.
import { DEMON_NAMES } from '../../model/demons/named.js';
import type { Point } from '../../model/types.js';
import type { Summary } from './tables.js';
import { text } from '../../system/svg.js';

interface Measure {
  readonly title: string;
  readonly top?: number;
  valueOf(summary: Summary): number | null;
}

const MEASURES: readonly Measure[] = [
  { title: 'Success rate (%)', top: 100, valueOf: ({ successRate }) => 100 * successRate },
  { title: 'Mean rounds', valueOf: ({ meanRounds }) => meanRounds },
  { title: 'Mean distance (m)', valueOf: ({ meanDistanceMm: mm }) => (mm === null ? null : mm / 1000) },
];

/** A style for each demon, in order: Okabe and Ito's colours, with a mark and a dash for prints in grey. */
const STYLES = [
  { colour: '#0072b2', dash: 'none', mark: 'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0' },
  { colour: '#009e73', dash: '7 3', mark: 'm-3.5-3.5h7v7h-7z' },
  { colour: '#d55e00', dash: '2 3', mark: 'm0-4.5l4.5 8h-9z' },
  { colour: '#222222', dash: '9 3 2 3', mark: 'm0-5l5 5l-5 5l-5-5z' },
];

const PX = {
  left: 76,
  top: 124,
  panelHeight: 150,
  rowGap: 26,
  columnGap: 28,
  inset: 20,
  leastPanel: 230,
  leastPlot: 640,
};
const CENTRED = 'text-anchor="middle"';
const MUTED = 'fill="#555"';

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];
const pair = ([x, y]: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** Round values from 0 to just past `most`. */
function ticksUpTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((size) => most <= 5 * size)!;
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => Number((i * step).toPrecision(3)));
}

/** A null point, where no run gathered, breaks the line. */
function series(demon: string, points: readonly (Point | null)[], marks = points): string {
  const { colour, dash, mark } = STYLES[DEMON_NAMES.findIndex((name) => name === demon) % STYLES.length];
  const line = points.map((at, i) => (at ? (points[i - 1] ? 'L' : 'M') + pair(at) : '')).join('');
  return (
    `<path d="${line}" fill="none" stroke="${colour}" stroke-width="1.6" stroke-dasharray="${dash}"/>` +
    `<path d="${marks.map((at) => (at ? `M${pair(at)}${mark}` : '')).join('')}" fill="${colour}"/>`
  );
}

class Plot {
  private readonly faults: string[];
  private readonly demons: string[];
  private readonly counts: number[];
  private readonly panelPx: number;

  constructor(private readonly summaries: readonly Summary[]) {
    this.faults = distinct(summaries.map((summary) => summary.faults));
    this.demons = distinct(summaries.map((summary) => summary.demon));
    this.counts = distinct(summaries.map((summary) => summary.robots));
    this.panelPx = Math.max(PX.leastPanel, PX.leastPlot / this.faults.length);
  }

  svg(title: string, subtitle: string): string {
    const [width, height] = [Math.ceil(this.leftOf(this.faults.length)), this.topOf(MEASURES.length) + 28];
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" fill="#222">`,
      `<rect width="100%" height="100%" fill="#fff"/>`,
      text([PX.left, 30], title, 17, 'font-weight="bold"'),
      text([PX.left, 50], subtitle, 12, MUTED),
      ...this.demons.map((demon, i) => this.legendEntry(demon, PX.left + 140 * i)),
      ...MEASURES.flatMap((measure, row) => this.row(measure, this.topOf(row))),
      ...this.faults.flatMap((faults, column) => this.columnLabels(faults, this.leftOf(column))),
      '</svg>\n',
    ].join('\n');
  }

  private leftOf(column: number): number {
    return PX.left + column * (this.panelPx + PX.columnGap);
  }

  private topOf(row: number): number {
    return PX.top + row * (PX.panelHeight + PX.rowGap);
  }

  /** Where a number of robots lies on the logarithmic axis, from the panel's left edge. */
  private xOf(robots: number): number {
    const [fewest, most] = [this.counts[0], this.counts[this.counts.length - 1]];
    const part = most === fewest ? 0.5 : Math.log(robots / fewest) / Math.log(most / fewest);
    return PX.inset + part * (this.panelPx - 2 * PX.inset);
  }

  private legendEntry(demon: string, x: number): string {
    const at = (dx: number): Point => [x + dx, 74];
    return series(demon, [at(0), at(40)], [at(20)]) + text([x + 47, 78], demon, 12);
  }

  /** A row's panels share one scale, so that faults can be compared. */
  private row(measure: Measure, top: number): string[] {
    const values = this.summaries.map((summary) => measure.valueOf(summary) ?? 0);
    const most = values.reduce((largest, value) => Math.max(largest, value), 0);
    const ticks = ticksUpTo(measure.top ?? (most || 1));
    const yOf = (value: number) => top + PX.panelHeight * (1 - value / ticks[ticks.length - 1]);
    const middle = top + PX.panelHeight / 2;
    return [
      text([24, middle], measure.title, 12, `${CENTRED} transform="rotate(-90 24 ${middle})"`),
      ...ticks.map((tick) =>
        text([PX.left - 8, yOf(tick) + 4], String(tick), 11, `text-anchor="end" ${MUTED}`),
      ),
      ...this.faults.flatMap((faults, column) => {
        const left = this.leftOf(column);
        const rules = ticks.map((tick) => `M${pair([left, yOf(tick)])}h${this.panelPx.toFixed(1)}`).join('');
        const shown = this.summaries.filter((summary) => summary.faults === faults);
        const isEmpty = shown.every((summary) => measure.valueOf(summary) === null);
        return [
          `<path d="${rules}" stroke="#ddd"/>`,
          ...(isEmpty
            ? [text([left + this.panelPx / 2, middle + 4], 'no run gathered', 12, `${CENTRED} ${MUTED}`)]
            : this.lines(shown, measure, left, yOf)),
        ];
      }),
    ];
  }

  private lines(
    shown: readonly Summary[],
    measure: Measure,
    left: number,
    yOf: (value: number) => number,
  ): string[] {
    return this.demons.map((demon, i) => {
      // Demons often score the same, so each is drawn a little to one side.
      const shift = 5 * (i - (this.demons.length - 1) / 2);
      const points = shown
        .filter((summary) => summary.demon === demon)
        .map((summary): Point | null => {
          const value = measure.valueOf(summary);
          return value === null ? null : [left + this.xOf(summary.robots) + shift, yOf(value)];
        });
      return series(demon, points);
    });
  }

  private columnLabels(faults: string, left: number): string[] {
    const [middle, bottom] = [left + this.panelPx / 2, this.topOf(MEASURES.length) - PX.rowGap];
    const labelled: number[] = [];
    for (const robots of this.counts) {
      if (labelled.length === 0 || this.xOf(robots) - this.xOf(labelled.at(-1)!) >= 18) labelled.push(robots);
    }
    const title = faults === 'none' ? 'no faults' : faults;
    return [
      text([middle, PX.top - 16], title, 13, `${CENTRED} font-weight="bold"`),
      ...labelled.map((robots) =>
        text([left + this.xOf(robots), bottom + 18], String(robots), 11, `${CENTRED} ${MUTED}`),
      ),
      text([middle, bottom + 38], 'Robots (log scale)', 12, CENTRED),
    ];
  }
}

/** Each setting's summaries must come in the order of their robot counts, fewest first. */
export function plotSweep(summaries: readonly Summary[], title: string, subtitle: string): string {
  return new Plot(summaries).svg(title, subtitle);
}
