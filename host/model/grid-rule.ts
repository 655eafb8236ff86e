// gatherR2 under the grid rule, in table coordinates. The monitors judge robots' answers against this code, so it
// shares none with the core in shared/, which the robots run.
import { centreFromFirst, depthIn, smallestCircle } from './exact-circle.js';
import { analysisOf, type Classification } from './phases.js';
import { roundFraction } from './rounding.js';
import { distance2 } from './geometry.js';
import { samePoint } from './spectrum.js';
import type { Analysis, Answer, Point, Spectrum } from './types.js';

/** `cell2` is 1 on the table. With 0 this is the paper's rule, exactly, with its target rounded to a cell. */
export function analyseGrid(spectrum: Spectrum, cell2: 0 | 1 = 1): Analysis {
  const most = Math.max(...spectrum.map((tower) => tower.height));
  const tallest = spectrum.filter((tower) => tower.height === most);
  if (tallest.length > 1) {
    const points = spectrum.map((tower) => tower.at);
    return analysisOf(spectrum, classifyByCircle(points, cell2));
  }
  const phase = spectrum.length === 1 ? 'Gathered' : 'Maj';
  return analysisOf(spectrum, { phase, target: tallest[0].at, onSec: [] });
}

function classifyByCircle(points: Point[], cell2: number): Classification {
  const support = smallestCircle(points);
  const onSec: number[] = [];
  const inside: Point[] = [];
  points.forEach((point, index) => (depthIn(support, point) === 0 ? onSec.push(index) : inside.push(point)));

  const origin = support[0];
  const centre = centreFromFirst(support);
  const [nx, ny, den] = centre;
  const rim = onSec.map((index) => points[index]);
  const { shape, vertex } = shapeOf(rim, cell2);
  const near = vertex ? [vertex] : points.filter((point) => isAtCentre(point, origin, centre, cell2));
  const targetTower = near.length === 1 ? near[0] : undefined;
  const isClean = inside.every((point) => targetTower && samePoint(point, targetTower));
  return {
    phase: `${shape}${isClean ? 'c' : 'd'}`,
    target: targetTower ?? [origin[0] + roundFraction(nx, den), origin[1] + roundFraction(ny, den)],
    sec: { centre: [origin[0] + nx / den, origin[1] + ny / den], radius: Math.sqrt(nx * nx + ny * ny) / den },
    onSec,
  };
}

/** The case that the towers on the SEC make, with its target if that is one of them. */
function shapeOf(rim: Point[], cell2: number): { shape: 'D' | 'E' | 'I' | 'S' | 'G'; vertex?: Point } {
  if (rim.length !== 3) return { shape: rim.length === 2 ? 'D' : 'G' };
  const opposite2 = rim.map((_, i) => distance2(rim[(i + 1) % 3], rim[(i + 2) % 3]));
  const [lo, hi] = [Math.min(...opposite2), Math.max(...opposite2)];
  // The right side is under 2^36, so a left side too large for a double to hold is too large anyway.
  if (lo >= 768 * cell2 && (hi - lo) ** 2 <= 48 * cell2 * lo) return { shape: 'E' };
  const apex = rim.find((_, i) => opposite2[(i + 1) % 3] === opposite2[(i + 2) % 3]);
  return apex ? { shape: 'I', vertex: apex } : { shape: 'S', vertex: rim[opposite2.indexOf(hi)] };
}

function isAtCentre(point: Point, origin: Point, [nx, ny, den]: Answer, cell2: number): boolean {
  const dx = (point[0] - origin[0]) * den - nx;
  const dy = (point[1] - origin[1]) * den - ny;
  if (Math.abs(dx) >= den || Math.abs(dy) >= den) return false;
  if (den < 2 ** 24) return 4 * (dx * dx + dy * dy) <= 3 * cell2 * den * den;
  return 4n * (BigInt(dx) ** 2n + BigInt(dy) ** 2n) <= BigInt(3 * cell2) * BigInt(den) ** 2n;
}
