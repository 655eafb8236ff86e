// Seeded views, each with what the rule that was extracted from the proof makes of it.
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { viewOf } from '../../host/model/frame.js';
import { randomInt, seededRandom, shuffled } from '../../host/model/random.js';
import { packagePath } from '../../host/system/paths.js';
import { FAMILIES, hardSpectrum, reordered } from '../support/views.js';
import { THRESHOLDS } from './thresholds.js';

const MAX_APART = 32_767;
const VIEWS_A_FAMILY = 4000;
const VIEWS_A_THRESHOLD = 1500;

/** Runs the extracted program. proof/extraction/driver.ml has its formats. */
export async function askProof(args, lines = []) {
  const asked = promisify(execFile)(packagePath('proof/_build/rule'), args, { maxBuffer: Infinity });
  // A program that stops reading has either finished or failed, and its exit status says which.
  asked.child.stdin.on('error', () => {}).end(lines.join('\n'));
  const { stdout } = await asked;
  return JSON.parse(`[${stdout.trim().replaceAll('\n', ',')}]`);
}

/** A frame no larger than one of `sizes` along each axis, and towers that it keeps in range. */
function drawCase(random, family, sizes, spectrumWithin) {
  const size = sizes[randomInt(random, 0, sizes.length - 1)];
  const a = randomInt(random, 1, size) * (random() < 0.5 ? -1 : 1);
  const frame = { a, b: size === 1 ? 0 : randomInt(random, -size, size), mirror: random() < 0.5 };
  const spectrum = spectrumWithin(MAX_APART / Math.hypot(frame.a, frame.b));
  const self = spectrum[0].at;
  // The host sends sorted views, but the core promises to take any order.
  const sorted = viewOf(spectrum, self, frame);
  return { family, spectrum, self, frame, view: random() < 0.5 ? sorted : reordered(random, sorted) };
}

function familyCase(random, family) {
  // A hairline fills the range as it is.
  const sizes = family === 'hairline' ? [1] : [1, 1, 1, 8, 8, 60, 900, 4000];
  const drawn = drawCase(random, family, sizes, (span) => hardSpectrum(random, family, span));
  // With cell2 = 0 the core and the proof's definition are both the paper's rule as written.
  if (random() < 0.1) drawn.view.cell2 = 0;
  return drawn;
}

function thresholdCase(random, family) {
  return drawCase(random, family, [1, 1, 8, 60, 400], (span) =>
    shuffled(random, THRESHOLDS[family].cells(random, span)).map((at) => ({ at, height: 1 })),
  );
}

function drawFamilies(families, count, draw) {
  return Object.keys(families).flatMap((family) => {
    const random = seededRandom(1, `proof ${family}`);
    return Array.from({ length: count }, () => draw(random, family));
  });
}

function questionOf({ spectrum, frame, view }) {
  const robots = spectrum.flatMap(({ at, height }) => Array(height).fill(at));
  return [view.cell2, frame.a, frame.b, Number(frame.mirror), ...robots.flat()].join(' ');
}

function lowestTerms(fraction) {
  const gcd = (a, b) => (b === 0 ? Math.abs(a) : gcd(b, a % b));
  const common = fraction.reduce(gcd);
  return fraction.map((part) => part / common);
}

export async function provedCases() {
  const cases = [
    ...drawFamilies(THRESHOLDS, VIEWS_A_THRESHOLD, thresholdCase),
    ...drawFamilies(FAMILIES, VIEWS_A_FAMILY, familyCase),
  ];
  const processes = availableParallelism();
  const shares = await Promise.all(
    Array.from({ length: processes }, (_, share) =>
      askProof([], cases.filter((_, i) => i % processes === share).map(questionOf)),
    ),
  );
  return cases.map((drawn, i) => {
    const proved = shares[i % processes][Math.floor(i / processes)];
    return { ...drawn, proved: { ...proved, answer: lowestTerms(proved.answer) } };
  });
}
