// A user's robogram from a file: on every fleet, and through the commands.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadRobogram } from '../../../host/boards/compile/robogram.js';
import { execute, replayTrace } from '../../../host/index.js';
import { createTrace } from '../../../host/files/trace/write.js';
import { consult } from '../../../host/model/consult.js';
import { namedDemon } from '../../../host/model/demons/named.js';
import { Execution } from '../../../host/model/execution.js';
import { packagePath } from '../../../host/system/paths.js';
import { chipTest } from '../../support/chip.js';
import { IMAGE_FILES } from '../../support/chip-rig.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { fleetOfFlags } from '../../support/fleet.js';
import { espruinoTest } from '../../support/needs.js';
import { written } from '../boards/compile/files.js';

const VIEW = { xs: [0, 30], ys: [0, 40], counts: [2, 1], cell2: 1 };
const ROBOTS = [
  [0, 0],
  [100, 0],
  [160, 80],
];
const anywhere = (files, options) => loadRobogram(written(files), { isForBoards: false, ...options });
const answerOf = ({ run }) => consult(run, 'plane', [{ view: VIEW, activation: [1, 1, 0] }]).answers[0];

async function play(fleetKind, { name, run, source }, { trace, ...departures } = {}) {
  const layout = { robots: ROBOTS, names: ['a', 'b', 'c'], cellMm: 1, notes: [] };
  const fleet = await fleetOfFlags({
    fleet: fleetKind,
    image: fleetKind === 'chip' ? IMAGE_FILES.puckjs : undefined,
    layout,
    robogram: run,
    robogramCode: source,
  });
  const [writer, rounds] = [trace && createTrace(trace), []];
  const onEvent = (event) => (writer?.write(event), event.type === 'round' && rounds.push(event));
  const demon = namedDemon('fsync');
  const execution = new Execution({
    fleet,
    demon,
    robogram: run,
    departures: { ...departures, robogram: name },
    maxRounds: 3,
    onEvent,
  });
  await execution.run().finally(() => (writer?.close(), fleet.close()));
  return rounds;
}

// It goes a quarter of its radius towards the mean, or all the way, but only the first time that its module is asked.
const FORGETFUL = `let calls = 0;
export default (xs, ys, counts, cell2, radius) => {
  let x = 0, y = 0;
  for (let i = 0; i < xs.length; i++) { x += xs[i] / xs.length; y += ys[i] / xs.length; }
  const part = calls++ ? 0 : Math.min(1, radius / 4 / Math.hypot(x, y));
  return [part * x, part * y];
};`;

for (const [kind, onFleet] of [
  ['virtual', test],
  ['espruino', espruinoTest()],
  ['chip', chipTest('puckjs')],
]) {
  onFleet(
    `the ${kind} fleet takes floats, a radius and a fresh module as the host does, and replays`,
    async () => {
      const robogram = await loadRobogram(written({ 'mine.ts': FORGETFUL }));
      const trace = join(scratch(), 'run.jsonl');
      const rounds = await play(kind, robogram, { visibilityCells: 100.3, trace });
      const expected = await execute({
        robots: ROBOTS,
        robogram: robogram.run,
        demon: 'fsync',
        visibilityCells: 100.3,
        maxRounds: 3,
      });
      expect(rounds[0].positions).toEqual([
        [25, 0],
        [89, 22],
        [145, 60],
      ]);
      expect(rounds[1].positions).not.toEqual(rounds[0].positions);
      expect(rounds.map(({ positions }) => positions)).toEqual(
        expected.rounds.map(({ positions }) => positions),
      );
      expect(await replayTrace(trace, { robogram: robogram.run })).toMatchObject({
        recomputed: 9,
        violations: [],
      });
    },
  );
}

// Only Espruino gives every object a method `clone`.
espruinoTest().each([
  ['throw Array(200).join("x")', /The board says: x{112}\.\.\. \(a board keeps 112 characters\)/],
  ['for (;;);', /gave no answer on the view of robot \d[^]*stayed connected/],
])(
  'what fails on a board alone, by %s, ends the run with the view',
  { timeout: 60_000 },
  async (deed, message) => {
    const code = `export default (xs) => { if (xs.clone) ${deed}; return [0, 0]; };`;
    const error = await play('espruino', await loadRobogram(written({ 'mine.js': code }))).catch(
      (error) => error,
    );
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/call it with \(\[/);
  },
);

describe('with no boards', () => {
  test('any JavaScript runs, with a note, and console is heard for a robot alone', async () => {
    const [logged, files] = [[], new Set()];
    const robogram = await anywhere(
      {
        'mine.ts': `import { strictEqual } from 'node:assert';
          import scale from './scale.json';
          import { gcd } from './gcd.js';
          class Box { #value = 2n; *both() { yield this.#value; yield this.#value; } }
          export default (xs: number[], ys: number[]) => {
            strictEqual(new Set(xs).size, xs.length);
            console.log('sees', xs);
            globalThis.calls = (globalThis.calls ?? 0) + 1;
            return [gcd(xs.at(-1), ys.at(-1)) * scale, [...new Box().both()].length + globalThis.calls];
          };`,
        'gcd.ts': 'export const gcd = (a, b) => (b ? gcd(b, a % b) : a);',
        'scale.json': '3',
      },
      { onLog: (text) => logged.push(text), onFile: (path) => files.add(path) },
    );
    expect([answerOf(robogram), logged]).toEqual([[30, 3, 1], ['sees [ 0, 30 ]']]);
    expect(robogram.notes).toEqual([
      expect.stringMatching(/mine.ts:8 writes to globalThis/),
      expect.stringMatching('would not fit a board'),
    ]);
    expect([...files].toSorted()).toEqual(
      ['gcd.ts', 'mine.ts', 'scale.json'].map((file) => join(dirname(robogram.path), file)),
    );
  });

  test.each([
    ['setInterval(() => console.log("late"), 1)', { reason: 'stalled' }, /^(?![^]*late)/],
    ['process.stdout.write(`${typeof process.env}\\n`)', { reason: 'stalled' }, /^object$/m],
    [
      'process.exit(0)',
      { error: expect.stringMatching(/mine\.js:1: .*cannot end the program/) },
      /cannot end/,
    ],
  ])('%s leaves the command its output and its end', async (deed, result, logged) => {
    const robogram = written({ 'mine.js': `export default () => (${deed}, [0, 0]);` });
    const { status, stdout, stderr } = await gatherbot([
      'run',
      '--fleet=ideal',
      '--robogram',
      robogram,
      '--json',
    ]);
    expect([status, JSON.parse(stdout)]).toMatchObject([1, result]);
    expect(stderr).toMatch(logged);
  });

  test('one that is too large for a board says so', async () => {
    const table = Array.from({ length: 3000 }, (_, i) => i * 7);
    const { notes } = await anywhere({ 'mine.js': `export default (xs) => [[${table}][xs.length], 0];` });
    expect(notes).toEqual([expect.stringMatching(/would not fit a board\. The firmware would take/)]);
  });
});

test.each([
  ['let n = 0;\nexport default () => [n++, 0];', /:2 writes to n,/],
  ['const seen = [];\nexport default (xs) => [seen.push(xs) - 1, 0];', /:2 writes to seen,/],
  [
    'const o = { a: { n: 0 } };\nfunction f() { return o.a.n++; }\nexport default () => [f(), 0];',
    /:2 writes to o,/,
  ],
  ['export default (() => {\n  let n = 0;\n  return () => [n++, 0];\n})();', /:3 writes to n,/],
  ['const o = { n: 0 }, f = (p) => p.n++;\nexport default () => [f(o), 0];', /keeps something/],
  [
    'const t = [];\n[0].forEach((i) => t.push(i));\nexport default () => { let n = t[0]; const a = []; a.push(n++); return [a[0], 0]; };',
    /^$/,
  ],
  ["import { gatherR2 } from 'gatherbot';\nexport default (x, y, n, c) => gatherR2(x, y, n, c);", /^$/],
])('%j starts afresh, with the note %s', async (code, note) => {
  const robogram = await loadRobogram(written({ 'mine.js': code }));
  expect([answerOf(robogram), answerOf(robogram)]).toEqual([
    [0, 0, 1],
    [0, 0, 1],
  ]);
  expect(robogram.notes.join()).toMatch(note);
});

test.each([
  ['export const f = (xs) =>\n  xs[9].x;', /lib\.ts:2: TypeError: Cannot read/],
  ['export function f() {\n\n  throw "a string";\n}', /lib\.ts:3: a string\n/],
  ['export const f = (n) => 1 + f(n);', /lib\.ts:1: RangeError: Maximum call stack/],
])('%j is told with its file and line', async (lib, message) => {
  const robogram = await anywhere({
    'mine.ts': "import { f } from './lib';\nexport default (xs) => f(xs);",
    'lib.ts': lib,
  });
  expect(() => answerOf(robogram)).toThrow(message);
});

describe('the commands', { timeout: 120_000 }, () => {
  test('a throw gives a command that throws the same again, random numbers and all', async () => {
    const file = written({
      'mine.ts': "export default () => {\n  throw new Error('x'.repeat(300) + Math.random());\n};",
    });
    const { status, stderr } = await gatherbot([
      'run',
      '--fleet',
      'ideal',
      '--robogram',
      file,
      '--seed',
      '5',
    ]);
    const [line] = /mine\.ts:2: Error: x{300}0\.\d+/.exec(stderr);
    const [, view] = /gatherbot ask '(.*)' --robogram/.exec(stderr);
    const again = await gatherbot(['ask', view, '--robogram', file]);
    expect([status, again.status, again.stderr]).toEqual([1, 1, expect.stringContaining(line)]);
  });

  test.each([
    ['run', '--robots', '2'],
    ['sweep', '--robots', '2'],
  ])('an endless loop ends %s, with the view', async (...args) => {
    const file = written({
      'mine.ts': 'export default (xs) => { while (xs.length === 2); return [0, 0]; };',
    });
    const { status, stderr } = await gatherbot([...args, '--robogram', file]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/no answer within 3 s[^]*The view: {"xs"/)]);
  });

  test.each(['midpoint', 'go-to-the-centre'])('the first command in %s.ts gathers', async (name) => {
    const text = readFileSync(packagePath('examples/robograms', `${name}.ts`), 'utf8');
    const [, words] = /^\/\/ +gatherbot (.*?)(?: {2}|$)/m.exec(text);
    const { status, stdout, stderr } = await gatherbot([...words.split(' '), '--json']);
    expect([status, JSON.parse(stdout).outcome, stderr]).toEqual([0, 'gathered', '']);
  });
});
