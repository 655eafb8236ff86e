// Towers just to either side of each threshold of the grid rule, at most `span` cells apart.
import { randomInt } from '../../host/model/random.js';
import { distance2 } from '../../host/model/geometry.js';

const ORIGIN = [0, 0];

/** The cells within `reach` of a point, along each axis. */
function cellsAround([x, y], reach) {
  const steps = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  return steps.flatMap((dx) => steps.map((dy) => [Math.round(x) + dx, Math.round(y) + dy]));
}

/** Triangles on the side from the origin to `base`, with a third corner near the equilateral one's. */
function trianglesOn(base, reach) {
  const [x, y] = base;
  const apex = [x / 2 - (y * Math.sqrt(3)) / 2, y / 2 + (x * Math.sqrt(3)) / 2];
  return cellsAround(apex, reach).map((corner) => [ORIGIN, base, corner]);
}

const sides2 = ([a, b, c]) => [distance2(a, b), distance2(b, c), distance2(c, a)];

function anyBase(random, span) {
  const length = 34 + (span - 42) * random() ** 2;
  const angleRad = 2 * Math.PI * random();
  return [Math.round(length * Math.cos(angleRad)), Math.round(length * Math.sin(angleRad))];
}

/** Of many draws of `[ratio, cells]`, the cells whose ratio is closest to 1, from above or from below. */
function closest(isAbove, draws, draw) {
  let [bestMiss, best] = [Infinity, undefined];
  for (let i = 0; i < draws || !best; i++) {
    for (const [ratio, cells] of draw()) {
      const miss = isAbove ? ratio - 1 : 1 - ratio;
      if (miss > 1e-9 && miss < bestMiss) [bestMiss, best] = [miss, cells];
    }
  }
  return best;
}

const shortestSide = (base) => (random) => {
  const triangles = trianglesOn(base, 2).filter((triangle) => {
    const [first, ...others] = sides2(triangle);
    return others.every((side) => side >= first && side < first + 150);
  });
  return triangles[randomInt(random, 0, triangles.length - 1)];
};

const spread = (isAbove) => (random, span) =>
  closest(isAbove, 4, () =>
    trianglesOn(anyBase(random, span), 4).map((triangle) => {
      const [lo, hi] = [Math.min(...sides2(triangle)), Math.max(...sides2(triangle))];
      return [lo < 768 ? Infinity : (hi - lo) ** 2 / (48 * lo), triangle];
    }),
  );

/** An equilateral triangle, and a tower at a squared distance of about 3/4 from its centre. */
const fromCentre = (isAbove) => (random, span) =>
  closest(isAbove, 60, () => {
    const [triangle] = trianglesOn(anyBase(random, span), 0);
    const [, [bx, by], [cx, cy]] = triangle;
    const [b2, , c2] = sides2(triangle);
    const den = 2 * (bx * cy - by * cx);
    const centre = [(b2 * cy - c2 * by) / den, (c2 * bx - b2 * cx) / den];
    return cellsAround(centre, 1).map((cell) => [distance2(cell, centre) / 0.75, [...triangle, cell]]);
  });

/** Each family, with the phases that show it to be on its side. No squared side is 766, 767 or 768. */
export const THRESHOLDS = {
  'shortest squared side 765': { cells: shortestSide([27, 6]), phases: /^[IS]c$/ },
  'shortest squared side 769': { cells: shortestSide([25, 12]), phases: /^Ec$/ },
  'sides just even enough': { cells: spread(false), phases: /^Ec$/ },
  'sides just too uneven': { cells: spread(true), phases: /^[IS]c$/ },
  'just at the centre': { cells: fromCentre(false), phases: /^Ec$/ },
  'just off the centre': { cells: fromCentre(true), phases: /^Ed$/ },
};
