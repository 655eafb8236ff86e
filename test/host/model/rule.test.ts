import { describe, expect, test } from 'vitest';
import { smallestEnclosingCircle } from '../../../host/model/float-circle.js';
import { cellOf, pointOf, transform, viewOf } from '../../../host/model/frame.js';
import { analyseGrid } from '../../../host/model/grid-rule.js';
import { moverTest } from '../../../host/model/phases.js';
import { randomInt, seededRandom, shuffled } from '../../../host/model/random.js';
import { referenceGatherR2 } from '../../../host/model/reference.js';
import { SPACES } from '../../../host/model/space.js';
import { distance2 } from '../../../host/model/geometry.js';
import { isBivalent, spectrumOf } from '../../../host/model/spectrum.js';
import { PHASE_CASES } from '../../support/phases.js';

const polygon = (corners, radius, turnRad = 0.3) =>
  Array.from({ length: corners }, (_, i) => {
    const angleRad = turnRad + (2 * Math.PI * i) / corners;
    return [7 + radius * Math.cos(angleRad), -3 + radius * Math.sin(angleRad)];
  });

describe('spectrum', () => {
  test.for([
    [{}, [1, 3]],
    [{ weak: true }, [1, 2]],
  ])('with %o the heights are %o', ([options, heights]) => {
    const towers = spectrumOf(
      [
        [4, 1],
        [4, 1],
        [0, 9],
        [4, 1],
      ],
      options,
    );
    expect(towers).toEqual([
      { at: [0, 9], height: heights[0] },
      { at: [4, 1], height: heights[1] },
    ]);
  });

  test('only two towers of equal height are bivalent', () => {
    const along = (...xs) => isBivalent(spectrumOf(xs.map((x) => [x, 0])));
    expect([along(0, 0, 1, 1), along(0, 0, 1), along(0, 1, 2), along(0, 0)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });
});

describe('grid rule', () => {
  test.for(PHASE_CASES)('$phase sends $movers to $target', ({ robots, phase, target, movers }) => {
    const analysis = analyseGrid(spectrumOf(robots));
    expect(analysis).toMatchObject({ phase, target });
    expect([...robots.keys()].filter((robot) => moverTest(analysis)(robots[robot]))).toEqual(movers);
    expect(analysis.measure[1]).toBe(movers.length);
  });

  test('with cell2 = 0 nothing is nearly equilateral or nearly at the centre', () => {
    expect(
      analyseGrid(
        spectrumOf([
          [0, 0],
          [100, 0],
          [50, 87],
        ]),
        0,
      ).phase,
    ).toBe('Ic');
    expect(
      analyseGrid(
        spectrumOf([
          [0, 0],
          [7, 0],
          [3, 0],
        ]),
        0,
      ).phase,
    ).toBe('Dd');
  });
});

describe('frames', () => {
  test('a view is the spectrum turned, scaled and mirrored about the robot, sorted', () => {
    const spectrum = spectrumOf([
      [10, 10],
      [11, 10],
      [10, 12],
      [10, 12],
    ]);
    expect(viewOf(spectrum, [10, 10], { a: 2, b: 1, mirror: true })).toEqual({
      xs: [0, 2, 2],
      ys: [0, -4, 1],
      counts: [1, 2, 1],
      cell2: 5,
    });
  });

  test('halves round towards +infinity on the table, whatever the frame and the size of the fraction', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 500; trial++) {
      const frame = { a: randomInt(random, 1, 180), b: randomInt(random, -180, 180), mirror: random() < 0.5 };
      const twice = [randomInt(random, -90, 90), randomInt(random, -90, 90)];
      const { xs, ys } = transform([{ at: twice, height: 1 }], [0, 0], frame, 0);
      const scale = trial % 2 ? 1 : 2 ** 31 - 1;
      const cell = cellOf([xs[0] * scale, ys[0] * scale, 2 * scale], [-7, 3], frame);
      expect(cell).toEqual([-7 + Math.ceil(twice[0] / 2), 3 + Math.ceil(twice[1] / 2)]);
    }
  });

  test.for([40, 4000, 32_767])('random frames keep a table %i across within range, and mirror', (span) => {
    const projection = SPACES.grid.projection(
      spectrumOf([
        [0, 0],
        [span, 0],
        [9, 9],
      ]),
      [0, 0],
    );
    const random = seededRandom(span);
    const frames = Array.from({ length: 300 }, () => projection.randomFrame(random));
    const cell2s = frames.map(({ a, b }) => a * a + b * b);
    expect(Math.min(...cell2s)).toBeGreaterThan(0);
    expect(Math.max(...cell2s)).toBeLessThanOrEqual(Math.min(65_535, (32_767 / span) ** 2));
    expect(new Set(frames.map((frame) => JSON.stringify(frame))).size).toBeGreaterThanOrEqual(8);
    expect(new Set(frames.map((frame) => frame.mirror)).size).toBe(2);
  });
});

describe('float reference', () => {
  const [a, b, c] = polygon(3, 10);
  test.for([
    [
      'Dc',
      [
        [0, 0],
        [0.7, 0],
        [0.35, 0],
      ],
      [0.35, 0],
    ],
    ['Ec', [a, b, c], [7, -3]],
    ['Ec', [a, b, c, [7, -3]], [7, -3]],
    ['Ed', [a, b, c, [7.001, -3]], [7, -3]],
    [
      'Ic',
      [
        [0, 0],
        [100, 0],
        [50, 87],
      ],
      [50, 87],
    ],
    [
      'Sd',
      [
        [0, 0],
        [1, 0],
        [0.3, 0.8],
        [0.4, 0.3],
      ],
      [0, 0],
    ],
    ['Gc', polygon(7, 1e-3), [7, -3]],
    ['Gd', [...polygon(5, 1e4), [1, 1]], [7, -3]],
  ])('gives the same in every real frame: %s', ([phase, robots, target]) => {
    const spectrum = spectrumOf(robots);
    const analysis = SPACES.plane.analyse(spectrum);
    expect(analysis.phase).toBe(phase);
    const projection = SPACES.plane.projection(spectrum, analysis.target);
    const random = seededRandom(2);
    for (let trial = 0; trial < 200; trial++) {
      const [self, frame] = [robots[trial % robots.length], projection.randomFrame(random)];
      const { xs, ys, counts } = projection.view(self, frame);
      const to = pointOf(referenceGatherR2(xs, ys, counts), self, frame);
      expect(distance2(to, moverTest(analysis)(self) ? target : self)).toBeLessThan(1e-18);
    }
  });

  test('finds the circle of 10,000 cocircular points in any order', () => {
    const points = shuffled(seededRandom(3), polygon(10_000, 500));
    const { centre, radius } = smallestEnclosingCircle(
      points.map((p) => p[0]),
      points.map((p) => p[1]),
    );
    expect(distance2(centre, [7, -3])).toBeLessThan(1e-18);
    expect(radius).toBeCloseTo(500, 9);
  });
});
