import { parse } from 'acorn';
import { describe, expect, test } from 'vitest';
import { cellOf, viewOf } from '../../host/model/frame.js';
import { analyseGrid } from '../../host/model/grid-rule.js';
import { seededRandom } from '../../host/model/random.js';
import { spectrumOf } from '../../host/model/spectrum.js';
import { PHASES } from '../../host/model/types.js';
import { gatherR2 } from '../../shared/gatherR2.js';
import { answersOnEspruino, interpret } from '../support/interpreter.js';
import { espruinoTest } from '../support/needs.js';
import { oracle } from '../support/oracle.js';
import {
  cocircularView,
  FAMILIES,
  hardSpectrum,
  hardView,
  reordered,
  viewThrough,
} from '../support/views.js';
import { againstReference, coreAnswer, coreSource } from './comparisons.js';

const onEspruino = espruinoTest();

function hardViews(count, stream, family = undefined) {
  const random = seededRandom(1, stream);
  return Array.from({ length: count }, () => hardView(random, family));
}

const pointsIn = (text) => text.split(' ').map((point) => point.split(',').map(Number));

describe('the rule', () => {
  const FRAMES = [
    { a: 1, b: 0, mirror: false },
    { a: -3, b: 7, mirror: true },
    { a: 150, b: -11, mirror: false },
  ];

  test.each([
    ['Gathered', '5,5 5,5 5,5', [5, 5], []],
    ['Maj', '0,0 0,0 90,0 0,70', [0, 0], [2, 3]],
    ['Dc', '0,0 7,0 3,0', [3, 0], [0, 1]],
    ['Dd', '0,0 7,0 3,0 4,0', [4, 0], [2]],
    ['Dd', '0,0 101,0 40,10', [51, 0], [2]],
    ['Ec', '0,0 100,0 50,87', [50, 29], [0, 1, 2]],
    ['Ed', '0,0 100,0 50,87 40,20', [50, 29], [3]],
    ['Ic', '0,0 100,0 50,60', [50, 60], [0, 1]],
    ['Id', '0,0 100,0 50,120 50,30', [50, 120], [3]],
    ['Sc', '0,0 40,0 0,30', [0, 0], [1, 2]],
    ['Sd', '0,0 100,0 30,80 40,30', [0, 0], [3]],
    ['Gc', '0,0 100,0 100,100 0,100', [50, 50], [0, 1, 2, 3]],
    ['Gd', '0,0 101,0 101,61 0,61 20,20', [51, 31], [4]],
  ])('%s: %s', (phase, text, target, movers) => {
    const robots = pointsIn(text);
    for (const frame of FRAMES) {
      const views = robots.map((self) => viewOf(spectrumOf(robots), self, frame));
      expect(views.map((view, robot) => cellOf(coreAnswer(view), robots[robot], frame))).toEqual(
        robots.map((self, robot) => (movers.includes(robot) ? target : self)),
      );
      expect(oracle(views[0]).phase).toBe(phase);
    }
  });

  test('with cell2 = 0, nothing is equilateral or at the centre by being close', () => {
    expect(gatherR2([0, 100, 50], [0, 0, 87], [1, 1, 1], 0)).toEqual([50, 87, 1]);
    expect(gatherR2([0, -3, 4], [0, 0, 0], [1, 1, 1], 0)).toEqual([1, 0, 2]);
  });
});

describe('against the BigInt oracle', () => {
  test.each(Object.keys(FAMILIES))('%s views', (family) => {
    const wrong = hardViews(400, family, family).filter(
      (view) => `${coreAnswer(view)}` !== `${oracle(view).answer}`,
    );
    expect(wrong.slice(0, 1)).toEqual([]);
  });

  test('the views reach every phase, 64 towers and the full range', () => {
    const views = hardViews(1500, 'reach');
    expect(new Set(views.map((view) => oracle(view).phase))).toEqual(new Set(PHASES));
    expect(Math.max(...hardViews(2000, 'many', 'random').map(({ xs }) => xs.length))).toBe(64);
    expect(Math.max(...views.flatMap(({ xs }) => xs))).toBeGreaterThan(32_700);
  });

  test('64 towers on one circle', () => {
    const view = cocircularView(seededRandom(1), 64);
    expect(oracle(view).onSec.filter(Boolean)).toHaveLength(64);
    expect(coreAnswer(view)).toEqual(oracle(view).answer);
  });

  test("the host's grid rule agrees too", () => {
    const random = seededRandom(1, 'grid rule');
    for (let i = 0; i < 1200; i++) {
      const spectrum = hardSpectrum(random);
      const cell2 = i % 4 ? 1 : 0;
      const exact = oracle(viewThrough(spectrum, [1, 0], cell2));
      const { phase, target, towers } = analyseGrid(spectrum, cell2);
      expect([phase, target, towers.map(({ onSec }) => onSec)], JSON.stringify(spectrum)).toEqual([
        exact.phase,
        cellOf(exact.target, spectrum[0].at, { a: 1, b: 0, mirror: false }),
        exact.onSec ?? spectrum.map(() => false),
      ]);
    }
  });
});

test('views in the order that the host sends, sorted, get the same answers', () => {
  for (const view of hardViews(600, 'sorted')) {
    const order = [...view.xs.keys()].sort((a, b) => view.xs[a] - view.xs[b] || view.ys[a] - view.ys[b]);
    const [xs, ys, counts] = [view.xs, view.ys, view.counts].map((column) => order.map((i) => column[i]));
    expect(coreAnswer({ ...view, xs, ys, counts })).toEqual(coreAnswer(view));
  }
});

test('an answer fits the wire, ignores the order of the towers and leaves them as they were', () => {
  const random = seededRandom(1, 'order');
  for (const view of hardViews(1200, 'answers')) {
    const answer = gatherR2(...[view.xs, view.ys, view.counts].map(Object.freeze), view.cell2);
    const [nx, ny, den] = answer;
    expect(Math.max(Math.abs(nx), Math.abs(ny)) < 2 ** 47 && den > 0 && den < 2 ** 31).toBe(true);
    expect(coreAnswer(reordered(random, view))).toEqual(answer);
  }
});

test('with cell2 = 0 it agrees with the float reference wherever doubles can decide', () => {
  const views = hardViews(2000, 'reference');
  const verdicts = views.map(againstReference);
  expect(views[verdicts.indexOf('differs')]).toBeUndefined();
  expect(verdicts.filter((verdict) => verdict === 'agrees').length).toBeGreaterThan(1600);
});

describe('core.js', () => {
  test('is ES5 within its budget, and defines gatherR2 alone', () => {
    const { body } = parse(coreSource, { ecmaVersion: 5 });
    expect(body.flatMap(({ declarations }) => declarations.map(({ id }) => id.name))).toEqual(['gatherR2']);
    expect(Buffer.byteLength(coreSource)).toBeLessThanOrEqual(1400);
  });

  onEspruino.each([
    { typed: false, count: 400 },
    { typed: true, count: 200 },
  ])('gives the same answers on the real interpreter (typed arrays: $typed)', async ({ typed, count }) => {
    const views = hardViews(count, `espruino ${typed}`);
    expect(await answersOnEspruino(coreSource, views, { typed })).toEqual(views.map(coreAnswer));
  });

  onEspruino('keeps no memory from one decision to the next', async () => {
    const { xs, ys, counts } = cocircularView(seededRandom(1), 64);
    const output = await interpret(`${coreSource}
      for (var i = 0; i < 4; i++) {
        gatherR2([${xs}], [${ys}], [${counts}], 1);
        print('blocks', process.memory().usage);
      }`);
    const [first, ...later] = output.match(/blocks \d+/g);
    expect(later).toEqual([first, first, first]);
  });
});
