import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { seededRandom } from '../../host/model/random.js';
import { smallestEnclosingCircle } from '../../shared/sec.js';
import { publicData, publicDataTest } from '../support/needs.js';
import { oracle } from '../support/oracle.js';
import { hardView } from '../support/views.js';

test('the towers on the circle are those that the oracle finds', () => {
  const random = seededRandom(1, 'rim');
  for (let i = 0; i < 1200; i++) {
    const view = hardView(random);
    const { onSec } = oracle(view);
    if (!onSec) continue;
    const { onCircle: rim } = smallestEnclosingCircle(view.xs, view.ys);
    expect(
      rim.sort((a, b) => a - b),
      JSON.stringify(view),
    ).toEqual([...onSec.keys()].filter((tower) => onSec[tower]));
  }
});

publicDataTest('sec-cases.json')(
  'it agrees with the published cases of JTS, miniball and Library Checker',
  () => {
    const cases = JSON.parse(readFileSync(publicData('sec-cases.json'), 'utf8'));
    expect(cases.length).toBeGreaterThan(0);
    for (const { name, points, center, radius, tolerance, onCircle } of cases) {
      // As a robot on the first point sees them, with repeated points in one tower.
      const towers = [...new Map(points.map((point) => [`${point}`, point])).values()];
      const [x0, y0] = towers[0];
      const [xs, ys] = [towers.map(([x]) => x - x0), towers.map(([, y]) => y - y0)];
      const { nx, ny, den, onCircle: rim } = smallestEnclosingCircle(xs, ys);
      if (onCircle) {
        expect(
          towers.map((_, tower) => rim.includes(tower)),
          name,
        ).toEqual(onCircle);
      } else {
        const [cx, cy] = [nx / den, ny / den];
        expect(Math.hypot(x0 + cx - center[0], y0 + cy - center[1]), name).toBeLessThanOrEqual(tolerance);
        expect(Math.abs(Math.hypot(xs[rim[0]] - cx, ys[rim[0]] - cy) - radius), name).toBeLessThanOrEqual(
          tolerance,
        );
      }
    }
  },
);
