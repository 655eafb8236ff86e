// A run as a figure for print: one small picture for each phase that it went through.
// It uses attributes and no CSS, which every SVG converter understands, and reads in grey too.
import { describeDepartures } from '../model/departures.js';
import { phaseName } from '../model/explain.js';
import type { Point } from '../model/types.js';
import { text } from '../system/svg.js';
import { brackets, lengthLabel, shortened, Viewport } from './drawing.js';
import {
  arrowMark,
  disc,
  dottedRing,
  faultMark,
  pendingArrowMark,
  INKS,
  panelPicture,
  path,
  type Stretch,
  wholeBoxOf,
} from './figure-panel.js';
import { absences, followsGatherR2, partialCount, type Recording, staleViewOf } from './recording.js';

const MOST_PANELS = 8;
const [PANEL_WIDTH, GAP, TITLE_HEIGHT, FOOT_HEIGHT] = [250, 14, 42, 74];

/** Splits a run into panels at each change of phase and each disturbance, or into thirds if it has no phases. */
function stretchesOf(recording: Recording): Stretch[] {
  const { snapshots } = recording;
  const last = snapshots.length - 1;
  const moving = [...snapshots.keys()].filter((index) => snapshots[index].played?.moves.length);
  const thirds = [1, 2].map((third) => moving[Math.floor((third * moving.length) / 3)]);
  const isNew = (index: number) =>
    followsGatherR2(recording)
      ? snapshots[index].analysis.phase !== snapshots[index - 1].analysis.phase ||
        snapshots[index].changes.length > 0
      : thirds.includes(index);
  // Under ASYNC, a view that has just gone out of date is what explains the rest.
  const turnsStale = (index: number) => staleViewOf(recording, index) && !staleViewOf(recording, index - 1);
  const starts = [...snapshots.keys()].filter(
    (index) => index === 0 || index === last || isNew(index) || turnsStale(index),
  );
  const stretches = starts.map((from, nth) => ({ from, to: starts[nth + 1] ?? from }));
  return stretches.length > MOST_PANELS
    ? [...stretches.slice(0, MOST_PANELS - 1), stretches.at(-1)!]
    : stretches;
}

function titlesOf(recording: Recording, { from, to }: Stretch): [title: string, subtitle: string] {
  const { phase, measure, bivalent } = recording.snapshots[from].analysis;
  const rounds = to === from + 1 ? `round ${to}` : `rounds ${from + 1}–${to}`;
  const when = to > from ? rounds : from === 0 ? 'at the start' : `after round ${from}`;
  if (bivalent) return ['Bivalent', when];
  if (to === from && recording.end?.outcome === 'gathered') {
    const count = partialCount(recording);
    return [count ? `${count} gathered` : 'Gathered', when];
  }
  if (!followsGatherR2(recording)) return [to === from ? 'End' : from === 0 ? 'Start' : 'Later', when];
  const name = phase.length === 2 ? `${phaseName(phase)} (${phase})` : phaseName(phase);
  return [name, `${when}, measure (${measure.join(', ')})`];
}

function legend(recording: Recording): string {
  const ring = `<circle r="7.5" fill="none" stroke="${INKS.circle}" stroke-width="1.5"/>`;
  const keys: [mark: string, label: string][] = [
    [disc([0, 0], 4.5, INKS.asleep), 'sleeps'],
    [disc([0, 0], 4.5, INKS.text), 'stays'],
    [disc([-14, 0], 4.5, 'white', INKS.move) + arrowMark([-14, 0], [9, 0], [6, 0]), 'moves'],
  ];
  if (followsGatherR2(recording))
    keys.push([ring, 'on the circle'], [path(brackets(7), INKS.move, 1.5), 'target']);
  const { byzantine = [], crashes = [] } = recording.header.departures ?? {};
  const hasDropped = recording.snapshots.some(({ dropped, removed }) => dropped.length > removed.length);
  if (byzantine.length + crashes.length > 0 || hasDropped) keys.push([faultMark([0, 0]), 'faulty']);
  let x = 10;
  return keys
    .map(([mark, label]) => {
      const key = `<g transform="translate(${x} 0)">${mark}${text([14, 4], label, 12)}</g>`;
      x += label === 'stays' ? 80 : 44 + 5.2 * label.length;
      return key;
    })
    .join('');
}

/** A second row, for runs under ASYNC. */
const ASYNC_LEGEND = [
  pendingArrowMark([0, 0], [24, 0], [0, 0]),
  text([30, 4], 'chosen, not yet made', 12),
  dottedRing([170, 0], 7.5),
  text([184, 4], 'the view that it came from', 12),
].join('');

function summaryOf(recording: Recording, shown: Stretch[]): string {
  const { header, names, snapshots, end, doubt } = recording;
  const count = partialCount(recording);
  const skipped = shown.length > 1 && shown.at(-2)!.to < shown.at(-1)!.from;
  const facts = [
    `${names.length} robots`,
    header.demon && `${header.demon} demon`,
    header.seed !== undefined && `seed ${header.seed}`,
    `${count ? `${count} ` : ''}${end?.outcome ?? 'cut off'} after round ${snapshots.length - 1}`,
    ...absences(recording).map((text) => shortened(text, 90)),
    skipped && `rounds ${shown.at(-2)!.to + 1}–${shown.at(-1)!.from} not shown`,
    ...describeDepartures(header.departures),
    doubt && 'not confirmed by replay',
  ];
  return facts.filter(Boolean).join('; ');
}

export function figureOf(recording: Recording): string {
  const stretches = stretchesOf(recording);
  const drawn = stretches.map(({ from }) => recording.snapshots[from]);
  const box = wholeBoxOf(recording, drawn);
  const aspect = (box.most[1] - box.least[1]) / (box.most[0] - box.least[0]) || 1;
  const size: Point = [PANEL_WIDTH, Math.round(PANEL_WIDTH * Math.min(Math.max(aspect, 0.6), 1))];
  const viewport = Viewport.fitting(box, size, recording.header.tableMm ? 12 : 28);
  const columns = stretches.length <= 4 ? stretches.length : Math.ceil(stretches.length / 2);
  const [stepX, stepY] = [size[0] + GAP, size[1] + TITLE_HEIGHT + GAP];
  const width = GAP + Math.max(columns, 2) * stepX;
  const footY = GAP + Math.ceil(stretches.length / columns) * stepY;

  const panels = stretches.map((stretch, nth) => {
    const [title, subtitle] = titlesOf(recording, stretch);
    return [
      `<g transform="translate(${GAP + (nth % columns) * stepX} ${GAP + Math.floor(nth / columns) * stepY})">`,
      text([0, 13], `(${'abcdefgh'[nth]}) ${title}`, 14, 'font-weight="bold"'),
      text([0, 31], subtitle, 12, `fill="${INKS.muted}"`),
      `<svg y="${TITLE_HEIGHT}" width="${size[0]}" height="${size[1]}">`,
      panelPicture(recording, stretch, viewport),
      '</svg></g>',
    ].join('\n');
  });
  const barMm = viewport.roundLength(30);
  const summary = summaryOf(recording, stretches);
  // A long summary is set smaller, and not cut off.
  const summaryPx = Math.min(12, Math.floor((10 * (width - 2 * GAP)) / (0.5 * summary.length)) / 10);
  const height = footY + FOOT_HEIGHT;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"` +
      ` role="img" font-family="Helvetica, Arial, sans-serif" fill="${INKS.text}">`,
    '<title>A gatherbot run, phase by phase</title>',
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...panels,
    `<g transform="translate(${GAP} ${footY + 10})">${legend(recording)}</g>`,
    ...(recording.header.departures?.async
      ? [`<g transform="translate(${GAP} ${footY + 32})">${ASYNC_LEGEND}</g>`]
      : []),
    path(`M${width - GAP} ${footY + 29}v5h${-(barMm * viewport.scale).toFixed(1)}v-5`, INKS.text, 1),
    text([width - GAP - barMm * viewport.scale - 6, footY + 34], lengthLabel(barMm), 12, 'text-anchor="end"'),
    text([GAP, footY + 56], summary, summaryPx, `fill="${INKS.muted}"`),
    '</svg>\n',
  ].join('\n');
}
