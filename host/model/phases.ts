import { isBivalent, samePoint } from './spectrum.js';
import type { Analysis, Circle, Measure, Phase, Point, SpaceName, Spectrum } from './types.js';

const PHASE_WEIGHT: Readonly<Record<Phase, number>> = {
  Gathered: 0,
  Maj: 0,
  Dc: 1,
  Dd: 2,
  Ec: 3,
  Ic: 3,
  Sc: 3,
  Ed: 4,
  Id: 4,
  Sd: 4,
  Gc: 5,
  Gd: 6,
};

/** Where each phase can lead, besides itself. */
export const NEXT_PHASES: Readonly<Record<Phase, readonly Phase[]>> = {
  Gathered: [],
  Maj: ['Gathered'],
  Dc: ['Maj', 'Gathered'],
  Dd: ['Maj', 'Dc'],
  Ec: ['Maj', 'Dd', 'Gathered'],
  Ed: ['Maj', 'Ec'],
  Ic: ['Maj', 'Gathered'],
  Id: ['Maj', 'Ic'],
  Sc: ['Maj', 'Gathered'],
  Sd: ['Maj', 'Sc'],
  // The paper's figure omits Ed and Gathered. Sc needs the grid.
  Gc: ['Maj', 'Dc', 'Dd', 'Ec', 'Ed', 'Ic', 'Id', 'Sc', 'Sd', 'Gathered'],
  Gd: ['Maj', 'Gc'],
};

export function canFollow(from: Phase, to: Phase, space: SpaceName): boolean {
  // Two towers and the centre of their circle are isosceles, unless the centre was rounded to a cell.
  if (from === 'Gc' && to === 'Sc') return space === 'grid';
  return from === to || NEXT_PHASES[from].includes(to);
}

export function isLower(measure: Measure, than: Measure): boolean {
  return measure[0] < than[0] || (measure[0] === than[0] && measure[1] < than[1]);
}

/** The phase and target of a spectrum, and its smallest enclosing circle. `onSec` holds indices of its towers. */
export interface Classification {
  readonly phase: Phase;
  readonly target: Point;
  readonly sec?: Circle;
  readonly onSec: readonly number[];
}

/** Works out from a classification which towers move, and the measure. */
export function analysisOf(spectrum: Spectrum, { phase, target, sec, onSec }: Classification): Analysis {
  const isDirty = phase.length === 2 && phase[1] === 'd';
  const towers = spectrum.map(({ at, height }) => ({
    at,
    height,
    onSec: false,
    moves: !samePoint(at, target),
  }));
  for (const index of onSec) {
    towers[index].onSec = true;
    if (isDirty) towers[index].moves = false;
  }
  const movers = towers.reduce((sum, tower) => sum + (tower.moves ? tower.height : 0), 0);
  return {
    phase,
    towers,
    sec,
    target,
    measure: [PHASE_WEIGHT[phase], movers],
    bivalent: isBivalent(spectrum),
  };
}

/** Whether gatherR2 moves a robot that stands at a point. */
export function moverTest({ towers }: Analysis): (at: Point) => boolean {
  const moving = new Map<number, Set<number>>();
  for (const { at, moves } of towers) {
    if (moves) moving.set(at[0], (moving.get(at[0]) ?? new Set<number>()).add(at[1]));
  }
  return (at) => moving.get(at[0])?.has(at[1]) ?? false;
}
