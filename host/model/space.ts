import { GatherbotError } from '../system/errors.js';
import { cellOf, pointOf, transform, viewOf } from './frame.js';
import { analyseGrid } from './grid-rule.js';
import { analysisOf } from './phases.js';
import { randomInt, type Random } from './random.js';
import { referenceRuling } from './reference.js';
import { distance2 } from './spectrum.js';
import type { Analysis, Answer, Frame, Point, SpaceName, Spectrum, View } from './types.js';

/** The core is exact while no two towers of a view are farther apart than this. */
export const MAX_SPAN_CELLS = 32_767;
/** `cell2` travels in 16 bits. */
const MAX_CELL2 = 65_535;

/** The frames of one spectrum, and the way there and back. */
export interface Optics {
  randomFrame(random: Random): Frame;
  allows(frame: Frame): boolean;
  view(self: Point, frame: Frame): View;
  /** Where an answer leads on the table. */
  destination(answer: Answer, self: Point, frame: Frame): Point;
}

/** All that differs between exact cells and real numbers. */
export interface Space {
  readonly name: SpaceName;
  analyse(spectrum: Spectrum): Analysis;
  optics(spectrum: Spectrum, target: Point): Optics;
  /** The nearest place where a robot can stand. */
  place(point: Point): Point;
  isAnswer(answer: unknown): answer is Answer;
}

function isTriple(answer: unknown, isNumber: (value: unknown) => boolean): answer is Answer {
  return Array.isArray(answer) && answer.length === 3 && answer.every(isNumber) && answer[2] > 0;
}

function span2(spectrum: Spectrum): number {
  let most = 0;
  for (const p of spectrum) for (const q of spectrum) most = Math.max(most, distance2(p.at, q.at));
  return most;
}

function gridOptics(spectrum: Spectrum): Optics {
  const mostCell2 = Math.min(MAX_CELL2, Math.floor(MAX_SPAN_CELLS ** 2 / span2(spectrum)));
  if (mostCell2 < 1) {
    throw new GatherbotError(
      `The robots are now more than ${MAX_SPAN_CELLS} cells apart, which no view can hold. Use larger cells.`,
    );
  }
  const allows = ({ a, b }: Frame): boolean =>
    Number.isInteger(a) && Number.isInteger(b) && a * a + b * b >= 1 && a * a + b * b <= mostCell2;
  const reach = Math.floor(Math.sqrt(mostCell2));
  return {
    allows,
    randomFrame(random) {
      for (;;) {
        const [a, b] = [randomInt(random, -reach, reach), randomInt(random, -reach, reach)];
        const frame = { a, b, mirror: random() < 0.5 };
        if (allows(frame)) return frame;
      }
    },
    view: (self, frame) => viewOf(spectrum, self, frame),
    destination: cellOf,
  };
}

function planeOptics(spectrum: Spectrum, target: Point): Optics {
  const reach2 = spectrum.reduce((most, { at }) => Math.max(most, distance2(at, target)), 0);
  // Each frame rounds differently, so answers this close are one point: else no tower would ever form.
  const blur = 1e-11 * Math.sqrt(reach2) + 4 * Number.EPSILON * Math.hypot(...target);
  const known = [target, ...spectrum.map((tower) => tower.at)];
  return {
    allows: ({ a, b }) => a * a + b * b > 0 && Number.isFinite(a * a + b * b),
    randomFrame(random) {
      const [angleRad, scale] = [2 * Math.PI * random(), 10 ** (4 * random() - 2)];
      return { a: scale * Math.cos(angleRad), b: scale * Math.sin(angleRad), mirror: random() < 0.5 };
    },
    view: (self, frame) => transform(spectrum, self, frame, 0),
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
  return analysisOf(spectrum, referenceRuling(xs, ys, counts));
}

export const SPACES: Readonly<Record<SpaceName, Space>> = {
  grid: {
    name: 'grid',
    analyse: (spectrum) => analyseGrid(spectrum),
    optics: gridOptics,
    place: ([x, y]) => [Math.round(x) + 0, Math.round(y) + 0],
    isAnswer: (answer) => isTriple(answer, Number.isSafeInteger),
  },
  plane: {
    name: 'plane',
    analyse: analysePlane,
    optics: planeOptics,
    place: (point) => point,
    isAnswer: (answer) => isTriple(answer, Number.isFinite),
  },
};
