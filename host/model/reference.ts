// gatherR2 as the paper writes it, over the reals, in doubles. It knows no grid and works in any frame.
// A spectrum is three parallel arrays, and a tower is an index into them.
import { smallestEnclosingCircle } from './float-circle.js';
import type { Classification } from './phases.js';
import type { Answer, Point } from './types.js';

/** Doubles stand in for reals: two lengths are equal if they differ by less than this part of the SEC's radius. */
export const TOLERANCE = 1e-9;

/** The robogram: where a robot at (0, 0) goes. */
export function referenceGatherR2(xs: number[], ys: number[], counts: number[]): Answer {
  const { phase, target, onSec } = classifyInPlane(xs, ys, counts);
  const isDirty = phase !== 'Gathered' && phase.endsWith('d');
  const isSelfOnSec = onSec.some((tower) => xs[tower] === 0 && ys[tower] === 0);
  // In a dirty spectrum the SEC stays put while those inside it go to the target.
  return isDirty && isSelfOnSec ? [0, 0, 1] : [...target, 1];
}

export function classifyInPlane(xs: number[], ys: number[], counts: number[]): Classification {
  const at = (tower: number): Point => [xs[tower], ys[tower]];
  const distance = (tower: number, p: Point): number =>
    Math.sqrt((xs[tower] - p[0]) ** 2 + (ys[tower] - p[1]) ** 2);

  // If one tower is strictly the tallest, go there.
  let most = 0;
  for (let tower = 0; tower < counts.length; tower++) if (counts[tower] > most) most = counts[tower];
  const tallest = counts.indexOf(most);
  if (counts.indexOf(most, tallest + 1) < 0) {
    return { phase: counts.length === 1 ? 'Gathered' : 'Maj', target: at(tallest), onSec: [] };
  }

  // Otherwise take the smallest enclosing circle, and see who is on it and who is at its centre.
  const sec = smallestEnclosingCircle(xs, ys);
  const equal = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * sec.radius;
  const onSec: number[] = [];
  let atCentre: number | undefined;
  let nearest = Infinity;
  for (let tower = 0; tower < xs.length; tower++) {
    const fromCentre = distance(tower, sec.centre);
    if (equal(fromCentre, sec.radius)) onSec.push(tower);
    else if (equal(fromCentre, 0) && fromCentre <= nearest) [atCentre, nearest] = [tower, fromCentre];
  }

  // The spectrum is clean if every tower is on the SEC or at the target.
  const towardsCentre = (shape: 'D' | 'E' | 'G'): Classification =>
    atCentre === undefined ? classify(shape, sec.centre, 0) : classify(shape, at(atCentre), 1);
  const classify = (
    shape: 'D' | 'E' | 'I' | 'S' | 'G',
    target: Point,
    innerTowersAtTarget: number,
  ): Classification => {
    const isClean = onSec.length + innerTowersAtTarget === xs.length;
    return { phase: `${shape}${isClean ? 'c' : 'd'}`, target, sec, onSec };
  };

  // Two towers on the SEC are a diameter, and four or more are the general case.
  if (onSec.length !== 3) return towardsCentre(onSec.length === 2 ? 'D' : 'G');

  // Three are a triangle. Side i is opposite vertex i.
  const sides = [0, 1, 2].map((i) => distance(onSec[(i + 1) % 3], at(onSec[(i + 2) % 3])));
  const apexes = onSec.filter((_, i) => equal(sides[(i + 1) % 3], sides[(i + 2) % 3]));

  // Equilateral: the barycentre, which is the SEC's centre.
  if (apexes.length > 1) return towardsCentre('E');
  // Isosceles: the vertex between the equal sides.
  if (apexes.length === 1) return classify('I', at(apexes[0]), 0);
  // Scalene: the vertex opposite the longest side.
  return classify('S', at(onSec[sides.indexOf(Math.max(...sides))]), 0);
}
