// The library as another project's tests use it.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  check,
  execute,
  loadRobogram,
  PHASES,
  readTrace,
  ReplayError,
  replayTrace,
} from '../../../host/index.js';
import { packagePath } from '../../../host/system/paths.js';
import { gatherbot, scratch } from '../../support/cli.js';
import { startIn } from '../../support/phases.js';
import { written } from '../boards/compile/files.js';

async function recorded(options = {}) {
  const trace = join(scratch(), 'run.jsonl');
  const result = await execute({ ...(!options.layout && { robots: startIn('Gd') }), trace, ...options });
  return { trace, result };
}

function edit(trace, change) {
  writeFileSync(trace, change(readFileSync(trace, 'utf8').trimEnd().split('\n')).join('\n'));
  return trace;
}

describe('readTrace', () => {
  test.for([
    {},
    { space: 'plane' },
    { layout: 'ring', loss: 0.2 },
    { byzantine: [0], async: true, maxRounds: 20 },
  ])('gives what execute gave for %j', async (options) => {
    const { trace, result } = await recorded(options);
    const { header, rounds, events, outcome, point } = readTrace(pathToFileURL(trace));
    expect({ rounds, outcome, point }).toEqual({
      rounds: result.rounds,
      outcome: result.outcome,
      point: result.point,
    });
    expect([header.type, events.at(-1).type]).toEqual(['header', 'end']);
    expect(PHASES).toContain(rounds[0].phase);
  });

  test('finds the point of a trace that does not give it, and no outcome in one that is cut off', async () => {
    const { trace, result } = await recorded();
    edit(trace, (lines) => [...lines.slice(0, -1), '{"type":"end","outcome":"gathered"}']);
    expect(readTrace(trace).point).toEqual(result.point);
    expect(readTrace(edit(trace, (lines) => lines.slice(0, 2)))).toMatchObject({
      outcome: undefined,
      point: undefined,
    });
  });

  test('names a file that is no trace', () => {
    expect(() => readTrace(written({ 'a.csv': 'x,y' }))).toThrow(
      /a\.csv is not a gatherbot trace.*option "trace"/,
    );
  });
});

describe('a strict replay', () => {
  test.for([
    ['only a header', (lines) => lines.slice(0, 1), /cut off before its first round/],
    ['no end', (lines) => lines.slice(0, 3), /cut off after round 2/],
    ['a torn end', (lines) => [...lines.slice(0, -1), '{"type":"en'], /cut off after round/],
    ['no round', (lines) => [lines[0], '{"type":"end","outcome":"stopped"}'], /nothing to check/],
  ])('fails a trace with %s', async ([, change, message]) => {
    const { trace } = await recorded();
    await replayTrace(trace, { strict: true });
    await replayTrace(edit(trace, change));
    await expect(replayTrace(trace, { strict: true })).rejects.toThrow(message);
  });

  test("fails a robogram's trace without that robogram, in the command too", async () => {
    const robogram = () => [0, 0];
    const { trace } = await recorded({ robogram, maxRounds: 2 });
    await replayTrace(trace, { strict: true, robogram });
    await expect(replayTrace(trace, { strict: true })).rejects.toThrow(
      /No answer was recomputed.*option "robogram"/,
    );
    const { status, stderr } = await gatherbot(['replay', '--strict', trace]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/run\.jsonl: No answer.*--robogram/)]);
  });
});

describe('a ReplayError', () => {
  const monitors = [
    { name: 'mine', check: ({ before }) => (before.round === 2 ? { robot: 3, detail: 'no' } : undefined) },
  ];

  test("tells a monitor's failure, now or when the run was recorded", async () => {
    const expected = { name: 'ReplayError', round: 2, robot: 3, theorem: 'mine' };
    const replay = replayTrace((await recorded()).trace, { monitors });
    await expect(replay).rejects.toBeInstanceOf(ReplayError);
    await expect(replay).rejects.toMatchObject(expected);
    await expect(replayTrace((await recorded({ monitors })).trace)).rejects.toMatchObject(expected);
  });

  test.for([
    ['answers differently', () => [1, 1]],
    ['throws', () => JSON.parse('{')],
  ])('tells where a robogram %s', async ([, robogram]) => {
    const { trace } = await recorded({ robogram: () => [0, 0], demon: 'round-robin', maxRounds: 2 });
    await expect(replayTrace(trace, { robogram })).rejects.toMatchObject({
      round: 1,
      robot: 0,
      theorem: undefined,
    });
  });
});

describe('execute', () => {
  test('runs as the command does', async () => {
    const mishaps = [{ kind: 'push', atMs: 1000, robot: 0 }];
    const bodies = { drive: 'servo', tableMm: [1200, 900], trackerNoiseMm: 1, mishaps };
    const { trace } = await recorded({
      layout: 'Sd',
      robotCount: 4,
      seed: 5,
      loss: 0.1,
      fairness: 3,
      bodies,
    });
    const other = join(scratch(), 'command.jsonl');
    const flags =
      '--robots 4 --seed 5 --loss 0.1 --fairness 3 --bodies --drive servo --table 1200x900 --tracker-noise 1';
    await gatherbot(['run', 'Sd', ...flags.split(' '), '--mishap', 'push@1:0', '--trace', other]);
    expect(readFileSync(trace, 'utf8')).toBe(readFileSync(other, 'utf8'));
  });

  test('does not gather over a radio that loses everything', async () => {
    await expect(execute({ layout: 'ring', fleet: 'virtual', loss: 1 })).rejects.toThrow(/option "loss"/);
  });

  test("takes a layout's file, distances in cells of any size, and replaces a trace only with force", async () => {
    const layout = written({ 'start.csv': 'x,y\n0,0\n400,0\n0,300\n' });
    const { trace } = await recorded({ layout, cellMm: 10, minMoveCells: 4 });
    expect(readTrace(trace).header).toMatchObject({ cellMm: 10, departures: { minMoveCells: 4 } });
    await expect(execute({ layout, trace })).rejects.toThrow(/already exists.*"force"/);
    await execute({ layout, trace, force: true, fleet: 'ideal' });
    expect(readTrace(trace).header.fleet).toBe('ideal');
  });

  test('gives boards a loaded robogram, and refuses a bare function', async () => {
    const options = { layout: 'square', fleet: 'virtual', demon: 'fsync', maxRounds: 1 };
    const robogram = await loadRobogram(written({ 'still.ts': 'export default () => [0, 0];' }));
    const { rounds } = await execute({ ...options, robogram });
    expect(new Set(rounds[0].answers.map(String))).toEqual(new Set(['0,0,1']));
    await expect(execute({ ...options, robogram: () => [0, 0] })).rejects.toThrow(/loadRobogram/);
  });

  test('runs and checks a robogram as it was loaded, whatever has become of its file', async () => {
    const file = written({ 'still.ts': 'export default () => [0, 0];' });
    const robogram = await loadRobogram(file);
    writeFileSync(file, "export { gatherR2 as default } from 'gatherbot/core';");
    const options = { layout: 'square', fleet: 'virtual', demon: 'fsync', maxRounds: 1, robogram };
    expect(new Set((await execute(options)).rounds[0].answers.map(String))).toEqual(new Set(['0,0,1']));
    expect((await check({ grid: 2, robots: 3, robogram })).outcome).toBe('counterexample');
  });

  test('keeps from boards a loaded robogram that only the host can run', async () => {
    const robogram = await loadRobogram(written({ 'big.js': 'export default () => [Number(0n), 0];' }));
    const options = { layout: 'square', maxRounds: 1, robogram };
    expect((await execute({ ...options, fleet: 'ideal' })).rounds).toHaveLength(1);
    await expect(execute({ ...options, fleet: 'virtual' })).rejects.toThrow(/big\.js:1.*board/s);
  });

  test.for([
    [{ fleet: 'ble' }, /only simulates/],
    [{ fleet: 'ideal', loss: 0.1 }, /"loss" needs boards/],
    [{ loss: 2 }, /"loss" must be a number from 0 to 1/],
    [{ bodies: true, space: 'plane' }, /does not run on the plane/],
    [{ bodies: { drive: 'legs' } }, /"drive" must be one of/],
    [{ bodies: { tracker: 'none', trackerLagMs: 5 } }, /"trackerLagMs" needs a tracker/],
    [{ bodies: { tracker: 'none', mishaps: [{ kind: 'push', atMs: 0 }] } }, /Odometry cannot notice/],
    [{ image: 'a.hex' }, /needs the fleet "chip"/],
    [{ layout: 'rng' }, /rng/],
  ])('refuses %j', async ([options, message]) => {
    await expect(execute({ layout: 'ring', ...options })).rejects.toThrow(message);
  });

  test('warns of an option that it does not know', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    expect((await execute({ robots: startIn('Sc'), colour: 'red' })).outcome).toBe('gathered');
    expect(warn.mock.calls).toEqual([['execute has no option "colour", and ignores it.', expect.anything()]]);
  });
});

test('check proves gatherR2, and records the counterexample to a robogram', async () => {
  expect(await check({ grid: 3, robots: 3 })).toMatchObject({ outcome: 'proved', violations: 0 });
  const robogram = await loadRobogram(written({ 'still.ts': 'export default () => [0, 0];' }));
  const trace = join(scratch(), 'found.jsonl');
  expect((await check({ grid: 2, robots: 3, robogram, trace })).outcome).toBe('counterexample');
  await replayTrace(trace, { robogram });
  await expect(check({ robots: 3 })).rejects.toThrow(/needs the options "grid" and "robots"/);
});

test.for([
  [
    'dist/host/index.js',
    /node_modules\/(typescript|rollup|@stoprocent|dbus-next|koffi|ws)\/|vendor\/(terser|pdf-lib|fontkit)|radio\/ble/,
  ],
  ['dist/shared/core/index.js', /node_modules|^node:|\/host\//],
])('importing %s loads nothing heavy', ([entry, heavy]) => {
  const hooks = `import { writeSync } from 'node:fs';
    export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));`;
  const script = `import { register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)});
    await import(${JSON.stringify(pathToFileURL(packagePath(entry)))});`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  }).split('\n');
  expect(loaded).toContainEqual(expect.stringMatching(/shared\/sec\.js$/));
  expect(loaded.filter((url) => heavy.test(url))).toEqual([]);
});
