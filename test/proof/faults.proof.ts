// The proof must fail for a core with a fault that sampling misses, and pass for one with other names.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minify } from 'terser';
import { expect, test } from 'vitest';
import { robogramFromSource } from '../../host/boards/compile/evaluate.js';
import { seededRandom } from '../../host/model/random.js';
import { closureOf, compile, requirementsIn } from '../../scripts/proof/compile.js';
import { coreFileOf } from '../../scripts/proof/syntax.js';
import { BUILD_FOLDER } from '../../scripts/proof/tools.js';
import { coreAnswer, coreSource } from '../shared/comparisons.js';
import { hardView } from '../support/views.js';
import { coreWith, inCopyOf } from './mutants.js';

/** Only there to end a hang. */
const TIMEOUT_MS = 1_800_000;

const random = seededRandom(1, 'faults');
const views = Array.from({ length: 2000 }, () => hardView(random));

/** Proves a file again, with another core. */
const prove = (file, core) =>
  inCopyOf(BUILD_FOLDER, async (folder) => {
    writeFileSync(join(folder, 'Core.v'), coreFileOf(core));
    const requirements = await requirementsIn(folder);
    const stale = [...closureOf(requirements, file)].filter((one) =>
      closureOf(requirements, one).has('Core.v'),
    );
    await compile(folder, requirements, stale);
  });

test.each([
  ['too few bits in an exact sign', 'Helpers', 'exact.ts', '<< 23', '<< 24'],
  [
    'a farthest tower that is missed',
    'Search',
    'sec.ts',
    '>= dx * dx + dy * dy',
    '>= dx * dx + dy * dy && x != 31337',
  ],
  ['a tower that a lap skips', 'Search', 'sec.ts', '< inside)', '< inside || xs[tower] == 31337)'],
  [
    'a lap that never ends',
    'Search',
    'sec.ts',
    'tower != support[0]',
    '(tower != support[0] || px == 31337)',
  ],
  [
    'a tower at the centre that is missed',
    'Target',
    'target.ts',
    'excess <= 0',
    'excess <= 0 && nx != 31337',
  ],
  ['a wrong result', 'Whole', 'gatherR2.ts', '[xs[target], ys', '[xs[target] == 31337 ? 0 : xs[target], ys'],
])(
  'the proof fails for %s, in program/%s.v',
  async (_, part, file, from, to) => {
    const faulty = await coreWith(file, from, to);
    const call = robogramFromSource(faulty);
    const noticed = views.filter(
      (view) => `${call(view.xs, view.ys, view.counts, view.cell2)}` !== `${coreAnswer(view)}`,
    );
    expect(noticed).toEqual([]);
    await expect(prove(`program/${part}.v`, faulty)).rejects.toThrow(
      new RegExp(`File "./program/${part}.v", line`),
    );
  },
  TIMEOUT_MS,
);

test(
  'the proof holds as it is when every variable and function has another name',
  async () => {
    const { code } = await minify(coreSource, {
      compress: false,
      mangle: { nth_identifier: { get: (n) => `v${n}` } },
    });
    expect(code).toMatch(/^var gatherR2=function\(\)\{function v\d+\(v\d+/);
    await expect(prove('Theorems.v', code)).resolves.toBeUndefined();
  },
  TIMEOUT_MS,
);
