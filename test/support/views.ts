// Seeded sets of towers that are hard on geometry, and the views that robots have of them.
import { randomInt, shuffled } from '../../host/model/random.js';

const MAX_APART = 32_767;
const MAX_TOWERS = 64;

const pick = (random, items) => items[randomInt(random, 0, items.length - 1)];
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const product = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const norm = ([x, y]) => x * x + y * y;
const polar = (radius, angleRad) => [radius * Math.cos(angleRad), radius * Math.sin(angleRad)];
const rounded = (point) => point.map(Math.round);
const anyAngle = (random) => 2 * Math.PI * random();
const nudged = (random, point) => point.map((value) => value + randomInt(random, -1, 1));

/** Mostly few, where the rule's cases are, and at times as many as a board takes. */
const someCount = (random, least) =>
  randomInt(random, least, pick(random, [4, 6, 8, 8, 16, 16, 16, MAX_TOWERS]));

const inDisc = (random, radius) => rounded(polar(radius * Math.sqrt(random()), anyAngle(random)));

const UNITS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** Each has norm 1 modulo 4, so taking it or its conjugate gives two different points of one circle. */
const GAUSSIAN_PRIMES = [
  [2, 1],
  [3, 2],
  [4, 1],
  [5, 2],
  [6, 1],
  [5, 4],
  [7, 2],
  [6, 5],
];

/** Cells on one circle, whose centre may be a fraction with a large denominator. */
function cocircular(random, span) {
  const den = pick(random, [1, 1, 2, 3, 7]);
  const limit = (den * span) ** 2 / 4;
  const factors = [];
  let radius2 = 1;
  for (const prime of times(30, (i) => GAUSSIAN_PRIMES[randomInt(random, 0, i < 8 ? 7 : 1)])) {
    if (radius2 * norm(prime) > limit) continue;
    radius2 *= norm(prime);
    factors.push(prime);
  }
  const onCircle = () =>
    factors.reduce((point, [a, b]) => product(point, [a, pick(random, [b, -b])]), pick(random, UNITS));
  const [x0, y0] = onCircle();
  const count = someCount(random, 3);
  const cells = times(count * den * den, onCircle).map(([x, y]) => [(x - x0) / den, (y - y0) / den]);
  return [[0, 0], ...cells.filter((cell) => cell.every(Number.isInteger)).slice(0, count - 1)];
}

/** An isosceles trapezium is cocircular, and its centre's denominator is as large as they come. */
function trapezium(random, span) {
  const axis = pick(random, [
    [1, 0],
    [1, 1],
    [2, 1],
  ]);
  const radius = span / 2 / Math.sqrt(norm(axis)) - 1;
  const [[x1, y1], [x2, y2]] = times(2, () => rounded(polar(radius, anyAngle(random))));
  return [
    [x1, y1],
    [x1, -y1],
    [x2, y2],
    [x2, -y2],
  ].map((point) => product(point, axis));
}

function regular(random, span, corners) {
  const turn = anyAngle(random);
  const radius = (span / (corners === 3 ? Math.sqrt(3) : 2) - 2) * pick(random, [1, random()]);
  return times(corners, (i) => rounded(polar(radius, turn + (2 * Math.PI * i) / corners)));
}

function circumcentre([[x0, y0], ...others]) {
  const [b, c] = others.map(([x, y]) => [x - x0, y - y0]);
  const den = 2 * (b[0] * c[1] - b[1] * c[0]) || 1;
  return [x0 + (norm(b) * c[1] - norm(c) * b[1]) / den, y0 + (norm(c) * b[0] - norm(b) * c[0]) / den];
}

/** A triangle, and of many cells by its circle the one that misses it by least. */
function grazing(random, span) {
  const triangle = regular(random, span * 0.86, 3).map((corner) => nudged(random, corner));
  const [cx, cy] = circumcentre(triangle);
  const fromCentre2 = ([x, y]) => norm([x - cx, y - cy]);
  const radius2 = fromCentre2(triangle[0]);
  const miss = (cell) => Math.abs(fromCentre2(cell) - radius2) || Infinity;
  let best = triangle[0];
  for (let i = 0, x = Math.round(cx); i < 400 && (x - cx) ** 2 < radius2; i++, x++) {
    const cell = [x, Math.round(cy + Math.sqrt(radius2 - (x - cx) ** 2))];
    if (miss(cell) < miss(best)) best = cell;
  }
  return [...triangle, best];
}

/**
 * With (0,0) and (1,0), each pair makes four cells whose in-circle determinant is between 1 and 8 in size, out of
 * terms near 2^58. Found by search. Doubles call most of them cocircular.
 */
const HAIRLINES = [
  [15376, 18199, -9939, 27611],
  [14927, 21734, -9612, 28774],
  [8343, 28489, -12248, 24909],
  [10949, 26409, -7656, 28921],
  [4539, 32309, -13161, 26380],
  [13537, 29236, -17529, 20552],
  [15050, 22354, -5594, 31492],
  [15719, 22532, -12831, 27513],
  [13666, 22288, -9760, 27159],
  [15796, 27154, -16251, 26300],
];

function hairline(random) {
  const [x1, y1, x2, y2] = pick(random, HAIRLINES);
  const turn = pick(random, UNITS);
  return [
    [0, 0],
    [1, 0],
    [x1, y1],
    [x2, y2],
  ].map((cell) => product(cell, turn));
}

function collinear(random, span) {
  const step = inDisc(random, Math.min(span / 4, pick(random, [2, 9, 500])));
  const steps = Math.floor(span / Math.sqrt(norm(step) || 1));
  return [0, steps, ...times(someCount(random, 1), () => randomInt(random, 0, steps))].map((k) =>
    product(step, [k, 0]),
  );
}

function isosceles(random, span) {
  const axis = pick(random, [
    [1, 0],
    [1, 1],
    [2, 1],
    [4, 3],
  ]);
  const side = span / Math.sqrt(norm(axis));
  const [height, half] = polar(side, (random() * Math.PI) / 3).map((value) => Math.floor(value * 0.57));
  const scale = half * 1.74 < height ? 1.74 : 1;
  const [x, y] = [height, half].map((value) => Math.floor(value * scale));
  return [
    [0, 0],
    [x, y],
    [x, -y],
  ].map((point) => product(point, axis));
}

/** The sides differ by about the most that still counts as equilateral, or are about the least that does. */
function nearEquilateral(random, span) {
  const triangle = regular(random, pick(random, [span, span, Math.min(span, 33)]), 3);
  return triangle.map((corner) => nudged(random, nudged(random, corner)));
}

/** Each makes about 2 to 64 cells that are at most about `span` apart. */
export const FAMILIES = {
  random: (random, span) => times(someCount(random, 2), () => inDisc(random, span / 2 - 1)),
  crowded: (random) => times(someCount(random, 2), () => inDisc(random, randomInt(random, 1, 5))),
  cocircular,
  trapezium,
  nearlyCocircular: (random, span) =>
    pick(random, [cocircular, trapezium])(random, span - 3).map((cell) =>
      random() < 0.3 ? nudged(random, cell) : cell,
    ),
  grazing,
  hairline,
  regular: (random, span) => regular(random, span, someCount(random, 3)),
  collinear,
  isosceles,
  nearEquilateral,
};

/** At times adds towers around the centre, or anywhere between the others. */
function withInnerTowers(random, cells) {
  const between = () => {
    const [a, b, share] = [pick(random, cells), pick(random, cells), pick(random, [0.5, random()])];
    return a.map((value, axis) => value + share * (b[axis] - value));
  };
  const inner = () => (cells.length >= 3 && random() < 0.7 ? circumcentre(cells) : between());
  const added = times(pick(random, [0, 0, 0, 1, 1, 1, 2, 3]), () =>
    inner().map((value) => Math.round(value + 1.5 * (random() - 0.5))),
  );
  return [...cells, ...added];
}

/** Drops repeats, and whatever a view has no room for. */
function fitting(cells, span) {
  const kept = [];
  for (const [x, y] of cells) {
    const fits = kept.every(([u, v]) => (u !== x || v !== y) && (u - x) ** 2 + (v - y) ** 2 <= span * span);
    if (fits && kept.length < MAX_TOWERS) kept.push([x + 0, y + 0]);
  }
  return kept;
}

/** Towers on the table, at most `span` cells apart, as `{at, height}`. Few have a tallest one. */
export function hardSpectrum(random, family = pick(random, Object.keys(FAMILIES)), span = MAX_APART) {
  const cells = fitting(withInnerTowers(random, FAMILIES[family](random, span)), span);
  const mostHeight = random() < 0.1 ? 3 : 1;
  return shuffled(random, cells).map((at) => ({ at, height: randomInt(random, 1, mostHeight) }));
}

/** The spectrum as a robot on its first tower sees it through the frame `a + bi`. */
export function viewThrough(spectrum, [a, b] = [1, 0], cell2 = a * a + b * b) {
  const [x0, y0] = spectrum[0].at;
  const seen = spectrum.map(({ at: [x, y] }) => product([x - x0, y - y0], [a, b]));
  return {
    xs: seen.map(([x]) => x + 0),
    ys: seen.map(([, y]) => y + 0),
    counts: spectrum.map(({ height }) => height),
    cell2,
  };
}

export function reordered(random, { xs, ys, counts, cell2 }) {
  const order = shuffled(random, [...xs.keys()]);
  const [newXs, newYs, newCounts] = [xs, ys, counts].map((values) => order.map((i) => values[i]));
  return { xs: newXs, ys: newYs, counts: newCounts, cell2 };
}

/** A view at full range, through a frame of any size. One in five has `cell2 = 0`. */
export function hardView(random, family = pick(random, Object.keys(FAMILIES))) {
  // A hairline fills the range as it is.
  const size = family === 'hairline' ? 1 : pick(random, [1, 1, 1, 1, 8, 8, 60, 900, 4000]);
  const frame = size === 1 ? [1, 0] : [randomInt(random, 1, size), randomInt(random, -size, size)];
  const spectrum = hardSpectrum(random, family, MAX_APART / Math.sqrt(norm(frame)));
  return reordered(random, viewThrough(spectrum, frame, random() < 0.2 ? 0 : norm(frame)));
}

/** Towers of height 1, uniform in the largest square that a view holds. */
export function uniformView(random, towers) {
  const side = Math.floor(MAX_APART / Math.SQRT2);
  const cells = fitting(
    times(2 * towers, () => times(2, () => randomInt(random, 0, side))),
    MAX_APART,
  );
  return reordered(random, viewThrough(cells.slice(0, towers).map((at) => ({ at, height: 1 }))));
}

/** Towers of height 1, all on one circle of radius 5 * 13 * 13 * 17, which has 180 cells. */
export function cocircularView(random, towers) {
  const radius = 14_365;
  const cells = times(2 * radius + 1, (i) => i - radius)
    .map((x) => [x, Math.sqrt(radius * radius - x * x)])
    .filter(([, y]) => y > 0 && Number.isInteger(y))
    .flatMap(([x, y]) => [
      [x, y],
      [x, -y],
    ]);
  return reordered(
    random,
    viewThrough(
      shuffled(random, cells)
        .slice(0, towers)
        .map((at) => ({ at, height: 1 })),
    ),
  );
}
