import { GatherbotError } from '../system/errors.js';
import { cellOf, pointOf, transform, viewOf } from './frame.js';
import { analyseGrid } from './grid-rule.js';
import { analysisOf } from './phases.js';
import { randomInt, type Random } from './random.js';
import { classifyInPlane } from './reference.js';
import { radiusIn, SIGHT_STEPS, visibleFrom } from './sight.js';
import { distance2, widest2 } from './geometry.js';
import type { Analysis, Answer, Frame, Point, SpaceName, Spectrum, View } from './types.js';

/** The core is exact while no two towers of a view are farther apart than this. */
export const MAX_SPAN_CELLS = 32_767;
/** `cell2` travels in 16 bits. */
const MAX_CELL2 = 65_535;
/** Two answers this close, in cells, are one answer that was rounded differently in two frames. */
export const SLACK_CELLS = 1 / 32;
/** A float answer becomes a fraction over this, or over a lower power of 2 if its numerators would not fit a packet. */
export const FLOAT_DEN = 2 ** 30;
export const MOST_FLOAT_NUMERATOR = 2 ** 46;

/** Projects one spectrum into robots' frames, and their answers back onto the table. */
export interface Projection {
  /** How far apart on the table rounding alone can put one answer in two frames. */
  readonly slack: number;
  randomFrame(random: Random): Frame;
  allows(frame: Frame): boolean;
  view(self: Point, frame: Frame): View;
  /** Where an answer leads on the table. */
  destination(answer: Answer, self: Point, frame: Frame): Point;
}

/** Everything that differs between the grid of exact cells and the plane of real numbers. */
export interface Space {
  readonly name: SpaceName;
  analyse(spectrum: Spectrum): Analysis;
  projection(spectrum: Spectrum, target: Point, visibilityCells?: number): Projection;
  /** The nearest place where a robot can stand. */
  place(point: Point): Point;
  /** What a robogram returned, as a fraction. Undefined if it is no destination. */
  answerOf(reply: unknown): Answer | undefined;
}

function tripleOf(reply: unknown): Answer | undefined {
  if (!Array.isArray(reply) && !ArrayBuffer.isView(reply)) return undefined;
  const { 0: nx, 1: ny, 2: third, length } = reply as ArrayLike<number>;
  const den = length === 2 ? 1 : third;
  const isSound =
    length <= 3 && Number.isFinite(nx) && Number.isFinite(ny) && Number.isFinite(den) && den > 0;
  // Adding 0 turns -0 into 0.
  return isSound && Math.abs(nx / den) + Math.abs(ny / den) < 2 ** 53 ? [nx + 0, ny + 0, den] : undefined;
}

/** A reply as a fraction of whole numbers. A board converts it in the same way, in boards/robogram/adapter.ts. */
function wholeFraction(reply: unknown): Answer | undefined {
  const triple = tripleOf(reply);
  if (!triple || triple.every(Number.isSafeInteger)) return triple;
  const [x, y] = [triple[0] / triple[2], triple[1] / triple[2]];
  let den = FLOAT_DEN;
  while (den > 1 && (Math.abs(x) + Math.abs(y)) * den > MOST_FLOAT_NUMERATOR) den /= 2;
  return [Math.floor(x * den + 0.5) + 0, Math.floor(y * den + 0.5) + 0, den];
}

/** What a robot on the grid is sent. */
export function gridView(spectrum: Spectrum, self: Point, frame: Frame, visibilityCells?: number): View {
  const view = viewOf(visibleFrom(spectrum, self, visibilityCells), self, frame);
  if (visibilityCells === undefined) return view;
  return { ...view, radius: radiusIn(Math.ceil(visibilityCells * SIGHT_STEPS) / SIGHT_STEPS, view.cell2) };
}

function gridProjection(spectrum: Spectrum, _target: Point, visibilityCells?: number): Projection {
  const span2 = widest2(spectrum.map(({ at }) => at));
  const mostCell2 = Math.min(MAX_CELL2, Math.floor(MAX_SPAN_CELLS ** 2 / span2));
  if (mostCell2 < 1) {
    throw new GatherbotError(
      `The robots are now more than ${MAX_SPAN_CELLS} cells apart, which no view can hold. Use larger cells.`,
    );
  }
  const allows = ({ a, b }: Frame): boolean =>
    Number.isInteger(a) && Number.isInteger(b) && a * a + b * b >= 1 && a * a + b * b <= mostCell2;
  const reach = Math.floor(Math.sqrt(mostCell2));
  return {
    slack: SLACK_CELLS,
    allows,
    randomFrame(random) {
      for (;;) {
        const [a, b] = [randomInt(random, -reach, reach), randomInt(random, -reach, reach)];
        const frame = { a, b, mirror: random() < 0.5 };
        if (allows(frame)) return frame;
      }
    },
    view: (self, frame) => gridView(spectrum, self, frame, visibilityCells),
    destination: cellOf,
  };
}

function planeProjection(spectrum: Spectrum, target: Point, visibilityCells?: number): Projection {
  const reach2 = spectrum.reduce((most, { at }) => Math.max(most, distance2(at, target)), 0);
  // Each frame rounds differently, so answers this close count as one point. Otherwise no tower would ever form.
  const blur = 1e-11 * Math.sqrt(reach2) + 4 * Number.EPSILON * Math.hypot(...target);
  const known = [target, ...spectrum.map((tower) => tower.at)];
  return {
    // A root or an arc cosine keeps only half of a double's digits.
    slack: 1e-6 * Math.max(Math.sqrt(reach2), visibilityCells ?? 0) + blur,
    allows: ({ a, b }) => a * a + b * b > 0 && Number.isFinite(a * a + b * b),
    randomFrame(random) {
      const [angleRad, scale] = [2 * Math.PI * random(), 10 ** (4 * random() - 2)];
      return { a: scale * Math.cos(angleRad), b: scale * Math.sin(angleRad), mirror: random() < 0.5 };
    },
    view(self, frame) {
      const view = transform(visibleFrom(spectrum, self, visibilityCells), self, frame, 0);
      if (visibilityCells === undefined) return view;
      return { ...view, radius: radiusIn(visibilityCells, frame.a ** 2 + frame.b ** 2) };
    },
    destination(answer, self, frame) {
      if (answer[0] === 0 && answer[1] === 0) return self;
      const point = pointOf(answer, self, frame);
      const twin = known.find((other) => distance2(other, point) <= blur * blur);
      if (!twin) known.push(point);
      return twin ?? point;
    },
  };
}

function analysePlane(spectrum: Spectrum): Analysis {
  const xs = spectrum.map((tower) => tower.at[0]);
  const ys = spectrum.map((tower) => tower.at[1]);
  const counts = spectrum.map((tower) => tower.height);
  return analysisOf(spectrum, classifyInPlane(xs, ys, counts));
}

export const SPACES: Readonly<Record<SpaceName, Space>> = {
  grid: {
    name: 'grid',
    analyse: (spectrum) => analyseGrid(spectrum),
    projection: gridProjection,
    place: ([x, y]) => [Math.round(x) + 0, Math.round(y) + 0],
    answerOf: wholeFraction,
  },
  plane: {
    name: 'plane',
    analyse: analysePlane,
    projection: planeProjection,
    place: (point) => point,
    answerOf: tripleOf,
  },
};
