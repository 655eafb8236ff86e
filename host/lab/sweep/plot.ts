// One column of panels for each setting of the faults and each robogram, one row for each measure, one line for each demon.
import { DEMON_NAMES } from '../../model/demons/named.js';
import type { Point } from '../../model/types.js';
import { brokenTheorems, hasConverging, NO_PROOF, type Summary } from './tables.js';
import { text } from '../../system/svg.js';

interface Measure {
  /** One line or two. */
  readonly title: readonly string[];
  readonly top?: number;
  /** What a panel with no value says. */
  readonly empty?: string;
  valueOf(summary: Summary): number | null;
  rangeOf?(summary: Summary): readonly [low: number, high: number];
}

function measuresOf(summaries: readonly Summary[]): Measure[] {
  const percent = (count: number | null, { runs }: Summary) => (count === null ? null : (100 * count) / runs);
  const [empty, spread] = ['no run gathered', `${summaries[0].givenSpreadMm} mm`];
  const converging: Measure[] = [
    {
      title: ['Runs that end', `within ${spread} (%)`],
      top: 100,
      valueOf: (row) => percent(row.withinSpread, row),
    },
    {
      title: ['Mean epochs', `to ${spread}`],
      empty: 'no run came so close',
      valueOf: (row) => row.meanEpochsToSpread,
    },
  ];
  return [
    {
      title: ['Success rate (%)'],
      top: 100,
      valueOf: ({ successRate }) => 100 * successRate,
      rangeOf: ({ successLow, successHigh }) => [100 * successLow, 100 * successHigh],
    },
    { title: ['Mean rounds'], empty, valueOf: ({ meanRounds }) => meanRounds },
    {
      title: ['Mean distance (m)'],
      empty,
      valueOf: ({ meanDistanceMm: mm }) => (mm === null ? null : mm / 1000),
    },
    ...(hasConverging(summaries) ? converging : []),
    ...brokenTheorems(summaries).map((name): Measure => ({
      title: ['Runs that broke', `${name} (%)`],
      top: 100,
      empty: 'a lemma of gatherR2 only',
      valueOf: (row) => percent(row[`broke_${name}`], row),
    })),
  ];
}

/** A style for each demon, in order: Okabe and Ito's colours, with a mark and a dash for prints in grey. */
const STYLES = [
  { colour: '#0072b2', dash: 'none', mark: 'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0' },
  { colour: '#009e73', dash: '7 3', mark: 'm-3.5-3.5h7v7h-7z' },
  { colour: '#d55e00', dash: '2 3', mark: 'm0-4.5l4.5 8h-9z' },
  { colour: '#222222', dash: '9 3 2 3', mark: 'm0-5l5 5l-5 5l-5-5z' },
];

const PX = {
  left: 76,
  top: 172,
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

const styleOf = (demon: string) => STYLES[DEMON_NAMES.findIndex((name) => name === demon) % STYLES.length];

/** A null point, where no run gathered, breaks the line. */
function series(demon: string, points: readonly (Point | null)[], marks = points): string {
  const { colour, dash, mark } = styleOf(demon);
  const line = points.map((at, i) => (at ? (points[i - 1] ? 'L' : 'M') + pair(at) : '')).join('');
  return (
    `<path d="${line}" fill="none" stroke="${colour}" stroke-width="1.6" stroke-dasharray="${dash}"/>` +
    `<path d="${marks.map((at) => (at ? `M${pair(at)}${mark}` : '')).join('')}" fill="${colour}"/>`
  );
}

class Plot {
  /** The summaries of each column. */
  private readonly columns: Summary[][];
  private readonly measures: Measure[];
  private readonly demons: string[];
  private readonly counts: number[];
  private readonly panelPx: number;

  constructor(private readonly summaries: readonly Summary[]) {
    const robograms = distinct(summaries.map((summary) => summary.robogram));
    // Robograms stand side by side under the same faults, since they are what is compared.
    this.columns = distinct(summaries.map((summary) => summary.faults)).flatMap((faults) =>
      robograms.map((robogram) =>
        summaries.filter((row) => row.faults === faults && row.robogram === robogram),
      ),
    );
    this.measures = measuresOf(summaries);
    this.demons = distinct(summaries.map((summary) => summary.demon));
    this.counts = distinct(summaries.map((summary) => summary.robots));
    this.panelPx = Math.max(PX.leastPanel, PX.leastPlot / this.columns.length);
  }

  svg(title: string, subtitle: string): string {
    const [width, height] = [
      Math.ceil(this.leftOf(this.columns.length)),
      this.topOf(this.measures.length) + 28,
    ];
    const broken =
      brokenTheorems(this.summaries).length > 0
        ? 'A theorem with no row was broken by no run.'
        : 'No run broke a theorem.';
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" fill="#222">`,
      `<rect width="100%" height="100%" fill="#fff"/>`,
      text([PX.left, 30], title, 17, 'font-weight="bold"'),
      text([PX.left, 50], subtitle, 12, MUTED),
      text([PX.left, 66], `Bars are 95% confidence intervals. ${NO_PROOF}`, 12, MUTED),
      text([PX.left, 82], `Mean rounds and distance are over the runs that gathered. ${broken}`, 12, MUTED),
      ...this.demons.map((demon, i) => this.legendEntry(demon, PX.left + 140 * i)),
      ...this.measures.flatMap((measure, row) => this.row(measure, this.topOf(row))),
      ...this.columns.flatMap(([first], column) => this.columnLabels(first, this.leftOf(column))),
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
    const at = (dx: number): Point => [x + dx, 106];
    return series(demon, [at(0), at(40)], [at(20)]) + text([x + 47, 110], demon, 12);
  }

  /** A row's panels share one scale, so that faults can be compared. */
  private row(measure: Measure, top: number): string[] {
    const values = this.summaries.map((summary) => measure.valueOf(summary) ?? 0);
    const most = values.reduce((largest, value) => Math.max(largest, value), 0);
    const ticks = ticksUpTo(measure.top ?? (most || 1));
    const yOf = (value: number) => top + PX.panelHeight * (1 - value / ticks[ticks.length - 1]);
    const middle = top + PX.panelHeight / 2;
    return [
      ...measure.title.map((line, i, { length }) => {
        const x = 31 + 14 * i - 7 * length;
        return text([x, middle], line, 12, `${CENTRED} transform="rotate(-90 ${x} ${middle})"`);
      }),
      ...ticks.map((tick) =>
        text([PX.left - 8, yOf(tick) + 4], String(tick), 11, `text-anchor="end" ${MUTED}`),
      ),
      ...this.columns.flatMap((shown, column) => {
        const left = this.leftOf(column);
        const rules = ticks.map((tick) => `M${pair([left, yOf(tick)])}h${this.panelPx.toFixed(1)}`).join('');
        const isEmpty = shown.every((summary) => measure.valueOf(summary) === null);
        return [
          `<path d="${rules}" stroke="#ddd"/>`,
          ...(isEmpty
            ? [text([left + this.panelPx / 2, middle + 4], measure.empty ?? '', 12, `${CENTRED} ${MUTED}`)]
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
      const own = shown.filter((summary) => summary.demon === demon);
      const at = ({ robots }: Summary, value: number): Point => [left + this.xOf(robots) + shift, yOf(value)];
      const points = own.map((summary) => {
        const value = measure.valueOf(summary);
        return value === null ? null : at(summary, value);
      });
      if (!measure.rangeOf) return series(demon, points);
      const bars = own.map(
        (row) =>
          `M${measure.rangeOf!(row)
            .map((end) => pair(at(row, end)))
            .join('L')}`,
      );
      return `<path d="${bars.join('')}" stroke="${styleOf(demon).colour}" opacity="0.55"/>${series(demon, points)}`;
    });
  }

  private columnLabels({ faults, robogram }: Summary, left: number): string[] {
    const [middle, bottom] = [left + this.panelPx / 2, this.topOf(this.measures.length) - PX.rowGap];
    const labelled: number[] = [];
    for (const robots of this.counts) {
      if (labelled.length === 0 || this.xOf(robots) - this.xOf(labelled.at(-1)!) >= 18) labelled.push(robots);
    }
    const title = faults === 'none' ? 'no faults' : faults;
    return [
      text([middle, PX.top - 32], title, 13, `${CENTRED} font-weight="bold"`),
      text([middle, PX.top - 16], robogram, 12, CENTRED),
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
