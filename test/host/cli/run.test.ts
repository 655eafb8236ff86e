import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { isAbsolute, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { COMMAND_ENV } from '../../../host/cli/env.js';
import { roundsOf } from '../../../host/files/script.js';
import { randomInt, seededRandom } from '../../../host/model/random.js';
import { gatherbot, scratch, startGatherbot } from '../../support/cli.js';

function folderWith(files = {}) {
  const cwd = scratch();
  for (const [name, text] of Object.entries({ 'three.csv': 'x,y\n0,0\n40,0\n0,30\n', ...files })) {
    writeFileSync(join(cwd, name), text);
  }
  return cwd;
}

const loadScript = (path, names) => roundsOf(COMMAND_ENV.loadScript(path), names);

const linesOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('with no arguments it gathers, shows the rounds and records a trace that replays', async () => {
  const cwd = scratch();
  const { status, stdout } = await gatherbot(['run'], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/virtual fleet[^]*round 1 +Gd[^]*Gathered at \(750, 500\) mm/);
  const [trace] = readdirSync(join(cwd, 'traces'));
  expect(stdout.split(' ui ').at(-1)).toBe(`${join('traces', trace)}\n`);
  const replay = await gatherbot(['replay', join('traces', trace)], { cwd });
  expect(replay).toMatchObject({ status: 0, stdout: expect.stringMatching(/no difference.*gathered/) });
});

test('--json prints one object, the trace keeps its format, and only --force replaces it', async () => {
  const cwd = folderWith({ 'script.txt': '1\nall\n' });
  const args = ['run', 'three.csv', '--script', 'script.txt', '--trace', 't.jsonl', '--json'];
  const first = await gatherbot(args, { cwd });
  expect(JSON.parse(first.stdout)).toMatchObject({ outcome: 'gathered', rounds: 2, point: [0, 0] });
  const lines = linesOf(join(cwd, 't.jsonl'));
  expect(lines).toMatchObject([
    {
      type: 'header',
      format: 'gatherbot-trace',
      version: 1,
      robots: [
        [0, 0],
        [40, 0],
        [0, 30],
      ],
    },
    {
      type: 'round',
      round: 1,
      phase: 'Sc',
      activated: [1],
      positions: [
        [0, 0],
        [0, 0],
        [0, 30],
      ],
    },
    { type: 'round', round: 2, phase: 'Maj' },
    { type: 'end', outcome: 'gathered' },
  ]);

  const again = await gatherbot([...args, '--seed', '2'], { cwd });
  expect(again.status).toBe(2);
  expect(JSON.parse(again.stdout).error).toMatch(/already exists.*--force/);
  expect(linesOf(join(cwd, 't.jsonl'))).toEqual(lines);
  await gatherbot([...args, '--seed', '2', '--force'], { cwd });
  expect(linesOf(join(cwd, 't.jsonl'))[0].seed).toBe(2);
});

test('a violation exits 1 and names round, robot and theorem, in the run and in its replay', async () => {
  const cwd = folderWith({ 'unfair.txt': '0\n1\n' });
  const message = expect.stringContaining('Round 2, robot 2 (r2) breaks fairness');
  const args = ['run', 'three.csv', '--script', 'unfair.txt', '--trace', 't.jsonl'];
  expect(await gatherbot(args, { cwd })).toMatchObject({ status: 1, stdout: message });
  expect(await gatherbot(['replay', 't.jsonl'], { cwd })).toMatchObject({ status: 1, stderr: message });
});

test.for([
  [['bivalent.csv'], /bivalent/],
  [['missing.csv'], /missing\.csv/],
  [['--seed', '1.5'], /whole number/],
  [['--demon', 'script'], /--script FILE/],
  [['--crash', '9@2'], /no robot "9"/],
])('run %j exits 2 with the reason, and writes nothing', async ([args, reason]) => {
  const cwd = folderWith({ 'bivalent.csv': 'x,y\n0,0\n0,0\n5,5\n5,5\n' });
  const { status, stderr } = await gatherbot(['run', ...args], { cwd });
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(reason) });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(existsSync(join(cwd, 'traces'))).toBe(false);
});

test('outside the hypotheses it says so, and reports what happened', async () => {
  const args = ['run', 'scalene-dirty', '--async', '--min-move', '20', '--crash', '0@2', '--byzantine', '1'];
  const { stdout } = await gatherbot([...args, '--max-rounds', '2', '--no-trace']);
  expect(stdout).toMatch(/Outside the theorem's hypotheses: .*Byzantine.*crash.*cut short.*ASYNC/);
  expect(stdout).toMatch(/Not gathered after 2 rounds\. The theorem does not cover/);
});

describe('a run that is ended from outside', () => {
  async function endlessRun() {
    const cwd = scratch();
    const args = ['scalene-dirty', '--fleet', 'ideal', '--crash', '3', '--max-rounds', '1000000000'];
    const { child, done } = startGatherbot(['run', ...args, '--trace', 't.jsonl'], { cwd });
    await once(child.stdout, 'data');
    const trace = join(cwd, 't.jsonl');
    await vi.waitFor(() => expect(readFileSync(trace, 'utf8')).toContain('"round":3'), { timeout: 60_000 });
    return { child, done, cwd, trace };
  }

  test('closes its trace on Ctrl-C', async () => {
    const { child, done, trace } = await endlessRun();
    child.kill('SIGINT');
    expect((await done).status).toBe(1);
    expect(linesOf(trace).at(-1)).toMatchObject({ type: 'end', outcome: 'stopped' });
  });

  test('replays to its last whole round after a kill, and says so', async () => {
    const { child, done, cwd } = await endlessRun();
    child.kill('SIGKILL');
    await done;
    const replay = await gatherbot(['replay', 't.jsonl'], { cwd });
    expect(replay).toMatchObject({ status: 0, stdout: expect.stringContaining('cut off') });
  });
});

test('the ideal fleet gathers 10,000 robots', async () => {
  const random = seededRandom(1);
  // Twenty towers of 500 keep the views small.
  const towers = Array.from({ length: 20 }, () => `${randomInt(random, 0, 1e6) / 7},${random()}\n`);
  const cwd = folderWith({ 'many.csv': `x,y\n${towers.join('').repeat(500)}` });
  const { stdout } = await gatherbot(
    ['run', 'many.csv', '--fleet', 'ideal', '--demon', 'fsync', '--json', '--no-trace'],
    {
      cwd,
    },
  );
  expect(JSON.parse(stdout)).toMatchObject({ outcome: 'gathered', robots: 10_000 });
});

test.for([
  ['0 Bo\n\n-  # nobody\nall\n'],
  ['\uFEFFada;bo\r\n-;\r\n0;1;"Cy 2"\r\n'],
  ['[[0, "Bo"], [], ["all"]]'],
])('the script %j is read', ([text]) => {
  const path = join(folderWith({ script: text }), 'script');
  expect(loadScript(path, ['Ada', 'Bo', 'Cy 2'])).toEqual([[0, 1], [], [0, 1, 2]]);
});

test("a spreadsheet's error in a script is not taken for a comment", () => {
  const path = join(folderWith({ script: '0\n#VALUE!,1\n' }), 'script');
  expect(() => loadScript(path, ['Ada', 'Bo', 'Cy'])).toThrow(/line 2: there is no robot "#VALUE!"/);
});

test('examples --json gives paths that open from any folder', async () => {
  const { examples } = JSON.parse((await gatherbot(['examples', '--json'], { cwd: scratch() })).stdout);
  expect(examples.length).toBeGreaterThan(10);
  expect(examples.filter(({ path }) => !isAbsolute(path) || !existsSync(path))).toEqual([]);
});
