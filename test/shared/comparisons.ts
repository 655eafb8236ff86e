// What the tests and `npm run bench:oracle` both compare the built core with.
import { readFileSync } from 'node:fs';
import { robogramFromSource } from '../../host/boards/compile/evaluate.js';
import { referenceGatherR2, TOLERANCE } from '../../host/model/reference.js';
import { packagePath } from '../../host/system/paths.js';
import { oracle } from '../support/oracle.js';

export const coreSource = readFileSync(packagePath('dist/firmware/core.js'), 'utf8');
const builtCore = robogramFromSource(coreSource);

export const coreAnswer = ({ xs, ys, counts, cell2 }) => builtCore(xs, ys, counts, cell2);

/** The SEC's radius, and the lengths whose equality the paper's rule asks about, as pairs that differ exactly. */
function unequalLengths({ xs, ys }, { onSec, centre: [nx, ny, den] }) {
  const fromCentre = xs.map((x, i) => Math.hypot(x * den - nx, ys[i] * den - ny) / den);
  const radius = fromCentre[onSec.indexOf(true)];
  const rim = [...xs.keys()].filter((i) => onSec[i]);
  const sides =
    rim.length === 3
      ? rim.map((a, i) => (xs[a] - xs[rim.at(i - 1)]) ** 2 + (ys[a] - ys[rim.at(i - 1)]) ** 2)
      : [];
  const pairs = [
    ...fromCentre.filter((_, i) => !onSec[i]).map((length) => [length, radius]),
    ...fromCentre.filter((length) => length > 0).map((length) => [length, 0]),
    ...sides.flatMap((a) => sides.filter((b) => b > a).map((b) => [Math.sqrt(a), Math.sqrt(b)])),
  ];
  return { radius, pairs };
}

/**
 * With `cell2 = 0`: 'agrees' or 'differs', or 'undecidable' where two unequal lengths are within ten times the
 * float reference's tolerance of each other.
 */
export function againstReference(view) {
  const paper = { ...view, cell2: 0 };
  const exact = oracle(paper);
  if (exact.centre) {
    const { radius, pairs } = unequalLengths(paper, exact);
    if (pairs.some(([a, b]) => Math.abs(a - b) < 10 * TOLERANCE * radius)) return 'undecidable';
  }
  const [nx, ny, den] = coreAnswer(paper);
  const [x, y] = referenceGatherR2(view.xs, view.ys, view.counts);
  return Math.hypot(nx / den - x, ny / den - y) < 1e-6 ? 'agrees' : 'differs';
}
