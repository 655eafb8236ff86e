// Holds what ships to the rule that is proved. `npm run proof` builds the extracted rule, and then runs this.
import { describe, expect, test } from 'vitest';
import { robogramFromSource } from '../../host/boards/compile/evaluate.js';
import { cellOf } from '../../host/model/frame.js';
import { analyseGrid } from '../../host/model/grid-rule.js';
import { canFollow, moverTest, NEXT_PHASES } from '../../host/model/phases.js';
import { spectrumOf } from '../../host/model/spectrum.js';
import { PHASES } from '../../host/model/types.js';
import { coreSource } from '../shared/comparisons.js';
import { startIn } from '../support/phases.js';
import { askProof, provedCases } from './cases.js';
import { coreWith } from './mutants.js';
import { THRESHOLDS } from './thresholds.js';

const cases = await provedCases();
const table = await askProof(['phases']);

/** The first case in which a build of the core does not give the proved answer. */
function firstDifference(source) {
  const core = robogramFromSource(source);
  for (const { family, view, proved } of cases) {
    const answer = core(view.xs, view.ys, view.counts, view.cell2);
    if (`${answer}` !== `${proved.answer}`) return { family, view, answer, proved: proved.answer };
  }
  return undefined;
}

describe(`on ${cases.length} views`, () => {
  test('core.js gives the proved answer', () => {
    expect(firstDifference(coreSource)).toBeUndefined();
  });

  test("the host's model has the proved phase, target, movers and rounding", () => {
    for (const { spectrum, self, frame, proved } of cases) {
      const analysis = analyseGrid(spectrum);
      const host = {
        answer: proved.answer,
        cell: cellOf(proved.answer, self, frame),
        phase: analysis.phase,
        target: analysis.target,
        destination: moverTest(analysis)(self) ? analysis.target : self,
        movers: analysis.measure[1],
      };
      // As text, because a matcher for each case would take most of the time.
      if (JSON.stringify(host) !== JSON.stringify(proved)) {
        expect(host, JSON.stringify({ spectrum, frame })).toEqual(proved);
      }
    }
  });

  test('they reach every phase, 64 towers, the full range and large frames', () => {
    expect(cases.length).toBeGreaterThanOrEqual(50_000);
    expect(new Set(cases.map(({ proved }) => proved.phase))).toEqual(new Set(PHASES));
    expect(cases.some(({ view }) => view.xs.length === 64)).toBe(true);
    expect(cases.some(({ view }) => Math.max(...view.xs) > 32_700)).toBe(true);
    expect(cases.some(({ view }) => view.cell2 > 2 ** 24)).toBe(true);
  });

  test.each(Object.keys(THRESHOLDS))('some lie by a threshold: %s', (name) => {
    const phases = new Set(cases.filter(({ family }) => family === name).map(({ proved }) => proved.phase));
    expect(phases.size).toBeGreaterThan(0);
    for (const phase of phases) expect(phase).toMatch(THRESHOLDS[name].phases);
  });
});

test("the host's table of phases is the proved one", () => {
  expect(table.map(({ phase }) => phase).sort()).toEqual([...PHASES].sort());
  for (const { phase, weight, next } of table) {
    expect(analyseGrid(spectrumOf(startIn(phase))).measure[0], phase).toBe(weight);
    expect(new Set(NEXT_PHASES[phase]), phase).toEqual(new Set(next));
    expect(new Set(PHASES.filter((to) => canFollow(phase, to, 'grid'))), phase).toEqual(
      new Set([phase, ...next]),
    );
  }
});

describe('the comparison notices a change to shared/', () => {
  test('but not one that keeps the rule', async () => {
    expect(firstDifference(await coreWith('target.ts', '768 * cell2', '769 * cell2'))).toBeUndefined();
  });

  test.each([
    ['a smaller least side', 'target.ts', '768 * cell2', '765 * cell2'],
    ['a larger least side', 'target.ts', '768 * cell2', '770 * cell2'],
    ['less spread', 'target.ts', '48 * cell2', '47.99 * cell2'],
    ['more spread', 'target.ts', '48 * cell2', '48.01 * cell2'],
    ['a smaller centre', 'target.ts', '3 * cell2 * h', '2.999 * cell2 * h'],
    ['a larger centre', 'target.ts', '3 * cell2 * h', '3.001 * cell2 * h'],
    ['any of several towers at the centre', 'target.ts', 'found ? CENTRE : tower', 'tower'],
    ['the vertex opposite the shortest side', 'target.ts', '? shortest : longest', '? shortest : shortest'],
    ['the wrong vertex of a tall isosceles', 'target.ts', '? shortest : longest', '? longest : longest'],
    ['the next vertex round', 'target.ts', 'longest) + 2) % 3', 'longest) + 1) % 3'],
    ['a tied tower as the tallest', 'gatherR2.ts', 'isTied(counts, target)', 'counts[target] < 2'],
    ['a rim that moves while dirty', 'gatherR2.ts', 'others && sec.', 'others > 1 && sec.'],
  ])('%s', async (_, file, from, to) => {
    expect(firstDifference(await coreWith(file, from, to))).toBeDefined();
  });
});
