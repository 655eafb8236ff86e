import { InputError } from '../../system/errors.js';
import { type Random, seededRandom, shuffled } from '../../model/random.js';
import { defaultName } from '../../model/roster.js';
import { SPACES } from '../../model/space.js';
import { distance } from '../../model/geometry.js';
import { spectrumOf } from '../../model/spectrum.js';
import { type Phase, PHASES, type Point, type Tower } from '../../model/types.js';
import { type Area, figureOf, reachOf } from './figures.js';
import { countProblem, startProblem, type StartRules } from './start.js';
import type { Layout } from './types.js';

export type GeneratedName = Phase | 'random';
export const GENERATED_NAMES: readonly GeneratedName[] = ['random', ...PHASES];

/** What a generated layout has to fit. */
export interface LayoutConstraints extends StartRules {
  /** 8 if absent. */
  readonly robots?: number;
  readonly cellMm?: number;
  /** 1,500 x 1,000 mm if absent. */
  readonly tableMm?: readonly [width: number, height: number];
  readonly tableOriginMm?: Point;
  /** A body's diameter, and the distance between the centres of two parked bodies. Absent for points. */
  readonly diameterMm?: number;
  readonly pitchMm?: number;
}

export const USUAL_ROBOTS = 8;
export const USUAL_TABLE_MM = [1500, 1000] as const;
/** Points keep the distance of the usual bodies where they can, so that their layout also serves `--bodies`. */
const USUAL_PITCH_MM = 90;
/** The spacings to try, roomiest first: the distance between robots in pitches, and the area's `edgeShare`. */
const SPACINGS = [
  [2, 1],
  [1.5, 1],
  [1.25, 1],
  [1.05, 1],
  [1.05, 0.4],
] as const;
/** Strewn at random, each robot takes at least this many squares of its spacing. */
const STREWN_SQUARES = 1.6;
const TRIES = 60;
const TRIES_PER_ROBOT = 100;

/** The generated layout that a word names, in any letter case. */
export const generatedName = (word: string): GeneratedName | undefined =>
  GENERATED_NAMES.find((name) => name.toLowerCase() === word.toLowerCase());

/** Why so many robots cannot be in a phase, on any table. */
function impossibility(name: GeneratedName, robots: number): string | undefined {
  if (robots < 3 && name !== 'random')
    return "the phases are gatherR2's, which needs 3. Use random, or more robots";
  if (robots === 4 && name === 'Dc') {
    return 'on two ends and their middle, they make either one tallest tower (Maj) or two equal ones (bivalent). Use 3, or 5 or more';
  }
  if (robots === 4 && (name === 'Ic' || name === 'Sc')) {
    return 'it has three towers alone, so one would be the tallest (Maj). Use 3, or 5 or more';
  }
  if (robots < 5 && name === 'Gd') return 'it needs four on the circle and one inside. Use 5 or more';
  if (robots < 4 && name === 'Gc') return 'it needs four on the circle. Use 4 or more';
  if (robots < 4 && ['Ed', 'Id', 'Sd'].includes(name))
    return 'it needs three on the circle and one inside. Use 4 or more';
  return undefined;
}

/** One try: the phase's figure, and the other robots strewn over what is left. */
function tryLayout(name: GeneratedName, robots: number, area: Area, random: Random): Point[] | undefined {
  const { least, most, pitch, spacing, place } = area;
  const figure = figureOf(name, robots, area, random);
  if (!figure) return undefined;
  const towers: Tower[] = [];
  const fits = ({ at, height }: Tower) => {
    const reach = reachOf(height, area);
    const border = area.edgeShare * reach;
    return (
      at.every((value, axis) => value - border >= least[axis] && value + border <= most[axis]) &&
      (pitch === 0 ||
        towers.every((other) => distance(at, other.at) >= reach + reachOf(other.height, area) + spacing))
    );
  };
  const add = (tower: Tower) => fits(tower) && towers.push(tower) > 0;
  if (!figure.towers.every(add)) return undefined;

  const { within } = figure;
  const anywhere = (axis: number) => {
    const from = Math.max(least[axis], within ? within.centre[axis] - within.radius : -Infinity);
    const to = Math.min(most[axis], within ? within.centre[axis] + within.radius : Infinity);
    return from + random() * (to - from);
  };
  let missing = robots - towers.reduce((sum, { height }) => sum + height, 0);
  for (let misses = 0; missing > 0 && misses < TRIES_PER_ROBOT; misses++) {
    const at = place([anywhere(0), anywhere(1)]);
    if ((!within || distance(at, within.centre) <= within.radius) && add({ at, height: 1 }))
      [missing, misses] = [missing - 1, 0];
  }
  return missing > 0 ? undefined : towers.flatMap(({ at, height }) => Array<Point>(height).fill(at));
}

function areaOf(constraints: LayoutConstraints, pitchMm: number, pitches: number, edgeShare: number): Area {
  const { cellMm = 1, space = 'grid', tableMm = USUAL_TABLE_MM } = constraints;
  const [xMm, yMm] = constraints.tableOriginMm ?? [0, 0];
  const spacingMm = pitches * pitchMm;
  const borderMm = spacingMm / 2;
  return {
    least: [(xMm + borderMm) / cellMm, (yMm + borderMm) / cellMm],
    most: [(xMm + tableMm[0] - borderMm) / cellMm, (yMm + tableMm[1] - borderMm) / cellMm],
    pitch: pitchMm / cellMm,
    spacing: spacingMm / cellMm,
    edgeShare,
    place: SPACES[space].place,
  };
}

/** Tries ever tighter spacings, until a layout fits and the model confirms its phase. */
function search(
  name: GeneratedName,
  robots: number,
  constraints: LayoutConstraints,
  random: Random,
): Point[] | undefined {
  const { space = 'grid', pitchMm } = constraints;
  const areas = SPACINGS.map(([pitches, edgeShare]) =>
    areaOf(constraints, pitchMm ?? USUAL_PITCH_MM, pitches, edgeShare),
  );
  const roomy = areas.filter(
    ({ least: [left, low], most: [right, high], spacing }) =>
      right >= left &&
      high >= low &&
      (right - left + spacing) * (high - low + spacing) >= STREWN_SQUARES * robots * spacing ** 2,
  );
  for (const area of pitchMm === undefined ? [...roomy, areaOf(constraints, 0, 1, 1)] : roomy) {
    for (let tries = 0; tries < TRIES; tries++) {
      const cells = tryLayout(name, robots, area, random);
      if (!cells || startProblem(cells, name === 'random' ? constraints : { space })) continue;
      if (name === 'random' || SPACES[space].analyse(spectrumOf(cells)).phase === name) return cells;
    }
  }
  return undefined;
}

/** Generates a layout in a phase, or a random one. The same seed and constraints give the same layout. */
export function generateLayout(name: GeneratedName, constraints: LayoutConstraints = {}, seed = 1): Layout {
  const { robots = USUAL_ROBOTS, cellMm = 1 } = constraints;
  const problem = countProblem(robots, constraints);
  if (problem) throw new InputError(problem);
  const reason = impossibility(name, robots);
  if (reason) throw new InputError(`${robots} robots cannot form ${name}: ${reason}.`);

  const random = seededRandom(seed, `layout ${name}`);
  const cells = search(name, robots, constraints, random);
  if (!cells) {
    const { tableMm = USUAL_TABLE_MM, pitchMm } = constraints;
    const bodies = pitchMm === undefined ? '' : ` that park ${Math.round(pitchMm)} mm apart`;
    const cellFix = cellMm === 1 ? '' : `, or cells nearer 1 mm than ${cellMm}`;
    throw new InputError(
      `There is no room for ${name} with ${robots} robots${bodies} on a table of ${tableMm.join(' x ')} mm. ` +
        `Use a larger table or fewer robots${cellFix}.`,
    );
  }
  return { robots: shuffled(random, cells), names: cells.map((_, i) => defaultName(i)), cellMm, notes: [] };
}
