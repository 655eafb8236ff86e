import { isCorrect } from '../model/departures.js';
import type { Move } from '../model/fleet.js';
import { type Box, boxAround, distance, scaled } from '../model/geometry.js';
import { pointKey, samePoint } from '../model/spectrum.js';
import type { Analysis, Point } from '../model/types.js';
import {
  arrow,
  extentOf,
  brackets,
  equalMarks,
  groupBy,
  showsTarget,
  shortened,
  polyline,
  sidesOf,
  tableOf,
  trailDashes,
  trailInk,
  xy,
  type Viewport,
} from './drawing.js';
import { presentIn, staleViewOf, type Snapshot, type Recording } from './recording.js';
import { text } from '../system/svg.js';

export const INKS = {
  text: '#1a2030',
  muted: '#596175',
  line: '#c9ced8',
  asleep: '#a9b0be',
  circle: '#1f5fd1',
  move: '#c2470a',
  stale: '#8236c4',
};

/** Past this many robots, names would hide the picture. */
const MOST_NAMES = 16;
const MOST_LETTERS = 14;

/** The snapshots that one panel covers. It draws snapshot `from`, with the moves up to `to` as arrows. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

export const path = (data: string, stroke: string, widthPx: number): string =>
  `<path d="${data}" fill="none" stroke="${stroke}" stroke-width="${widthPx}"/>`;

export const disc = ([x, y]: Point, radiusPx: number, fill: string, stroke = 'none', widthPx = 1.5): string =>
  `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radiusPx.toFixed(1)}" fill="${fill}" stroke="${stroke}"` +
  ` stroke-width="${widthPx}"/>`;

export function arrowMark(from: Point, to: Point, gaps: readonly [number, number]): string {
  const drawn = arrow(from, to, gaps, 7);
  return drawn ? `${path(drawn.shaft, INKS.move, 1.3)}<path d="${drawn.head}" fill="${INKS.move}"/>` : '';
}

/** A move that a robot has chosen and not yet made. Its hollow head tells it apart in grey too. */
export function pendingArrowMark(from: Point, to: Point, gaps: readonly [number, number]): string {
  const drawn = arrow(from, to, gaps, 8);
  return drawn
    ? `${path(drawn.shaft, INKS.stale, 1.6)}<path d="${drawn.head}" fill="white" stroke="${INKS.stale}" stroke-width="1.3"/>`
    : '';
}

export const dottedRing = (at: Point, radiusPx: number): string =>
  disc(at, radiusPx, 'none', INKS.stale, 1.6).replace(
    '/>',
    ' stroke-dasharray="0.1 3.5" stroke-linecap="round"/>',
  );

/** Under ASYNC: the towers and the circle as they were when a robot chose the move that it has yet to make. */
export function staleViewMarks(
  recording: Recording,
  index: number,
  viewport: Viewport,
  radiusPx: number,
): string[] {
  const view = staleViewOf(recording, index);
  if (!view) return [];
  const { header, names, snapshots } = recording;
  const { cellMm = 1 } = header;
  const { analysis } = snapshots[view.lookIndex];
  const px = (at: Point) => viewport.px(scaled(at, cellMm));
  const sec = showsTarget(recording, analysis) && analysis.sec;
  const who =
    view.robots.length > 2
      ? `${view.robots.length} robots`
      : view.robots.map((robot) => shortened(names[robot], 8)).join(' and ');
  return [
    sec ? dottedRing(px(sec.centre), sec.radius * cellMm * viewport.scale) : '',
    ...analysis.towers.map(({ at }) => dottedRing(px(at), radiusPx + 7)),
    text([6, 13], `dotted: what ${who} saw in round ${view.lookIndex + 1}`, 11, `fill="${INKS.stale}"`),
  ];
}

export const trailMark = (data: string, robot: number, widthPx: number): string =>
  data &&
  `<path d="${data}" fill="none" stroke="${trailInk(robot)}" stroke-width="${widthPx}" stroke-linecap="round"` +
    ` stroke-dasharray="${trailDashes(robot)}"/>`;

/** The box around all that is drawn for these snapshots, in millimetres. A circle may reach beyond the table. */
export function wholeBoxOf(recording: Recording, snapshots: readonly Snapshot[]): Box {
  const { least, most } = extentOf(recording);
  const corners = snapshots.flatMap(({ analysis }) => {
    if (!analysis.sec || !showsTarget(recording, analysis)) return [];
    const { centre, radius } = analysis.sec;
    return [-radius, radius].map((side) =>
      scaled([centre[0] + side, centre[1] + side], recording.header.cellMm ?? 1),
    );
  });
  return boxAround([least, most, ...corners]);
}

export function tableMark(recording: Recording, viewport: Viewport): string {
  const table = tableOf(recording);
  if (!table) return '';
  const [from, [x, y]] = [viewport.px(table.least), viewport.px(table.most)];
  return path(`${polyline([from, [x, from[1]], [x, y], [from[0], y]])}Z`, INKS.muted, 0.8);
}

export function analysisMarks(
  analysis: Analysis,
  px: (at: Point) => Point,
  pxPerCell: number,
  radiusPx: number,
): string[] {
  const { sec, target, towers } = analysis;
  const sides = sidesOf(analysis).map(({ ends, mark }) => {
    const [from, to] = ends.map(px);
    const marks = mark === 'equal' ? equalMarks(from, to, 4) : '';
    return path(polyline([from, to]) + marks, INKS.circle, mark === 'longest' ? 2.4 : 0.8);
  });
  return [
    sec ? disc(px(sec.centre), sec.radius * pxPerCell, '#f3f7fe', INKS.circle, 1.2) : '',
    ...sides,
    ...towers.filter(({ onSec }) => onSec).map(({ at }) => disc(px(at), radiusPx + 3, 'white', INKS.circle)),
    `<g transform="translate(${xy(px(target))})">${path(brackets(radiusPx + 5), INKS.move, 1.5)}</g>`,
  ];
}

/** Bodies at their true size, where they stood, with the ways that they then drove. */
function bodies(
  { header, snapshots, samples }: Recording,
  { from, to }: Stretch,
  viewport: Viewport,
): string[] {
  const startMs = to === from ? Infinity : snapshots[from].startMs;
  const atStart = samples.findLastIndex(({ timeMs }) => timeMs <= startMs);
  const during = samples
    .slice(Math.max(0, atStart))
    .filter(({ timeMs }, nth) => nth === 0 || timeMs <= snapshots[to].startMs);
  return (during[0]?.poses ?? []).flatMap(([x, y], robot) => {
    if (snapshots[from].removed.includes(robot)) return [];
    const way = [viewport.px([x, y])];
    for (const { poses } of during) {
      const at = poses[robot] && viewport.px([poses[robot][0], poses[robot][1]]);
      if (at && distance(at, way.at(-1)!) > 1.5) way.push(at);
    }
    const radiusPx = ((header.robotDiameterMm ?? 0) * viewport.scale) / 2;
    return [disc(way[0], radiusPx, '#e4e7ed', INKS.muted, 0.6), trailMark(polyline(way), robot, 0.9)];
  });
}

/** A robot's name, on the side that faces away from `middle`, so that it is clear of the arrows and the circle. */
function nameMark(name: string, at: Point, middle: Point, viewport: Viewport, gapPx: number): string {
  const shown = shortened(name, MOST_LETTERS);
  const half = [3 * shown.length, 5];
  const away =
    distance(at, middle) < 1
      ? [0, 1]
      : scaled([at[0] - middle[0], at[1] - middle[1]], 1 / distance(at, middle));
  const [x, y] = [0, 1].map((axis) => {
    const wanted = at[axis] + away[axis] * (gapPx + half[axis] + 2);
    return Math.min(Math.max(wanted, half[axis] + 2), viewport.size[axis] - half[axis] - 2);
  });
  return text([x, y + 4], shown, 11, 'text-anchor="middle"');
}

/** The cross that marks a crashed, Byzantine or dropped robot. */
export const faultMark = (at: Point): string => path(`M${xy(at)}m-4 -4l8 8m0 -8l-8 8`, INKS.text, 1.8);

function robotMarks(
  recording: Recording,
  { from, to }: Stretch,
  viewport: Viewport,
  radiusPx: number,
): string[] {
  const { header, snapshots, names } = recording;
  const { positions, analysis } = snapshots[from];
  const px = (at: Point) => viewport.px(scaled(at, header.cellMm ?? 1));
  const playedRounds = snapshots.slice(from, to).flatMap(({ played }) => played ?? []);
  const movers = new Set(
    playedRounds.flatMap(({ moves, chosen }) => [...moves, ...chosen].map(({ robot }) => robot)),
  );
  // A robot is drawn as staying only if it was activated, or if all have gathered. The others sleep.
  const isGathered = from === to && recording.end?.outcome === 'gathered';
  const awake = new Set(isGathered ? positions.keys() : playedRounds.flatMap(({ activated }) => activated));
  const towers = groupBy(presentIn(snapshots[from]), (robot) => pointKey(positions[robot]));
  return towers.flatMap((tower) => {
    const at = px(positions[tower[0]]);
    const mark = tower.some((robot) => movers.has(robot))
      ? disc(at, radiusPx, 'white', INKS.move)
      : disc(at, radiusPx, tower.some((robot) => awake.has(robot)) ? INKS.text : INKS.asleep);
    const isFaulty = tower.every((robot) => !isCorrect(header.departures ?? {}, robot, from + 1));
    const heightAt: Point = [at[0] + radiusPx + 7, at[1] - radiusPx - 5];
    const name = tower.map((robot) => names[robot]).join(', ');
    const middle = px(analysis.sec?.centre ?? analysis.target);
    return [
      isFaulty ? faultMark(at) : mark,
      tower.length > 1 ? text(heightAt, `×${tower.length}`, 12, 'font-weight="bold"') : '',
      from === 0 && names.length <= MOST_NAMES ? nameMark(name, at, middle, viewport, radiusPx + 4) : '',
    ];
  });
}

function movesIn({ snapshots }: Recording, from: number, to: number) {
  return snapshots
    .slice(from, to)
    .flatMap(
      ({ positions, played }) =>
        played?.moves.map((move) => ({ ...move, from: positions[move.robot] })) ?? [],
    );
}

export function panelPicture(recording: Recording, stretch: Stretch, viewport: Viewport): string {
  const { cellMm = 1, robotDiameterMm } = recording.header;
  const { analysis, positions, dropped, removed, pending } = recording.snapshots[stretch.from];
  const px = (at: Point) => viewport.px(scaled(at, cellMm));
  const radiusPx = robotDiameterMm || recording.names.length > 24 ? 2.5 : 4.5;
  const gaps = [radiusPx + 2, radiusPx + 6] as const;
  const isPending = ({ robot, to }: Move) =>
    pending.some((move) => move.robot === robot && samePoint(move.to, to));
  const arrows = movesIn(recording, stretch.from, stretch.to)
    .filter((move) => !isPending(move))
    .map(({ from, to }) => arrowMark(px(from), px(to), gaps));
  // The last picture has no moves of its own, so it shows the whole way there.
  const past = stretch.from === stretch.to ? movesIn(recording, 0, stretch.to) : [];
  const trails = groupBy(past, ({ robot }) => String(robot)).map((moves) =>
    trailMark(moves.map(({ from, to }) => polyline([px(from), px(to)])).join(''), moves[0].robot, 1.1),
  );
  return [
    ...(showsTarget(recording, analysis)
      ? analysisMarks(analysis, px, viewport.scale * cellMm, radiusPx)
      : []),
    tableMark(recording, viewport),
    ...trails,
    ...bodies(recording, stretch, viewport),
    ...dropped.filter((robot) => !removed.includes(robot)).map((robot) => faultMark(px(positions[robot]))),
    ...staleViewMarks(recording, stretch.from, viewport, radiusPx),
    ...new Set(arrows),
    ...pending.map(({ robot, to }) => pendingArrowMark(px(positions[robot]), px(to), gaps)),
    ...robotMarks(recording, stretch, viewport, radiusPx),
    path(`M.5 .5H${viewport.size[0] - 0.5}V${viewport.size[1] - 0.5}H.5Z`, INKS.line, 1),
  ]
    .filter(Boolean)
    .join('\n');
}
