// A run as the frames of an animation for slides, each a plain SVG.
import { isCorrect } from '../model/departures.js';
import { phaseName } from '../model/explain.js';
import { between, distance, scaled } from '../model/geometry.js';
import { pointKey } from '../model/spectrum.js';
import type { Point } from '../model/types.js';
import { text } from '../system/svg.js';
import { counted } from '../system/words.js';
import { groupBy, showsTarget, Viewport, polyline, shortened, trailInk } from './drawing.js';
import {
  arrowMark,
  disc,
  faultMark,
  INKS,
  analysisMarks,
  pendingArrowMark,
  staleViewMarks,
  tableMark,
  trailMark,
  wholeBoxOf,
} from './figure-panel.js';
import { absences, followsGatherR2, partialCount, type Recording } from './recording.js';

const [WIDTH, HEIGHT, TITLE_HEIGHT] = [800, 600, 48];
export const ANIMATION_SIZE = [WIDTH, HEIGHT] as const;
/** The most frames in an animation. A longer run gets fewer frames for each move, and then skips rounds. */
const MOST_STILLS = 300;
const [POINT_STEPS, BODY_STEPS] = [8, 30];
const DELAYS_MS = { step: 70, idle: 300, look: 700, end: 2500 };
const MOST_NAMES = 24;
const TRAIL_POINTS = 200;
const HALOED = 'text-anchor="middle" stroke="white" stroke-width="4" paint-order="stroke"';

/** An instant, `part` of the way through the round that starts from snapshot `index`. */
interface Instant {
  readonly index: number;
  readonly part: number;
  readonly delayMs: number;
}

function instantsOf({ snapshots, samples }: Recording): Instant[] {
  const rounds = snapshots.length - 1;
  const stride = Math.ceil(rounds / (MOST_STILLS - 1));
  const shown = [...Array(rounds).keys()].filter((index) => index % stride === 0);
  const moving = shown.filter((index) => snapshots[index].played!.moves.length > 0);
  const spare = Math.floor((MOST_STILLS - 1 - shown.length) / moving.length);
  const steps = stride > 1 ? 0 : Math.min(samples.length > 0 ? BODY_STEPS : POINT_STEPS, spare);
  const instants = shown.flatMap((index) => {
    if (!moving.includes(index) || steps === 0)
      return [{ index, part: 0, delayMs: shown.length > 60 ? DELAYS_MS.step : DELAYS_MS.idle }];
    return Array.from({ length: steps + 1 }, (_, step) => ({
      index,
      part: step / steps,
      delayMs: step === 0 ? DELAYS_MS.look : DELAYS_MS.step,
    }));
  });
  return [...instants, { index: rounds, part: 0, delayMs: DELAYS_MS.end }];
}

/** Where each robot is, in millimetres. */
function placesAt({ header, snapshots, samples }: Recording, { index, part }: Instant): Point[] {
  const { positions, played, startMs } = snapshots[index];
  const next = snapshots[index + 1];
  const atMs = next ? startMs + part * (next.startMs - startMs) : Infinity;
  const poses = (samples.findLast(({ timeMs }) => timeMs <= atMs) ?? samples[0])?.poses;
  const ends = new Map(played?.moves.map(({ robot, to }) => [robot, to]));
  return positions.map((at, robot) =>
    poses?.[robot]
      ? [poses[robot][0], poses[robot][1]]
      : scaled(between(at, ends.get(robot) ?? at, part), header.cellMm ?? 1),
  );
}

function titlesOf(recording: Recording, index: number): [when: string, what: string] {
  const { snapshots, end } = recording;
  const { phase, bivalent } = snapshots[index].analysis;
  if (index < snapshots.length - 1)
    return [`Round ${index + 1}`, bivalent ? 'Bivalent' : followsGatherR2(recording) ? phaseName(phase) : ''];
  const count = partialCount(recording);
  const what =
    end?.outcome === 'gathered'
      ? [count ? `${count} gathered` : 'Gathered', ...absences(recording)].join('; ')
      : `Not gathered: ${end?.reason ?? end?.outcome ?? 'cut off'}`;
  return [`After ${counted(index, 'round')}`, what];
}

/** It stands in every frame, since a slide may show any one of them. */
const DOUBT_MARK =
  `<rect y="${HEIGHT - 26}" width="${WIDTH}" height="26" fill="#fdf3dc"/>` +
  text(
    [WIDTH / 2, HEIGHT - 7],
    'Replay does not confirm this trace.',
    17,
    'text-anchor="middle" fill="#7d5200"',
  );

function robotMarks(recording: Recording, { index, part }: Instant, spots: Point[], radiusPx: number) {
  const { header, names, snapshots } = recording;
  const { played, dropped, removed } = snapshots[index];
  const activated = new Set(played?.activated);
  const drawn = [...spots.keys()].filter((robot) => !removed.includes(robot));
  const marks = groupBy(drawn, (robot) => pointKey(spots[robot])).map((tower) => {
    const [robot, [x, y]] = [tower[0], spots[tower[0]]];
    const isOut = (other: number) =>
      dropped.includes(other) || !isCorrect(header.departures ?? {}, other, index + 1);
    const isAwake = part < 1 && tower.some((other) => activated.has(other));
    const fill = tower.every(isOut) ? 'white' : isAwake ? INKS.move : INKS.text;
    const label =
      tower.length > 1 ? `×${tower.length}` : names.length <= MOST_NAMES && shortened(names[robot], 14);
    const fitsInside = label && fill !== 'white' && 4.5 * label.length < radiusPx;
    return {
      body:
        disc([x, y], radiusPx, fill, trailInk(robot), Math.min(3, radiusPx / 3)) +
        (fill === 'white' ? faultMark([x, y]) : ''),
      label: fitsInside
        ? text([x, y + 4], label, 12, 'text-anchor="middle" fill="white"')
        : label && text([x, y - radiusPx - 10], label, 16, HALOED),
    };
  });
  return [...marks.map(({ body }) => body), ...marks.map(({ label }) => label || '')];
}

export function stillsOf(recording: Recording): { svg: string; delayMs: number }[] {
  const { header, snapshots, names } = recording;
  const { cellMm = 1, robotDiameterMm } = header;
  const viewport = Viewport.fitting(wholeBoxOf(recording, snapshots), [WIDTH, HEIGHT - TITLE_HEIGHT], 38);
  const pointPx = names.length > MOST_NAMES ? 4 : 10;
  const radiusPx = robotDiameterMm ? (robotDiameterMm * viewport.scale) / 2 : pointPx;
  const px = (at: Point) => viewport.px(scaled(at, cellMm));
  const trails = names.map((): Point[] => []);

  return instantsOf(recording).map((instant) => {
    const { analysis, played, changes, pending } = snapshots[instant.index];
    const waiting = pending.filter(({ robot }) => !played?.moves.some((move) => move.robot === robot));
    const spots = placesAt(recording, instant).map((at) => viewport.px(at));
    // A robot that was pushed or dragged did not travel that way, so its trail starts afresh.
    if (instant.part === 0 && !robotDiameterMm) for (const { robot } of changes) trails[robot] = [];
    spots.forEach((at, robot) => {
      const trail = trails[robot];
      if ((trail.length === 0 || distance(at, trail.at(-1)!) > 2) && trail.push(at) > TRAIL_POINTS)
        trail.shift();
    });
    const [when, what] = titlesOf(recording, instant.index);
    const gaps = [radiusPx + 3, radiusPx + 6] as const;
    const svg = [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="Inter" fill="${INKS.text}">`,
      `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
      text([20, 34], when, 24),
      text([WIDTH - 20, 34], shortened(what, 44), 20, `text-anchor="end" fill="${INKS.circle}"`),
      `<g transform="translate(0 ${TITLE_HEIGHT})">`,
      ...(showsTarget(recording, analysis)
        ? analysisMarks(analysis, px, viewport.scale * cellMm, radiusPx + 2)
        : []),
      tableMark(recording, viewport),
      ...trails.map((trail, robot) => trailMark(polyline(trail), robot, 2)),
      ...(played?.moves ?? []).map(({ robot, to }) => arrowMark(spots[robot], px(to), gaps)),
      ...staleViewMarks(recording, instant.index, viewport, radiusPx),
      ...waiting.map(({ robot, to }) => pendingArrowMark(spots[robot], px(to), gaps)),
      ...robotMarks(recording, instant, spots, radiusPx),
      '</g>',
      recording.doubt ? DOUBT_MARK : '',
      '</svg>',
    ];
    return { svg: svg.join(''), delayMs: instant.delayMs };
  });
}
