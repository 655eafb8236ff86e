import { expect, test } from 'vitest';
import { GENERATED_NAMES, generateLayout } from '../../../../host/files/layout/generate.js';
import { loadLayout } from '../../../../host/files/layout/load.js';
import { SPACES } from '../../../../host/model/space.js';
import { depthIn, distance } from '../../../../host/model/geometry.js';
import { spectrumOf } from '../../../../host/model/spectrum.js';
import { standingPlaces } from '../../../../host/table/traffic/berths.js';

const IMPOSSIBLE = { 3: ['Ed', 'Id', 'Sd', 'Gc', 'Gd'], 4: ['Dc', 'Ic', 'Sc', 'Gd'] };
const possible = (robots) => GENERATED_NAMES.filter((name) => !IMPOSSIBLE[robots]?.includes(name));

test.each([
  ['bodies', { pitchMm: 90 }, [3, 4, 5, 7, 8, 13, 32]],
  [
    'bodies on a small table away from the origin',
    { pitchMm: 90, tableMm: [800, 900], tableOriginMm: [-400, 50] },
    [6],
  ],
  ['coarse cells', { pitchMm: 90, cellMm: 10 }, [8]],
  ['the plane', { space: 'plane' }, [5, 500]],
])('every phase that can be formed is generated, for %s', (_, constraints, counts) => {
  const { space = 'grid', cellMm = 1, tableMm = [1500, 1000], tableOriginMm: least = [0, 0] } = constraints;
  const table = { least, most: [least[0] + tableMm[0], least[1] + tableMm[1]] };
  for (const robots of counts) {
    for (const name of possible(robots)) {
      const cells = generateLayout(name, { ...constraints, robots }, robots).robots;
      const { phase, bivalent } = SPACES[space].analyse(spectrumOf(cells));
      expect([cells.length, bivalent, name === 'random' ? name : phase]).toEqual([robots, false, name]);
      if (!constraints.pitchMm) continue;
      const places = standingPlaces(
        cells.map(([x, y]) => [x * cellMm, y * cellMm]),
        45,
        table,
      );
      const gapsMm = places.flatMap((at, i) => places.slice(0, i).map((other) => distance(at, other)));
      expect(Math.min(...gapsMm), `${name} of ${robots}`).toBeGreaterThanOrEqual(90);
      expect(Math.min(...places.map((at) => depthIn(at, table)))).toBeGreaterThanOrEqual(45);
    }
  }
});

test('a phase that cannot be formed, or does not fit, is refused with the reason', () => {
  for (const [robots, names] of Object.entries(IMPOSSIBLE)) {
    for (const name of names) {
      expect(() => generateLayout(name, { robots: Number(robots) })).toThrow(
        `${robots} robots cannot form ${name}: `,
      );
    }
  }
  expect(() => generateLayout('Gd', { pitchMm: 90, tableMm: [300, 300] })).toThrow(
    /no room for Gd.*300 x 300/,
  );
  expect(() => generateLayout('Ec', { cellMm: 100 })).toThrow(/cells nearer 1 mm/);
  expect(() => generateLayout('random', { robots: 65 })).toThrow(/Too many/);
});

test('the seed alone decides, and a name is taken in any letter case', () => {
  expect(loadLayout('gD', { seed: 5 })).toEqual(generateLayout('Gd', {}, 5));
  expect(generateLayout('Gd', {}, 6).robots).not.toEqual(generateLayout('Gd', {}, 5).robots);
});
