// Holds the semantics of proof/JavaScript.v, and the parser before it, to Node and to the real Espruino.
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../host/model/random.js';
import { packagePath } from '../../host/system/paths.js';
import { coqTermOf } from '../../scripts/proof/syntax.js';
import { coreSource } from '../shared/comparisons.js';
import { answersOnEspruino } from '../support/interpreter.js';
import { espruinoTest } from '../support/needs.js';
import { cocircularView, hardView, uniformView } from '../support/views.js';
import { ERRORS, MEANINGFUL, randomProgram, scriptOf, VIEW } from './programs.js';
import { underSemantics } from './semantics.js';

const testWithEspruino = espruinoTest();

const RANDOM_PROGRAMS = 400;
const VIEWS = 200;

const random = seededRandom(1, 'semantics');
const smallJob = (body) => ({ name: body, source: scriptOf(body), views: [VIEW, VIEW] });
const views = Array.from({ length: 2 * VIEWS }, () => hardView(random))
  .filter(({ cell2 }) => cell2 <= 0xffff)
  .slice(0, VIEWS - 2)
  .concat(uniformView(random, 64), cocircularView(random, 64));

async function withResults(jobs) {
  const results = await underSemantics(jobs);
  return jobs.map((job, i) => ({ ...job, results: results[i] }));
}

const [meaningful, errors, drawn, core] = await Promise.all(
  [
    MEANINGFUL.map(smallJob),
    ERRORS.map(smallJob),
    Array.from({ length: RANDOM_PROGRAMS }, () => smallJob(randomProgram(random))),
    [{ name: 'core.js', source: coreSource, views }],
  ].map(withResults),
);
const withNoError = (jobs) => jobs.filter(({ results }) => results);
const namesOf = (jobs) => jobs.map(({ name }) => name);

/** Adding 0 turns -0 into 0, as the semantics does. */
function onNode({ source, views }) {
  const call = runInNewContext(`${source};gatherR2`);
  return views.map(({ xs, ys, counts, cell2 }) =>
    Array.from([call(xs, ys, counts, cell2)].flat(), (value) => Number(value) + 0),
  );
}

/** One run of the interpreter for all the jobs. */
function onEspruino(jobs, typed) {
  const source = [
    'var due = [];',
    ...jobs.map(({ source, views }) => `${source}for (var n = ${views.length}; n--;) due.push(gatherR2);`),
    'gatherR2 = function (a, b, c, d) { var r = due.shift()(a, b, c, d); return typeof r == "object" ? r : [+r]; };',
  ];
  return answersOnEspruino(
    source.join('\n'),
    jobs.flatMap(({ views }) => views),
    { typed },
  );
}

describe.each([
  ['a program for each construct', meaningful, MEANINGFUL.length],
  ['random programs', drawn, RANDOM_PROGRAMS / 2],
  [`core.js on ${views.length} views`, core, 1],
])('%s', (_, all, least) => {
  const jobs = withNoError(all);

  test(`at least ${least} of ${all.length} run with no error`, () => {
    expect(jobs.length, namesOf(all.filter(({ results }) => !results)).join('\n')).toBeGreaterThanOrEqual(
      least,
    );
  });

  test(`Node agrees on all ${jobs.length}`, () => {
    for (const job of jobs) expect(onNode(job), job.name).toEqual(job.results);
  });

  for (const typed of [false, true]) {
    testWithEspruino(`Espruino agrees, with ${typed ? 'typed' : 'plain'} arrays`, async () => {
      const answers = await onEspruino(jobs, typed);
      for (const { name, results } of jobs)
        expect.soft(answers.splice(0, results.length), name).toEqual(results);
    });
  }
});

test('what the core does not need is an error', () => {
  expect(namesOf(withNoError(errors))).toEqual([]);
});

test('the programs use every construct of the syntax', () => {
  const text = readFileSync(packagePath('proof/JavaScript.v'), 'utf8');
  const syntax = text.slice(text.indexOf('Inductive operator'), text.indexOf('Record function'));
  const constructs = syntax.match(/(?<=\| )[A-Z]\w+/g);
  const used = new Set(meaningful.flatMap(({ source }) => coqTermOf(source).match(/\w+/g)));
  expect(constructs).toContain('DoWhile');
  expect(constructs.filter((construct) => !used.has(construct))).toEqual([]);
});
