import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../host/system/paths.js';
import { gatherbot, scratch } from '../../../support/cli.js';
import { replayTrace } from '../../../../host/files/trace/replay-file.js';

test('a proof exits 0 and writes nothing', async () => {
  const cwd = scratch();
  const { status, stdout } = await gatherbot(['check', '--grid', '3', '--robots', '3', '--json'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    outcome: 'proved',
    configurations: 73,
    violations: 0,
    trace: null,
  });
  expect([status, readdirSync(cwd)]).toEqual([0, []]);
});

test('a counterexample exits 1, and its trace replays and is not overwritten', async () => {
  const trace = join(scratch(), 'found.jsonl');
  const robogram = packagePath('examples/robograms/centre-of-gravity.ts');
  const args = ['check', '--grid', '3', '--robots', '4', '--robogram', robogram, '--trace', trace];
  expect(await gatherbot(args)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('never_forbidden (1 round)'),
  });
  expect(await replayTrace(trace)).toMatchObject({
    outcome: 'bivalent',
    violations: [{ theorem: 'never_forbidden' }],
  });
  expect(await gatherbot(args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already exists'),
  });
});

test('a size that cannot finish is refused, with one that can', async () => {
  const { status, stderr } = await gatherbot(['check', '--grid', '10000', '--robots', '64']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/cannot finish.*at most 2\./)]);
});
