import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../../../host/system/paths.js';
import { scratch } from '../../../support/cli.js';
import { readEvents, replayTrace } from '../../../../host/files/trace/replay-file.js';

const recorded = (file) => packagePath('examples/traces', file);
const roundsOf = (path) => [...readEvents(path)].filter((event) => event.type === 'round');

test.each(['async', 'cut-move', 'weak-multiplicity'])('%s makes gatherR2 bivalent', async (name) => {
  const { outcome, violations } = await replayTrace(recorded(`${name}.jsonl`));
  expect(outcome).toBe('bivalent');
  expect(violations.map((violation) => violation.theorem)).toContain('never_forbidden');
});

test.each([
  ['unfair', [0, 1, 2]],
  ['crash', [0, 1, 2, 3]],
  ['byzantine', [0, 1, 2]],
])('%s brings gatherR2 back to its start, having activated %j', async (name, activated) => {
  const { outcome, header } = await replayTrace(recorded(`${name}.jsonl`));
  const rounds = roundsOf(recorded(`${name}.jsonl`));
  expect(outcome).toBe('unfinished');
  expect(rounds.at(-1).positions).toEqual(header.robots);
  expect(new Set(rounds.flatMap((round) => round.activated))).toEqual(new Set(activated));
});

test.each([
  ['async-3', { from: 6, to: 7 }],
  ['async-4', undefined],
  ['async-5', { from: 5, to: 6 }],
  ['mid-move-3', { from: 4, to: 5 }],
  ['min-move-5', { from: 1, to: 2 }],
  ['crash-3', { from: 1, to: 1 }],
])('the shortest counterexample %s replays, with the cycle %j', async (name, expected) => {
  const { outcome, cycle } = await replayTrace(recorded(`shortest/${name}.jsonl`));
  expect([outcome, cycle]).toEqual([expected ? 'unfinished' : 'bivalent', expected]);
});

test('the script beside the traces records the same runs', () => {
  const cwd = scratch();
  execFileSync(process.execPath, [recorded('record.js')], { cwd });
  const positions = (path) => roundsOf(path).map((round) => round.positions);
  expect(readdirSync(cwd)).toHaveLength(6);
  for (const file of readdirSync(cwd)) expect(positions(join(cwd, file))).toEqual(positions(recorded(file)));
});
